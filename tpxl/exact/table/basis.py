"""A basis of the balanced table as a tree."""

from collections.abc import Mapping

import numpy as np

from tpxl.exact.core.tree import Tree
from tpxl.model.arrays import Integers, Route


class TableTree(Tree):
    """A basis of a table. Cell (row, column) is arc `row * n + column`, from node `row` to node `m + column`."""

    def __init__(self, shape: tuple[int, int], flows: Mapping[Route, int], outside: int = 0) -> None:
        """`outside` is how much the plan ships on other cells, if it is not basic."""
        self.shape = m, n = shape
        if len(flows) != m + n - 1:
            raise RuntimeError("The basis is not a spanning tree.")
        self.unlimited = 2 * (sum(flows.values()) + outside) + 1
        """A capacity that never binds."""
        super().__init__(
            [row * n + column for row, column in flows],
            [row for row, _ in flows],
            [m + column for _, column in flows],
            list(flows.values()),
            [self.unlimited] * len(flows),
        )

    def price_table(self, costs: Integers) -> None:
        arcs = np.array(self.arc[1:], dtype=np.intp)
        self.price(costs.take(arcs), arcs // self.shape[1])

    def quantities(self) -> list[int]:
        """The flow on each of `arc[1:]`."""
        return self.fall[1 : self.shape[0]] + self.rise[self.shape[0] :]

    def quantity(self, arc: int) -> int:
        """The flow on any one cell."""
        row, column = divmod(arc, self.shape[1])
        node = self.shape[0] + column
        return self.fall[row] if self.arc[row] == arc else self.rise[node] if self.arc[node] == arc else 0

    def cells(self) -> dict[Route, int]:
        n = self.shape[1]
        return {divmod(arc, n): flow for arc, flow in zip(self.arc[1:], self.quantities(), strict=True)}
