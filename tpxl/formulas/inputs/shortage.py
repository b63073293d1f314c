"""The `shortage_cost` argument: the price at which demand may go unmet."""

from tpxl.cells.values import read_cost
from tpxl.formulas.function import Argument
from tpxl.formulas.inputs.arguments import is_omitted
from tpxl.formulas.inputs.line_values import read_line_values
from tpxl.formulas.inputs.lines import Lines
from tpxl.model.arrays import Floats

SHORTAGE_COST = Argument(
    "shortage_cost",
    "Lets demand go unmet at this price a unit, which the total then includes: one number, or one for each "
    "destination, where x means that the demand must be met.",
    optional=True,
)


def read_shortage_cost(destinations: Lines, cells: object) -> Floats | None:
    """Return a price for each destination, or None if the argument is omitted."""
    return None if is_omitted(cells) else read_line_values(destinations, cells, "shortage_cost", read_cost)
