import itertools

import numpy as np
import pytest

from tpxl.exact.linear.location.choice import SourceChoice


@pytest.mark.parametrize("count", [1, 4, 10, 13])
def test_no_bound_passes_the_cheapest_choice(count):
    random = np.random.default_rng(count)
    subsets = np.array(list(itertools.product([False, True], repeat=count)))
    for _ in range(60):
        supply, costs = random.integers(1, 30, count) * 1.0, random.uniform(-10, 40, count).round()
        needed, most = random.integers(-5, supply.sum() + 1), random.integers(0, count + 1)
        totals = np.where((subsets @ supply >= needed) & (subsets.sum(axis=1) <= most), subsets @ costs, np.inf)
        choice = SourceChoice(supply, needed, most)
        assert choice.is_possible == np.isfinite(totals).any()
        if choice.is_possible:
            bound, _ = choice.cheapest(costs)
            assert bound == totals.min() if count <= 10 else bound <= totals.min() + 1e-9
            for bounds, members in zip(choice.forced(costs), (subsets, ~subsets), strict=True):
                assert (bounds <= np.where(members, totals[:, None], np.inf).min(axis=0) + 1e-9).all()
