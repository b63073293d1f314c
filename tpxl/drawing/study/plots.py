"""A study's plots, as the bytes of an image file. They use neither pyplot nor the user's Matplotlib settings."""

import io
import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import pandas as pd
from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter, StrMethodFormatter, SymmetricalLogLocator

from tpxl.drawing.svg import printable
from tpxl.model.wording import counted

# Okabe and Ito's colours, which stay apart for colour-blind readers; the dashes and marks do so in black and white.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777")
_DASHES = ("-", "--", "-.", ":")
_MARKS = "os^Dv"
_PLAIN = "#444444"
_LEGEND_ROWS = 20


class DotPanel(NamedTuple):
    """One panel of a ranking plot. The series are indexed by method."""

    title: str
    values: "pd.Series[float]"
    interval: "tuple[pd.Series[float], pd.Series[float]] | None" = None
    start: float = 0

    @classmethod
    def of_gaps(cls, title: str, summary: pd.DataFrame) -> "DotPanel":
        return cls(title, summary.mean_gap_pct, (summary.ci_low_pct, summary.ci_high_pct))


class MethodGroup(NamedTuple):
    """Methods that share a colour and an entry in the legend."""

    label: str
    colour: str
    methods: Sequence[str]


def profile_image(profile: pd.DataFrame, problems: int, baseline: str, suffix: str) -> bytes:
    """A step curve for each column of a `profile_table`."""
    end = max(1.0, 1.3 * profile.index.max())
    legend_columns = math.ceil(profile.shape[1] / _LEGEND_ROWS)
    with _figure(profile.columns, 6 + 1.5 * legend_columns, 4.8) as figure:
        axes, lines = figure.subplots(), []
        for place, (method, shares) in enumerate(profile.items()):
            lines += axes.step(
                [*profile.index, end],
                [*shares, shares.iloc[-1]],
                where="post",
                color="black" if method == baseline else _COLOURS[place % len(_COLOURS)],
                linestyle=_DASHES[place % len(_DASHES)],
                linewidth=1.3,
                marker=_MARKS[place % len(_MARKS)],
                markevery=(0.02 * (place % 10), 0.2),
                markersize=4,
            )
        axes.set_xscale("symlog", linthresh=1, linscale=0.5)
        axes.xaxis.set_major_locator(
            SymmetricalLogLocator(base=10, linthresh=1, subs=(1, 2, 5) if end < 2000 else (1,))
        )
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.set(xlim=(0, end), ylim=(-0.02, 1.02), ylabel=f"Share of {counted(problems, 'problem')} within that gap")
        axes.set_xlabel("Gap to the optimum in % (linear up to 1, then logarithmic)")
        _tidy(axes)
        legend = figure.legend(
            lines, ["."] * len(lines), loc="outside right upper", ncols=legend_columns, frameon=False, handlelength=3
        )
        # Given to the legend at once, a name that starts with _ would be left out.
        for text, name in zip(legend.get_texts(), profile.columns, strict=True):
            text.set_text(_label(name))
        return _image(figure, suffix)


def ranking_image(ranks: pd.DataFrame, summary: pd.DataFrame, baseline: str, suffix: str) -> bytes:
    """Mean ranks from a `ranks_table` beside the summary's mean gaps, best rank first."""
    means = ranks.mean().reindex(summary.index).sort_values(kind="stable")
    panels = [
        DotPanel(f"Mean rank on {counted(len(ranks), 'problem')}\n1 is best", means, start=1),
        DotPanel.of_gaps("Mean gap to the optimum in %\nwith its 95% interval", summary),
    ]
    labels = {}
    for name, row in summary.loc[means.index].iterrows():
        left_out = row.failed + row.undefined_gaps
        notes = ", ".join(filter(None, [row.note, f"no gap on {left_out:,}" if left_out else ""]))
        labels[str(name)] = f"{name} ({notes})" if notes else str(name)
    return dot_plot(panels, labels, baseline, suffix)


