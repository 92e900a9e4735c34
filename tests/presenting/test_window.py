"""`larviz.show`."""

import os
import shutil
import subprocess
import sys

import pytest

import larviz
from larviz import nodes
from larviz.presenting import window


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_says_so(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(larviz.LarvizError, match="no display"):
        larviz.show(nodes.box(1), larviz.build(nodes.box(2)))


def test_what_cannot_be_shown_is_refused_at_once():
    for thing, message in ((larviz.arrange(nodes.box(1)), "keep its scene"), (3, "Expected a node")):
        with pytest.raises(larviz.LarvizError, match=message):
            larviz.show(thing)


@pytest.mark.skipif(not (shutil.which("xdotool") and os.environ.get("DISPLAY")), reason="needs xdotool and a display")
def test_the_window_opens_on_the_scene_while_the_caller_goes_on(tmp_path, monkeypatch):
    monkeypatch.setenv("LARVIZ_CONFIG_DIR", str(tmp_path))
    larviz.show(larviz.Scene([nodes.box(2) - nodes.box(1)], path=tmp_path / "notched.larviz"))
    process = window._open[-1]
    try:
        search = ["xdotool", "search", "--sync", "--name", "^notched"]
        assert subprocess.run(search, capture_output=True, timeout=120).stdout and process.poll() is None
    finally:
        process.kill()
        process.wait()
