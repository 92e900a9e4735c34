"""Time larviz against its peers, and check that they agree.

    python tests/benchmarks/run.py                    everything
    python tests/benchmarks/run.py cubes_8 my.larviz  some scenes, by name or by file

Each engine gets a fresh process for each scene. A time is the best of a few runs, and ends with triangles in hand.
"""

import argparse
import gc
import math
import os
import platform
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from importlib import resources
from multiprocessing import TimeoutError as OutOfTime
from multiprocessing import get_context
from pathlib import Path

import peers
from scenes import GROWTH, HEAVY, SCENES

import larviz
from larviz.booleans import steps
from larviz.scene import build

SPAWN = get_context("spawn")


def loaded(name, folder):
    """The scene with its files read and its primitives made, and nothing kept from an earlier run."""
    build._recent.clear()
    steps.forget()
    scene = SCENES[name](folder) if name in SCENES else larviz.load(name)
    build.solids(scene)
    return scene


def best(job, prepare=tuple, runs=7, seconds=4):
    """The least time of up to `runs`, and what that run gave."""
    found, spent = (math.inf, None), 0
    while runs and spent < seconds:
        arguments = prepare()
        gc.collect()
        start = time.perf_counter()
        result = job(*arguments)
        took = time.perf_counter() - start
        found, spent, runs = min(found, (took, result), key=lambda pair: pair[0]), spent + took, runs - 1
    return found


def peak_megabytes():
    status = Path("/proc/self/status")
    if status.exists():  # getrusage would report the parent's peak, which survives exec
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def ours(name, folder):
    def job(scene):
        marks = [("scene", time.perf_counter())]
        algebra = larviz.arrange(scene, progress=lambda stage, _: marks.append((stage, time.perf_counter())))
        # The peers end with a mesh of each atom, so the triangles of each are sorted out here too.
        marks[-1] = "triangles", marks[-1][1]
        algebra.tessellation.by_cell()
        marks.append(("done", time.perf_counter()))
        return {stage: stop - start for (stage, start), (_, stop) in zip(marks, marks[1:])}

    before, scene = peak_megabytes(), loaded(name, folder)
    algebra = larviz.arrange(scene)
    row = {"peak": peak_megabytes(), "grown": peak_megabytes() - before, "sizes": algebra.sizes[1:], "formulas": {}}
    row["faces"] = sum(len(solid.shape.faces) for solid in build.solids(scene)) + algebra.complex.counts[-2]
    row["dimension"] = algebra.dimension
    for label, text in scene.named_formulas.items():
        # Trailing spaces make each text new, so that it is parsed every time.
        texts = (text + " " * spaces for spaces in range(1, 99))
        drawn = best(lambda text: algebra.evaluate(text).triangles(), lambda texts=texts: [next(texts)])[0]
        took, (_, triangles) = best(lambda text: algebra.evaluate(text).mesh(), lambda texts=texts: [next(texts)])
        row["formulas"][label] = took, drawn, len(triangles), algebra.evaluate(text).volume
    row["seconds"], row["stages"] = best(job, lambda: [loaded(name, folder)])
    return row


def theirs(peer, name, folder):
    job, measure = peer(loaded(name, folder))
    seconds, result = best(job)
    return seconds, list(measure(result))


def their_formulas(name, folder):
    scene = loaded(name, folder)
    evaluate = peers.manifold_formula(scene)
    timed = {label: best(evaluate, lambda text=text: [text]) for label, text in scene.named_formulas.items()}
    return {label: (seconds, result.volume()) for label, (seconds, result) in timed.items()}


def apart(limit, function, *arguments):
    """Run in a fresh process; None if it takes over `limit` seconds."""
    with SPAWN.Pool(1) as pool:
        try:
            return pool.apply_async(function, arguments).get(limit)
        except OutOfTime:
            return None


