"""Tell from a formula's text which of its parts may be arrays."""

from tpxl.formulas.table import FUNCTIONS
from tpxl.reading.formats.ooxml.syntax import Call, Expression, Node, Reference, Variable, only_reference
from tpxl.workbooks.recalc.translation import signatures

TP_FUNCTIONS = {function.name.upper(): function for function in FUNCTIONS}


class Shapes:
    """`intersect` says that a range stands for one of its cells, as in formulas from before dynamic arrays."""

    def __init__(self) -> None:
        self.array_variables: set[str] = set()

    def repeats(self, call: Call, intersect: bool) -> bool:
        """Whether an array may arrive where the function takes one value, or is not known to take an array."""
        if call.name in signatures.PASS_ARRAYS_ON:
            return False
        roles = [signatures.takes_one_value(call.name, position) for position in range(len(call.arguments))]
        return any(
            one is not False and self.is_array(argument, intersect and bool(one))
            for one, argument in zip(roles, call.arguments, strict=True)
        )

    def is_array(self, expression: Expression, intersect: bool) -> bool:
        """Whether it may have several values. Saying so of a single value costs only time."""
        nodes = (node for before, node in zip(["", *expression], expression, strict=False) if before != "@")
        return any(self._node_is_array(node, intersect) for node in nodes)

    def _node_is_array(self, node: Node, intersect: bool) -> bool:
        if isinstance(node, str):
            return node.startswith("{") or (node == ":" and not intersect)
        if isinstance(node, Variable):
            return node.name in self.array_variables
        if isinstance(node, Reference):
            return node.spill or (node.area.size > 1 and not intersect)
        name, arguments = node.name, node.arguments
        if name in TP_FUNCTIONS:
            return not TP_FUNCTIONS[name].single_value
        if name in signatures.PASS_ARRAYS_ON | signatures.SELECTORS | {"ROW", "COLUMN"}:
            passed_on = intersect and name not in signatures.SELECTORS
            return any(self.is_array(argument, passed_on) for argument in arguments)
        if name == "LET":
            return self.is_array(arguments[-1], False)
        return _returns_array(node) or self.repeats(node, intersect)


def _returns_array(call: Call) -> bool:
    ranges = [
        reference.area if reference and not reference.spill else None
        for reference in map(only_reference, call.arguments)
    ]
    lines = [area is not None and 1 in (area.height, area.width) for area in ranges]
    if call.name == "INDEX":
        return any(index in ([], ["0"]) for index in call.arguments[1:]) or (len(lines) == 2 and not lines[0])
    if call.name == "XLOOKUP" and len(lines) > 2:
        return not lines[2]
    if call.name == "OFFSET" and len(ranges) == 3:
        return ranges[0] is None or ranges[0].size > 1
    return call.name in signatures.RETURN_ARRAYS
