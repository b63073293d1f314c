"""Problems that suit hand work: small round numbers, no open tie, and one to three pivots."""

from collections.abc import Iterable
from dataclasses import dataclass
from random import Random

from tpxl.analysis.explain.modi_steps import Iteration, ModiWorking, modi_steps
from tpxl.analysis.explain.steps import Working, steps
from tpxl.analysis.generators import whole_number
from tpxl.heuristics.catalogue import find_method
from tpxl.heuristics.method import Method
from tpxl.model.errors import InfeasibleError, InputError, LimitError
from tpxl.model.problem import DUMMY, Problem
from tpxl.model.wording import listing
from tpxl.model.working import Step

FEATURES = ("dummy", "degeneracy", "closed-route", "profits", "second-optimum")
_SPELLINGS = {
    "unbalanced": "dummy",
    "degenerate": "degeneracy",
    "closed": "closed-route",
    "closed-routes": "closed-route",
    "profit": "profits",
    "max": "profits",
    "maximize": "profits",
    "maximise": "profits",
    "alternative": "second-optimum",
    "alternative-optimum": "second-optimum",
}
MAX_SIDE, MAX_COUNT = 6, 200
_MOST_PIVOTS, _LOT, _LARGEST_QUANTITY = 3, 5, 100
_RESTARTS, _CHANGES_A_CELL = 40, 8


def exercises(
    rows: int = 3,
    columns: int = 4,
    count: int = 1,
    seed: int = 0,
    *,
    method: str | Method = "VAM",
    features: str | Iterable[str] = (),
) -> list[Problem]:
    """Make different problems that suit hand work.

    Costs are whole numbers up to 30, and quantities are multiples of 5 up to 100. `method` meets no open tie, and MODI
    then needs one to three pivots, with no tie for the entering or the leaving cell. Unless `features` say otherwise,
    a problem is balanced, is never degenerate on the way, and has one optimum. The one tie that can remain is among
    the dummy's zeros, for a method such as LCM; the first is taken.

    Parameters
    ----------
    rows, columns : int
        From 2 to 6, without the dummy.
    count : int
        How many problems, up to 200. A larger count only adds to the list.
    seed : int
        The same arguments always give the same problems.
    method : str or Method
        The start that the problems are made for.
    features : str or list of str
        Any of "dummy", "degeneracy", "closed-route", "profits" and "second-optimum". Every problem has them all.

    Returns
    -------
    list of Problem
        `steps` and `modi_steps` give the answers.

    Raises
    ------
    InputError
        If an argument is out of range or unknown.
    LimitError
        If no such problem is found, as when the method is nearly always optimal at this size.

    Examples
    --------
    >>> (problem,) = exercises(3, 4, features="dummy")
    >>> problem.surplus != 0, 1 <= modi_steps(problem).solution.pivots <= 3
    (True, True)
    """
    m, n, count = whole_number(rows, "rows", 2), whole_number(columns, "columns", 2), whole_number(count, "count", 1)
    if max(m, n) > MAX_SIDE or count > MAX_COUNT:
        raise InputError(f"Exercises have up to {MAX_SIDE} rows and columns, and come up to {MAX_COUNT} at a time.")
    wanted = frozenset(map(_feature, [features] if isinstance(features, str) else features))
    search = _Search(m, n, find_method(method), wanted, Random(whole_number(seed, "seed", 0)))
    found: dict[bytes, Problem] = {}
    failures = 0
    while len(found) < count:
        problem = search.attempt()
        if problem and found.setdefault(problem.costs.tobytes(), problem) is problem:
            failures = 0
        elif (failures := failures + 1) == _RESTARTS:
            raise LimitError(
                f"No {m} × {n} exercise{' with ' + listing(sorted(wanted), 5) if wanted else ''} was found that needs "
                f"a pivot after {search.method.name} and has no tie. Try another size, or the method NWC."
            )
    return list(found.values())


def _feature(name: object) -> str:
    key = "-".join(str(name).lower().replace("_", " ").split())
    if (key := _SPELLINGS.get(key, key)) not in FEATURES:
        raise InputError(f"{name!r:.40} is not a feature. The features are {listing(FEATURES, len(FEATURES))}.")
    return key


