"""TP_LANES: the optimum from a list of lanes."""

from collections.abc import Sequence

import numpy as np

from tpxl.analysis.planning.lanes import best_flow
from tpxl.cells.lane_cells import read_lane_list
from tpxl.formulas.function import Argument, Function, Grid, Value, as_grid
from tpxl.formulas.inputs.arguments import GOAL, read_goal
from tpxl.formulas.inputs.lines import Lines
from tpxl.formulas.inputs.shortage import SHORTAGE_COST, read_shortage_cost
from tpxl.formulas.views import BALANCE_LABELS, TOTAL_LABELS, route_header, route_row
from tpxl.model.units import on_paper
from tpxl.model.wording import listing

LANES = Argument(
    "lanes",
    "A row for each lane: From, To, Cost, and optionally Capacity and Minimum, with or without a header row. "
    "A blank cost closes the lane; a blank limit is none.",
)
SUPPLY = Argument("supply", "Two columns, or two rows: the name of each source, and what it has.")
DEMAND = Argument("demand", "Two columns, or two rows: the name of each destination, and what it needs.")


def tp_lanes(lanes: object, supply: object, demand: object, goal: object = None, shortage_cost: object = None) -> Grid:
    network, maximize = read_lane_list(lanes, supply, demand), read_goal(goal)
    customers = [network.names[place] for place in network.destinations]
    prices = read_shortage_cost(Lines(None, list(range(len(customers))), customers, []), shortage_cost)
    plan = best_flow(network, maximize, prices)
    rows: list[Sequence[Value]] = [route_header(maximize)]
    for lane in np.flatnonzero(plan.shipped).tolist():
        ends = network.names[network.tails[lane]], network.names[network.heads[lane]]
        rows.append(route_row(*ends, plan.shipped[lane], network.costs[lane]))
    unused, unmet = (
        {f"{word} at {name}": amount for name, amount in amounts.items() if amount}
        for word, amounts in (("Unused", plan.unused_supply), ("Unmet", plan.unmet_demand))
    )
    balance = BALANCE_LABELS[2 if unmet else 1 if unused else 0]
    rows += [
        [TOTAL_LABELS[maximize], plan.total_cost],
        [balance, float(sum(map(on_paper, (unmet or unused).values())))],
        *(unused | unmet).items(),
        *([["Transshipment", listing(plan.transshipment, 10)]] if plan.transshipment else []),
        *(["Note", note] for note in plan.notes),
    ]
    return as_grid(rows)


FUNCTIONS = (
    Function(
        "TP_LANES",
        "The optimal shipping list from a list of lanes, with capacities, minimums and transshipment.",
        (LANES, SUPPLY, DEMAND, GOAL, SHORTAGE_COST),
        tp_lanes,
        example=(
            (("Lille", "Hub", 1, 20), ("Hub", "Porto", 2, None), ("Lille", "Porto", 5, None)),
            (("Lille", 30),),
            (("Porto", 25),),
        ),
        details=(
            "It spills the lanes in use, then the total, the balance, and what each place keeps or lacks. Those rows "
            "have their figure in the second column, so a sum over `Quantity` or `Cost` counts only lanes. "
            "[Lane lists](lanes.md) has the rules for headings, names and repeated lanes."
        ),
    ),
)
