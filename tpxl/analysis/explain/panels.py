"""What each tableau of a working shows. Cells, SVG and LaTeX all lay out these same panels."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tpxl.model.arrays import Route
from tpxl.model.display import Displayed
from tpxl.model.errors import LimitError
from tpxl.model.wording import counted
from tpxl.model.working import Figure


class Margin(NamedTuple):
    """A column of figures to the right of a tableau, or a row of them below it."""

    title: str
    figures: Sequence[Figure]
    chosen: int | None = None
    was: Mapping[int, Figure] = {}
    """The earlier figure of each line that this step changed."""


class Stones(NamedTuple):
    """The stepping-stone loop of an empty cell, in words."""

    cell: str
    loop: str
    arithmetic: str
    net_change: Figure


@dataclass(frozen=True)
class Panel:
    """One tableau, and the reason for it."""

    title: str
    caption: str
    rows: Sequence[str]
    columns: Sequence[str]
    real: tuple[int, int]
    """How many rows and columns come before the dummies."""
    costs: Sequence[Sequence[Figure]] = ()
    """For the cells' corners. Without them, `figures` are the table itself."""
    circled: Mapping[Route, Figure] = field(default_factory=dict)
    figures: Mapping[Route, Figure] = field(default_factory=dict)
    right: Sequence[Margin] = ()
    below: Sequence[Margin] = ()
    struck_rows: Collection[int] = ()
    struck_columns: Collection[int] = ()
    chosen: Route | None = None
    loop: Sequence[Route] = ()
    """Its cells gain and lose in turn. A load that moves between two cells is a loop of two."""
    stones: Sequence[Stones] = ()

    @property
    def signs(self) -> dict[Route, str]:
        return {cell: "+−"[place % 2] for place, cell in enumerate(self.loop)}

    @property
    def size(self) -> int:
        """About how many cells of a sheet it fills."""
        height = len(self.rows) + len(self.below) + len(self.stones) + 4
        return height * (len(self.columns) + len(self.right) + 2)

    def is_struck(self, row: int, column: int) -> bool:
        return row in self.struck_rows or column in self.struck_columns


@dataclass(frozen=True)
class Chapter:
    """The panels of one method. `steps` are made as they are read, and only once."""

    title: str
    rule: str
    steps: Iterable[Panel]
    count: int
    """How many `steps` there are."""
    result: Panel
    notes: Sequence[str] = ()
    cost_name: str = ""
    """What the panels' `costs` are, for the key."""
    figure_name: str = ""
    """What their `figures` are, if they have costs too."""
    conclusions: Sequence[str] = ()
    """They follow the result, where `notes` come before the steps."""

    def within(self, cells: int) -> tuple[list[Panel], str]:
        """The first panels that fit in so many cells, then the result; and a note if any are left out."""
        kept, cells = [], cells - self.result.size
        for panel in self.steps:
            if (cells := cells - panel.size) < 0:
                break
            kept.append(panel)
        left_out = self.count - len(kept)
        note = f"Partial: there is no room for {counted(left_out, 'more table')} before the last one."
        return [*kept, self.result], note if left_out else ""


class Drawn(Displayed):
    """A working that prints as a table, and that a notebook shows as tableaux."""

    def chapter(self) -> Chapter:
        """Describe the tableaux, for the code that draws them."""
        raise NotImplementedError

    def to_html(self) -> str:
        """Draw every step on one HTML page, which needs no network.

        Returns
        -------
        str
            The page. Save it as UTF-8.

        Raises
        ------
        LimitError
            If the table has more than 30 rows or columns.
        """
        from tpxl.drawing.documents import html_document

        return html_document("Working", [self.chapter()])

    def to_latex(self) -> str:
        """Write every step as a table, in a LaTeX document.

        Returns
        -------
        str
            The document. Save it as UTF-8.

        Raises
        ------
        LimitError
            If the table has more than 30 rows or columns.
        """
        from tpxl.drawing.documents import latex_document

        return latex_document("Working", [self.chapter()])

    def _repr_html_(self) -> str:
        from tpxl.drawing.documents import html_fragment

        try:
            return html_fragment(self.chapter())
        except LimitError:
            return super()._repr_html_()
