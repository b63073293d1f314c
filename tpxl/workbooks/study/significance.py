"""Whether methods differ by more than chance: the Friedman test, and Wilcoxon's with Holm's correction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from tpxl.analysis.study.ranks import ranks_table, signed_ranks
from tpxl.model.display import Displayed, Summary
from tpxl.model.wording import counted, listing
from tpxl.workbooks.study.columns import StudyTable, p_text
from tpxl.workbooks.study.extra import require

LEVEL = 0.05
_FEW_PROBLEMS = 10
_MOST_EXACT, _MOST_EXACT_WITH_TIES = 50, 13
"""SciPy's own limits. They are stated here so that the variant can be reported, and stays when SciPy's change."""
_PAIR_COLUMNS = [
    *("method", "against", "problems", "won", "drawn", "lost", "rank_sum_won", "rank_sum_lost"),
    *("p_value", "p_holm", "variant", "better"),
]


@dataclass(frozen=True, eq=False, repr=False)
class FriedmanTest(Displayed):
    """Whether any of a study's methods differ, by their ranks on each problem. `Study.friedman` returns it.

    Attributes
    ----------
    statistic : float
        Friedman's chi-square, corrected for ties. NaN with fewer than three methods or two problems.
    p_value : float
        From the chi-square distribution with one degree of freedom fewer than there are methods. NaN likewise.
    problems : int
        How many problems were ranked: those that every method solved.
    mean_ranks : pandas.Series
        By method, best first. Rank 1 is the least cost or the greatest profit.
    notes : tuple of str
        The result and its limits, in words.

    Examples
    --------
    >>> import tpxl
    >>> test = tpxl.study(["thp-1", "thp-2", "thp-3"], ["NWC", "VAM", "THP"], workers=1).friedman()
    >>> test.statistic, test.mean_ranks.to_dict()
    (6.0, {'THP': 1.0, 'VAM': 2.0, 'NWC': 3.0})
    """

    statistic: float
    p_value: float
    problems: int
    mean_ranks: "pd.Series[float]"
    notes: tuple[str, ...]

    def _table(self) -> StudyTable:
        frame = pd.DataFrame({"method": self.mean_ranks.index.astype("str"), "mean_rank": self.mean_ranks.to_numpy()})
        return StudyTable.of("Friedman test", frame, self.notes)

    def _summary(self) -> Summary:
        return self._table().summary()


@dataclass(frozen=True, eq=False, repr=False)
class WilcoxonTests(Displayed):
    """Two-sided signed-rank tests on the gaps of pairs of methods. `Study.wilcoxon` returns them.

    Attributes
    ----------
    pairs : pandas.DataFrame
        A row for each `method` and the one that it is tested `against`: the `problems` that both solved; how many it
        has `won`, `drawn` and `lost`; `rank_sum_won` and `rank_sum_lost`, the smaller of which is the statistic;
        `p_value`; `p_holm`, which is corrected for the number of pairs; the `variant`, "exact" or "normal"; and the
        name of the `better` method if `p_holm` is below 0.05.
    notes : tuple of str
        How the tests were made and their limits, in words.

    Examples
    --------
    >>> import tpxl
    >>> tests = tpxl.study(["thp-1", "thp-2", "thp-3"], ["VAM", "THP"], workers=1).wilcoxon()
    >>> tests.pairs.loc[("THP", "VAM"), ["won", "p_value", "variant"]].to_dict()
    {'won': 3, 'p_value': 0.25, 'variant': 'exact'}
    """

    pairs: pd.DataFrame
    notes: tuple[str, ...]

    def _table(self) -> StudyTable:
        return StudyTable.of("Wilcoxon tests", self.pairs.reset_index(), self.notes, keys=2)

    def _summary(self) -> Summary:
        return self._table().summary()


def friedman_test(costs: pd.DataFrame) -> FriedmanTest:
    """Test a `costs_table`."""
    require("scipy")
    from scipy import stats

    ranks = ranks_table(costs)
    problems, methods = ranks.shape
    statistic = p_value = math.nan
    if methods < 3:
        notes = ["No Friedman test: it needs three methods. For two, see the Wilcoxon test."]
    elif problems < 2:
        notes = ["No Friedman test: it needs two problems that every method solved."]
    elif (ranks.nunique(axis="columns") == 1).all():
        statistic, p_value = 0.0, 1.0  # The correction for ties would divide 0 by 0.
        notes = ["The methods have equal totals on every problem, so p = 1."]
    else:
        result = stats.friedmanchisquare(*ranks.to_numpy().T)
        # Equal rank sums can give a statistic just below 0, for which SciPy has no p-value.
        statistic = max(0.0, round(float(result.statistic), 10))
        p_value = float(stats.chi2.sf(statistic, methods - 1))
        shown = p_text(p_value)
        notes = [
            f"Chi-square = {statistic:.2f} with {methods - 1} degrees of freedom, corrected for ties; "
            f"p {shown.replace('<', '< ') if '<' in shown else f'= {shown}'}."
        ]
        if problems < _FEW_PROBLEMS:
            notes.append(f"With fewer than {_FEW_PROBLEMS} problems the chi-square p-value is only a rough guide.")
    notes.append(f"Totals are ranked on each of {counted(problems, 'problem')}: 1 is best, and ties share their mean.")
    if absent := [str(method) for method in costs if method not in ranks]:
        notes.append(f"Left out for having no result: {listing(absent)}.")
    if left_out := len(costs) - problems:
        notes.append(f"Left out for failed runs: {counted(left_out, 'problem')}. This may favour a method that failed.")
    return FriedmanTest(statistic, p_value, problems, ranks.mean().sort_values(kind="stable"), tuple(notes))


def wilcoxon_tests(costs: pd.DataFrame, optima: "pd.Series[float]", baseline: str | None) -> WilcoxonTests:
    """Test each method of a `costs_table` against `baseline`, or with None every pair."""
    require("scipy")
    names = list(costs.columns)
    pairs = combinations(names, 2) if baseline is None else [(name, baseline) for name in names if name != baseline]
    rows = [(first, second, *_test_pair(costs[first], costs[second], optima)) for first, second in pairs]
    frame = pd.DataFrame(rows, columns=[name for name in _PAIR_COLUMNS if name not in ("p_holm", "better")])
    frame["p_holm"] = holm(frame.p_value.tolist())
    winner = frame.method.where(frame.rank_sum_won > frame.rank_sum_lost, frame.against)
    frame["better"] = winner.where(frame.p_holm < LEVEL, "")
    notes = _wilcoxon_notes(frame, len(costs), bool((optima == 0).any()))
    return WilcoxonTests(frame[_PAIR_COLUMNS].set_index(["method", "against"]), notes)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjusted p-values, in the order given. NaN, a test that was not made, does not count."""
    made = sorted((p_value, place) for place, p_value in enumerate(p_values) if not math.isnan(p_value))
    adjusted, floor = [math.nan] * len(p_values), 0.0
    for step, (p_value, place) in enumerate(made):
        adjusted[place] = floor = min(1.0, max(floor, (len(made) - step) * p_value))
    return adjusted


