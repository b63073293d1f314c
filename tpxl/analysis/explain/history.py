"""MODI's pivots, logged so that any of its bases can be had again without keeping them all."""

from collections.abc import Mapping
from typing import NamedTuple

from tpxl.exact.core.costs import costs_of
from tpxl.exact.table.basis import TableTree
from tpxl.exact.table.duals import Duals, loop_of
from tpxl.exact.table.modi import modi_pivots
from tpxl.model.arrays import Route
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution
from tpxl.model.units import to_float


class LoggedPivot(NamedTuple):
    """A pivot in whole units. `loop` starts at the entering cell, and `flows` are on it afterwards."""

    loop: tuple[Route, ...]
    flows: tuple[int, ...]
    leaving: Route
    amount: int
    reduced_cost: int
    against_cycling: bool


class History:
    """Runs MODI from the basis `start` to the optimum."""

    def __init__(self, problem: Problem, start: Mapping[Route, int]) -> None:
        self.problem, self._start = problem, start
        self.pivots: list[LoggedPivot] = []
        self._latest: tuple[int, Duals] | None = None
        tree, costs = TableTree(problem.balance.shape, start), costs_of(problem).exact.values
        n = tree.shape[1]
        for pivot in modi_pivots(problem, tree):
            entering, leaving = divmod(pivot.entering, n), divmod(pivot.leaving, n)
            # In the new basis, the cell that left closes the same loop.
            cells = loop_of(tree, *leaving)
            at = cells.index(entering)
            cells = cells[at:] + cells[:at]
            loop = tuple(cells if cells[1][0] == entering[0] else [entering, *cells[:0:-1]])
            flows = tuple(tree.quantity(row * n + column) for row, column in loop)
            reduced_cost = sum(map(costs.item, loop[::2])) - sum(map(costs.item, loop[1::2]))
            self.pivots.append(LoggedPivot(loop, flows, leaving, pivot.amount, reduced_cost, pivot.against_cycling))

    def flows(self, count: int) -> dict[Route, int]:
        """The basis after `count` pivots."""
        latest = self._latest
        done, known = (latest[0], latest[1].flows) if latest and latest[0] <= count else (0, self._start)
        flows = dict(known)
        for pivot in self.pivots[done:count]:
            flows.update(zip(pivot.loop, pivot.flows, strict=True))
            del flows[pivot.leaving]
        return flows

    def duals(self, count: int) -> Duals:
        """The prices of the basis after `count` pivots."""
        latest = self._latest
        if latest is None or latest[0] != count:
            self._latest = latest = count, Duals(self.problem, self.flows(count))
        return latest[1]

    def totals(self) -> list[float]:
        """The total before the first pivot, and after each."""
        problem, balance, costs = self.problem, self.problem.balance, costs_of(self.problem).exact

        def charge(cell: Route, count: int) -> int:
            return 0 if balance.is_dust(count, *cell) else int(costs.values.item(cell)) * count

        charges = {cell: charge(cell, count) for cell, count in self._start.items()}
        counts = [sum(charges.values())]
        for pivot in self.pivots:
            changed = dict(zip(pivot.loop, map(charge, pivot.loop, pivot.flows), strict=True))
            counts.append(counts[-1] + sum(new - charges.get(cell, 0) for cell, new in changed.items()))
            charges |= changed
        # The two ends must agree with `solve` to the last digit, which unrounded costs could upset.
        ends = {
            counts[index]: Solution.from_flows(problem, OPTIMAL, self.flows(index)).total_cost
            for index in (0, len(self.pivots))
        }
        unit = costs.unit * balance.unit * (-1 if problem.maximize else 1)
        return [ends[count] if count in ends else to_float(count, unit) for count in counts]
