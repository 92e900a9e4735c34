"""Four real jobs, each from an empty window to exported solids, within a number of steps."""

import math

import numpy as np
import pytest
import trimesh


def polygon_area(radius, sides=32):
    return sides / 2 * radius**2 * math.sin(2 * math.pi / sides)


def rounded_area(length, width, radius):
    return length * width - 4 * radius**2 + polygon_area(radius)


def inside(mesh, *point):
    """By the solid angle that the surface fills."""
    a, b, c = (mesh.triangles - point).transpose(1, 0, 2)
    la, lb, lc = (np.linalg.norm(each, axis=1) for each in (a, b, c))
    below = la * lb * lc + (a * b).sum(axis=1) * lc + (b * c).sum(axis=1) * la + (c * a).sum(axis=1) * lb
    return np.arctan2((a * np.cross(b, c)).sum(axis=1), below).sum() > math.pi


def check_enclosure(box, lid, length):
    shell = 30 * rounded_area(length, 50, 6) - 28 * rounded_area(length - 4, 46, 4)
    bosses, cut_out = 4 * 24 * (polygon_area(3) - polygon_area(1.25) * 10 / 24), 12 * 6 * 2
    label = box.volume - (shell + bosses - cut_out)
    assert 70 < label < 100 and box.body_count == 1
    assert box.bounds == pytest.approx(np.array([[0, -1, 0], [length, 50, 30]]))
    letters = box.vertices[box.vertices[:, 1] < -0.5]
    assert (letters[:, 0].min() + letters[:, 0].max()) / 2 == pytest.approx(length / 2, abs=0.5)
    for x, y in ((10, 10), (length - 10, 10), (10, 40), (length - 10, 40)):
        assert inside(box, x + 2, y, 25) and inside(box, x, y, 15) and not inside(box, x, y, 17)
    assert not inside(box, length - 1, 25, 15) and inside(box, 1, 25, 15)
    assert lid.bounds == pytest.approx(np.array([[0, 0, 27], [length, 50, 32]])) and lid.body_count == 1
    lip = lid.vertices[lid.vertices[:, 2] < 28]
    assert [*lip.min(axis=0)[:2], *lip.max(axis=0)[:2]] == pytest.approx([2.2, 2.2, length - 2.2, 47.8], abs=1e-4)
    return label


def test_an_enclosure_with_a_lid_and_then_a_longer_one(maker):
    user = maker.user
    maker.press("add_box")
    user.click(user.field("size", 0))
    maker.step()
    maker.type(80, 50, 30)
    maker.press("tool_fillet")
    maker.option("parallel")
    maker.click(80, 0, 10)
    maker.type(6)
    maker.press("tool_hollow")
    maker.type(2)
    maker.click(30, 25, 30)
    maker.key("7")
    maker.press("add_cylinder")
    maker.option("corners")
    maker.type(6, 24)
    maker.click(10, 10, 2)
    maker.press("add_cylinder")
    maker.option("hole")
    maker.option("corners")
    maker.type(2.5, 10)
    maker.click(10, 10, 26)
    maker.key("0")
    maker.press("add_box")
    maker.option("wall")
    maker.type(12, 6)
    maker.click(80, 25, 15)
    maker.key("P")
    maker.type("larviz", 8)
    maker.click(40, 0, 15)
    maker.menu("Tools", "Lid")
    maker.click(40, 1, 30)
    label = check_enclosure(*maker.exported("result", "lid"), 80)

    user.tab("Parameters")
    user.click_row(user.window.parameters.list, 0, 1, twice=True)
    maker.step(2)
    maker.type(110)
    assert maker.steps <= 45
    assert check_enclosure(*maker.exported("result", "lid"), 110) == pytest.approx(label, abs=0.01)


def test_a_hole_square_to_a_slanted_face_of_a_mesh_that_is_then_split(maker):
    corners = [(x, y, z) for y in (0, 30) for x, z in ((0, 0), (50, 0), (50, 10), (10, 40), (0, 40))]
    wedge = trimesh.convex.convex_hull(np.array(corners, float))
    wedge.export(maker.user.folder / "wedge.stl")
    with maker.user.answering(maker.user.folder / "wedge.stl"):
        maker.press("import")
    maker.step()
    maker.press("add_cylinder")
    maker.option("through")
    maker.type(5)
    maker.click(30, 15, 25)
    maker.press("tool_split")
    maker.type(12)
    lower, upper = maker.exported("lower", "upper")
    assert maker.steps <= 15

    # The axis runs 31.25 from the slanted face's centre down to the ground, and 16.25 of that are above the plane.
    assert lower.volume + upper.volume == pytest.approx(wedge.volume - 31.25 * polygon_area(2.5), rel=1e-6)
    assert upper.volume == pytest.approx(30 * 28 * (10 + 10 + 28 * 4 / 3) / 2 - 16.25 * polygon_area(2.5), rel=1e-6)
    assert lower.bounds[1, 2] == upper.bounds[0, 2] == 12 and lower.euler_number == upper.euler_number == 0


