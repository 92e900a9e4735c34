"""How quickly the window answers on 17 turned cubes (some 18,000 atoms), how soon it shows, and
how closely the result follows a drag.

    xvfb-run -a python tests/benchmarks/interaction.py [SCENE]

Each input is a real key or mouse event, timed until its handlers have given VTK the new arrays. Drawing is left out:
it depends on the graphics card, and is switched off here.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from larviz_ui.shell.app import start
from PyQt6 import sip
from PyQt6.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication
from scenes import cubes

import larviz
from larviz import Node, Scene
from larviz.formulas.syntax import quote
from larviz.scene.terms import solid_names

REPEATS = 30
STARTER = """
import os
from larviz_ui.shell.app import start
app, window = start(None)
while not window.viewport.canvas.isValid() or not window.windowHandle().isExposed():
    app.processEvents()
app.processEvents()
print(flush=True)
while window.session.engine.stale:
    app.processEvents()
print(flush=True)
window.close()
os._exit(0)
"""


def with_formulas(scene):

    names = list(map(quote, solid_names(scene)))
    formulas = {"union": " | ".join(names), "cut": " - ".join(names[:3]), "odd": " ^ ".join(names)}
    return Scene(scene.nodes, formulas, scene.parameters, scene.tolerance, scene.path)


def report(what, seconds, goal):
    median, worst = 1000 * statistics.median(seconds), 1000 * max(seconds)
    print(f"{what:44} {median:8.1f} {worst:8.1f} {goal or '':>6}  {'missed' if goal and worst > goal else ''}")


def timed(job):
    started = time.perf_counter()
    job()
    return time.perf_counter() - started


def measure_start():
    shown, arranged = [], []
    for _ in range(3):
        started = time.perf_counter()
        with subprocess.Popen([sys.executable, "-c", STARTER], stdout=subprocess.PIPE) as process:
            for times in (shown, arranged):
                assert process.stdout.readline(), "the window did not start"
                times.append(time.perf_counter() - started)
    report("start: the window shows", shown, 3000)
    report("start: the first example shows", arranged, None)


def spin_until(done):
    """Run the event loop, and give the gaps between the ticks of a 1 ms timer."""

    ticks, loop, timer = [time.perf_counter()], QEventLoop(), QTimer()
    timer.timeout.connect(lambda: (ticks.append(time.perf_counter()), done() and loop.quit()))
    timer.start(1)
    loop.exec()
    timer.stop()
    return np.diff(ticks)


def pause(seconds):
    end = time.perf_counter() + seconds
    return spin_until(lambda: time.perf_counter() > end)


def measure_arranging(window, scene):

    engine, stalls, cancels = window.session.engine, [], []
    window.session.document.open(scene)
    for attempt in range(3):
        if attempt:
            engine.arrange()
        stalls.append(max(*spin_until(lambda: not engine.busy), *pause(0.3)))
    assert engine.algebra, engine.failure
    print(f"{engine.algebra.atom_count} atoms and {engine.algebra.complex.counts[-2]} facets in {engine.seconds:.2f} s")
    report("longest stall while arranging and receiving", stalls, 100)
    for share in (0.1, 0.3, 0.5):
        engine.arrange()
        pause(share * engine.seconds)
        click = timed(lambda: QTest.mouseClick(window.status.cancel, Qt.MouseButton.LeftButton))
        cancels.append(click + spin_until(lambda: not engine.driver.running).sum())
        pause(1.5)  # a killed worker is started again
    report("Cancel, until the job has stopped", cancels, 300)


def measure_inputs(window):

    left, plain = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    view, document, overlay = window.session.view, window.session.document, window.viewport.overlay
    offsets = np.random.default_rng(0).integers(-90, 90, (REPEATS, 2)).tolist()
    places = [overlay.rect().center() + QPoint(*offset) for offset in offsets]

    def send(widget, kind, place, button=left):
        held = button if kind == QEvent.Type.MouseButtonPress else Qt.MouseButton.NoButton
        QApplication.sendEvent(widget, QMouseEvent(kind, QPointF(place), QPointF(place), button, held, plain))

    def click(widget, place):
        send(widget, QEvent.Type.MouseButtonPress, place)
        send(widget, QEvent.Type.MouseButtonRelease, place)

    def each(job, items):
        return [(timed(lambda item=item: job(item)), pause(0.02))[0] for item in items]

    names = window.formulas.list
    rows = [names.visualItemRect(names.topLevelItem(k % 3)).center() for k in range(1, REPEATS + 1)]
    report("formula switch", each(lambda place: click(names.viewport(), place), rows), 16)

    for name in ("result", "atoms", "faces"):
        view.set(view=name, explode=0.0)
        steps = each(lambda _: QTest.keyClick(window.controls.explode, Qt.Key.Key_Right), range(REPEATS))
        report(f"explode step, {name} view", steps, 16)

    view.set_tool("shape")
    for explode, how in ((0.0, "closed"), (0.6, "exploded")):
        view.set(explode=explode)
        document.switch("cut")
        hovers = each(lambda place: send(overlay, QEvent.Type.MouseMove, place, Qt.MouseButton.NoButton), places)
        report(f"hover, {how}", hovers, 30)
        before = window.session.engine.result.bits
        report(f"atom click, {how}", each(lambda place: click(overlay, place), places), 16)
        assert (before != window.session.engine.result.bits).any(), "no click met an atom"
        pause(1)
        document.history.setIndex(0)
    view.set(section_axis=1)
    report("section step", each(lambda _: QTest.keyClick(window.controls.section, Qt.Key.Key_Right), places), None)


def dragged_scenes(folder):
    """The name of each drag, its scene, the solid that moves, and by how much along x at each move of the mouse."""
    rods = [
        Node(f"X{k}", "cylinder", {"radius": 1, "height": 4.5, "sides": 32, "center": True, "rotate": turn})
        for k, turn in enumerate(([0, 0, 0], [90, 0, 0], [0, 90, 0]), 1)
    ]
    cube = Node("Y", "box", {"size": 2.6, "center": True})
    ball = Node("Z", "sphere", {"radius": 1.82, "sides": 25, "rings": 15})
    yield "classic CSG", Scene([Node("X", "group", {}, rods), cube, ball], {"part": "Y & Z - X"}), "X1", 0.03

    bore = {"radius": 0.3, "height": 1, "sides": 24}
    bores = [Node(f"H{x}_{y}", "cylinder", {**bore, "translate": [x + 0.5, y + 0.5, 0]}) for x, y in np.ndindex(32, 32)]
    plate = [Node("A", "box", {"size": [32, 32, 1]}), Node("B", "group", {}, bores)]
    yield "one of 1,024 bores", Scene(plate, {"cut": "A - B"}), "H15_15", 0.2

    points, triangles = larviz.build(Node("S", "sphere", {"radius": 20, "sides": 128, "rings": 99})).mesh()
    points *= 1 + 0.08 * np.sin(points[:, :1] / 3) * np.cos(points[:, 1:2] / 4)
    with (folder / "scan.obj").open("w") as file:
        np.savetxt(file, points, "v %.6f %.6f %.6f")
        np.savetxt(file, triangles + 1, "f %d %d %d")
    drill = Node("Drill", "cylinder", {"radius": 2.5, "height": 60, "sides": 32, "center": True, "rotate": [80, 10, 0]})
    scan = Node("Scan", "mesh", {"file": str(folder / "scan.obj")})
    yield f"a drill in {len(triangles):,} triangles", Scene([scan, drill], {"drilled": "Scan - Drill"}), "Drill", 0.4


def measure_drags(window, folder):
    """From a move of the mouse on the handle, through the worker, until VTK has the triangles of the new result."""
    session, viewport = window.session, window.viewport
    session.view.set_tool("move")
    session.view.set(view="result", explode=0.0, section_axis=None)
    session.view.set_aids(snap=False)
    left, none, plain = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier

    def send(kind, place, button, held):
        spot = QPointF(*place)
        QApplication.sendEvent(viewport.overlay, QMouseEvent(kind, spot, spot, button, held, plain))

    def move(place):
        loop, before = QEventLoop(), viewport.stage.moving.faces.cells
        session.view.live_changed.connect(loop.quit)
        send(QEvent.Type.MouseMove, place, none, left)
        assert session.document.proposal is not None, "the handle was missed"
        loop.exec()
        assert viewport.stage.moving.faces.cells is not before
        session.view.live_changed.disconnect(loop.quit)

    for what, scene, solid, step in dragged_scenes(folder):
        session.document.open(scene)
        spin_until(lambda: not session.engine.busy)
        session.document.select([solid])
        pause(0.1)
        spin_until(lambda: not session.engine.driver.running)
        handle, middle = viewport.tool.gizmo().handles()[0], session.view.selected.bounds.mean(axis=0)
        start = handle[int(0.8 * len(handle))]
        along = np.diff(viewport.camera.project(np.array([middle, middle + np.array([step, 0, 0])])), axis=0)[0]
        send(QEvent.Type.MouseButtonPress, start, left, left)
        # The first move must be long enough to count as a drag.
        places = start + np.outer(np.arange(REPEATS) + 8 / np.linalg.norm(along), along)
        report(f"drag: {what}", [timed(lambda place=place: move(place)) for place in places], 33)
        send(QEvent.Type.MouseButtonRelease, places[-1], left, none)
        assert session.document.history.count() == 1
        spin_until(lambda: not session.engine.busy)


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LARVIZ_CONFIG_DIR"] = folder
        print(f"{'milliseconds':44} {'median':>8} {'worst':>8} {'goal':>6}")
        measure_start()

        _app, window = start(None)
        sys.excepthook = sys.__excepthook__
        spin_until(lambda: not window.session.engine.busy)
        window.viewport.canvas.hide()
        measure_arranging(window, with_formulas(larviz.load(Path(sys.argv[1])) if sys.argv[1:] else cubes(17)))
        measure_inputs(window)
        measure_drags(window, Path(folder))
        window.session.document.history.setClean()
        window.close()
        sip.delete(window)


if __name__ == "__main__":
    main()
