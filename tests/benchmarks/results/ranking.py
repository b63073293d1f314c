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
    import matplotlib

    matplotlib.use("Agg")
    from matplotlib import pyplot
    from matplotlib.lines import Line2D

    colours = {"The five papers' methods": "#D55E00", f"{OURS} (tpxl's own)": "#0072B2", "Other methods": "#6B6B6B"}
    papers, own, other = colours.values()
    order = by_mean_rank(studies)
    shades = [papers if method in RIVALS else own if method == OURS else other for method in order]
    figure, panels = pyplot.subplots(1, len(studies), figsize=(12, 7.5), sharey=True, layout="constrained")
    for panel, (title, study) in zip(panels, studies.items(), strict=True):
        summary, places = study.summary.loc[order], range(len(order))
        panel.axvline(summary.mean_gap_pct["VAM"], color="black", linestyle="--", linewidth=0.8)
        panel.hlines(places, summary.ci_low_pct, summary.ci_high_pct, colors=shades, linewidth=1.5)
        # One very poor method would squeeze all the others together, so its figure is written at the edge.
        gaps = summary.mean_gap_pct
        edge = 1.05 * summary.ci_high_pct[gaps < 5 * gaps.median()].max()
        panel.scatter(gaps.where(gaps < edge), places, c=shades, s=22, zorder=3, clip_on=False)
        for place in (gaps >= edge).to_numpy().nonzero()[0]:
            panel.text(edge, place, f"{gaps.iloc[place]:,.0f} →", ha="right", va="center", color=shades[place])
        panel.set_xlim(0, edge)
        panel.set_title(f"{title}\n{summary.solved.max()} problems", fontsize=11)
        panel.grid(color="#E8E8E8")
        panel.set_axisbelow(True)
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylim(len(order) - 0.4, -0.6)
    panels[0].set_yticks(range(len(order)), map(named, order))
    for label, shade in zip(panels[0].get_yticklabels(), shades, strict=True):
        label.set_color("black" if shade == other else shade)
    keys = [Line2D([], [], color=colour, marker="o", label=label) for label, colour in colours.items()]
    keys.append(Line2D([], [], color="black", linestyle="--", linewidth=0.8, label="VAM"))
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), frameon=False)
    figure.supxlabel("Mean gap to the optimum in %, with its 95% interval. Each panel has its own scale.", fontsize=11)
    figure.savefig(path, dpi=100, metadata={"Software": None})
