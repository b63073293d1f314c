import pandas as pd
import pytest
from hypothesis import given

import tpxl
from tests.exact.problems import problems
from tests.oracle import highs_total
from tpxl import InfeasibleError


@given(problems())
def test_the_total_is_that_of_highs(problem):
    m, n = problem.shape
    best = highs_total(problem.replace(supply=[1] * m, demand=[1] * n))
    if best is None:
        with pytest.raises(InfeasibleError, match="No assignment exists") as caught:
            tpxl.assign(problem.costs)
        assert len(caught.value.sources) != len(caught.value.destinations)
        return
    result = tpxl.assign(problem.costs, maximize=problem.maximize)
    costs = pd.DataFrame(problem.costs, problem.sources, problem.destinations)
    assert [result.total_cost, sum(costs.loc[pair] for pair in result.pairs)] == pytest.approx([best, best], abs=1e-9)
    labels = [*sum(result.pairs, ()), *result.unassigned]
    assert sorted(labels) == sorted(problem.sources + problem.destinations)


def test_a_frame_s_labels_come_back_as_they_were():
    result = tpxl.assign(pd.DataFrame([[4, 1], [2, 9], [3, 3]], index=["Ana", "Ben", "Cy"], columns=[101, 102]))
    assert (result.pairs, result.unassigned) == ((("Ana", 102), ("Ben", 101)), ("Cy",))


def test_the_bottleneck_is_named():
    with pytest.raises(InfeasibleError, match="S1 and S2 can be paired only with D1"):
        tpxl.assign([[1, None, None, None], [2, None, None, None], [1, 1, 1, 1]])
    with pytest.raises(InfeasibleError, match="S1 cannot be paired"):
        tpxl.assign([[None, None], [1, 2]])
