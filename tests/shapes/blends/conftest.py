import pytest

import larviz
from larviz import nodes


def _change(body, size, edges=None, sides=32):
    """The volume or area that a fillet adds, or with `sides` None a chamfer; less what it takes away."""
    if sides:
        blended = nodes.fillet("Blend", [body], size, edges=edges, sides=sides)
    else:
        blended = nodes.chamfer("Blend", [body], size, edges=edges)
    before, after = larviz.build(body), larviz.build(blended)
    assert (after.bodies, after.euler) == (before.bodies, before.euler)
    return after.volume - before.volume if before.dimension == 3 else after.area - before.area


@pytest.fixture
def change():
    return _change
