"""Pair inputs that go value with value."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from spawnlib._checks import InputError, numeric, warn
from spawnlib._labels.inputs import warn_if_out_of_order
from spawnlib._labels.rules import Labelled, are_lines, are_row_numbers, is_plain, positions
from spawnlib._labels.spelling import meanings

Formula = TypeVar("Formula", bound=Callable[..., Any])


def by_label(formula: Formula) -> Formula:
    """Let a formula that works value by value take Series, lists and numbers written as text.

    Series and DataFrames are paired by label. Where they came in different orders, a bare array
    would not say which one it follows, so the result then has their labels.

    >>> share = by_label(lambda part, whole: np.asarray(part / whole))
    >>> share(pd.Series({1: 1, 2: 3}), pd.Series({2: 4, 1: 2})).to_dict()
    {1: 0.5, 2: 0.75}
    """
    arguments = signature(formula)

    @wraps(formula)
    def paired(*args: Any, **kwargs: Any) -> Any:
        given = arguments.bind(*args, **kwargs).arguments
        owner = [given.pop("self")] if "self" in given else []  # the formula may be a method
        inputs, axes = _paired({name: numeric(name, x) for name, x in given.items()})
        shape = _common_shape(inputs)
        for name, values in inputs.items():
            if isinstance(values, Labelled) and values.shape != shape:
                inputs[name] = values.to_numpy()  # pandas does not spread values as NumPy does
        result = formula(*owner, **inputs)
        return labelled(result, axes) if axes else result

    return cast(Formula, paired)


def _paired(inputs: dict[str, Any]) -> tuple[dict[str, Any], list[pd.Index]]:
    """The inputs in one order; and if any had to be moved, the axes that give that order."""
    tables = {name: x for name, x in inputs.items() if isinstance(x, Labelled)}
    if len(tables) < 2:
        return inputs, []
    by_position = [name for name, x in inputs.items() if name not in tables and np.ndim(x)]
    axes, moved = _leading_axes(list(tables.values())), []
    for name, table in tables.items():
        for axis, labels in enumerate(axes[-table.ndim :]):
            own, across = table.axes[axis], table if axis else table.T
            order = positions(name, across, labels, "labels", spare=len(own) == len(labels))
            if len(order) not in (1, len(labels)):
                raise InputError(f"{name} has {len(own)} values, but it needs {len(labels)}")
            if not np.array_equal(order, range(len(own))):
                moved.append(name)
            elif len(own) > 1 and set(meanings(own)) != set(meanings(labels)):
                by_position.append(name)
                if is_plain(own) and not (are_row_numbers(labels) or are_lines(labels)):
                    warn_if_out_of_order(name, labels, "labels")
            table = table.take(np.resize(order, len(labels)), axis=axis).set_axis(labels, axis=axis)
        tables[name] = table
    if moved and by_position:
        warn(
            f"{moved[0]} and the other inputs are in different orders, and {by_position[0]} lacks "
            "their labels, so all are paired by position. To pair them by label, label it too"
        )
        return inputs | {name: inputs[name].to_numpy() for name in tables}, []
    if moved:  # the order that they were moved into may itself be only that of a sorted table
        leader = next(name for name in tables if inputs[name].axes[-1].equals(axes[-1]))
        if not is_plain(axes[-1]) and len(axes[-1]) == len(last := inputs[moved[0]].axes[-1]):
            positions(leader, inputs[leader], last, "labels", spare=True)
    return inputs | tables, axes if moved else []


def _leading_axes(tables: list[Labelled]) -> list[pd.Index]:
    """Of the rows, if any, and of the columns, the first that have labels. A Series is a row."""
    rows = [table.index for table in tables if table.ndim == 2]
    columns = [table.axes[-1] for table in sorted(tables, key=lambda table: -table.ndim)]
    return [
        max(indexes, key=lambda index: (len(index) > 1, not is_plain(index)))
        for indexes in (rows, columns)
        if indexes
    ]


def _common_shape(inputs: dict[str, Any]) -> tuple[int, ...]:
    shapes = {name: getattr(values, "shape", ()) for name, values in inputs.items()}
    try:
        return np.broadcast_shapes(*set(shapes.values()))
    except ValueError:
        sizes = ", ".join(f"{name} has shape {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"the inputs cannot be paired: {sizes}") from None


def labelled(values: Any, axes: list[pd.Index]) -> Labelled:
    """`values` as a Series or a DataFrame with these `axes`."""
    return (pd.Series if len(axes) == 1 else pd.DataFrame)(np.asarray(values), *axes)
