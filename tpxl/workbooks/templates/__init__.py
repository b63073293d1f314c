"""The workbook templates. `python -m tpxl.workbooks.templates FOLDER` writes them all."""

import io
from collections.abc import Callable
from datetime import datetime
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from tpxl.model.errors import InputError

TEMPLATES = {
    "compare": "One method's plan beside the optimum, and every method's gap",
    "what_if": "A base case and three scenarios, a sweep and the sensitivity report",
    "classroom": "A method's steps, the MODI pivots, and a check of your own plan",
    "planner": "A shipping list and plant use from lanes, plants and customers",
    "network": "Which depots to open, from coordinates, fixed costs and demands",
    "papers": "The five papers' examples, with each printed total beside the live one",
}
"""Each is a module of this package with a function `fill(book)`."""

FORMAT_VERSION = 1
"""Goes up when a named range changes its meaning."""


def build_template(name: str, finish: Callable[[Any], None] | None = None) -> bytes:
    """The workbook, with its results saved in it if formualizer is installed.

    `finish` is given the XlsxWriter workbook after its last sheet, and may add macros.
    """
    import xlsxwriter

    from tpxl.workbooks.templates.styles import BASE

    if name not in TEMPLATES:
        raise InputError(f"There is no template named {name!r}. Choose from: {', '.join(TEMPLATES)}.")
    content, can_calculate = io.BytesIO(), find_spec("formualizer") is not None
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_format_properties": BASE}) as book:
        # A fixed date keeps the file the same from one build to the next.
        book.set_properties({"title": TEMPLATES[name], "author": "tpxl", "created": datetime(2026, 1, 1)})
        book.set_custom_property("tpxl template", name)
        book.set_custom_property("tpxl template format", FORMAT_VERSION)
        # Without the add-in, recalculating on opening would put #NAME? in place of the saved results.
        book.set_calc_mode("auto", calc_id=191029)
        book.calc_on_load = not can_calculate
        book.set_size(2400, 1400)
        import_module(f"{__name__}.{name}").fill(book)
        if finish:
            finish(book)
    if not can_calculate:
        return content.getvalue()
    from tpxl.workbooks.recalc import Recalculation

    return Recalculation(content.getvalue(), name).workbook()
