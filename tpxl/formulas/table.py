"""The one table of TP_ functions. Every host, and the reference, is built from it."""

from tpxl.formulas.function import Function
from tpxl.formulas.functions import (
    assign,
    check,
    compare,
    distances,
    lanes,
    locate,
    modi,
    plans,
    problems,
    sensitivity,
    steps,
    ties,
    uncertain,
    what_if,
)

FUNCTIONS: tuple[Function, ...] = (
    *plans.FUNCTIONS,
    *compare.FUNCTIONS,
    *steps.FUNCTIONS,
    *modi.FUNCTIONS,
    *ties.FUNCTIONS,
    *sensitivity.FUNCTIONS,
    *what_if.FUNCTIONS,
    *check.FUNCTIONS,
    *lanes.FUNCTIONS,
    *assign.FUNCTIONS,
    *distances.FUNCTIONS,
    *locate.FUNCTIONS,
    *uncertain.FUNCTIONS,
    *problems.FUNCTIONS,
)
