"""A transportation problem, validated once."""

from collections.abc import Hashable, Iterable
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any

import numpy as np

from tpxl.model.arrays import Floats, Mask
from tpxl.model.balance import Balance
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import InputError
from tpxl.model.inputs import Labels, heading_of, read_matrix, read_vector
from tpxl.model.labels import are_names, positions
from tpxl.model.margins import margin_fault, swapped_headings
from tpxl.model.wording import counted, number

DUMMY = "Dummy"


class Problem(Displayed):
    """A transportation problem: ship `supply` to `demand` at the least total of `costs`.

    The inputs are copied, and a problem never changes; see `replace`. Labelled inputs are matched by label.

    Parameters
    ----------
    costs : list of lists, array or DataFrame, m × n
        The cost of one unit on each route. None, NaN or infinity closes a route.
    supply, demand : list, array, dict or Series
        What each of m sources has, and each of n destinations needs. If the totals differ, the smaller one is shipped
        in full.
    maximize : bool, default False
        Whether `costs` are profits.
    sources, destinations : iterable of names, optional
        By default the labels of the inputs, or S1, S2, … and D1, D2, …
    capacity, minimum : number or m × n table, optional
        The most and the least that a route carries. One number holds for every open route; None or NaN is no limit.

    Attributes
    ----------
    costs : numpy.ndarray
        m × n, with +inf on closed routes, also when maximising.
    supply, demand : numpy.ndarray
    maximize : bool
    sources, destinations : tuple of str
    closed : numpy.ndarray of bool
        m × n, True on closed routes.
    capacity, minimum : numpy.ndarray or None
        m × n, with +inf or 0 where there is no limit; None if no route has one.
    frame_labels : tuple of two lists
        The labels as they were given, so that a result lines up with the user's own DataFrame.

    Raises
    ------
    InputError
        If a value is not usable, sizes or labels do not match, or a DataFrame's costs include a line of totals.
    LimitError
        If there are more than 25 million routes.

    Examples
    --------
    >>> Problem([[4, 6], [5, None]], [30, 20], [25, 20])
    Problem 2 × 2, minimise
            D1  D2  Supply
    S1       4   6      30
    S2       5   -      20
    Demand  25  20
    """

    costs: Floats
    supply: Floats
    demand: Floats
    maximize: bool
    sources: tuple[str, ...]
    destinations: tuple[str, ...]
    closed: Mask
    capacity: Floats | None
    minimum: Floats | None
    frame_labels: tuple[list[Hashable], list[Hashable]]

    def __init__(
        self,
        costs: Any,
        supply: Any,
        demand: Any,
        *,
        maximize: bool = False,
        sources: Iterable[Hashable] | None = None,
        destinations: Iterable[Hashable] | None = None,
        capacity: Any = None,
        minimum: Any = None,
    ) -> None:
        if maximize not in (True, False):
            raise InputError(f"maximize must be True or False, not {maximize!r}.")
        table, row_labels, column_labels = read_matrix(costs, "costs")
        supplies, supply_labels = read_vector(supply, "supply")
        demands, demand_labels = read_vector(demand, "demand")
        rows = _chosen_labels(sources, row_labels, supply_labels, table.shape[0], "sources")
        columns = _chosen_labels(destinations, column_labels, demand_labels, table.shape[1], "destinations")
        if (len(supplies), len(demands)) != table.shape[::-1] or len(supplies) == len(demands):
            supplies = _in_order(supplies, supply_labels, row_labels, rows, "supply")
            demands = _in_order(demands, demand_labels, column_labels, columns, "demand")
        _check_sizes(table, supplies, demands)
        _check_margins(table, supplies, demands, row_labels, column_labels)
        # Sizes or names that fit only one way show a table that is turned round, and its total is right.
        is_named = are_names(row_labels) and are_names(supply_labels) and set(rows or ()) != set(columns or ())
        swapped = swapped_headings(heading_of(supply), heading_of(demand))
        if swapped and len(supplies) == len(demands) and not is_named:
            raise InputError(swapped)
        closed = ~np.isfinite(table)
        if closed.any():
            table[closed] = np.inf
        source_names, destination_names = _names(rows, len(supplies), "S"), _names(columns, len(demands), "D")
        self._keep(
            costs=table,
            closed=closed,
            supply=_quantities(supplies, source_names, "supply"),
            demand=_quantities(demands, destination_names, "demand"),
            maximize=bool(maximize),
            sources=source_names,
            destinations=destination_names,
            frame_labels=(rows or list(source_names), columns or list(destination_names)),
        )
        self._keep(capacity=self._bound(capacity, "capacity", np.inf), minimum=self._bound(minimum, "minimum", 0.0))
        self._check_minimum()

    @property
    def shape(self) -> tuple[int, int]:
        """The number of sources and of destinations."""
        return len(self.supply), len(self.demand)

    @property
    def has_route_limits(self) -> bool:
        """Whether any route has a capacity or a minimum."""
        return self.capacity is not None or self.minimum is not None

    @cached_property
    def balance(self) -> Balance:
        """The quantities in whole units, with the dummy line that makes the totals equal."""
        return Balance.of(self.supply, self.demand)

    @property
    def surplus(self) -> float:
        """Total supply − total demand; 0 if they are within a relative 1e-9."""
        return self.balance.amount(self.balance.surplus)

    @cached_property
    def balanced_names(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The row and column names of the balanced table, dummy included."""
        surplus = self.balance.surplus
        return self.sources + (DUMMY,) * (surplus < 0), self.destinations + (DUMMY,) * (surplus > 0)

    def route_name(self, row: int, column: int) -> str:
        """Return a name such as `Lille>Porto` for a cell of the balanced table."""
        rows, columns = self.balanced_names
        return f"{rows[row]}>{columns[column]}"

    def replace(self, **changes: Any) -> "Problem":
        """Return a copy with some of the constructor's arguments changed.

        >>> Problem([[4, 6]], [30], [25, 20]).replace(supply=[50]).surplus
        5.0
        """
        kept = ("costs", "supply", "demand", "maximize", "capacity", "minimum")
        arguments = {name: getattr(self, name) for name in kept}
        arguments["sources"], arguments["destinations"] = self.frame_labels
        return Problem(**(arguments | changes))

    def route_table(self, table: Any, name: str) -> Floats:
        """Return another m × n input, such as a plan, as an array in this problem's order, with NaN where blank."""
        values, rows, columns = read_matrix(table, name)
        if order := positions(rows, self.frame_labels[0], name):
            values = values[order]
        if order := positions(columns, self.frame_labels[1], name):
            values = values[:, order]
        if values.shape != self.shape:
            raise InputError(f"{name} is {_size(values)}, but costs is {_size(self.costs)}.")
        return values

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A Problem cannot be changed; use problem.replace({name}=...).")

    def _summary(self) -> Summary:
        def row(source: int) -> Iterable[object]:
            costs = (cost if cost < np.inf else "-" for cost in self.costs[source])
            return chain([self.sources[source]], costs, [self.supply[source]])

        header, footer = chain([""], self.destinations, ["Supply"]), chain(["Demand"], self.demand)
        title = f"Problem {_size(self.costs)}, {'maximise' if self.maximize else 'minimise'}"
        notes = ["Some routes have a capacity or a minimum."] if self.has_route_limits else []
        return Summary(title, chain([header], map(row, range(len(self.supply))), [footer]), notes)

    def _keep(self, **fields: object) -> None:
        for value in fields.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(fields)

    def _bound(self, given: Any, name: str, unbounded: float) -> Floats | None:
        if given is None:
            return None
        if np.isscalar(given) or not hasattr(given, "__len__") or getattr(given, "ndim", 1) == 0:
            bound = np.where(self.closed, unbounded, read_vector(given, name)[0][0])
        else:
            bound = self.route_table(given, name)
        bound[np.isnan(bound)] = unbounded
        self._refuse((bound < 0) | (np.isinf(bound) & (bound != unbounded)), bound, name, "is not a quantity")
        return None if (bound == unbounded).all() else bound

    def _check_minimum(self) -> None:
        if self.minimum is not None:
            self._refuse(self.closed & (self.minimum > 0), self.minimum, "minimum", "is on a closed route")
            if self.capacity is not None:
                self._refuse(self.minimum > self.capacity, self.minimum, "minimum", "is above the route's capacity")

    def _refuse(self, faulty: Mask, values: Floats, name: str, cause: str) -> None:
        if faulty.any():
            row, column = divmod(int(faulty.argmax()), self.shape[1])
            place = f"row {row + 1}, column {column + 1} ({self.route_name(row, column)})"
            raise InputError(f"{name}, {place}: {number(values[row, column])} {cause}.")


def _size(table: Floats) -> str:
    return f"{table.shape[0]} × {table.shape[1]}"


def _chosen_labels(
    names: Iterable[Hashable] | None, of_costs: Labels, of_quantities: Labels, count: int, argument: str
) -> Labels:
    """Return one side's labels: `names` if given, else those of the costs, else those of the quantities."""
    if names is None:
        if of_costs is None or (not are_names(of_costs) and set(of_quantities or of_costs) != set(of_costs)):
            return of_quantities or of_costs
        return of_costs
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"{argument} must be a list of names, not {names!r}.")
    labels = list(names)
    if len(labels) != count:
        raise InputError(f"{argument} has {counted(len(labels), 'name')}, but costs needs {count}.")
    if of_costs and are_names(of_costs) and labels != of_costs and set(labels) == set(of_costs):
        raise InputError(f"{argument} lists the labels of costs in another order. Reorder costs, or omit {argument}.")
    return labels


