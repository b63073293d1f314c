"""The TP_ functions as an xlwings UDF module: one attribute for each entry of the function table.

>>> from tpxl import udfs
>>> udfs.TP_COST([[4, 6], [5, 3]], [30, 20], [25, 25])
190.0
"""

from collections.abc import Callable
from decimal import Decimal
from inspect import Parameter, Signature
from typing import Any

import xlwings as xw
from xlwings.conversion import Pipeline, RawValueAccessor

from tpxl.formulas.function import Function, Grid, Value, clipped
from tpxl.formulas.table import FUNCTIONS
from tpxl.model.errors import InputError


class _RawCells(RawValueAccessor):  # type: ignore[misc]
    """xlwings' raw converter, less its two silent losses: all areas but the first, and a currency's fifth decimal.

    The default converter would also turn `#N/A` into a blank, which closes a route.
    """

    @classmethod
    def reader(cls, options: object) -> Any:
        return Pipeline().append_stage(cls._read_range)

    @staticmethod
    def _read_range(context: Any) -> None:
        if context.range is None:
            return
        cells = context.range.api
        if cells.Areas.Count > 1:
            raise InputError("A range is made of several areas. Give each argument as one block of cells.")
        values = cells.Value
        if isinstance(values, Decimal):
            values = cells.Value2
        elif isinstance(values, tuple) and any(Decimal in map(type, row) for row in values):
            values = [
                [exact if isinstance(value, Decimal) else value for value, exact in zip(*rows, strict=True)]
                for rows in zip(values, cells.Value2, strict=True)
            ]
        context.value = values


def _as_udf(function: Function) -> Callable[..., Grid | Value]:
    signature = Signature(
        [
            Parameter(each.name, Parameter.POSITIONAL_OR_KEYWORD, default=None if each.optional else Parameter.empty)
            for each in function.arguments
        ]
    )

    def call(*cells: object, **named_cells: object) -> Grid | Value:
        given = signature.bind(*cells, **named_cells)
        given.apply_defaults()
        return function(*given.args)

    udf: Any = call
    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.description
    udf.__signature__ = signature
    udf.__annotations__ = {}  # xlwings would use them as converters.
    for argument in function.arguments:
        xw.arg(argument.name, _RawCells, doc=clipped(argument.help))(udf)
    # No call_in_wizard=False: its test also fires while a file opens, and the function then shows 0.
    xw.func(category="tpxl")(udf)  # Last, because `arg` resets these options.
    return call


globals().update({function.name: _as_udf(function) for function in FUNCTIONS})
__all__ = [function.name for function in FUNCTIONS]
