"""The five papers' examples, with each printed total beside the live one."""

from typing import Any

from tpxl.analysis.examples import Example, Published, examples
from tpxl.cells.addresses import Area, area_at
from tpxl.workbooks.templates import styles
from tpxl.workbooks.templates.page import Page

PAPERS = {
    "THP": "Amaliah, Fatichah, Suryani: Two Highest Penalties",
    "IAPC": "Hossain 2020: IAPC",
    "TOCM-MT": "Amaliah, Fatichah, Suryani 2019: TOCM-MT",
    "TDM-KSAM": "Sam'an, Ifriza 2021: TDM-KSAM",
    "I-TDM": "Sam'an et al. 2022: I-TDM",
}
"""How the credit of each paper's figures begins in `tpxl.examples`."""

_NOTES = {
    ("iapc-11", "optimal", 8800): "The paper is wrong: a plan that costs 8200 exists.",
    ("iapc-8", "CMM", 995): "The paper is wrong: column minima gives 859.",
    ("thp-2", "TDM1", 4450): "The paper is wrong: 4450 is below the optimum.",
    ("juman-4x6", "TDM-KSAM", 115): "The paper takes column 6 (penalty 12) ahead of column 3 (13.13) in round five.",
    ("juman-4x6", "TDM1", 110): "No choice of ties gives this. The paper prints D3's demand as 2, but works with 4.",
    ("jude", "I-TDM", 83): "The total is right, but the working has slips: the first weight is 2, not 3.",
}
_VERDICTS = {"default": "Differs", "other tie": "Another tie", "some tie": "Another tie", "not reproducible": "Differs"}
_CLEAR_OF_FILTER: styles.Style = {"align": "right", "indent": 2}
_FIRST_RESULT = 13


def fill(book: Any) -> None:
    figures = [
        (paper, example, figure)
        for paper, credit in PAPERS.items()
        for example in examples.values()
        for figure in example.published
        if figure.by.startswith(credit)
    ]
    results = Page(
        book,
        "Results",
        "The five papers, checked",
        "Each total that a paper prints, beside the same method run live on the Problems sheet.",
        "Another tie: the rule allows the printed total, but with its ties settled differently.",
    )
    problems = Page(
        book,
        "Problems",
        "The papers' problems",
        "Change a yellow cell, and the comparison beside it and the Results sheet follow.",
    )
    problems.columns("A:A", 12)
    problems.columns("B:H", 8.5)
    problems.columns("I:I", 3)
    problems.columns("J:J", 13)
    problems.columns("K:K", 12, styles.RIGHT)
    problems.columns("L:N", 11, styles.TWO_PLACES)
    problems.columns("O:P", 12, styles.RIGHT)
    problems.columns("Q:Q", 50, styles.AFTER_NUMBER, styles.HINT)
    totals, row = {}, 4
    used = [example for example in examples.values() if example.source.startswith(tuple(PAPERS.values()))]
    for example in used:
        methods = [figure.method for _, owner, figure in figures if owner is example and figure.method != "optimal"]
        compared = list(dict.fromkeys(methods)) or ["VAM", "TDM1", "TOCM-MT"]
        totals[example.name] = area_at(row + 1, 10, len(compared) + 2, 2)
        row = _problem(problems, row, example, compared)
    _summary(results, _FIRST_RESULT + len(figures) - 1)
    for row, (paper, example, figure) in enumerate(figures, start=_FIRST_RESULT):
        _result(results, row, paper, example, figure, totals[example.name])


