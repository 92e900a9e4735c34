import pytest

import larviz
from larviz import nodes


def test_a_speck_is_nested_exactly_where_floats_cannot_tell_its_inside():
    speck = nodes.sphere("Speck", 1e-14, sides=5, rings=3, translate=[50, 50, 50])
    with pytest.warns(larviz.LarvizWarning, match='"Speck" is so far from the origin'):
        algebra = larviz.arrange(larviz.Scene([nodes.box("Block", [100, 100, 100]), speck], tolerance=0))
    assert algebra.membership.tolist() == [[False, False], [True, False], [True, True]]
