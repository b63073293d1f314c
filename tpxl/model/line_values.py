"""A further input with one number for each source or destination, such as a fixed cost or a shortage cost."""

from collections.abc import Hashable, Sequence
from typing import Any, Literal

import numpy as np

from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.inputs import read_vector
from tpxl.model.labels import positions
from tpxl.model.problem import Problem
from tpxl.model.wording import counted


def line_values(problem: Problem, side: Literal["source", "destination"], given: Any, argument: str) -> Floats:
    """Return a number for each line of `side`, with NaN for None. One number stands for all; labels are matched."""
    return values_for(problem.frame_labels[side == "destination"], side, given, argument)


def values_for(labels: Sequence[Hashable], side: str, given: Any, argument: str) -> Floats:
    """As `line_values`, for the lines that have `labels`."""
    values, own_labels = read_vector(given, argument)
    if own_labels is None and len(values) == 1:
        return np.full(len(labels), values[0])
    if order := positions(own_labels, labels, argument):
        values = values[order]
    if len(values) != len(labels):
        raise InputError(f"{argument} has {counted(len(values), 'value')}, for {counted(len(labels), side)}.")
    return values
