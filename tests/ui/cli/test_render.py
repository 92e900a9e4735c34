"""Pictures without a window."""

import os
import subprocess
import sys

import numpy as np
import pytest
from larviz_ui.common.locations import EXAMPLES
from PIL import Image


def run_render(*arguments, environment=None):
    command = [sys.executable, "-m", "larviz_ui", "render", EXAMPLES / "rounded_cube.larviz", *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=180)


def hues(path):
    hue, saturation, _ = np.asarray(Image.open(path).convert("HSV")).reshape(-1, 3).T
    return int((np.bincount(hue[saturation > 70] // 16) > 3000).sum())


def test_render_draws_the_chosen_formula_and_view(qapp, tmp_path):
    assert run_render("-o", tmp_path / "y.png", "-f", "Y").returncode == 0
    assert run_render("-o", tmp_path / "atoms.png", "--view", "atoms", "--explode", "0.6").returncode == 0
    red, green, blue = np.asarray(Image.open(tmp_path / "y.png"), int).reshape(-1, 3).T
    assert (red > green + 40).mean() > 0.1 and (np.maximum(green, blue) < red + 40).all(), "the red cube alone"
    assert hues(tmp_path / "atoms.png") > 6


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")
def test_render_without_a_display_draws_or_says_why_not(tmp_path):
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    done = run_render("-o", tmp_path / "out.png", environment=environment)
    assert hues(tmp_path / "out.png") >= 3 if done.returncode == 0 else "OpenGL" in done.stderr
