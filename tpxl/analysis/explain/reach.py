"""Whether a method can reach a user's plan under some choice of ties, and if not, where the two part."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from tpxl.analysis.explain.ties import tie_outcomes
from tpxl.analysis.solve import checked, solution_of, solve
from tpxl.heuristics.catalogue import find_method
from tpxl.heuristics.engine.basis import basis_of
from tpxl.heuristics.engine.record import reason_in_words
from tpxl.heuristics.engine.run import Choice, Rule, Run
from tpxl.heuristics.families.moves import Moves
from tpxl.heuristics.method import Method
from tpxl.heuristics.start import table_for
from tpxl.model.arrays import Route
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import LimitError
from tpxl.model.plan_check import TOLERANCE, GivenPlan, given_plan, violations, with_dummy
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.wording import number
from tpxl.model.working import MAX_STEP_ROUTES

_WORK = 1_500_000
"""The search's bound: steps tried, times the lines of the table (at least 60). It takes a second or two."""
_WIDEST_TIE = 200
_Path = tuple[Choice, ...]


@dataclass(frozen=True, repr=False)
class MethodCheck(Displayed):
    """Whether a plan is one that a method gives.

    Attributes
    ----------
    method : str
        The method's name in the catalogue.
    reachable : bool or None
        Whether some choice among the method's open ties gives the plan. None if there are too many to follow.
    step : int or None
        The first step, from 1, that disagrees with the plan, with ties chosen to put that as late as possible.
    reason : str
        The finding, in words.

    Examples
    --------
    >>> check_method(Problem([[1, 1], [2, 9]], [5, 5], [5, 5]), [[0, 5], [5, 0]], "LCM")
    LCM reaches this plan, with its ties settled another way than by taking the first.
    """

    method: str
    reachable: bool | None
    step: int | None
    reason: str

    def _summary(self) -> Summary:
        return Summary(self.reason)


def check_method(problem: Problem, plan: Any, method: str | Method = "VAM") -> MethodCheck:
    """Check hand work: can a heuristic reach this plan under some choice of ties, and if not, where do they part?

    Parameters
    ----------
    problem : Problem
        Of up to 10,000 routes, without route limits.
    plan : Solution or table
        Shipments, as for `check_plan`. It may be unfinished or not feasible.
    method : str or Method
        One of `methods()`.

    Returns
    -------
    MethodCheck
        Quantities are compared; where a degenerate zero stands is not.

    Raises
    ------
    InputError
        If the method is unknown, `plan` is not a table of the right size, or routes have a capacity or a minimum.
    InfeasibleError
        If closed routes leave no plan.
    LimitError
        If the problem is too large.

    Examples
    --------
    >>> check = check_method(Problem([[4, 6], [5, 3]], [30, 20], [25, 25]), [[5, 25], [20, 0]], "NWC")
    >>> check.reachable, check.step
    (False, 1)
    >>> check.reason
    'Step 1 of NWC puts 25 on S1>D1, where your plan has 5. S1>D1 is the top-left cell of what is left.'
    """
    method, name = find_method(method), find_method(method).name
    if (routes := checked(problem).costs.size) > MAX_STEP_ROUTES:
        raise LimitError(f"Steps are checked for up to {MAX_STEP_ROUTES:,} routes; this problem has {routes:,}.")
    search = _Search(problem, given_plan(problem, plan), method)
    if search.is_plan(solve(problem, method)):
        return MethodCheck(name, True, None, f"{name} reaches this plan.")
    if not all(search.table.real):
        return MethodCheck(name, False, 1, "There is nothing to ship, but your plan ships something.")
    for index, (part, rule) in enumerate(method.parts):
        if found := search.follow(part, rule):
            return _kept_or_not(method, index, found)
    if not search.complete:
        return MethodCheck(name, None, None, f"Not settled: {name} has too many ties here to follow them all.")
    return MethodCheck(name, False, *search.parting())


def _kept_or_not(method: Method, index: int, plan: Solution) -> MethodCheck:
    """The verdict on a plan that the method's run `index` reaches. Of several runs, the first of the best is kept."""
    name, sign = method.name, -1 if plan.problem.maximize else 1
    for at, rival in enumerate(method.procedure if isinstance(method.procedure, tuple) else ()):
        if at != index:
            outcomes = tie_outcomes(plan.problem, rival)
            if (max(sign * total for total in outcomes.totals), at) < (sign * plan.total_cost, index):
                reason = f"{method.parts[index][0]} reaches this plan, but {name} keeps that of {rival.name}"
                return MethodCheck(
                    name, False if outcomes.complete else None, None, f"{reason}, which is at least as good."
                )
    reason = f"{name} reaches this plan, with its ties settled another way than by taking the first."
    return MethodCheck(name, True, None, reason)


