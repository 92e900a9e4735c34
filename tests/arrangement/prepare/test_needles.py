"""Triangles of no area, and the T-junctions that they close, change nothing about a mesh."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import larviz
from larviz import nodes

BRACKET = nodes.extrude("Bracket", [nodes.polygon("L", [[0, 0], [6, 0], [6, 4], [2, 4], [2, 2], [0, 2]])], 1)


def spoilt(points, triangles, random):
    """The same surface with a few needles, caps and T-junctions."""
    points, triangles = points.tolist(), triangles.tolist()
    for _ in range(random.integers(1, 7)):
        a, b, c = np.roll(triangles.pop(random.integers(len(triangles))), random.integers(3)).tolist()
        kind, new = int(random.integers(4)), len(points)
        start, stop = np.array(points[a]), np.array(points[b])
        if kind == 0:  # a needle: a second vertex at one end of an edge
            points.append(points[a])
            triangles += [[a, b, new], [new, b, c], [a, new, c]]
        elif kind == 3:  # a cap on a cap
            points.append((start + (stop - start) * 0.5).tolist())
            points.append((start + (stop - start) * 0.25).tolist())
            triangles += [[a, b, new], [a, new, new + 1], [new, b, c], [new + 1, new, c], [a, new + 1, c]]
        else:  # a cap on an edge, or with that left out a T-junction
            points.append((start + (stop - start) * random.choice([0.25, 0.5, 0.75])).tolist())
            triangles += [[a, new, c], [new, b, c], *[[a, b, new]] * (kind == 1)]
    return np.array(points), triangles


@pytest.mark.filterwarnings("ignore::larviz.LarvizWarning")
@pytest.mark.parametrize("seed", [*range(24), 105])
def test_needles_caps_and_t_junctions(seed, tmp_path, closed_volume):
    random = np.random.default_rng(seed)
    points, triangles = spoilt(*larviz.build(BRACKET).mesh(), random)
    # Each of the 24 quarter turns, and every third one at any angle besides.
    turn = Rotation.create_group("O")[seed % 24].as_matrix().round()
    turn = turn if seed % 3 else Rotation.random(random_state=seed).as_matrix() @ turn
    lines = [f"v {x!r} {y!r} {z!r}" for x, y, z in (points @ turn.T).tolist()]
    (tmp_path / "part.obj").write_text("\n".join([*lines, *(f"f {a + 1} {b + 1} {c + 1}" for a, b, c in triangles)]))
    matrix = np.eye(4)
    matrix[:3, :3] = turn
    scene = [
        nodes.mesh("Part", tmp_path / "part.obj"),
        nodes.group("Cut", [nodes.box("B", [2, 9, 9], translate=[3, -1, -1])], matrix=matrix),
    ]
    algebra = larviz.arrange(scene)
    assert algebra.atom_count == 4 and all(algebra.checks.values())
    for text, volume, euler in (("Part", 20, 2), ("Part - Cut", 12, 4)):
        for result in (algebra.evaluate(text), larviz.build(scene, text)):
            assert (closed_volume(*result.mesh()), result.euler) == (pytest.approx(volume), euler)
