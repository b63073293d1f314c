"""The total for each value of one cost, supply or demand, as a DataFrame."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from tpxl.analysis.planning.sweep import INVALID, Outcome, Sweep
from tpxl.heuristics.method import Method
from tpxl.model.errors import InputError
from tpxl.model.inputs import read_vector
from tpxl.model.problem import Problem

if TYPE_CHECKING:
    import pandas as pd


def what_if(
    problem: Problem, target: Any, values: Iterable[Any], method: str | Method = "optimal", *, shortage_cost: Any = None
) -> "pd.DataFrame":
    """Find the total for each value of one cost, supply or demand.

    Parameters
    ----------
    problem : Problem
    target : str or pair
        A source, a destination, or a route as "Lille>Porto" or ("Lille", "Porto").
    values : list of float
        The values to try. None, NaN or infinity closes a route.
    method : str or Method
        The optimum, or a starting heuristic.
    shortage_cost : float or list, optional
        The price of a unit of unmet demand, as in `solve`. Without it, a total can fall because less is delivered.

    Returns
    -------
    pandas.DataFrame
        A row for each value: value, total_cost, change, surplus, routes_changed, status and note. `surplus` is total
        supply less total demand. A value that is invalid or leaves no plan has NaN figures, and the cause in `note`.

    Raises
    ------
    InputError
        If `target` names no input, or more than one.

    Examples
    --------
    >>> what_if(Problem([[4, 6], [5, 3]], [30, 20], [20, 25]), "S2", [20, 25]).change.tolist()
    [0.0, -15.0]
    """
    import pandas as pd

    sweep = Sweep(problem, target, method, shortage_cost)
    if isinstance(values, Mapping) or getattr(values, "ndim", 1) > 1:
        raise InputError("values must be a list of numbers.")
    is_list = np.iterable(values) and not isinstance(values, str)
    tried: list[Any] = list(values) if is_list else [values]
    read = [_number_or_fault(value) for value in tried]
    solved = iter(sweep.outcomes([each for each in read if isinstance(each, float)]))
    outcomes = [next(solved) if isinstance(each, float) else Outcome(INVALID, each) for each in read]
    frame = pd.DataFrame(outcomes, columns=list(Outcome._fields))
    kinds = {**dict.fromkeys(("total_cost", "change", "surplus"), "float64"), "routes_changed": "boolean"}
    return frame.astype(kinds).assign(value=tried)[["value", *kinds, "status", "note"]]


def _number_or_fault(value: object) -> float | str:
    try:
        numbers = read_vector([value], "value")[0]
    except InputError as error:
        return str(error)
    return float(numbers[0]) if len(numbers) == 1 else f"{value!r:.40} is not one number."