def compare(name, folder, options):
    """Print one scene's figures. Gives our row, and whether the peers agree."""
    row, agreed = apart(None, ours, name, folder), True
    print(f"\n{name}: {len(row['sizes']):,} atoms in {row['seconds']:.3f} s, peak {row['peak']:.0f} MB")
    print("  ms by stage:", ", ".join(f"{stage} {1e3 * seconds:.0f}" for stage, seconds in row["stages"].items()))
    for peer in (peer for peer in peers.installed(row["dimension"]) if peer.__name__ not in options.without):
        if not (answer := apart(options.limit, theirs, peer, name, folder)):
            print(f"  {peer.__name__:12} over {options.limit:g} s, with making its input")
            continue
        seconds, sizes = answer
        count = sum(size > 0 for size in sizes)  # Manifold lists a cavity as a body of negative volume
        same = count == len(row["sizes"]) and math.isclose(sum(sizes), row["sizes"].sum(), rel_tol=1e-5)
        verdict = (
            "agrees" if same else f"DIFFERS: {count:,} atoms, total {sum(sizes):.8g} against {row['sizes'].sum():.8g}"
        )
        print(f"  {peer.__name__:12} {seconds:7.3f} s   ours/theirs {row['seconds'] / seconds:5.2f}   {verdict}")
        agreed &= same
    if row["formulas"] and name in SCENES:
        for label, (seconds, volume) in (apart(options.limit, their_formulas, name, folder) or {}).items():
            took, drawn, triangles, our_volume = row["formulas"][label]
            agreed &= (same := math.isclose(volume, our_volume, rel_tol=1e-5))
            times = f"{1e3 * took:.2f} ms, manifold {1e3 * seconds:.1f} ms, ours/theirs {took / seconds:.2f}"
            verdict = f"to draw {1e3 * drawn:.2f} ms{'' if same else '  DIFFERS'}"
            print(f"  formula {label}: {triangles:,} triangles in {times}; {verdict}")
    return row, agreed


def one_result(name):
    """From the nodes to the mesh of the result: our seconds and volume, then Manifold's."""

    def fresh():
        build._recent.clear()
        steps.forget()
        return [larviz.Scene(HEAVY[name]())]

    def job(scene):
        part = larviz.build(scene)
        part.mesh()
        return part

    seconds, part = best(job, fresh, runs=3)
    peer_seconds, result = best(peers.manifold_tree, fresh, runs=3)
    return seconds, part.volume, peer_seconds, result.volume()


def compare_result(name):
    """Print one heavy scene's figures. Gives whether Manifold agrees."""
    with ProcessPoolExecutor(1, SPAWN) as pool:
        seconds, volume, peer_seconds, peer_volume = pool.submit(one_result, name).result()
    same = math.isclose(volume, peer_volume, rel_tol=1e-6)
    times = f"{seconds:6.3f} s, manifold {peer_seconds:6.3f} s, ours/theirs {seconds / peer_seconds:5.2f}"
    print(f"  {name:18} {times}   {'agrees' if same else 'DIFFERS'}")
    return same


def workers(name, folder):
    """The split stage without an executor, and with warm pools of one and of two processes."""

    def split_seconds(executor):
        marks = {}
        larviz.arrange(scene, executor=executor, progress=lambda stage, _: marks.update({stage: time.perf_counter()}))
        return marks["wrap"] - marks["split"]

    scene = loaded(name, folder)
    times = [min(split_seconds(None) for _ in range(4))]
    for count in (1, 2):
        with ProcessPoolExecutor(count, SPAWN) as pool:
            times.append(min(split_seconds(pool) for _ in range(6)))
    print(f"  {name}: no executor {times[0]:.3f} s, one worker {times[1]:.3f} s, two workers {times[2]:.3f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenes", nargs="*")
    parser.add_argument("--limit", type=float, default=60, help="seconds that a peer may take on a scene")
    parser.add_argument("--without", nargs="+", default=[], metavar="PEER")
    options = parser.parse_args()
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        found = {name: compare(name, Path(scratch), options) for name in options.scenes or SCENES if name not in HEAVY}
        rows = {name: row for name, (row, _) in found.items()}
        print("\nGrowth, over that of the faces in and out")
        for small, large in (pair for pair in GROWTH if set(pair) <= rows.keys()):
            faces, seconds, memory = (rows[large][key] / rows[small][key] for key in ("faces", "seconds", "grown"))
            ratios = f"time {seconds / faces:.2f}, memory {memory / faces:.2f}"
            print(f"  {small} to {large}: faces {faces:.1f} times; {ratios}")
        print("\nOne result, without the atoms")
        agreed = [compare_result(name) for name in options.scenes or HEAVY if name in HEAVY]
        print("\nThe split stage")
        for name in ("cubes_17", "lattice_3375", "plate_1024", "segments_1000"):
            if name in rows:
                workers(name, Path(scratch))
    command = [
        sys.executable,
        "-m",
        "larviz_ui",
        "eval",
        str(resources.files("larviz_ui.assets") / "examples" / "three_cubes.larviz"),
    ]
    seconds = best(lambda: subprocess.run(command, capture_output=True, check=True))[0]
    print(f"\nlarviz eval on three cubes: {seconds:.2f} s")
    return 0 if all(agreed) and all(same for _, same in found.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
