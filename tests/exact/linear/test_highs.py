import sys

import numpy as np
import pytest

from tpxl.exact.linear.highs import solve_linear
from tpxl.exact.linear.model import LinearModel
from tpxl.model.errors import TpxlError


@pytest.mark.parametrize(("integer", "best"), [(False, 22.0), (True, 21.0)])
def test_the_optimum_counts_the_offset_and_repeated_entries(integer, best, capfd):
    model = LinearModel(maximize=True, offset=10)
    x, y = model.add_variables([3, 2], upper=3, integer=integer)
    model.add_row([x, y, x], [1, 2, 1], upper=9)
    result = solve_linear(model)
    assert (result.status, result.objective, result.bound) == ("optimal", best, best)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize(("most", "status"), [(5, "unbounded"), (-1, "infeasible")])
def test_infeasible_and_unbounded_are_told_apart(integer, most, status):
    model = LinearModel()
    x = model.add_variables([-1, 1, 1], integer=integer)
    model.add_row(x[1:], 1, upper=most)
    result = solve_linear(model)
    assert (result.status, result.values) == (status, None)


def test_a_model_needs_no_rows():
    model = LinearModel()
    model.add_variables([1, -1], lower=[2, -np.inf], upper=7)
    assert solve_linear(model).values.tolist() == [2, 7]


def test_a_missing_highspy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(TpxlError, match="pip install highspy"):
        solve_linear(LinearModel())
