"""Files through the whole product: read, arranged, written and cut again."""

import numpy as np
import pytest

import larviz
from larviz import nodes


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("number", [None, "{:g}", "{:f}"])
def test_parts_are_flush_through_rounded_files(box, saved, seed, number):
    random = np.random.default_rng(seed)
    boxes = list(zip(random.integers(1, 3, (4, 3)).tolist(), random.integers(0, 3, (4, 3)).tolist()))
    ideal = larviz.arrange([nodes.box(f"s{k}", size, translate=at) for k, (size, at) in enumerate(boxes)])
    turned = [box(size, at).turned(seed) for size, at in boxes]
    files = [saved(f"{k}.stl", part.text_stl(number) if number else part.binary_stl()) for k, part in enumerate(turned)]
    found = larviz.arrange([nodes.mesh(f"s{k}", file) for k, file in enumerate(files)])
    assert tuple(found.complex.counts) == tuple(ideal.complex.counts)
    assert np.sort(found.sizes[1:]) == pytest.approx(np.sort(ideal.sizes[1:]), rel=1e-4)


def test_an_inside_out_body_leaves_no_hole_where_it_overlaps(box, saved):
    file = saved("a.stl", (box(2) + -box(2, 1)).turned().binary_stl())
    with pytest.warns(larviz.LarvizWarning, match="inside out"):
        assert larviz.arrange([nodes.mesh("A", file)])["A"].volume == pytest.approx(15, rel=1e-5)


@pytest.mark.parametrize("suffix", [".stl", ".obj", ".3mf", ".glb"])
def test_a_result_reads_back_and_can_be_cut_again(tmp_path, suffix):
    bore = nodes.cylinder("B", 0.6, 4, center=True, rotate=[50, 10, 0])
    slot = nodes.box("C", [1, 3, 1], rotate=[5, 15, 25], translate=[0, -1, 0.1])
    first = larviz.arrange([nodes.box("A", [2, 2, 2], center=True, rotate=[10, 20, 30]), bore, slot])
    first.evaluate("A - B").save(tmp_path / f"cut{suffix}")
    again = larviz.arrange([nodes.mesh("M", tmp_path / f"cut{suffix}"), bore, slot])
    assert again.evaluate("M - C").volume == pytest.approx(first.evaluate("A - B - C").volume, rel=1e-5)
    assert again.evaluate("M | B").area == pytest.approx(first.evaluate("A | B").area, rel=1e-5)
    assert len(again.evaluate("M & B").atoms) == 0


def test_a_floor_plan_gives_its_rooms_and_they_read_back(saved):
    walls = "M0 0 600 0M600 0.01 600 400M599.99 400H0M0 400V0.01M200.33 0.01V399.99M200.34 150.17H599.99M50 50h70"
    page = 'width="600mm" height="400mm" viewBox="0 0 600 400"'
    file = saved("plan.svg", f'<svg {page}><path fill="none" stroke="black" d="{walls}"/></svg>')
    rooms = pytest.approx([399.67 * 150.17, 200.33 * 400, 399.67 * 249.83], rel=1e-3)
    plan = larviz.arrange(larviz.load(file))
    assert np.sort(plan.sizes[1:]) == rooms
    plan.save_atoms(file)
    assert np.sort(larviz.arrange(larviz.load(file)).sizes[1:]) == rooms
