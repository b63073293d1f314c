"""How the methods rank, as tables, sentences and a plot. `studies` maps a set's title to its `tpxl.Study`."""

import tpxl
from tests.benchmarks.results.markdown import bullets, table
from tpxl.model.wording import listing

RIVALS = {
    "THP": ["VAM", "LD-VAM"],
    "IAPC": ["LCM", "VAM"],
    "TOCM-MT": ["VAM", "JHM", "TDM1"],
    "TDM-KSAM": ["TDM1", "KSAM"],
    "I-TDM": ["TDM1", "AHM", "KSAM", "TOCM-MT"],
}
"""Each paper's method, and those that the paper says it beats."""
NEWER_RIVALS = dict.fromkeys(["CSM", "RBSM"], ("VAM", "JHM", "TOCM-MT", "SSM"))
OURS = "DVAM"
CAVEATS = {method.name: method.caveat for method in tpxl.methods()}


def named(method):
    return f"{method} ({CAVEATS[method]})" if CAVEATS[method] else method


def ranks(study):
    return study.summary.mean_gap_pct.round(9).rank(method="min").astype(int)


def by_mean_rank(studies):
    return list(sum(map(ranks, studies.values())).sort_values(kind="stable").index)


def findings(studies):
    lines = []
    for title, study in studies.items():
        gaps, rank = study.summary.mean_gap_pct, ranks(study)
        leaders = listing([f"{named(method)} ({gap:.2f}%)" for method, gap in gaps.head(3).items()])
        behind = [method for method in RIVALS if gaps[method] > gaps["VAM"]]
        worse = f"{listing(behind, 5)} {'has' if len(behind) == 1 else 'have'}" if behind else "none has"
        lines.append(
            f"**{title}.** The least mean gaps are those of {leaders}. VAM ({gaps['VAM']:.2f}%) ranks {rank['VAM']} of "
            f"{len(gaps)}. Of the five papers' own methods, {worse} a larger mean gap than VAM."
        )
    return bullets(lines)


def gap_table(studies):
    def cell(study, method):
        row = study.summary.loc[method]
        return f"{row.mean_gap_pct:.2f} ± {row.ci_high_pct - row.mean_gap_pct:.2f} ({ranks(study)[method]})"

    rows = [[named(method), *(cell(study, method) for study in studies.values())] for method in by_mean_rank(studies)]
    return table(["Method", *studies], rows)


def literature_table(study):
    rows = [
        [
            named(row.Index),
            row.optimal,
            *(f"{figure:.2f}" for figure in (row.mean_gap_pct, row.worst_gap_pct, row.mean_poc_pct)),
            f"{row.wins}–{row.draws}–{row.losses}",
        ]
        for row in study.summary.itertuples()
    ]
    return table(["Method", "Times optimal", "Mean gap %", "Worst gap %", "Mean PoC %", "Against VAM"], rows)


def claims_table(studies, claims):
    gaps = [study.results.pivot(index="problem", columns="method", values="gap_pct") for study in studies.values()]

    def record(ours, theirs):
        wins, losses = (ours < theirs).sum(), (ours > theirs).sum()
        text = f"{wins}–{len(ours) - wins - losses}–{losses}"
        return f"**{text}**" if losses > wins else text

    rows = [
        [method, named(rival), *(record(each[method], each[rival]) for each in gaps)]
        for method, rivals in claims.items()
        for rival in rivals
    ]
    return table(["Method", "Against", *studies], rows)


def pivot_table(studies):
    pivots = [study.summary.mean_pivots for study in studies.values()]
    order = sum(each.rank() for each in pivots).sort_values(kind="stable").index
    return table(["Method", *studies], [[named(name), *(f"{each[name]:.1f}" for each in pivots)] for name in order])


def plot(studies, path):
    from tpxl.drawing.study.plots import DotPanel, MethodGroup, dot_plot

    panels = [
        DotPanel.of_gaps(f"{title}\n{study.summary.solved.max()} problems", study.summary)
        for title, study in studies.items()
    ]
    groups = [
        MethodGroup("The five papers' methods", "#D55E00", list(RIVALS)),
        MethodGroup(f"{OURS} (tpxl's own)", "#0072B2", [OURS]),
    ]
    caption = "Mean gap to the optimum in %, with its 95% interval. Each panel has its own scale."
    labels = {method: named(method) for method in by_mean_rank(studies)}
    path.write_bytes(dot_plot(panels, labels, "VAM", path.suffix, groups, caption))
