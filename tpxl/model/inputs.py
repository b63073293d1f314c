"""Turn lists, arrays, dicts and pandas objects into float arrays, naming whatever is not a number."""

from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError, LimitError
from tpxl.model.wording import counted

MAX_ROUTES = 25_000_000

Labels = list[Hashable] | None


def check_size(rows: int, columns: int) -> None:
    """Refuse a table past the limit. Call it before allocating one."""
    if rows * columns > MAX_ROUTES:
        raise LimitError(f"{rows:,} × {columns:,} is {rows * columns:,} routes; the limit is {MAX_ROUTES:,}.")


def read_matrix(table: Any, name: str) -> tuple[Floats, Labels, Labels]:
    """A fresh 2-D array with NaN for missing entries, and the row and column labels of a DataFrame."""
    if _is_frame(table):
        check_size(*table.shape)
        return _floats(table.to_numpy(), name), list(table.index), list(table.columns)
    if not _is_list(table) or not len(table) or not all(map(_is_list, table[:1] if _is_array(table) else table)):
        raise InputError(f"{name} must be a table: one row of numbers for each source.")
    check_size(len(table), len(table[0]))
    if not _is_array(table):
        for index, row in enumerate(table):
            if len(row) != len(table[0]):
                raise InputError(
                    f"{name}: row {index + 1} has {counted(len(row), 'value')}, row 1 has {len(table[0])}."
                )
        plain = set(map(type, chain.from_iterable(table))) <= {int, float, type(None)}
        table = _plain_array(table) if plain else _object_array(table)
    if table.ndim != 2:
        raise InputError(f"{name} must be a table of rows and columns, but has {table.ndim} dimensions.")
    return _floats(table, name), None, None


def read_vector(values: Any, name: str) -> tuple[Floats, Labels]:
    """A fresh 1-D array with NaN for missing entries, and the labels of a Series or dict."""
    labels: Labels = None
    values = _as_series(values)
    if isinstance(values, Mapping):
        labels, values = list(values), list(values.values())
    elif hasattr(values, "iloc"):
        labels, values = list(values.index), values.to_numpy()
    if not _is_array(values):
        values = np.array(values, dtype=object)
    if sum(length != 1 for length in values.shape) > 1:
        raise InputError(f"{name} must be one row or column of numbers, not {' × '.join(map(str, values.shape))}.")
    if values.dtype in (np.float32, np.float16):
        # Widening 0.1 from single precision would unbalance a balanced problem; its printed form does not.
        values = values.astype(str).astype(np.float64)
    return _floats(values.reshape(-1), name), labels


def heading_of(values: Any) -> Hashable:
    """Return the name of a Series, or of the one column or row of a DataFrame; None for anything else."""
    values = _as_series(values)
    return values.name if hasattr(values, "iloc") and values.ndim == 1 else None


def _as_series(values: Any) -> Any:
    if _is_frame(values) and 1 in values.shape:
        return values.iloc[:, 0] if values.shape[1] == 1 else values.iloc[0]
    return values


def _is_frame(value: object) -> bool:
    return hasattr(value, "iloc") and hasattr(value, "columns")


def _is_array(value: object) -> bool:
    return isinstance(value, np.ndarray)


def _is_list(value: Any) -> bool:
    return value.ndim > 0 if _is_array(value) else isinstance(value, Sequence) and not isinstance(value, str | bytes)


def _plain_array(table: Any) -> Any:
    try:
        return np.array(table, dtype=np.float64)
    except OverflowError:
        return _object_array(table)


def _object_array(table: Any) -> Any:
    cells = np.fromiter(chain.from_iterable(table), dtype=object)
    return cells.reshape(len(table), len(table[0]))


def _floats(array: Any, name: str) -> Floats:
    if isinstance(array, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(array), None, array.data)  # type: ignore[call-overload]
    if array.dtype.kind in "fiu":
        return np.array(array, dtype=np.float64, order="C")
    floats = np.empty(array.shape)
    for index, value in enumerate(array.flat):
        try:
            floats.flat[index] = _float(value)
        except (TypeError, OverflowError, ValueError):
            place = [int(axis) + 1 for axis in np.unravel_index(index, array.shape)]
            where = f"row {place[0]}, column {place[1]}" if array.ndim == 2 else f"position {place[0]}"
            shown = value.item() if isinstance(value, np.generic) else value
            raise InputError(f"{name}, {where}: {shown!r:.40} is not a usable number.") from None
    return floats


def _float(value: object) -> float:
    if type(value) in (float, int) or (isinstance(value, Real | Decimal) and not isinstance(value, bool)):
        return float(value)  # type: ignore[arg-type]
    if value is None or type(value).__name__ == "NAType":
        return np.nan
    raise TypeError
