"""The one error that bad input raises, and the checks that raise it."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


class InputError(ValueError):
    """An argument or a file that cannot be used. The message names it, and the cause."""


def warn(message: str) -> None:
    """Warn of a doubtful input, at the line of the user's program that gave it."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("spawnlib.", "dataclasses")):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


@contextmanager
def warnings_kept() -> Iterator[list[str]]:
    """Hold back the warnings of a block. The list has each distinct one when the block ends."""
    said: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield said
    said += dict.fromkeys(str(warning.message) for warning in caught)


def checked(
    name: str, values: ArrayLike, *, low: float = 0.0, high: float = np.inf, strict: bool = False
) -> Array:
    """Copy `values` to floats that are finite and from `low` (excluded if `strict`) to `high`."""
    array = floats(name, values)
    good = np.isfinite(array) & (array > low if strict else array >= low) & (array <= high)
    if np.count_nonzero(good) < good.size:
        bounds = [f"{'above' if strict else 'at least'} {low:g}"] if np.isfinite(low) else []
        bounds += [f"at most {high:g}"] if np.isfinite(high) else []
        place = f" at position {np.argwhere(~good)[0].tolist()}" if array.ndim else ""
        rule = " and ".join(["finite", *bounds])
        raise InputError(f"{name} must be {rule}; got {array[~good][0]:g}{place}")
    return array


def floats(name: str, values: Any) -> Array:
    """Copy `values` to floats, which may be NaN or infinite."""
    if type(values) in (int, float, np.ndarray) and np.asarray(values).dtype.kind in "iuf":
        return np.array(values, dtype=float)  # the usual case, and in loops
    refuse_masked(name, values)
    listed = parts_of(values) if isinstance(values, list | tuple) else ()
    axes = [x.axes[-1] for x in listed if isinstance(x, pd.Series | pd.DataFrame)]
    if not all(x.dtype.kind in "iuf" and x.equals(axes[0].sort_values()) for x in axes):
        warn(f"{name} is a list, so it is read by position. To keep its labels, make a DataFrame")
    try:
        return np.array(values.to_numpy() if isinstance(values, pd.Series) else values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None


def refuse_masked(name: str, values: Any) -> None:
    """Refuse masked values, whose mask NumPy would drop."""
    if any(isinstance(x, np.ma.MaskedArray) and np.ma.is_masked(x) for x in parts_of(values)):
        raise InputError(f"{name} has masked values; fill them first, as with .filled(0)")


def parts_of(values: Any) -> Iterator[Any]:
    """Everything in a list, and in the lists within it; or else `values` itself."""
    if isinstance(values, list | tuple):
        for part in values:
            yield from parts_of(part)
    else:
        yield values


def numeric(name: str, values: Any) -> Any:
    """`values` as something to calculate with. Labels, masks, NaN and complex numbers are kept."""
    if values is None:
        raise InputError(f"{name} must be numbers; got None")
    dtype = getattr(values, "dtype", None)
    if isinstance(values, Number) or (isinstance(dtype, np.dtype) and dtype.kind in "iufc"):
        return values
    if isinstance(values, pd.Series | pd.DataFrame):
        return type(values)(floats(name, values), *values.axes)
    return floats(name, values)[()]


def one_number(
    name: str, value: Any, *, low: float = 0.0, high: float = np.inf, strict: bool = False
) -> float:
    """A single number, within the bounds of `checked`."""
    number = checked(name, value, low=low, high=high, strict=strict)
    if number.size != 1:
        raise InputError(f"{name} must be one number; got {number.size} values")
    return number.item()


def one_count(name: str, value: Any, low: int = 1) -> int:
    """A single whole number, of `low` or more."""
    number = one_number(name, value, low=low)
    if number % 1:
        raise InputError(f"{name} must be a whole number; got {number:g}")
    return int(number)


def one_or_more(labels: Any) -> list[Any]:
    """Labels as a list, which may have been given as a single label."""
    if isinstance(labels, pd.Index):
        return labels.tolist()
    several = list(labels) if pd.api.types.is_list_like(labels) else [np.asarray(labels).item()]
    if set(map(type, several)) in ({int}, {str}):
        return several  # the usual case, and in loops
    for label in several:
        if not pd.api.types.is_hashable(label):
            raise InputError(f"expected a label or a list of labels, but it holds {label!r}")
    return pd.Index(several).tolist()


def require_flag(name: str, value: Any) -> None:
    """Refuse anything but true or false: the text "False" would count as true."""
    if value is not None and not (isinstance(value, Number | np.bool_) and value in (0, 1)):
        raise InputError(f"{name} must be True or False; got {value!r}")


def positive(name: str, values: ArrayLike) -> Array:
    """Copy `values` to floats that are finite and above zero."""
    return checked(name, values, strict=True)


def consecutive(name: str, labels: ArrayLike) -> Array:
    """Ages or years as integers that rise by one."""
    array = checked(name, labels)
    if array.ndim != 1 or not array.size or array[0] % 1:
        raise InputError(f"{name} must be a list of whole numbers; got {array.tolist()}")
    gaps = np.flatnonzero(np.diff(array) != 1)
    if gaps.size:
        before, after = array[gaps[0] : gaps[0] + 2]
        raise InputError(f"{name} must rise by one; got {after:g} after {before:g}")
    return array.astype(int)


def class_edges(edges: Any) -> Array:
    """The limits of some classes, rising. The first and the last may be infinite."""
    limits = floats("edges", edges)
    if isinstance(edges, pd.Series):  # each edge says where it belongs, whatever its row
        limits.sort()
    if limits.ndim != 1 or len(limits) < 2 or not (limits[1:] > limits[:-1]).all():
        raise InputError(f"edges must be two or more rising values; got {limits.tolist()}")
    return limits


def kind_of(heading: Any) -> str | None:
    """What a heading such as "Ages" says that its labels are, if it says."""
    word = str(heading).lower().removesuffix("s")
    return word if word in ("age", "year", "length", "depth") else None


def require_table(name: str, table: Any, rows: str | None = None) -> None:
    """Refuse anything but a DataFrame, or one whose headings show that it is not by `rows`."""
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{name} must be a DataFrame; got {type(table).__name__}")
    down, across = (kind_of(axis.name) for axis in table.axes)
    if rows and across == rows:
        raise InputError(f"{name} must have {rows}s as rows; if they are its columns, pass its .T")
    if rows and down not in (None, rows):
        warn(f"{name} is labelled by {down}, where it should be by {rows}")


def require_columns(name: str, table: pd.DataFrame, columns: Iterable[str]) -> None:
    """Refuse a table that lacks one of `columns`, has it twice, or has an empty cell in it."""
    require_table(name, table)
    for column in columns:
        if column not in table:
            raise InputError(f"{name} has no column {column!r}; it has {listing(table.columns)}")
        if (empty := pd.isna(table[column].to_numpy())).ndim > 1:
            raise InputError(f"{name} has more than one column {column!r}")
        if empty.any():
            raise InputError(f"{name} has no {column} in row {table.index[empty][0]}")


def listing(items: Iterable[Any]) -> str:
    """Items for a message, with runs of whole numbers shortened.

    >>> listing([1, 2, 3, 7, "troll"])
    '1-3, 7, troll'
    """
    runs: list[list[Any]] = []
    for item in items:
        last = runs[-1][-1] if runs else None
        if isinstance(item, int | np.integer) and isinstance(last, Number) and last == item - 1:
            runs[-1].append(item)
        else:
            runs.append([item])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def ratio(top: Array, bottom: Array, otherwise: Array | float = 0.0) -> Array:
    """`top` over `bottom` where that is above zero."""
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)
