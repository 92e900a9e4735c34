"""Scenes with known answers: those on which two other engines agree, or that follow by hand."""

import json
from pathlib import Path

import pytest

import larviz

CASES = {
    f"{listing.parent.name}/{name}": answer
    for listing in sorted(Path(__file__).parent.glob("cases/*/expected.json"))
    for name, answer in json.loads(listing.read_text()).items()
}
COUNTS = ("vertices", "edges", "faces")


@pytest.mark.parametrize("case", CASES)
def test_known_answer(case, closed_volume):
    answer = CASES[case]
    algebra = larviz.arrange(larviz.load(Path(__file__).parent / "cases" / case))
    precision = answer.get("precision", 1e-7)

    def close(expected):
        return pytest.approx(expected, rel=precision, abs=precision * 1e-2 * algebra.sizes[1:].max())

    counts = dict(zip(COUNTS, algebra.complex.counts), atoms=algebra.atom_count)
    assert {key: counts[key] for key in answer["arrangement"]} == answer["arrangement"]
    if "atom_sizes" in answer:
        assert sorted(algebra.sizes[1:]) == close(answer["atom_sizes"])
    for name, row in answer["results"].items():
        result = algebra[name]
        for key, expected in row.items():
            found = result.counts[COUNTS.index(key)] if key in COUNTS else getattr(result, key)
            assert found == (close(expected) if key in ("volume", "area", "perimeter") else expected), (name, key)
        if "volume" in row:
            assert closed_volume(*result.mesh()) == close(row["volume"])
