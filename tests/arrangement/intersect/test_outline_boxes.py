import numpy as np
import pytest

import larviz
from larviz import nodes


@pytest.mark.parametrize("offset", [[1.5, 0, 0], [1, 0, 1], [0.3, 0.2, 0.5]])
def test_caps_with_many_corners_are_cut_as_small_ones_are(offset, monkeypatch):
    discs = [nodes.cylinder("A", 2, 1, sides=200), nodes.cylinder("B", 1, 1, sides=120, translate=offset)]
    skipping = larviz.arrange(discs)
    monkeypatch.setattr("larviz.arrangement.intersect.outline_boxes.LARGE", 1000)
    plain = larviz.arrange(discs).complex
    assert np.array_equal(skipping.complex.points, plain.points)
    assert not any((skipping.complex.boundary(k) != plain.boundary(k)).nnz for k in (1, 2, 3))
