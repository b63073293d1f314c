"""The methods side by side: TP_COMPARE and TP_METHODS."""

from tpxl.analysis.bounded import FORMULA_WORK
from tpxl.analysis.compare import comparison
from tpxl.cells.ranges import all_cells
from tpxl.cells.values import is_blank
from tpxl.formulas.function import Argument, Function, Grid, as_grid
from tpxl.formulas.functions.plans import formula_name
from tpxl.formulas.inputs.arguments import GOAL, PROBLEM, is_omitted, read_text
from tpxl.formulas.inputs.tableau import problem_from
from tpxl.formulas.sample import SAMPLE
from tpxl.formulas.views import total_label
from tpxl.heuristics import catalogue
from tpxl.model.problem import Problem

METHODS = Argument(
    "methods",
    'Omit for the methods that have their own function. "all" for the whole catalogue; '
    'or names in a range, or in one text such as "NWC, VAM".',
    optional=True,
)


def tp_compare(costs: object, supply: object, demand: object, methods: object = None, goal: object = None) -> Grid:
    problem = problem_from(costs, supply, demand, goal)
    return as_grid([comparison_header(problem), *comparison(problem, _read_methods(methods), max_work=FORMULA_WORK)])


def comparison_header(problem: Problem) -> list[str]:
    return ["Method", total_label(problem), "Gap %", "PoC %", "vs VAM %", "Rank", "MODI pivots", "Note"]


def tp_methods() -> Grid:
    rows = [["Method", "Title", "Formula", "Rule", "Source", "Sourcing", "Caveat"]]
    for method in catalogue.methods():
        formula = formula_name(method.name) if method.default and method in catalogue.BUILT_IN else "TP_SOLVE"
        rows.append([method.name, method.title, formula, method.rule, method.source, method.sourcing, method.caveat])
    return as_grid(rows)


def _read_methods(methods: object) -> str | None:
    cells = [cell for cell in all_cells(methods, "methods") if not (is_blank(cell) or is_omitted(cell))]
    return ", ".join(read_text(cell, "methods", "") for cell in cells) or None


FUNCTIONS = (
    Function(
        "TP_COMPARE",
        "Each method's total beside the optimum, with its gap, its rank and the MODI pivots that it leaves to do.",
        (*PROBLEM, METHODS, GOAL),
        tp_compare,
        example=(*SAMPLE, "NWC, LCM, VAM, TOCM-MT"),
        details=(
            "With z a method's total and z\\* the optimum, Gap % is 100 (z − z\\*) ÷ |z\\*|, PoC % (percentage of "
            "correctness) is 100 − Gap %, and vs VAM % is 100 (VAM − z) ÷ |VAM|. The signs turn round when maximising, "
            "and a figure that would divide by 0 is blank. Pivots are counted up to 10,000 routes. The note says when "
            "a total depends on a tie, a plan was repaired, or a method is a reconstruction. After a few seconds' "
            "worth of counted work, the totals or pivots that remain are left blank, and their notes say so."
        ),
    ),
    Function(
        "TP_METHODS",
        "The catalogue of methods: each one's rule, its source, and how well the rule is sourced.",
        (),
        tp_methods,
    ),
)
