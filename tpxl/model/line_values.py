"""A further input with one number for each source or destination, such as a fixed cost or a shortage cost."""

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
    labels = problem.frame_labels[side == "destination"]
    values, own_labels = read_vector(given, argument)
    if own_labels is None and len(values) == 1:
        return np.full(len(labels), values[0])
    if order := positions(own_labels, labels, argument):
        values = values[order]
    if len(values) != len(labels):
        raise InputError(f"{argument} has {counted(len(values), 'value')}, but costs has {counted(len(labels), side)}.")
    return values
