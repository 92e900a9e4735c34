"""What the window puts together from frames is the true result, with its creases and its colours."""

import numpy as np
import pytest
from larviz_ui.worker import frames
from larviz_ui.worker.jobs import Jobs
from larviz_ui.worker.messages import Follow, Solve

from larviz import Node, Scene
from larviz.exact.affine import Affine
from larviz.preview.changes import Changes
from larviz.scene import edit

SCENE = Scene(
    [
        Node("Log", "cylinder", {"radius": 2, "height": 20, "sides": 40, "rotate": [0, 90, 0]}),
        Node("Knot", "sphere", {"radius": 3, "sides": 24, "rings": 12, "translate": [14, 0, 0]}),
        Node("Drill", "cylinder", {"radius": 0.7, "height": 9, "sides": 16, "center": True, "rotate": [20, 10, 0]}),
    ]
)


def lengths(points, ends):
    """Of the distinct ones, since both skins draw a line that lies between them."""
    segments = np.unique(np.sort(points[ends].round(9), axis=1), axis=0)
    return np.linalg.norm(segments[:, 0] - segments[:, 1], axis=1).sum()


@pytest.mark.parametrize("formula", ["(Log | Knot) - Drill", "Log | Knot | Drill"])
def test_frames_add_up_to_the_result(formula, monkeypatch):
    monkeypatch.setattr(frames, "NEARBY", 100)
    jobs, frame, sent = Jobs(lambda message: None), None, []
    for x in (3, 3.1, 11.3, 14.2, 30):
        scene = edit.transform(SCENE, ["Drill"], Affine.translation([x, 0, 0]))
        sent.append(jobs.run(1, Follow(None if frame else SCENE, formula, Changes(SCENE).narrowed(scene), ())))
        frame = sent[-1].after(frame)
        skin = frame.whole.without(frame.taken).joined(frame.moving)
        model = Jobs(lambda message: None).run(1, Solve(scene, formula, {})).model
        pieces = model.atoms
        creases = pieces.creases(np.arange(len(pieces.triangles)), joined=True).sharp
        assert lengths(skin.points, skin.lines.sharp) == pytest.approx(lengths(pieces.points, creases))
        a, b, c = pieces.points[pieces.triangles.T]
        areas = np.bincount(model.source[pieces.rows], np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2, 3)
        solids = [list(SCENE).index(name) for name in frame.names[: len(skin.areas) - 1]]
        assert np.bincount(solids, skin.areas[1:], 3) == pytest.approx(areas)
    assert [one.whole is not None for one in sent] == [True, False, False, False, False]
    assert sent[1].taken is None and sent[2].taken is not None, "the still part is sent only when the drill leaves it"
