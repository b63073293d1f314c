"""TP_LOCATE and TP_TRUCKS: plans with fixed costs of opening a source or of making a trip."""

from collections.abc import Sequence

import numpy as np

from tpxl.analysis.measures import exact_sum
from tpxl.analysis.planning.charged_plan import ChargedPlan
from tpxl.analysis.planning.locate import LocationPlan, locate
from tpxl.analysis.planning.trucks import TruckPlan, trucks
from tpxl.cells.ranges import Faults, as_rows
from tpxl.cells.values import is_blank, read_quantity
from tpxl.formulas.function import Argument, Function, Grid, Value, as_grid
from tpxl.formulas.inputs.arguments import PROBLEM, is_omitted, one_cell, read_choice
from tpxl.formulas.inputs.line_values import read_line_values
from tpxl.formulas.inputs.matrices import read_limit
from tpxl.formulas.inputs.tableau import Tableau, read_tableau
from tpxl.formulas.sample import SAMPLE, SAMPLE_COSTS, SAMPLE_DEMAND
from tpxl.formulas.views import (
    default_view,
    labelled,
    lined_up,
    plan_view,
    routes_view,
    table_view,
    total_label,
    with_closed_marks,
)
from tpxl.model.errors import InputError
from tpxl.model.wording import number

_SHARED_VIEWS = ("default", "summary", "row", "plan", "table", "routes")


def tp_locate(
    costs: object,
    supply: object,
    demand: object,
    fixed_costs: object = None,
    view: object = None,
    sourcing: object = None,
    max_open: object = None,
    effort: object = None,
) -> Grid:
    tableau, chosen = read_tableau(costs, supply, demand), read_choice(view, "view", (*_SHARED_VIEWS, "sources"))
    most = _read_number(max_open, "max_open")
    plan = locate(
        tableau.problem(),
        None if is_omitted(fixed_costs) else read_line_values(tableau.rows, fixed_costs, "fixed_costs", read_quantity),
        single_source=read_choice(sourcing, "sourcing", ("split", "single")) == "single",
        max_open=most,  # type: ignore[arg-type]
        effort=_read_number(effort, "effort") or 1,
    )
    if chosen == "sources":
        return _sources_view(plan)
    if chosen == "routes":
        return _with_status(routes_view(tableau, plan), plan)
    return _view(
        chosen, tableau, plan, [["Open", int(plan.open.sum())], ["Open sources", ", ".join(plan.open_sources)]]
    )


def tp_trucks(
    costs: object,
    supply: object,
    demand: object,
    trip_costs: object,
    size: object = None,
    view: object = None,
    effort: object = None,
) -> Grid:
    tableau, chosen = read_tableau(costs, supply, demand), read_choice(view, "view", (*_SHARED_VIEWS, "trips"))
    rows = as_rows(trip_costs, "trip_costs")
    if all(is_blank(cell) for row in rows for cell in row):
        raise InputError("trip_costs is empty. Give one number, or a table laid out like costs.")
    if len(rows) == len(rows[0]) == 1:
        charges: object = _read_number(trip_costs, "trip_costs") or 0.0
    else:
        charges = read_limit(tableau, trip_costs, "trip_costs")
    plan = trucks(tableau.problem(), charges, _read_number(size, "size"), effort=_read_number(effort, "effort") or 1)
    if chosen == "trips":
        return lined_up(tableau, plan.trips.tolist())
    if chosen == "routes":
        return _trip_routes_view(plan)
    grid = _view(chosen, tableau, plan, [["Trips", int(plan.trips.sum())]])
    if chosen != "default":
        return grid
    trips = labelled(tableau, lined_up(tableau, with_closed_marks(plan.problem, plan.trips)))
    return as_grid([*grid, [], ["Trips by route"], *trips])


def _read_number(option: object, name: str) -> float | None:
    cell, faults = one_cell(option, name), Faults()
    value = None if is_omitted(cell) else faults.read(read_quantity, cell, lambda: name, 0.0)
    faults.raise_first()
    return value


