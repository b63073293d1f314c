"""Run a whole algorithm that a researcher registered, and check the plan that it returns."""

from dataclasses import replace

import numpy as np

from tpxl.exact.table.plans import flows_of_plan
from tpxl.heuristics.method import Algorithm, Method
from tpxl.heuristics.start import refuse_limits
from tpxl.model.errors import InputError
from tpxl.model.plan_check import TOLERANCE, given_plan, with_dummy
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.units import count_quantities, exact_total

NOT_BASIC = "The plan is not basic: its routes form a loop. Its basis, where MODI starts, is that of a plan no worse."


def algorithm_solution(problem: Problem, method: Method, algorithm: Algorithm) -> Solution:
    """The algorithm's own plan and total. Raises InputError unless the plan is feasible."""
    refuse_limits(problem, method)
    answer = algorithm.function(problem)
    try:
        if answer is None:
            raise InputError("it returned None.")
        flows, _ = flows_of_plan(problem, answer)
    except InputError as error:
        cause = str(error).removeprefix("plan: ")
        raise InputError(f"The algorithm of {method.name} must return a feasible plan, but {cause}") from None
    basic, given = Solution.from_flows(problem, method.name, flows), given_plan(problem, answer)
    if np.allclose(
        given.shipped, basic.allocation, rtol=0, atol=TOLERANCE * np.minimum.outer(problem.supply, problem.demand)
    ):
        return basic
    # Cancelling the loops may have lowered the total, which would flatter the algorithm.
    used, table, (m, n) = given.shipped > 0, with_dummy(problem, given), problem.shape
    counts, unit, _ = count_quantities(given.shipped[used])
    return replace(
        basic,
        total_cost=exact_total(problem.costs[used], counts, unit),
        allocation=given.shipped,
        unused_supply=table[:m, n:].sum(axis=1),
        unmet_demand=table[m:, :n].sum(axis=0),
        notes=(NOT_BASIC,),
    )