def _test_pair(
    first: "pd.Series[float]", second: "pd.Series[float]", optima: "pd.Series[float]"
) -> tuple[int, int, int, int, float, float, float, str]:
    ranks = np.array(signed_ranks(first, second, optima))
    problems, won, lost = int((first.notna() & second.notna()).sum()), ranks[ranks > 0], -ranks[ranks < 0]
    p_value, variant = _signed_rank_p(ranks.tolist()) if problems else (math.nan, "")
    return problems, len(won), problems - len(ranks), len(lost), won.sum(), lost.sum(), p_value, variant


def _signed_rank_p(ranks: Sequence[float]) -> tuple[float, str]:
    from scipy import stats

    if len(ranks) < 2:
        return 1.0, "exact"
    tied = len(set(map(abs, ranks))) < len(ranks)
    if len(ranks) > (_MOST_EXACT_WITH_TIES if tied else _MOST_EXACT):
        return float(stats.wilcoxon(ranks, correction=False, method="asymptotic").pvalue), "normal"
    if not tied:
        return float(stats.wilcoxon(ranks, method="exact").pvalue), "exact"
    # SciPy's exact distribution assumes no ties, so every choice of signs is tried.
    result = stats.permutation_test((ranks,), np.sum, permutation_type="samples", vectorized=True, n_resamples=np.inf)
    return float(result.pvalue), "exact"


def _wilcoxon_notes(pairs: pd.DataFrame, problems: int, zero_optimum: bool) -> tuple[str, ...]:
    made = pairs[pairs.p_value.notna()]
    if made.empty:
        return ("No Wilcoxon test: it needs two methods that solved the same problem.",)
    notes = [
        "Two-sided signed-rank tests on the differences in gap %. Draws are dropped, and tied differences share their "
        "mean rank. R+ and R− are the rank sums of the problems won and lost.",
        f"Holm's correction is over {counted(len(made), 'test')}. Better names the method ahead if Holm p < {LEVEL}.",
    ]
    if (made.variant == "normal").any():
        notes.append("The normal approximation is corrected for ties, and not for continuity.")
    # Winning all of n problems gives p = 2 ÷ 2^n, the least that n problems can give.
    if few := int((made.won + made.lost <= math.log2(2 / LEVEL)).sum()):
        notes.append(f"In {counted(few, 'test')} the totals differ on too few problems for any p below {LEVEL}.")
    if zero_optimum:
        notes.append("Where the optimum is 0, a difference ranks above all others.")
    if (pairs.problems < problems).any():
        notes.append("Each test leaves out the problems on which either run failed. This may favour the one that did.")
    return tuple(notes)