def _problem(page: Page, row: int, example: Example, methods: list[str]) -> int:
    """A tableau with its comparison. Returns the row for the next."""
    (m, n), top, name = example.shape, row + 1, example.name.replace("-", "_")
    page.put(f"A{row}", example.name, styles.SECTION)
    page.put(f"C{row}", example.source, styles.HINT)
    page.rows(f"A{top}", [[None, *example.destinations, "Supply"]], styles.HEADER, styles.RIGHT)
    page.rows(f"A{top + 1}", [[label] for label in (*example.sources, "Demand")], styles.SUBHEADER)
    ranges = {
        "Costs": (area_at(top + 1, 2, m, n), example.costs.tolist()),
        "Supply": (area_at(top + 1, n + 2, m, 1), example.supply[:, None].tolist()),
        "Demand": (area_at(top + m + 1, 2, 1, n), [example.demand.tolist()]),
    }
    for role, (area, values) in ranges.items():
        page.inputs(str(area), f"{role}_{name}", values, {} if role == "Costs" else styles.QUANTITY)
        (page.allow_costs if role == "Costs" else page.allow_quantities)(str(area))
    arguments = ",".join(f"{role}_{name}" for role in ranges)
    page.formula(f"J{top}", f'=TP_COMPARE({arguments},"{", ".join(methods)}")')
    page.table(f"J{top}:Q{top + len(methods) + 1}")
    return top + max(m, len(methods)) + 3


def _summary(page: Page, last: int) -> None:
    for letters, width in {"A:C": 13, "D:F": 13, "G:G": 15, "H:H": 95}.items():
        page.columns(letters, width)
    page.put("A5", "Paper", styles.HEADER)
    page.rows("B5", [["Totals printed", "Same", "Another tie", "Differs"]], styles.HEADER, styles.RIGHT)
    papers, verdicts = (f"${column}${_FIRST_RESULT}:${column}${last}" for column in "AG")
    for row, (paper, credit) in enumerate(PAPERS.items(), start=6):
        page.put(f"A{row}", paper, styles.BOLD, styles.RULED)
        page.formula(f"B{row}", f"=COUNTIF({papers},$A{row})", styles.RULED)
        for column in "CDE":
            page.formula(f"{column}{row}", f"=COUNTIFS({papers},$A{row},{verdicts},{column}$5)", styles.RULED)
        page.put(f"F{row}", credit, styles.HINT, styles.AFTER_NUMBER)
    header = _FIRST_RESULT - 1
    page.rows(f"A{header}", [["Paper", "Problem", "Method"]], styles.HEADER)
    page.rows(f"D{header}", [["Printed", "Live", "Optimum"]], styles.HEADER, _CLEAR_OF_FILTER)
    page.rows(f"G{header}", [["Verdict", "Note"]], styles.HEADER, styles.AFTER_NUMBER)
    page.sheet.autofilter(f"A{header}:H{last}")
    page.sheet.repeat_rows(header - 1)
    for verdict, look in (("Same", styles.IN_USE), ("Differs", styles.ATTENTION), ("Another tie", styles.SUBHEADER)):
        page.highlight(f"G{_FIRST_RESULT}:G{last}", f'=@="{verdict}"', look)


def _result(page: Page, row: int, paper: str, example: Example, figure: Published, totals: Area) -> None:
    """`totals` are the methods and their totals in the example's comparison."""
    spill = f"Problems!$J${totals.top}"
    page.rows(f"A{row}", [[paper, None, figure.method.replace("optimal", "Optimal")]], styles.RULED)
    page.link(f"B{row}", f"Problems!A{totals.top - 1}", example.name, styles.RULED)
    page.put(f"D{row}", figure.total, styles.RULED, _CLEAR_OF_FILTER)
    for column, method in (("E", f"C{row}"), ("F", '"Optimal"')):
        total = f"=IF(ISERROR({spill}),{spill},VLOOKUP({method},Problems!{totals.absolute},2,FALSE))"
        page.formula(f"{column}{row}", total, styles.RULED, _CLEAR_OF_FILTER)
    verdict = f'=IF(ROUND(E{row}-D{row},6)=0,"Same","{_VERDICTS[figure.status]}")'
    page.formula(f"G{row}", verdict, styles.RULED, styles.AFTER_NUMBER)
    page.put(f"H{row}", _note(example, figure) or None, styles.RULED, styles.HINT, styles.AFTER_NUMBER)


def _note(example: Example, figure: Published) -> str:
    note = _NOTES.get((example.name, figure.method, int(figure.total)), "")
    if not note and figure.status == "not reproducible":
        note = (
            "Our AHM is a reconstruction." if figure.method == "AHM" else "No choice of ties gives the printed total."
        )
    _, is_inferred, row = figure.by.partition("Table 3 row ")
    return f"{note} The data is matched to row {row.split()[0]} by inference.".strip() if is_inferred else note