class _Search:
    """A depth-first search of a method's ties, which remembers the run that agrees with the plan for longest."""

    def __init__(self, problem: Problem, plan: GivenPlan, method: Method) -> None:
        self.problem, self.method, self.table = problem, method, table_for(problem, method)
        self.complete = True
        self._wanted = with_dummy(problem, plan)
        self._feasible = next(violations(problem, plan), None) is None
        # What a slip in the plan leaves over says nothing about the dummy line.
        self._known = problem.balance.shape if self._feasible or plan.dummy is not None else problem.shape
        self._steps_left = _WORK // max(60, sum(problem.shape))
        self._longest: tuple[int, str, Rule, _Path] | None = None

    def is_plan(self, solution: Solution) -> bool:
        m, n = self.problem.shape
        return self._feasible and np.allclose(solution.allocation, self._wanted[:m, :n], rtol=TOLERANCE, atol=0)

    def follow(self, name: str, rule: Rule) -> Solution | None:
        """The plan, if `rule` can reach it."""
        loads_move = isinstance(rule.start(self.table), Moves)
        found = self._first_match(name, rule, prune=not loads_move)
        if not found and not loads_move and self._feasible and self.table.closed is not None:
            # Repairing a shipment on a closed route changes earlier ones, so no step rules the plan out.
            found = self._first_match(name, rule, prune=False)
        return found

    def parting(self) -> tuple[int | None, str]:
        """The step at which the best run leaves the plan, and why the rule takes it."""
        assert self._longest is not None
        agreed, name, rule, path = self._longest
        if agreed == len(path):
            return None, f"Your plan has every shipment of {name}, but not only those, or not after its last changes."
        run, choice = rule.start(self.table), path[agreed]
        for earlier in path[:agreed]:
            run.apply(earlier)
        run.pick("first")
        why = reason_in_words(self.problem, run, choice, run.reason(choice))
        for later in path[agreed:]:
            run.apply(later)
        cell = next(
            cell for cell in _cells_of(choice) if _last_step(path)[cell] == agreed and not self._holds(run, cell)
        )
        place, load = self._place(cell), number(self.problem.balance.amount(run.flows.get(cell, 0)))
        verb, yours = "puts" if choice.donor is None else "leaves", number(self._wanted[place])
        route = self.problem.route_name(*place)
        return agreed + 1, f"Step {agreed + 1} of {name} {verb} {load} on {route}, where your plan has {yours}. {why}"

    def _first_match(self, name: str, rule: Rule, prune: bool) -> Solution | None:
        for run, path, finished in self._runs(rule, prune):
            wrong = (step for cell, step in _last_step(path).items() if not self._holds(run, cell))
            agreed = min(wrong, default=len(path))
            if self._longest is None or agreed > self._longest[0]:
                self._longest = agreed, name, rule, path
            if finished and self._feasible:
                plan = solution_of(self.problem, self.method, basis_of(self.problem, self.table, run.flows))
                self._steps_left -= 10
                if self.is_plan(plan):
                    return plan
        return None

    def _runs(self, rule: Rule, prune: bool) -> Iterator[tuple[Run, _Path, bool]]:
        """Each run that ends, or with `prune` has just left the plan; its steps; and whether it ended."""
        seen = set()
        waiting: list[tuple[Run, _Path]] = [(rule.start(self.table), ())]
        while waiting:
            run, path = waiting.pop()
            if path:
                run = run.copy()
                run.apply(path[-1])
                if prune and not self._holds(run, path[-1][:2]):
                    yield run, path, False
                    continue
            if (state := (run.state(), frozenset(run.flows.items()))) in seen:
                continue
            seen.add(state)
            choices = list(islice(run.choices(), _WIDEST_TIE + 1))
            self._steps_left -= 2 + len(choices) // 10
            if self._steps_left < 0:
                self.complete = False
                return
            if not choices:
                yield run, path, True
            agreeing = [choice for choice in choices if prune and self._has(choice[:2], choice.quantity)]
            self.complete &= len(choices) <= _WIDEST_TIE
            # Once one line is left, the order of its shipments changes nothing.
            following = (agreeing or choices)[: 1 if run.is_forced or (prune and not agreeing) else None]
            waiting += [(run, (*path, choice)) for choice in dict.fromkeys(reversed(following))]
            self._steps_left -= len(following)

    def _place(self, cell: Route) -> Route:
        return self.table.rows[cell[0]], self.table.columns[cell[1]]

    def _holds(self, run: Run, cell: Route) -> bool:
        return self._has(cell, run.flows.get(cell, 0))

    def _has(self, cell: Route, count: int) -> bool:
        """Whether the plan ships `count` on a cell of the run's table."""
        balance, (row, column) = self.problem.balance, self._place(cell)
        if row >= self._known[0] or column >= self._known[1]:
            return True
        size = balance.amount(min(balance.supply[row], balance.demand[column]))
        return bool(abs(self._wanted[row, column] - balance.amount(count)) <= TOLERANCE * size)


def _cells_of(choice: Choice) -> list[Route]:
    return [(row, choice.column) for row in (choice.row, choice.donor) if row is not None]


def _last_step(path: _Path) -> dict[Route, int]:
    """For each cell, the step that gives it its final load."""
    return {cell: step for step, choice in enumerate(path) for cell in _cells_of(choice)}
