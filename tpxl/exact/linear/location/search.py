"""Branch and bound over which sources open. HiGHS takes the assignments, and what the tree is slow to prove."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from tpxl.exact.linear.effort import Budget, Incumbent
from tpxl.exact.linear.location.lagrangian import Relaxation
from tpxl.exact.linear.location.open_sets import OpenSets
from tpxl.exact.linear.location.sites import Sites
from tpxl.model.arrays import Floats, Mask


class _Node(NamedTuple):
    """The plans in which the sources `opened` are open, and all but those and the `free` are shut."""

    bound: float
    number: int
    opened: Mask
    free: Mask
    prices: Floats


def search_sites(sites: Sites, budget: Budget) -> Incumbent:
    """Return the best plans found within the budget, and a bound. The bound is infinite if there is no plan."""
    problem = sites.problem
    terms = problem.costs * problem.demand if sites.single_source else problem.costs
    best = Incumbent.for_sums_of(terms[problem.upper > 0], sites.fixed)
    opened = problem.lower.sum(axis=1) > 0
    root = Relaxation(sites, opened, (problem.upper.sum(axis=1) > 0) & ~opened, budget.part(0.35))
    start = problem.ship(problem.costs + (sites.fixed / problem.supply.clip(1))[:, None], problem.upper, budget)
    if start is None or not root.is_possible:
        best.raise_bound(math.inf)
        return best
    sets, relaxed = OpenSets(sites, best), root.at(start.prices)
    sets.try_set(sets.rounded(root, start.flows.sum(axis=1)), budget)
    for _ in range(3):
        relaxed, openness = root.ascend(relaxed.prices, sets.best_split, min(sets.best_split, best.cutoff), 75)
        sets.try_near(root, relaxed, openness)
        best.raise_bound(relaxed.bound)
        if best.is_proved:
            return best
    tree = _Tree(sets)
    tree.push(relaxed.bound, opened, root.free, relaxed.prices)
    tree.dive(tree.nodes[0], budget.part(0.5))
    if sites.single_source:
        likeliest = root.choices[np.argsort(root.forced(relaxed)[0][root.choices], kind="stable")]
        sets.start_assigning(likeliest.tolist(), budget.part(0.5))
    tree.branch(budget.part(0.5 if best.plans else 0.3))
    if not best.is_proved:
        # With a plan in hand, HiGHS is worth its time only if it gets well past the root.
        best.raise_bound(sets.run_highs(root, relaxed, budget.part(0.6), 40 if best.plans else 10))
        tree.branch(budget.part(0.35) if sites.single_source else budget)
    if sites.single_source and best.plans and not best.is_proved:
        sets.polish(budget)
    return best


class _Tree:
    def __init__(self, sets: OpenSets) -> None:
        self.sets, self.sites, self.best = sets, sets.sites, sets.best
        self.nodes: list[_Node] = []
        self.numbers, self.expanded, self.next_dive = count(), 0, 8
        # The lowest bound of the leaves that HiGHS could not finish.
        self.unsettled = math.inf

    def push(self, bound: float, opened: Mask, free: Mask, prices: Floats) -> None:
        heapq.heappush(self.nodes, _Node(bound, next(self.numbers), opened, free, prices))

    def branch(self, budget: Budget) -> None:
        """Work through the tree, lowest bound first."""
        while self.nodes and self.nodes[0].bound < self.best.cutoff and budget.left > 0 and not self.best.is_proved:
            node = heapq.heappop(self.nodes)
            self.expanded += 1
            if not node.free.any():
                self._settle(node, budget)
                continue
            if self.expanded >= self.next_dive:
                self.next_dive = 2 * self.expanded
                self.dive(node, budget.part(0.5))
            self._split(node, budget)
        self.best.raise_bound(min(self.unsettled, self.nodes[0].bound if self.nodes else math.inf))

    def dive(self, node: _Node, budget: Budget) -> None:
        """Look for a good plan by opening the likeliest sources, a few at a time, and pricing again."""
        opened, free, prices = node.opened, node.free, node.prices
        while free.any() and budget.left > 0:
            relaxation, known = Relaxation(self.sites, opened, free, budget), self.sets.best_split
            if not relaxation.is_possible:
                return
            relaxed, openness = relaxation.ascend(prices, known, known, 25)
            if relaxed.bound >= known:
                return
            self.sets.try_near(relaxation, relaxed, openness)
            doubtful = np.flatnonzero(free & (openness > 0.02) & (openness < 0.95))
            if not len(doubtful):
                return
            opened = opened | (openness >= 0.95)
            opened[doubtful[np.argsort(-openness[doubtful], kind="stable")[: 1 + len(doubtful) // 10]]] = True
            free, prices = free & ~opened & (openness > 0.001), relaxed.prices

    def _split(self, node: _Node, budget: Budget) -> None:
        """Bound the node, fix the sources that its bounds decide, and branch on the one in most doubt."""
        relaxation = Relaxation(self.sites, node.opened, node.free, budget)
        if not relaxation.is_possible:
            return
        relaxed, openness = relaxation.ascend(node.prices, self.best.total, self.best.cutoff, 30)
        if relaxed.bound >= self.best.cutoff:
            return
        self.sets.try_near(relaxation, relaxed, openness)
        bound, (if_open, if_shut) = max(node.bound, relaxed.bound), relaxation.forced(relaxed)
        may_open, may_shut = if_open < self.best.cutoff, if_shut < self.best.cutoff
        opened, free = may_open & ~may_shut, may_open & may_shut
        budget.spend(200)
        if not (may_open | may_shut).all():
            return
        if not free.any():
            self.push(bound, opened, free, relaxed.prices)
            return
        doubt = (np.minimum(openness, 1 - openness) + 0.01 * openness) * np.sqrt(self.sites.problem.supply)
        site = int(np.where(free, doubt, -1).argmax())
        free[site] = False
        self.push(max(bound, if_open[site]), opened | (np.arange(len(free)) == site), free, relaxed.prices)
        self.push(max(bound, if_shut[site]), opened, free, relaxed.prices)

    def _settle(self, leaf: _Node, budget: Budget) -> None:
        """Find the best plan for a leaf's open sources, or else keep its bound."""
        bound = max(leaf.bound, self.sets.try_set(leaf.opened, budget, leaf.prices))
        if bound >= self.best.cutoff:
            return
        if self.nodes and bound > self.nodes[0].bound:
            self.push(bound, leaf.opened, leaf.free, leaf.prices)
            return
        share = 0.5 if self.nodes and self.nodes[0].bound < self.best.cutoff else 1.0
        self.unsettled = min(self.unsettled, max(bound, self.sets.settle(leaf.opened, budget.part(share))))
