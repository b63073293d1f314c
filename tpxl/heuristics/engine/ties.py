"""Follow every choice that a method's open ties allow."""

import math
from collections.abc import Hashable, Iterator
from itertools import islice

from tpxl.heuristics.engine.run import Choice, Run
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.method import Method
from tpxl.heuristics.start import table_cost
from tpxl.model.arrays import Route

_WIDEST_TIE = 200
"""No search gets through more ways to go on from one state than this, so no more are listed."""
_Fork = tuple[Run, int, list[Choice]]
"""A run where it had a tie, its cost so far, and the choices still to follow."""


class TieSearch:
    """A depth-first search that visits no state twice, and branches until `max_states` or `max_work` is spent."""

    def __init__(self, table: BalancedTable, max_states: int, max_work: float = math.inf) -> None:
        self.table = table
        self.states = 0
        self.complete = True
        self._max_states, self._max_work = max_states, max_work
        # Where a repair may follow or costs are rounded, equal costs so far do not promise equal totals.
        self._by_cost = table.closed is None and table.scale.whole and not table.scale.tier[1]

    def plans(self, method: Method) -> Iterator[dict[Route, int]]:
        """At least one plan for each total found. The plan of `ties="first"` comes first, whatever the bound."""
        parts = method.parts
        if not all(self.table.real):
            yield {}
        elif len(parts) == 1:
            yield from self._endings(parts[0][1].start(self.table), 1.0)
        else:
            found = []
            for number, (_, rule) in enumerate(parts, 1):
                plans = self._endings(rule.start(self.table), number / len(parts))
                found.append([(table_cost(self.table, flows), flows) for flows in plans])
            yield min((part[0] for part in found), key=lambda pair: pair[0])[1]
            # A plan can be the cheapest of the parts unless some part always beats it. A tie goes to the earlier.
            dearest = min((max(cost for cost, _ in part), index) for index, part in enumerate(found))
            yield from (flows for index, part in enumerate(found) for cost, flows in part if (cost, index) <= dearest)

    def _endings(self, run: Run, share: float) -> Iterator[dict[Route, int]]:
        seen: set[Hashable] = set()
        forks: list[_Fork] = []
        ending = self._follow(run, 0, seen, forks, share)
        while True:
            if ending is not None:
                yield ending
            if not forks:
                return
            if self._has_spent(share):
                self.complete = False
                return
            fork, cost, others = forks[-1]
            choice = others.pop()
            run = fork.copy() if others else forks.pop()[0]
            run.apply(choice)
            ending = self._follow(run, cost + self._cost(choice), seen, forks, share)

    def _follow(
        self, run: Run, cost: int, seen: set[Hashable], forks: list[_Fork], share: float
    ) -> dict[Route, int] | None:
        """Take first choices to the end, noting each fork. None if this joins a path that was already followed."""
        while not run.is_forced:
            if self._has_spent(share):
                self.complete = False
                break
            self.states += 1
            run.meter.charge(10_000 + 100 * (run.m + run.n))
            state = run.state(), cost if self._by_cost else frozenset(run.flows.items())
            if state in seen:
                return None
            seen.add(state)
            choices = list(islice(run.choices(), _WIDEST_TIE + 1))
            run.meter.charge(2_000 * len(choices))
            if not choices:
                break
            self.complete &= len(choices) <= _WIDEST_TIE
            # A cell that is allowed through both its row and its column is one choice.
            choice, *others = {(*choice[:3], choice.donor): choice for choice in choices}.values()
            if others:
                forks.append((run.copy(), cost, others[::-1]))
            run.apply(choice)
            cost += self._cost(choice)
        return run.finish("first")

    def _has_spent(self, share: float) -> bool:
        return self.states >= int(share * self._max_states) or self.table.meter.spent >= share * self._max_work

    def _cost(self, choice: Choice) -> int:
        costs = self.table.costs
        refund = 0 if choice.donor is None else int(costs.item(choice.donor, choice.column))
        return (int(costs.item(choice.row, choice.column)) - refund) * choice.quantity
