import numpy as np
import pytest

from larviz.arrangement.core.boxes import pairs_among


@pytest.mark.parametrize("count", [0, 1, 50, 777])
def test_box_pairs_are_those_that_brute_force_finds(count):
    random = np.random.default_rng(count)
    low, owners = random.integers(0, 30, (3, count)).astype(float), random.integers(-1, 3, count)
    high = low + random.integers(0, 5, (3, count))
    meet = (low[:, :, None] <= high[:, None]).all(axis=0)
    expected = np.triu(meet & meet.T & ((owners[:, None] != owners) | (owners < 0)), 1)
    assert sorted(np.sort(pairs_among(low, high, owners), axis=0).T.tolist()) == np.argwhere(expected).tolist()
