"""How the optimal total spreads when costs and quantities are estimates."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from tpxl.analysis.generators import whole_number
from tpxl.analysis.planning.uncertain.crisp import with_estimates_as
from tpxl.exact.table.optimum import optimum
from tpxl.model.arrays import Floats
from tpxl.model.display import Displayed, Summary
from tpxl.model.errors import InfeasibleError, InputError
from tpxl.model.problem import Problem
from tpxl.model.wording import counted, number

PERCENTILES = (5, 10, 25, 50, 75, 90, 95)

_DIGITS = 6
"""Draws keep this many digits of the largest estimate, since short decimals solve faster than unrounded ones."""


@dataclass(frozen=True, eq=False, repr=False)
class Risk(Displayed):
    """The spread of the optimal total over all that the estimates allow.

    Attributes
    ----------
    best, worst : float or None
        The exact ends, or None where no end can be proved; `notes` then says why. The best profit is the greatest.
    mean : float
        The mean of the draws' optimal totals.
    percentiles : dict of int to float
        The total that 5, 10, 25, 50, 75, 90 and 95 percent of the draws stay within.
    shortage_chance : float
        The share of draws, from 0 to 1, in which some demand cannot be met.
    route_use : numpy.ndarray
        For each of the m × n routes, the share of the draws' plans that ship on it.
    totals : numpy.ndarray
        The total of each draw that has a plan.
    notes : tuple of str
    problem : Problem
        The problem at the low end of every estimate, which has the names.

    Examples
    --------
    >>> result = risk([["3..5", 6], [5, 3]], [30, 25], [25, 25], draws=100)
    >>> result.best, result.worst, result.route_use.tolist()
    (150.0, 200.0, [[1.0, 0.0], [0.0, 1.0]])
    """

    best: float | None
    worst: float | None
    mean: float
    percentiles: dict[int, float]
    shortage_chance: float
    route_use: Floats
    totals: Floats
    notes: tuple[str, ...]
    problem: Problem

    def figures(self) -> list[tuple[str, float | str]]:
        """Return each figure beside its label."""
        return [
            ("Best", "Not known" if self.best is None else self.best),
            ("Worst", "Not known" if self.worst is None else self.worst),
            ("Mean", self.mean),
            *((f"Percentile {percent}", total) for percent, total in self.percentiles.items()),
            ("Chance of a shortage", self.shortage_chance),
        ]

    def _summary(self) -> Summary:
        header = ("", "Total profit" if self.problem.maximize else "Total cost")
        return Summary(f"The optimum over {counted(len(self.totals), 'draw')}", [header, *self.figures()], self.notes)


def risk(costs: Any, supply: Any, demand: Any, *, draws: int = 1000, seed: int = 0, maximize: bool = False) -> Risk:
    """Find how the optimal total spreads when inputs are estimates, and the plan is made once they are known.

    Each estimate is drawn on its own, with its shape as the density: uniform, triangular or trapezoidal.

    Parameters
    ----------
    costs, supply, demand
        As for `Problem`, but any entry may be an estimate; see `crisp`.
    draws : int
        How many problems to draw and solve.
    seed : int
        The same seed gives the same draws.
    maximize : bool
        Whether `costs` are profits.

    Returns
    -------
    Risk

    Raises
    ------
    InputError
        If an entry is neither a number nor an estimate, or a quantity could be negative.
    InfeasibleError
        If closed routes leave no draw a plan.

    Examples
    --------
    >>> result = risk([[(3, 4, 6), 6], [5, 3]], [30, 25], ["20..25", 25], draws=200)
    >>> result.best, result.worst, result.shortage_chance
    (135.0, 225.0, 0.0)
    """
    inputs = (costs, "costs", 2), (supply, "supply", 1), (demand, "demand", 1)
    corners = [
        Problem(
            *(with_estimates_as(values, itemgetter(corner), name, depth) for values, name, depth in inputs),
            maximize=maximize,
        )
        for corner in range(4)
    ]
    return risk_between(corners, draws, seed)


def risk_between(corners: Sequence[Problem], draws: int, seed: int) -> Risk:
    """Return the risk of the estimates whose four corners, lowest first, make the problems `corners`."""
    draws, seed, low = whole_number(draws, "draws", 1), whole_number(seed, "seed", 0), corners[0]
    for limit in ("capacity", "minimum"):
        if not np.array_equal(getattr(low, limit), getattr(corners[-1], limit)):
            raise InputError(f"A route's {limit} must be a plain number, not an estimate.")
    totals, uses, short, failure = [], np.zeros(low.shape), 0, None
    for problem in _drawn(corners, draws, seed):
        try:
            plan = optimum(problem)
        except InfeasibleError as error:
            failure = error
            continue
        totals.append(plan.total_cost)
        uses += plan.allocation > 0
        short += problem.surplus < 0
    if not totals:
        raise InfeasibleError(f"No draw has a plan. In the last: {failure}")
    best, worst, notes = _ends(low, corners[-1])
    if short:
        notes.append(f"Supply is short in {counted(short, 'draw')}, whose totals count only what can be shipped.")
    if failed := draws - len(totals):
        notes.append(f"No plan exists in {counted(failed, 'draw')}. They count as shortages, and have no total.")
    return Risk(
        best=best,
        worst=worst,
        mean=min(max(math.fsum(totals) / len(totals), min(totals)), max(totals)),
        percentiles=dict(zip(PERCENTILES, np.percentile(totals, PERCENTILES).tolist(), strict=True)),
        shortage_chance=(short + failed) / draws,
        route_use=uses / len(totals),
        totals=np.array(totals),
        notes=tuple(notes),
        problem=low,
    )


def _ends(low: Problem, high: Problem) -> tuple[float | None, float | None, list[str]]:
    """The best and the worst total, and notes on any that is missing."""
    if cause := _why_no_ends(low, high):
        return None, None, [f"The best and worst totals are not known, because {cause}."]
    good, bad = (high, low) if low.maximize else (low, high)
    ends: list[float | None] = []
    notes = []
    for name, problem in (("best", good.replace(supply=high.supply)), ("worst", bad.replace(supply=low.supply))):
        try:
            ends.append(optimum(problem).total_cost)
        except InfeasibleError as error:
            ends.append(None)
            notes.append(f"The {name} total is not known, because that end of the estimates has no plan. {error}")
    return ends[0], ends[1], notes


def _why_no_ends(low: Problem, high: Problem) -> str:
    """The extreme inputs give the extreme totals only if more demand never lowers the total."""
    if (low.costs < 0).any():
        return f"a {'profit' if low.maximize else 'cost'} can be negative, so more demand can lower the total"
    if high.replace(supply=low.supply).surplus < 0:
        least, greatest = number(math.fsum(low.supply.tolist())), number(math.fsum(high.demand.tolist()))
        return f"the least supply, {least}, does not cover the greatest demand, {greatest}"
    if low.maximize and (low.closed.any() or low.capacity is not None) and (low.demand != high.demand).any():
        return "with closed or limited routes, more demand can lower the profit"
    return ""


def _drawn(corners: Sequence[Problem], draws: int, seed: int) -> Iterator[Problem]:
    stream = np.random.PCG64(seed)
    estimates = {
        name: _Estimates(np.array([getattr(corner, name) for corner in corners]))
        for name in ("costs", "supply", "demand")
    }
    for _ in range(draws):
        yield corners[0].replace(**{name: each.draw(stream) for name, each in estimates.items()})


class _Estimates:
    """The entries of one input, of which some vary."""

    def __init__(self, corners: Floats) -> None:
        self._low, self._varies = corners[0], corners[0] != corners[3]
        self._corners = corners[:, self._varies]
        widest = np.abs(self._corners).max(initial=0) or 1.0
        narrowest = (self._corners[3] - self._corners[0]).min(initial=widest)
        # A narrow estimate beside a large one still gets a thousand steps.
        self._decimals = max(_DIGITS - math.ceil(math.log10(widest)), 3 - math.floor(math.log10(narrowest)))

    def draw(self, stream: "np.random.PCG64") -> Floats:
        """Invert the trapezoid's distribution function. Only the raw stream is the same in every numpy."""
        a, b, c, d = self._corners
        area = (d - a + c - b) / 2
        below = (stream.random_raw(len(a)) >> np.uint64(11)) * 2.0**-53 * area
        rising, falling = a + np.sqrt(2 * below * (b - a)), d - np.sqrt(2 * (area - below) * (d - c))
        drawn = np.where(
            below < (b - a) / 2, rising, np.where(area - below < (d - c) / 2, falling, (a + b) / 2 + below)
        )
        values: Floats = self._low.copy()
        values[self._varies] = np.clip(drawn.round(min(self._decimals, 300)), a, d)
        return values
