"""A study's tests, tables and plots. The statistics are worked out again here from their definitions."""

import math
import shutil
import subprocess
from itertools import product
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tpxl
from tpxl.workbooks.study import extra
from tpxl.workbooks.study.significance import friedman_test, holm, wilcoxon_tests

THP_PAPER = {"VAM": [1095, 5125, 2388], "THP": [1045, 4525, 2366], "Optimal": [985, 4525, 2366]}
ODD_NAME = r"R&D_50% $x^2$ \input{a} <b>"


@pytest.fixture(scope="module")
def study():
    return tpxl.study(["thp-1", "thp-2", "thp-3"], ["VAM", "THP"], workers=1)


@pytest.fixture(scope="module")
def odd_study():
    method = tpxl.register_method(ODD_NAME, weights=lambda costs, supply, demand: costs)
    try:
        return tpxl.study({ODD_NAME: tpxl.examples["thp-1"], "b": tpxl.examples["jude"]}, "all", workers=1)
    finally:
        tpxl.unregister_method(method.name)


def mean_ranks(values):
    return [sum(other < value for other in values) + (list(values).count(value) + 1) / 2 for value in values]


def test_the_table_is_the_one_that_the_paper_prints(study):
    assert study.table().to_dict("list") == THP_PAPER
    assert study.table("gap_pct").THP.tolist() == pytest.approx([100 * 60 / 985, 0, 0])


def test_the_profile_counts_the_problems_within_each_gap(study):
    gaps = sorted(
        {
            100 * (total / best - 1)
            for row in zip(*THP_PAPER.values(), strict=True)
            for total in row[:2]
            for best in row[2:]
        }
    )
    profile = study.profile()
    assert profile.index.tolist() == pytest.approx(gaps)
    assert (3 * profile).round().to_dict("list") == {"VAM": [0, 1, 1, 2, 3], "THP": [2, 2, 3, 3, 3]}


def test_a_size_s_summary_is_that_of_a_study_of_that_size():
    options = {"methods": "LCM,VAM", "count": 3, "workers": 1}
    sizes, alone = tpxl.study(["3x4", "5x5"], **options).by_size(), tpxl.study("5x5", **options).summary
    assert sizes.loc["5x5"].drop(columns="mean_seconds").equals(alone.drop(columns="mean_seconds"))


def test_wins_are_counted_against_any_baseline():
    summary = tpxl.study(["thp-1", "thp-2", "thp-3"], "VAM", baseline="THP", workers=1).summary
    assert summary[["wins", "draws", "losses"]].T.to_dict("list") == {"THP": [0, 3, 0], "VAM": [0, 0, 3]}


def test_profits_rank_from_the_greatest():
    # The north-west corner earns 2, and the others 18.
    problems = [tpxl.Problem([[1, 9], [9, 1]], [1, 1], [1, 1], maximize=True)] * 6
    study = tpxl.study(problems, "NWC,LCM,VAM", workers=1)
    assert study.friedman().mean_ranks.to_dict() == {"LCM": 1.5, "VAM": 1.5, "NWC": 3}
    assert study.wilcoxon().pairs.loc[("NWC", "VAM"), ["lost", "p_value"]].tolist() == [6, 2 / 2**6]


@pytest.mark.parametrize("seed", range(5))
def test_friedman_s_statistic_with_ties(seed):
    totals = np.random.default_rng(seed).integers(1, 5, (9, 4))
    ranks, (n, k) = np.array([mean_ranks(row) for row in totals.tolist()]), totals.shape
    statistic = (k - 1) * ((ranks.sum(axis=0) - n * (k + 1) / 2) ** 2).sum() / ((ranks - (k + 1) / 2) ** 2).sum()
    test = friedman_test(pd.DataFrame(totals, columns=list("abcd"), dtype=float))
    assert (test.statistic, test.p_value) == pytest.approx((statistic, stats.chi2.sf(statistic, k - 1)))


@pytest.mark.parametrize(("seed", "spread"), [*product(range(3), (4, 10_000))])
def test_wilcoxon_s_p_is_the_share_of_signs_as_extreme(seed, spread):
    rng = np.random.default_rng(seed)
    totals, optima = rng.integers(0, spread, (10, 2)), rng.choice([1, 2, 4], 10)
    differences = [each for each in (totals[:, 1] - totals[:, 0]) / optima if each]
    ranks = np.array(mean_ranks(np.abs(differences).tolist()))
    sums = np.array([*product((-1, 1), repeat=len(ranks))]) @ ranks
    tests = wilcoxon_tests(pd.DataFrame(totals, columns=["a", "b"], dtype=float), pd.Series(optima), "b")
    assert tests.pairs.p_value.item() == pytest.approx((abs(sums) >= abs(np.sign(differences) @ ranks)).mean())


def test_many_differences_get_the_normal_approximation():
    gains = np.arange(1, 61) * np.where(np.arange(60) % 3, 1, -1)
    z = (gains[gains > 0].sum() - 60 * 61 / 4) / math.sqrt(60 * 61 * 121 / 24)
    pairs = wilcoxon_tests(pd.DataFrame({"a": 100.0 - gains, "b": 100.0}), pd.Series([10] * 60), None).pairs
    assert pairs.iloc[0][["p_value", "variant", "better"]].tolist() == [
        pytest.approx(math.erfc(z / 2**0.5)),
        "normal",
        "a",
    ]


def test_holm_s_correction():
    adjusted = holm([0.04, 0.005, math.nan, 0.03, 0.01])
    assert adjusted == pytest.approx([0.06, 0.02, math.nan, 0.06, 0.03], nan_ok=True)


def test_equal_methods_and_too_few_are_said_so(study):
    assert "needs three methods" in repr(study.friedman())
    assert "too few problems" in repr(study.wilcoxon())
    same = tpxl.study([tpxl.Problem([[1]], [1], [1])] * 2, "NWC,LCM,VAM", workers=1)
    assert [same.friedman().p_value, *same.wilcoxon().pairs.p_holm] == [1, 1, 1]


def test_without_the_extra_the_message_names_it(study, tmp_path, monkeypatch):
    monkeypatch.setattr(extra, "find_spec", lambda _: None)
    for call in (study.friedman, study.wilcoxon, lambda: study.save_profile(tmp_path / "a.png")):
        with pytest.raises(tpxl.TpxlError, match='extra "study"'):
            call()
    study.save(tmp_path / "a.tex")
    assert "need SciPy" in (tmp_path / "a.tex").read_text(encoding="utf-8")


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="It needs LaTeX and Poppler.")
def test_the_latex_compiles_and_names_stay_text(odd_study, tmp_path):
    odd_study.save(tmp_path / "a.tex")
    subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, check=True, capture_output=True, timeout=120)
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "a.pdf", "-"], text=True)
    assert "1045" in text
    assert "R&D_50%" in text
    assert "Overfull \\hbox" not in (tmp_path / "a.log").read_text(encoding="latin-1")


@pytest.mark.parametrize("plot", ["save_profile", "save_ranking"])
def test_a_plot_names_every_method_as_text(odd_study, tmp_path, plot):
    getattr(odd_study, plot)(tmp_path / "a.svg")
    # Matplotlib draws text as paths, each after a comment that holds the words.
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
    words = " ".join(node.text for node in ElementTree.parse(tmp_path / "a.svg", parser).iter(ElementTree.Comment))
    assert [name for name in odd_study.summary.index if name.split(" <")[0].replace("&", "&amp;") not in words] == []
