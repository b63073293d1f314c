"""The optimum from a list of lanes, with capacities, minimums and transshipment."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from tpxl.cells.lane_list import COLUMNS, Amounts, Lane, LaneList, column_order
from tpxl.exact.network.cheapest_flow import cheapest_flow
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError
from tpxl.model.inputs import read_matrix, read_vector
from tpxl.model.wording import number

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class LanePlan:
    total_cost: float
    """The total profit when maximising."""
    shipped: Floats = field(repr=False)
    """A quantity for each lane, in the order given."""
    unused_supply: dict[str, float] = field(repr=False)
    """What each place in `supply` keeps."""
    unmet_demand: dict[str, float] = field(repr=False)
    transshipment: tuple[str, ...]
    """The places that have an open lane in and an open lane out."""
    notes: tuple[str, ...]
    """What was accepted, but may be a slip."""
    _network: LaneList = field(repr=False)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each lane: source, destination, shipped, cost."""
        import pandas as pd

        network = self._network
        names = np.array(network.names, dtype=object)
        ends = {"source": names[network.tails], "destination": names[network.heads]}
        return pd.DataFrame({**ends, "shipped": self.shipped, "cost": network.costs})


def solve_lanes(lanes: Any, supply: Any, demand: Any, *, maximize: bool = False) -> LanePlan:
    """The best flow along `lanes`: a DataFrame, or rows of (from, to, cost[, capacity[, minimum]]).

    `supply` and `demand` give a quantity for each name: a dict, a Series, or rows of (name, quantity). None, NaN or
    infinity as a cost closes the lane; None or NaN as a limit is no limit. Any place may pass goods on. If the totals
    differ, the smaller one is shipped in full.

    >>> solve_lanes([("A", "Hub", 1), ("Hub", "B", 2, 6), ("A", "B", 5)], {"A": 10}, {"B": 10}).shipped.tolist()
    [6.0, 6.0, 4.0]
    """
    if maximize not in (True, False):
        raise InputError(f"maximize must be True or False, not {maximize!r}.")
    return best_flow(LaneList(_lanes(lanes), _amounts(supply, "supply"), _amounts(demand, "demand")), bool(maximize))


def best_flow(network: LaneList, maximize: bool) -> LanePlan:
    names, is_open = network.names, np.isfinite(network.costs) & ~network.is_loop
    flow = cheapest_flow(
        names,
        network.supply,
        network.demand,
        network.tails,
        network.heads,
        np.where(is_open, network.costs, np.inf),
        capacity=network.capacity,
        minimum=network.minimum,
        maximize=maximize,
    )
    return LanePlan(
        flow.total_cost,
        flow.shipped,
        {names[place]: flow.unused_supply.item(place) for place in network.sources},
        {names[place]: flow.unmet_demand.item(place) for place in network.destinations},
        tuple(names[place] for place in np.intersect1d(network.tails[is_open], network.heads[is_open]).tolist()),
        network.notes,
        network,
    )


def _lanes(lanes: Any) -> list[Lane]:
    rows = _rows(lanes, "lanes", range(3, len(COLUMNS) + 1), "from, to, cost, and optionally capacity and minimum")
    if hasattr(lanes, "columns"):
        order = column_order([heading if isinstance(heading, str) else "" for heading in lanes.columns])
        rows = [[None if place is None else row[place] for place in order] for row in rows]
    if not rows:
        return []
    # The names are blanked, not cut off, so that a fault is reported in its own column.
    figures = read_matrix([[None, None, *row[2:], None, None][:5] for row in rows], "lanes")[0][:, 2:]
    figures = np.where(np.isnan(figures), [np.inf, np.inf, 0.0], figures)
    figures[np.isinf(figures[:, 0]), 0] = np.inf
    return [
        Lane(index, _name(row[0], "lanes", index), _name(row[1], "lanes", index), *numbers)
        for index, (row, numbers) in enumerate(zip(rows, figures.tolist(), strict=True), 1)
    ]


def _amounts(given: Any, argument: str) -> Amounts:
    if getattr(given, "shape", ())[1:] == (1,) and hasattr(given, "iloc"):
        given = given.iloc[:, 0]
    is_keyed = isinstance(given, Mapping) or (hasattr(given, "iloc") and given.ndim == 1)
    rows = _rows(given.items() if is_keyed else given, argument, range(2, 3), "a name and a quantity")
    quantities = read_vector([row[1] for row in rows], argument)[0].tolist()
    return list(zip((_name(row[0], argument, index) for index, row in enumerate(rows, 1)), quantities, strict=True))


def _rows(table: Any, argument: str, widths: range, content: str) -> list[list[Any]]:
    if hasattr(table, "itertuples"):
        table = table.itertuples(index=False, name=None)
    if not _is_row(table):
        raise InputError(f"{argument} must be a table whose rows hold {content}.")
    rows = [list(row) if _is_row(row) else [] for row in table]
    for index, row in enumerate(rows, 1):
        if len(row) not in widths:
            raise InputError(f"{argument}, row {index} must hold {content}.")
    return rows


def _is_row(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _name(value: object, argument: str, row: int) -> str:
    is_nan = isinstance(value, float) and math.isnan(value)
    if value is None or is_nan or type(value).__name__ == "NAType" or not str(value).strip():
        raise InputError(f"{argument}, row {row}: a name is missing.")
    return number(value) if isinstance(value, float) else str(value).strip()
