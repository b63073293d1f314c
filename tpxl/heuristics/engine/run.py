"""A method at work. Solving, explaining and listing tie outcomes all drive the same run."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, Self

from tpxl.heuristics.engine.table import BalancedTable
from tpxl.heuristics.engine.weights import Weights
from tpxl.model.arrays import Floats, Indices, Integers, Mask, Route


class Choice(NamedTuple):
    """A shipment that the rule allows next. Lines are numbered rows first, then columns."""

    row: int
    column: int
    quantity: int
    line: int
    """The line through which the rule came to this cell."""
    donor: int | None = None
    """The row that gives up the load, if this is a move."""


@dataclass(frozen=True)
class Reason:
    """Why a choice was allowed."""

    text: str
    """May hold {line}, {cell}, {donor} and {figure}."""
    figure: float = 0.0
    penalties: Floats | None = field(default=None, repr=False)
    """One for each line; not finite where a line has none."""
    degree: int = 1
    """2 if the figures are made of squared weights."""
    by_line: bool = True
    """Whether the rule chose a line first, and not a cell directly."""
    weights: Weights | None = None
    """The matrix behind the penalties, if it is not the one that the run ranks cells by."""


class Run(ABC):
    def __init__(self, table: BalancedTable, weights: Weights) -> None:
        self.table, self.meter = table, table.meter
        self.weights = weights
        self.m, self.n = table.shape
        self.flows: dict[Route, int] = {}
        self.deciders: list[str] = []
        """The method's own tie rules that have ruled something out since this list was last cleared."""

    @abstractmethod
    def choices(self) -> Iterator[Choice]:
        """Every choice that the rule allows, in the order of `ties="first"`. None once the plan is complete."""

    @abstractmethod
    def apply(self, choice: Choice) -> None: ...

    @abstractmethod
    def reason(self, choice: Choice) -> Reason: ...

    @abstractmethod
    def state(self) -> Hashable:
        """Equal for two runs that can go on in the same ways."""

    @abstractmethod
    def copy(self) -> Self: ...

    @property
    def is_forced(self) -> bool:
        """Whether every way to go on is known to end in the same plan."""
        return False

    def pick(self, ties: str) -> Choice | None:
        if ties == "largest":
            return max(self.choices(), key=lambda choice: choice.quantity, default=None)
        return next(self.choices(), None)

    def finish(self, ties: str) -> dict[Route, int]:
        while choice := self.pick(ties):
            self.apply(choice)
        return self.flows

    def greatest_of(self, items: Indices, keys: Floats | Integers, decider: str = "") -> Indices:
        """The items with the greatest key. Floats tie as the weights do."""
        kept = items.compress(self.is_greatest(keys))
        if decider and len(kept) < len(items):
            self.deciders.append(decider)
        return kept

    def lowest_of(self, items: Indices, decider: str = "the lowest index") -> int:
        """The first of `items`, for a method whose own rule settles a tie by index."""
        if len(items) > 1:
            self.deciders.append(decider)
        return int(items.item(0))

    def is_greatest(self, keys: Floats | Integers) -> Mask:
        self.meter.charge(5_000 + 2 * len(keys))
        top = keys[keys.argmax()]
        tied: Mask = keys >= (top - self.weights.scale.slack(top) if keys.dtype.kind == "f" else top)
        return tied


class Rule(Protocol):
    def start(self, table: BalancedTable) -> Run: ...