def test_a_mould_in_two_parts_with_keys_and_a_sprue(maker):
    egg = trimesh.creation.icosphere(2, 10).apply_scale([1.5, 1, 1]).apply_translation([0, 0, 10])
    egg.export(maker.user.folder / "egg.stl")
    with maker.user.answering(maker.user.folder / "egg.stl"):
        maker.press("import")
    maker.step()
    maker.menu("Tools", "Box Around")
    maker.type(8)
    maker.menu("Add", "Cone")
    maker.option("wall")
    maker.type(8, 3)
    maker.click(0, 0, 28)
    maker.press("tool_split")
    maker.option("apply")
    maker.press("add_sphere")
    maker.option("key")
    maker.option("corners")
    maker.type(6)
    maker.click(17, -12, 10)
    lower, upper = maker.exported("lower", "upper")
    assert maker.steps <= 25

    half, domes = (46 * 36 * 36 - egg.volume) / 2, 4 * 2 / 3 * math.pi
    assert lower.volume - half == pytest.approx(domes * 3**3, rel=0.03) and lower.bounds[1, 2] == pytest.approx(13)
    sprue = math.pi * 8 / 3 * (4**2 + 4 * 1.5 + 1.5**2)
    assert half - upper.volume == pytest.approx(domes * 3.2**3 + sprue, rel=0.05)
    assert (lower.euler_number, upper.euler_number) == (2, 0), "the sprue is open from the top to the cavity"
    for x, y in ((17, 12), (-17, 12), (17, -12), (-17, -12)):
        assert inside(lower, x, y, 12.9) and not inside(upper, x, y, 13.1) and inside(upper, x, y, 13.3)


def test_a_knob_revolved_from_a_sketch_with_a_rounded_rim_and_an_emblem(maker):
    emblem = maker.user.folder / "arrow.svg"
    emblem.write_text('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><path d="M1 1L9 5L1 9z"/></svg>')
    maker.press("tool_sketch")
    maker.option("front")
    maker.click(0, 0, 0)
    maker.click(20, 0, 0)
    maker.click(20, 0, 5)
    maker.option("arcs")
    maker.click(20, 0, 21)
    maker.hover(16, 0, 13)
    maker.type(10)
    maker.option("lines")
    maker.click(20, 0, 28)
    maker.click(0, 0, 28)
    maker.click(0, 0, 0)
    maker.option("revolve")
    maker.click(0, 0, 7)
    maker.press("tool_fillet")
    maker.click(0, -20, 28)
    maker.type(3)
    maker.menu("Add", "SVG", answer=emblem)
    maker.type(16)
    maker.click(0, 0, 28)
    with maker.user.answering(maker.user.folder / "knob.stl"):
        maker.press("export")
    maker.step()
    assert maker.steps <= 25

    # By Pappus: a cylinder, less a groove whose section is a circular segment, less the rim's corner.
    knob, half_angle = trimesh.load(maker.user.folder / "knob.stl"), math.asin(0.8)
    segment = 100 * half_angle - 48
    groove = 2 * math.pi * (26 - 16**3 / (12 * segment)) * segment
    corner = 2 * math.pi * (20 - 3 * (10 - 3 * math.pi) / (12 - 3 * math.pi)) * 9 * (1 - math.pi / 4)
    body = (math.pi * 400 * 28 - groove - corner) * polygon_area(1, 64) / math.pi
    raised = knob.bounds[1, 2] - 28
    assert knob.is_volume and raised > 0 and knob.volume == pytest.approx(body + 128 * raised, rel=1e-3)
    assert np.ptp(knob.vertices[knob.vertices[:, 2] > 28.01], axis=0)[:2] == pytest.approx([16, 16])
    assert not inside(knob, 19.5, 0, 27.5) and inside(knob, 19.5, 0, 0.5)