def _in_order(quantities: Floats, given: Labels, of_costs: Labels, chosen: Labels, name: str) -> Floats:
    """Return quantities whose labels are `given` in the order of the costs."""
    by_costs = are_names(of_costs) and set(given or ()) != set(chosen or ())
    order = positions(given, of_costs if by_costs else chosen, name)
    return quantities if order is None else quantities[order]


def _check_sizes(costs: Floats, supply: Floats, demand: Floats) -> None:
    if not costs.size:
        raise InputError("costs is empty: a problem needs at least one source and one destination.")
    if (len(supply), len(demand)) != costs.shape:
        fit_swapped = (len(demand), len(supply)) == costs.shape
        swapped = " They would fit if supply and demand were swapped." if fit_swapped else ""
        raise InputError(
            f"costs has {counted(costs.shape[0], 'row')} and {counted(costs.shape[1], 'column')}, but supply has "
            f"{counted(len(supply), 'value')} and demand has {len(demand)}.{swapped}"
        )


def _check_margins(costs: Floats, supply: Floats, demand: Floats, rows: Labels, columns: Labels) -> None:
    labels = (given if are_names(given) else None for given in (rows, columns))
    if np.isfinite(supply.sum() + demand.sum()) and (fault := margin_fault(costs, supply, demand, *labels)):
        raise InputError(fault)


def _names(labels: Labels, count: int, letter: str) -> tuple[str, ...]:
    if labels and are_names(labels):
        return tuple(map(str, labels))
    return _numbered(letter, count)


@lru_cache(maxsize=8)
def _numbered(letter: str, count: int) -> tuple[str, ...]:
    return tuple(f"{letter}{index}" for index in range(1, count + 1))


def _quantities(values: Floats, names: tuple[str, ...], argument: str) -> Floats:
    usable = (values >= 0) & (values < np.inf)
    if not usable.all():
        index = int(usable.argmin())
        value = values[index]
        cause = "is missing" if np.isnan(value) else f"{number(value)} is {'negative' if value < 0 else 'not finite'}"
        raise InputError(f"{argument}, position {index + 1} ({names[index]}): the quantity {cause}.")
    return values
