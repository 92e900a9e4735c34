import pytest

import larviz
from larviz import nodes


@pytest.mark.parametrize(("size", "scale", "cause"), [([1, 1, 1e-200], 1, "at least 1e-50"), (1e30, 1e30, "below 1e")])
def test_a_solid_that_floats_cannot_hold_is_refused(size, scale, cause):
    with pytest.raises(larviz.LarvizError, match=f'"Odd".*{cause}'):
        larviz.arrange(nodes.box("Odd", size, scale=scale))
