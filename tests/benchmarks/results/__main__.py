"""Write docs/results.md and its plot: `python -m tests.benchmarks.results`."""

from pathlib import Path

import tpxl
from tests.benchmarks.results import papers, ranking
from tests.benchmarks.results.markdown import paragraph

DOCS = Path(__file__).parents[3] / "docs"
PLOT = "images/ranking.png"
SMALL, LARGE = "30x30", "300x300"
COUNTS = {SMALL: 100, LARGE: 30}
LARGE_PIVOT_COUNT = 4
"""Counting pivots at the large size takes about ten times as long as making the plans."""


def measured(*problems, **options):
    study = tpxl.study(*problems, methods="all", **options)
    if study.cautions:
        raise SystemExit("The study is not whole, so the page is left as it was.")
    return study


def run_studies():
    """The studies that rank by gap, and those that count pivots."""
    studies = {"Literature": measured()}
    pivots = dict(studies)
    for size, count in COUNTS.items():
        for kind in ("uniform", "distance"):
            title = f"{size.replace('x', '×')} {kind}"
            studies[title] = measured(size, count=count, kind=kind, pivots=size == SMALL)
            pivots[title] = studies[title] if size == SMALL else measured(size, count=LARGE_PIVOT_COUNT, kind=kind)
    return studies, pivots


def blocks(studies, pivots):
    by_paper, examples = papers.figures(), tpxl.examples.values()
    small = sum(max(example.shape) <= 6 for example in examples)
    yield "# Results"
    yield paragraph(
        "How the starting heuristics rank, and the five papers' figures beside ours. One command runs the "
        "[studies](study.md) and writes this page and its plot, in one or two minutes on two cores:"
    )
    yield '```sh\npython -m pip install -e ".[benchmark]" && python -m tests.benchmarks.results\n```'
    yield "## Ranking"
    yield paragraph(
        f"The literature set is the {len(examples)} problems of `tpxl.examples`; {small} are no larger than 6×6. Many "
        "come from papers that propose a method, so they are not a random sample. The other sets are generated, "
        f"from seed 0 up: {COUNTS[SMALL]} problems for each kind at {SMALL.replace('x', '×')} and {COUNTS[LARGE]} at "
        f"{LARGE.replace('x', '×')}. Ties are settled by the default order. For running times see "
        "[Performance](performance.md)."
    )
    yield ranking.findings(studies)
    yield paragraph(
        f"{ranking.OURS} is tpxl's own method. It estimates dual prices numerically first, so unlike the others it "
        "cannot be done with pencil and paper. The literature set was at hand while it was developed; the seeds of "
        "the generated sets were not used to tune it."
    )
    yield f"![The mean gap of every method on each set of problems]({PLOT})"
    yield "### Mean gap"
    yield paragraph(
        "Percent above the optimum ± the half-width of its 95% interval, and the rank in brackets. Neighbouring ranks "
        "may differ by chance. Rows are in order of mean rank."
    )
    yield ranking.gap_table(studies)
    yield "### The papers' claims"
    yield paragraph(
        "Each paper says that its method beats certain others. These are its wins–draws–losses against them, in bold "
        "where it loses more often than it wins."
    )
    yield ranking.claims_table(studies, ranking.RIVALS)
    yield paragraph(
        "THP, TDM-KSAM and I-TDM are also offered as a cure for totals that depend on how a tie is settled. On the "
        "literature set, `tpxl.tie_outcomes` finds:"
    )
    yield papers.tie_table(["VAM", "LD-VAM", "TDM1", "KSAM", *ranking.RIVALS])
    yield "### The newest methods"
    optimal = studies["Literature"].summary.optimal
    yield paragraph(
        "The papers on CSM and RBSM (2026) report the optimum on 33 and 36 of their 42 problems. Of the "
        f"{len(examples)} here, which include some of theirs, CSM reaches it on {optimal['CSM']} and RBSM on "
        f"{optimal['RBSM']}. Below are their wins–draws–losses against the methods that they are said to beat. BCE, "
        "which reports 31 of 35, is [left out](methods.md#bce-is-left-out)."
    )
    yield ranking.claims_table(studies, ranking.NEWER_RIVALS)
    yield "### The literature set"
    yield "The last column is wins–draws–losses."
    yield ranking.literature_table(studies["Literature"])
    yield "### MODI pivots"
    yield paragraph(
        "The mean number of pivots from each method's plan to the optimum, entering the most negative reduced cost. "
        f"The {LARGE.replace('x', '×')} columns are over the first {LARGE_PIVOT_COUNT} problems only."
    )
    yield ranking.pivot_table(pivots)
    yield "## The papers' tables"
    yield papers.overview(by_paper)
    yield paragraph(
        "A plain number below is both the printed total and ours. Where they differ, ours follows in bold, and a line "
        "under the table says why. [Methods](methods.md) states the rules as we read them."
    )
    yield from papers.sections(by_paper, studies["Literature"].summary)


def main():
    studies, pivots = run_studies()
    page = "\n\n".join(filter(None, blocks(studies, pivots))) + "\n"
    (DOCS / PLOT).parent.mkdir(exist_ok=True)
    ranking.plot(studies, DOCS / PLOT)
    (DOCS / "results.md").write_text(page, encoding="utf-8", newline="\n")
    print(f"Wrote docs/results.md and docs/{PLOT}")


if __name__ == "__main__":
    main()
