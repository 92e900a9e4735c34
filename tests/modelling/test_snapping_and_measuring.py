"""What the mouse snaps to, and what is measured there."""

import numpy as np
import pytest

from larviz import Node, Scene
from larviz.modelling.measuring import between, feature_at
from larviz.modelling.seeing.edges import read_edges

PLATE = Scene(
    [
        Node("Plate", "box", {"size": [40, 30, 10]}),
        Node("Bore", "cylinder", {"radius": 4, "height": 10, "translate": [10, 12, 0]}),
        Node("Slope", "box", {"size": [20, 30, 20], "rotate": [0, 30, 0], "translate": [32, 0, 10]}),
    ],
    {"plate": "Plate - Bore", "sloped": "plate - Slope"},
)


def figures(view, *points):
    features = [feature_at(view.sight, view.camera, view.pixel(*point)) for point in points]
    found = features[0].figures if len(points) == 1 else between(*features)[0]
    return {name: pytest.approx(figure.value, abs=1e-9) for name, figure in found.items()}


@pytest.mark.parametrize(
    ("point", "mark"),
    [((40, 0, 10), "corner"), ((20, 0, 10), "midpoint"), ((10, 12, 10), "centre"), ((20, 15, 10), "face centre")],
)
def test_points_are_snapped_to_exactly(seen, point, mark):
    spot = seen(PLATE).spot(*point, off=(3, -2))
    assert spot.mark == mark and spot.point == pytest.approx(point, abs=1e-12)
    assert mark != "centre" or tuple(spot.normal) == (0, 0, 1), "a hole's centre belongs to the face that it is in"


def test_the_grid_the_middle_lines_and_the_ground(seen):
    view = seen(PLATE)
    assert tuple(view.spot(31.3, 7.8, 10).point) == (31, 8, 10)
    assert view.spot(31.3, 7.8, 10, step=None).point == pytest.approx([31.3, 7.8, 10])
    centred = view.spot(33, 15.2, 10, step=2)
    assert centred.point[1] == 15 and centred.centred == (1,)
    ground = view.spot(50.2, -8.1, 0)
    assert ground.face is None and tuple(ground.point) == (50, -8, 0)


@pytest.mark.parametrize("hidden", [(0, 30, 0), (10, 12, 0), (20, 30, 0)])
def test_what_is_hidden_is_never_snapped_to(seen, hidden):
    view = seen(PLATE)
    assert view.spot(*hidden).point != pytest.approx(hidden, abs=1)
    assert feature_at(view.sight, view.camera, view.pixel(*hidden)).point != pytest.approx(hidden, abs=1)


def test_arcs_are_found_in_rounded_files_and_not_in_ellipses():
    turns = np.linspace(0, 2 * np.pi, 49)
    circle = np.column_stack([30 + 2.5 * np.cos(turns), 20 + 2.5 * np.sin(turns), 0 * turns]).round(4)
    for stretch, count in ((1, 1), (1.3, 0)):
        ring = circle * [stretch, 1, 1]
        edges = read_edges(np.stack([ring[:-1], ring[1:]], axis=1))
        assert len(edges.radii) == count and not len(edges.corners)
        assert edges.radii == pytest.approx([2.5] * count, abs=1e-4)


def test_single_features(seen, disc):
    view = seen(PLATE)
    assert figures(view, (30, 0, 10)) == {"Length": 40}
    assert figures(view, (14, 12, 10)) == {"Diameter": 8, "Radius": 4, "Centre": [10, 12, 10]}
    assert figures(view, (30, 8, 10)) == {"Area": 1200 - disc(4), "Normal": [0, 0, 1], "Wall": 10}
    assert figures(view, (7.7, 15.2, 8))["Diameter"] == 8


def test_pairs_of_features(seen):
    view = seen(PLATE)
    assert figures(view, (0, 0, 0), (40, 30, 10)) == {"Distance": 2600**0.5, "Offset": [40, 30, 10]}
    assert figures(view, (30, 0, 10), (30, 30, 10))["Distance"] == 30
    assert figures(view, (30, 0, 0), (40, 8, 10)) == {"Angle": 90, "Distance": 10, "Offset": [0, 0, 10]}
    assert figures(view, (30, 0, 5), (10, 12, 10)) == {"Distance": 12, "Offset": [0, 12, 0], "Gap": 8}
    assert figures(view, (30, 0, 0), (30, 8, 10))["Distance"] == 10
    assert figures(seen(PLATE, "sloped"), (25, 8, 10), (36, 8, 10 - 4 / 3**0.5)) == {"Angle": 150}


def test_a_section_is_measured_and_what_it_takes_away_is_not(seen):
    view = seen(PLATE, section=6)
    assert figures(view, (30, 0, 6)) == {"Length": 40, "Wall": 30}
    assert figures(view, (14, 12, 6))["Centre"] == [10, 12, 6]
    assert view.spot(40, 30, 10).point[2] < 10
