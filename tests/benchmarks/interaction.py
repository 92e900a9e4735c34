"""How quickly the window answers on 17 turned cubes (some 18,000 atoms), and how soon it shows.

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
from larviz import Scene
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
        cancels.append(click + spin_until(lambda: engine.driver.running is None).sum())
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
        window.session.document.history.setClean()
        window.close()
        sip.delete(window)


if __name__ == "__main__":
    main()