def dot_plot(
    panels: Sequence[DotPanel],
    labels: Mapping[str, str],
    baseline: str,
    suffix: str,
    groups: Sequence[MethodGroup] = (),
    caption: str = "",
) -> bytes:
    """Panels side by side, with a row for each method in `labels` and a dashed line through the baseline's value."""
    colour_of = {method: group.colour for group in groups for method in group.methods}
    colours, names = [colour_of.get(method, _PLAIN) for method in labels], list(map(_label, labels.values()))
    row_height = 0.05 + 0.17 * max(name.count("\n") + 1 for name in names)
    with _figure(names, 3.2 + 2.1 * len(panels), 1.5 + row_height * len(labels)) as figure:
        row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        for axes, panel in zip(row, panels, strict=True):
            _draw_panel(axes, panel, list(labels), colours, baseline)
        row[0].set_ylim(len(labels) - 0.4, -0.6)
        row[0].set_yticks(range(len(labels)), names)
        for label, method in zip(row[0].get_yticklabels(), labels, strict=True):
            label.set_color(colour_of.get(method, "black"))
        keys = [Line2D([], [], color=group.colour, marker="o", label=group.label) for group in groups]
        if baseline in labels:
            keys.append(Line2D([], [], color="black", ls="--", lw=0.8, label=f"Baseline: {_label(baseline)}"))
        if keys:
            figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), frameon=False)
        if caption:
            figure.supxlabel(caption, fontsize=11)
        return _image(figure, suffix)


def _draw_panel(axes: Axes, panel: DotPanel, methods: list[str], colours: list[str], baseline: str) -> None:
    values, places = panel.values.reindex(methods), range(len(methods))
    reach = values
    if panel.interval:
        low, high = (ends.reindex(methods) for ends in panel.interval)
        axes.hlines(places, low, high, colors=colours, linewidth=1.5)
        # One very poor method would squeeze all the others together, so its figure is written at the edge.
        reach = high.fillna(values)[values <= 5 * values[values > 0].median()]
    span = reach.max() - panel.start
    edge = panel.start + (1.05 * span if span > 0 else 1)
    if baseline in methods:
        axes.axvline(values[baseline], color="black", linestyle="--", linewidth=0.8)
    axes.scatter(values.where(values < edge), places, c=colours, s=22, zorder=3, clip_on=False)
    for place in (values >= edge).to_numpy().nonzero()[0].tolist():
        figure = f"{values.iloc[place]:,.{0 if values.iloc[place] >= 100 else 2}f} →"
        axes.text(edge, place, figure, ha="right", va="center", color=colours[place], backgroundcolor="white")
    axes.set_xlim(panel.start, edge)
    axes.set_title(panel.title, fontsize=11)
    _tidy(axes)


def _tidy(axes: Axes) -> None:
    axes.grid(color="#E8E8E8")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _label(name: str) -> str:
    return textwrap.fill(printable(name), 32)


@contextmanager
def _figure(names: Iterable[str], width: float, height: float) -> Iterator[Figure]:
    # Names are never mathematics, and publishers refuse the Type 3 fonts that a PDF would otherwise get.
    settings = {"text.parse_math": False, "pdf.fonttype": 42, "font.family": _fonts_for("".join(names))}
    with style.context(["default", settings]):
        yield Figure(figsize=(width, height), layout="constrained")


def _fonts_for(text: str) -> list[str]:
    """Matplotlib's own font, then installed ones for the letters that it lacks."""
    families: list[str] = []
    lacking = {ord(letter) for letter in printable(text)}
    installed = sorted({font.name for font in font_manager.fontManager.ttflist if "Last Resort" not in font.name})
    for family in ["DejaVu Sans", *installed]:
        font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
        found = lacking & font.get_charmap().keys()
        if found or not families:
            families.append(family)
        lacking -= found
        if not lacking:
            break
    return families


def _image(figure: Figure, suffix: str) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=suffix.lower().removeprefix("."), dpi=200)
    return content.getvalue()