@dataclass
class _Search:
    """Draws a problem, and changes one number at a time for as long as that adds no flaw."""

    m: int
    n: int
    method: Method
    features: frozenset[str]
    random: Random

    def attempt(self) -> Problem | None:
        costs: list[list[int | None]] = [[self._cost() for _ in range(self.n)] for _ in range(self.m)]
        if "closed-route" in self.features:
            costs[self._below(self.m)][self._below(self.n)] = None
        problem = Problem(costs, *self._quantities(), maximize="profits" in self.features)
        flaws, working = self._flaws(problem)
        for _ in range(_CHANGES_A_CELL * self.m * self.n):
            if not flaws:
                break
            changed = self._changed(problem, working)
            new_flaws, new_working = self._flaws(changed)
            if new_flaws <= flaws:
                problem, flaws, working = changed, new_flaws, new_working
        return None if flaws else problem

    def _below(self, limit: int) -> int:
        # Python keeps the stream of random() the same in every version, but not that of randrange().
        return int(self.random.random() * limit)

    def _cost(self) -> int:
        return 1 + self._below(20 if self.m * self.n <= 12 else 30)

    def _quantities(self) -> tuple[list[int], list[int]]:
        totals = [(3 + self._below(2)) * (self.m + self.n)] * 2
        if "dummy" in self.features:
            totals[self._below(2)] += 2 + self._below(6)
        return self._split(totals[0], self.m), self._split(totals[1], self.n)

    def _split(self, lots: int, parts: int) -> list[int]:
        cuts = [0, *sorted(self._below(lots - 2 * parts + 1) for _ in range(parts - 1)), lots - 2 * parts]
        return [_LOT * (2 + cuts[part + 1] - cuts[part]) for part in range(parts)]

    def _changed(self, problem: Problem, working: ModiWorking | None) -> Problem:
        if not self._below(4):
            name = "demand" if self._below(2) else "supply"
            quantities = getattr(problem, name).copy()
            giver, moved = self._below(len(quantities)), _LOT * (1 + self._below(3))
            if quantities[giver] >= moved + 2 * _LOT:
                quantities[giver] -= moved
                quantities[self._below(len(quantities))] += moved
                return problem.replace(**{name: quantities})
        costs, row, column = problem.costs.copy(), self._below(self.m), self._below(self.n)
        cost: float = self._cost()
        if "second-optimum" in self.features and working and not working.alternative:
            reduced = working.iterations[-1].reduced_costs()[row][column]
            if isinstance(reduced, float) and reduced and 1 <= costs[row, column] - reduced <= 30:
                cost = costs[row, column] - reduced
        if not problem.closed[row, column]:
            costs[row, column] = cost
        return problem.replace(costs=costs)

    def _flaws(self, problem: Problem) -> tuple[float, ModiWorking | None]:
        """How far a problem is from suiting hand work, and its pivots."""
        try:
            start, working = steps(problem, self.method), modi_steps(problem, self.method)
        except InfeasibleError:
            return float("inf"), None
        pivots, moving = len(working.iterations) - 1, working.iterations[:-1]
        flaws = sum(step.tied and not _is_among_dummies(step) for step in start.steps) + start.solution.repaired
        flaws += max(*problem.supply, *problem.demand) > _LARGEST_QUANTITY
        flaws += 2 * (max(0, pivots - _MOST_PIVOTS) + (not pivots))
        flaws += sum(_has_tie(iteration) for iteration in moving[:_MOST_PIVOTS])
        flaws += (working.alternative is not None) != ("second-optimum" in self.features)
        flaws += working.alternative is None and _count(working.iterations[-1], 0.0) > len(start.solution.basis)
        zeros = [cell for cell, quantity in working.iterations[0].shipments.items() if not quantity]
        if "degeneracy" in self.features:
            flaws += len(zeros) != 1 or _zero_is_open(start, *zeros[0])
        else:
            flaws += len(zeros)
        return flaws, working


def _is_among_dummies(step: Step) -> bool:
    """No numbers avoid this tie: a rule that takes the cheapest cell of all meets the dummy's equal zeros."""
    return not step.line and DUMMY in (step.source, step.destination)


def _count(iteration: Iteration, reduced_cost: float | str) -> int:
    return sum(row.count(reduced_cost) for row in iteration.reduced_costs())


def _has_tie(iteration: Iteration) -> bool:
    """Whether a pivot moves nothing, or another cell could enter or leave."""
    move = iteration.move
    assert move is not None
    losing = [iteration.shipments[cell] for cell in move.loop[1::2]]
    return not move.quantity or losing.count(move.quantity) > 1 or _count(iteration, move.reduced_cost) > 1


def _zero_is_open(start: Working, row: int, column: int) -> bool:
    """Whether the rule "the cheapest cell that closes no loop" might put the degenerate zero elsewhere."""
    costs, (m, n) = start.solution.problem.costs, start.solution.problem.shape
    return row == m or column == n or int((costs == costs[row, column]).sum()) > 1