def _view(chosen: str, tableau: Tableau, plan: ChargedPlan, decisions: Grid) -> Grid:
    """Lay out one of the views that both functions have. `decisions` are rows of a label and a value."""
    if chosen == "plan":
        return plan_view(tableau, plan)
    if chosen == "row":
        return as_grid([[plan.total_cost, *(value for _, value in decisions), _status(plan)]])
    rows: Grid = [["Shipping cost", plan.shipping_cost], ["Fixed cost", plan.fixed_cost], *decisions]
    rows.append(["Status", _status(plan)])
    if chosen == "summary":
        unmet = exact_sum(plan.unmet_demand)
        return as_grid(
            [[total_label(plan.problem), plan.total_cost], *rows, ["Gap %", plan.gap_pct], ["Unmet demand", unmet]]
        )
    return as_grid([*(table_view if chosen == "table" else default_view)(tableau, plan), *rows])


def _status(plan: ChargedPlan) -> str:
    """Return whether the plan is proved. Some views show nothing else, so it also tells of unmet demand."""
    unmet = exact_sum(plan.unmet_demand)
    return f"{plan.status}; unmet demand {number(unmet)}" if unmet else plan.status


def _with_status(rows: Sequence[Sequence[Value]], plan: ChargedPlan) -> Grid:
    """Add a column to a list, with the status in its first row."""
    header, first, *others = [*rows, [""] * len(rows[0])] if len(rows) == 1 else rows
    return as_grid([[*header, "Status"], [*first, _status(plan)], *others])


def _sources_view(plan: LocationPlan) -> Grid:
    problem = plan.problem
    columns = zip(
        problem.sources,
        plan.open.tolist(),
        plan.fixed_costs.tolist(),
        plan.allocation,
        problem.supply.tolist(),
        strict=True,
    )
    rows: Grid = [["Source", "Open", "Fixed cost", "Shipped", "Supply"]]
    for name, is_open, fixed, shipped, supply in columns:
        rows.append([name, int(is_open), fixed if is_open else 0.0, exact_sum(shipped), supply])
    return _with_status(rows, plan)


def _trip_routes_view(plan: TruckPlan) -> Grid:
    (header, *routes), used = routes_view(None, plan), plan.allocation > 0
    rows: Grid = [[*header[:-1], "Trips", "Trip cost", header[-1]]]
    for (*route, shipping), trips, charge in zip(
        routes, plan.trips[used].tolist(), plan.trip_costs[used].tolist(), strict=True
    ):
        rows.append([*route, trips, charge, exact_sum(np.array([shipping, trips * charge]))])
    return _with_status(rows, plan)


EFFORT = Argument(
    "effort",
    "How much work the search may do. Default: 1, up to about 5 seconds. The same inputs always give the same plan.",
    optional=True,
)
_DETAILS = (
    "`Status` is `Proved optimal`, or gives the gap. [Depots and trucks](locating.md) has the views, method and limits."
)

FUNCTIONS = (
    Function(
        "TP_LOCATE",
        "Which sources to open, for the least total of fixed and shipping costs: the plan, and proved or its gap.",
        (
            *PROBLEM,
            Argument(
                "fixed_costs",
                "What opening each source costs: one number for all, or a row or a column, with or without names.",
                optional=True,
            ),
            Argument(
                "view",
                'Omit for the plan and its totals. "summary": the totals alone. "row": total, number open, their names '
                'and status. "sources": a row for each source. "plan", "table", "routes": as in TP_OPTIMAL.',
                optional=True,
            ),
            Argument("sourcing", '"split" (default), or "single" for one source for each destination.', optional=True),
            Argument("max_open", "The most sources that may open. Default: no limit.", optional=True),
            EFFORT,
        ),
        tp_locate,
        example=(SAMPLE_COSTS, ((20,), (20,), (20,)), SAMPLE_DEMAND, ((100,), (150,), (120,))),
        details=_DETAILS,
    ),
    Function(
        "TP_TRUCKS",
        "The cheapest plan when each trip, or using a route at all, has a cost: its trips, and proved or its gap.",
        (
            *PROBLEM,
            Argument("trip_costs", "What one trip costs: one number for all routes, or a table laid out like costs."),
            Argument("size", "What one trip carries. Omit it to pay once for each route in use.", optional=True),
            Argument(
                "view",
                'Omit for the plan, its totals and its trips. "summary": the totals alone. "row": total, trips and '
                'status. "trips": the bare numbers of trips. "plan", "table", "routes": as in TP_OPTIMAL.',
                optional=True,
            ),
            EFFORT,
        ),
        tp_trucks,
        example=(*SAMPLE, 100, 5),
        details=_DETAILS,
    ),
)
