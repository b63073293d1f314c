"""The optimum from a list of lanes, with capacities, minimums and transshipment."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from tpxl.cells.lane_cells import lane_list_of
from tpxl.cells.lane_list import LaneList
from tpxl.cells.ranges import all_blank
from tpxl.exact.network.cheapest_flow import cheapest_flow
from tpxl.exact.table.shortage import SHORTAGE, ample_supply, checked_prices
from tpxl.model.arrays import Floats
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import InputError
from tpxl.model.line_values import values_for
from tpxl.model.problem import Problem
from tpxl.model.wording import listing, number

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class LanePlan(Displayed):
    """The best flow along a list of lanes, as `solve_lanes` returns it.

    Attributes
    ----------
    total_cost : float
        The total cost, or the total profit when maximising.
    shipped : numpy.ndarray
        A quantity for each lane, in the order given.
    unused_supply, unmet_demand : dict of str to float
        What each place in `supply` keeps, and what each place in `demand` lacks.
    transshipment : tuple of str
        The places that have an open lane in and an open lane out.
    notes : tuple of str
        What was accepted but may be a slip, and the columns that were not read.

    Examples
    --------
    >>> solve_lanes([("A", "Hub", 1), ("Hub", "B", 2, 6), ("A", "B", 5)], {"A": 12}, {"B": 10})
    Total cost 38
    From   To  Quantity  Unit cost
    A     Hub         6          1
    Hub     B         6          2
    A       B         4          5
    Unused supply: 2 at A.
    """

    total_cost: float
    shipped: Floats
    unused_supply: dict[str, float]
    unmet_demand: dict[str, float]
    transshipment: tuple[str, ...]
    notes: tuple[str, ...]
    _network: LaneList
    _maximize: bool = False

    def to_frame(self) -> "pd.DataFrame":
        """Return a DataFrame with a row for each lane: source, destination, shipped and cost."""
        import pandas as pd

        network = self._network
        names = np.array(network.names, dtype=object)
        ends = {"source": names[network.tails], "destination": names[network.heads]}
        return pd.DataFrame({**ends, "shipped": self.shipped, "cost": network.costs})

    def _summary(self) -> Summary:
        network, noun = self._network, "profit" if self._maximize else "cost"
        used = (
            (network.names[network.tails[at]], network.names[network.heads[at]], self.shipped[at], network.costs[at])
            for at in np.flatnonzero(self.shipped)
        )
        left = [
            f"{label}: {listing([f'{number(amount)} at {name}' for name, amount in amounts.items() if amount])}."
            for label, amounts in (("Unused supply", self.unused_supply), ("Unmet demand", self.unmet_demand))
            if any(amounts.values())
        ]
        rows = chain([("From", "To", "Quantity", f"Unit {noun}")], used)
        return Summary(f"Total {noun} {number(self.total_cost)}", rows, [*left, *self.notes])


def solve_lanes(lanes: Any, supply: Any, demand: Any, *, maximize: bool = False, shortage_cost: Any = None) -> LanePlan:
    """Find the best flow along a list of lanes. Any place may pass goods on.

    Parameters
    ----------
    lanes : DataFrame or iterable of rows
        Rows of (from, to, cost[, capacity[, minimum]]). Under a header row or a DataFrame's headings, the columns may
        come in any order. None, NaN or infinity as a cost closes the lane; None or NaN as a limit is no limit.
    supply, demand : dict, Series, DataFrame or iterable of (name, quantity)
        A quantity for each name. If the totals differ, the smaller one is shipped in full.
    maximize : bool, default False
        Whether the costs are profits.
    shortage_cost : float, list or dict, optional
        Lets demand go unmet at this price a unit, which the total then includes: one number, or one for each name in
        `demand`. None means that the place must be served in full.

    Returns
    -------
    LanePlan

    Raises
    ------
    InputError
        If a value, a name or a heading cannot be used, or an unknown column could change the answer.
    InfeasibleError
        If no flow exists. It names the bottleneck.

    Examples
    --------
    >>> lanes = [("From", "To", "Cost", "Capacity"), ("A", "Hub", 1), ("Hub", "B", 2, 6), ("A", "B", 5)]
    >>> solve_lanes(lanes, {"A": 10}, {"B": 10}).shipped.tolist()
    [6.0, 6.0, 4.0]
    """
    if maximize not in (True, False):
        raise InputError(f"maximize must be True or False, not {maximize!r}.")
    return best_flow(_network(lanes, supply, demand), bool(maximize), shortage_cost)


def problem_from_lanes(lanes: Any, supply: Any, demand: Any, *, maximize: bool = False) -> Problem:
    """Make a `Problem` from a list of lanes, for the heuristics, `sensitivity`, `what_if` and the rest.

    Parameters
    ----------
    lanes, supply, demand, maximize
        As for `solve_lanes`.

    Returns
    -------
    Problem
        It has the order of `supply` and `demand`, and the lanes' limits. A route without a lane is closed.

    Raises
    ------
    InputError
        As `solve_lanes` does, and for transshipment or tiers, which a table of costs cannot hold.

    Examples
    --------
    >>> problem_from_lanes([("A", "X", 4), ("B", "X", 5), ("B", "Y", 3)], {"A": 5, "B": 9}, {"X": 8, "Y": 6}).costs
    array([[ 4., inf],
           [ 5.,  3.]])
    """
    return _network(lanes, supply, demand).problem(maximize)


def best_flow(network: LaneList, maximize: bool, shortage_cost: Any = None) -> LanePlan:
    """Return the optimum of a network that has been read and checked."""
    names, lanes = network.names, len(network.tails)
    customers = [names[place] for place in network.destinations]
    # A price on unmet demand is a further place, with a lane to each customer that carries at most its demand.
    served, prices, spare = np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0)
    if shortage_cost is not None:
        prices = checked_prices(values_for(customers, "destination", shortage_cost, "shortage_cost"), customers)
        served, spare = np.array(network.destinations, dtype=np.intp), np.array([ample_supply(network.demand)])
    flow = cheapest_flow(
        names if shortage_cost is None else [*names, SHORTAGE],
        np.append(network.supply, spare),
        np.pad(network.demand, (0, len(spare))),
        np.append(network.tails, np.full(len(served), len(names))),
        np.append(network.heads, served),
        np.append(np.where(network.is_open, network.costs, np.inf), -prices if maximize else prices),
        capacity=np.append(network.capacity, network.demand[served]),
        minimum=np.pad(network.minimum, (0, len(served))),
        maximize=maximize,
    )
    unmet = flow.unmet_demand[network.destinations] if shortage_cost is None else flow.shipped[lanes:]
    return LanePlan(
        flow.total_cost,
        flow.shipped[:lanes],
        {names[place]: flow.unused_supply.item(place) for place in network.sources},
        dict(zip(customers, unmet.tolist(), strict=True)),
        network.transshipment,
        network.notes,
        network,
        maximize,
    )


def _network(lanes: Any, supply: Any, demand: Any) -> LaneList:
    rows = _rows(lanes, "lanes", range(3, sys.maxsize), "from, to, cost, and optionally capacity and minimum")
    if blank := [index for index, row in enumerate(rows, 1) if all_blank(row)]:
        # A range may have blank rows, but here `shipped` must line up with the rows given.
        raise InputError(f"lanes, row {blank[0]} is empty.")
    headings = [heading if isinstance(heading, str) else "" for heading in getattr(lanes, "columns", ())]
    quantities = _pairs(supply, "supply"), _pairs(demand, "demand")
    return lane_list_of(rows, *quantities, headings if any(headings) else None, may_lie_across=False)


def _pairs(given: Any, argument: str) -> list[list[object]]:
    if getattr(given, "shape", ())[1:] == (1,) and hasattr(given, "iloc"):
        given = given.iloc[:, 0]
    if hasattr(given, "iloc") and given.ndim == 1:
        # A Series' items would widen 0.1 from single precision.
        given = zip(given.index, given.to_numpy(), strict=True)
    return _rows(given.items() if isinstance(given, Mapping) else given, argument, range(2, 3), "a name and a quantity")


def _rows(table: Any, argument: str, widths: range, content: str) -> list[list[object]]:
    """Return any table as rows of cells, all of one length."""
    if hasattr(table, "itertuples"):
        table = zip(*(column.to_numpy() for _, column in table.items()), strict=True)
    if not _is_row(table):
        raise InputError(f"{argument} must be a table whose rows hold {content}.")
    rows = [[_cell(value) for value in row] if _is_row(row) else [] for row in table]
    for index, row in enumerate(rows, 1):
        if len(row) not in widths:
            raise InputError(f"{argument}, row {index} must hold {content}.")
    width = max(map(len, rows), default=0)
    return [row + [None] * (width - len(row)) for row in rows]


def _is_row(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _cell(value: object) -> object:
    if isinstance(value, np.float32 | np.float16):
        return float(str(value))
    if isinstance(value, np.number | np.str_):
        return value.item()
    return None if type(value).__name__ == "NAType" else value
