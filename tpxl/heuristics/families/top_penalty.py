"""Vogel's family: fill the least entry of the line with the top penalty."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from tpxl.heuristics.engine.loop import Axis, LiveTableau
from tpxl.heuristics.engine.run import Reason
from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.engine.weights import Weigher, plain_costs
from tpxl.heuristics.penalties import Penalty, least
from tpxl.heuristics.tie_rules import CellTie, CheapestCellRule, LineTie, best_lines, cheapest_in_line
from tpxl.model.arrays import Floats, Indices


@dataclass(frozen=True)
class TopPenalty(CheapestCellRule):
    penalty: Penalty
    weights: Weigher = plain_costs
    axis: Axis = "both"
    line_ties: tuple[LineTie, ...] = ()
    cell_ties: tuple[CellTie, ...] = ()

    def start(self, table: BalancedTable) -> LiveTableau:
        return LiveTableau(self, table, self.weights(table), self.axis)

    def lines(self, tableau: LiveTableau) -> Iterable[int]:
        return self.leaders(tableau, self.penalty.ranking(tableau))

    def leaders(self, tableau: LiveTableau, ranking: Floats) -> Indices:
        return best_lines(tableau, self.penalty.top_lines(tableau, ranking), self.line_ties)

    def cells(self, tableau: LiveTableau, line: int) -> Indices:
        return cheapest_in_line(tableau, line, self.cell_ties)

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        ranking = self.penalty.ranking(tableau)
        cell = "least weight is at" if tableau.weights.name else "cheapest cell is"
        text = f"{{line}} has the top {self.penalty.name}, {{figure}}; its {cell} {{cell}}"
        return Reason(text, ranking[line], ranking, self.penalty.degree)


class MinimalTotal(TopPenalty):
    """TOCM-MT: a leading row whose least entry is 0 gives way to the second row if it is mostly the lighter."""

    def lines(self, tableau: LiveTableau) -> Iterator[int]:
        ranking = self.penalty.ranking(tableau)
        leaders, given = self.leaders(tableau, ranking), set()
        for first in map(int, leaders):
            for line in self._first_or_second(tableau, first, leaders, ranking):
                if line not in given:
                    given.add(line)
                    yield line
                if len(given) == len(leaders) > 1:
                    return

    def reason(self, tableau: LiveTableau, line: int) -> Reason:
        ranking = self.penalty.ranking(tableau)
        if line in self.leaders(tableau, ranking):
            return super().reason(tableau, line)
        text = (
            "The top row has a 0 and is below the second row in most columns, so take the second: {line}, with "
            "total difference {figure}; its least weight is at {cell}"
        )
        return Reason(text, ranking[line], ranking)

    def _first_or_second(self, tableau: LiveTableau, first: int, leaders: Indices, ranking: Floats) -> Iterator[int]:
        slack = tableau.weights.scale.slack(0)
        if tableau.live_counts[0] == 1 or least(tableau)[first] > slack:
            yield first
            return
        seconds = leaders[leaders != first]
        if not len(seconds):
            rest, decided = ranking.copy(), len(tableau.deciders)
            rest[first] = -np.inf
            seconds = self.leaders(tableau, rest)
            del tableau.deciders[decided:]
        for second in map(int, seconds):
            tableau.meter.charge(5_000 + 3 * tableau.n)
            not_below = np.count_nonzero(tableau.entries(first) + slack >= tableau.live_entries(second))
            yield second if 2 * not_below < tableau.live_counts[1] else first
