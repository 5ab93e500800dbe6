"""Computed tables, and a paper's tables with the reproduced values beside the printed ones."""

import itertools
import json
import numbers
import re
from collections.abc import Mapping
from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

import pandas as pd

from spawnlib._checks import InputError, require_columns
from spawnlib.papers.verdicts import BOUNDS, SOURCES
from spawnlib.teaching.display import building_book, publish
from spawnlib.teaching.table_model import OUTCOMES, Cell, Table, notebook_html

_COLUMN_WIDTH = 92  # characters of a table that fit across the page


def show(
    table: pd.DataFrame | pd.Series, digits: int | Mapping[Any, int] = 3, caption: str = ""
) -> None:
    """Show a table, with floats to `digits` places: one number, or a number by column.

    The book numbers a table that has a `caption`. Columns may have two levels.
    """
    _display(plain_table(table, digits, caption))


def show_ledger(
    rows: pd.DataFrame,
    caption: str,
    printed: pd.DataFrame | None = None,
    extra_digits: int = 0,
    against: str = "the paper",
) -> None:
    """Show ledger rows with the printed value beside ours, and the verdict as a tint and a mark.

    Parameters
    ----------
    rows : DataFrame
        Rows of the ledger. The added columns ``row`` and ``column`` give each its place in the
        paper's table. Without them the rows are listed, each under its ``label`` or ``cell``,
        and those of mere arithmetic last.
    caption : str
        Plain text.
    printed : DataFrame, optional
        The paper's whole table as text. It gives the headings and their order, and the cells
        that have no ledger row.
    extra_digits : int
        How many more decimals our values get than the printed ones.
    against : str
        Who printed the values, for the key.
    """
    _display(ledger_table(rows, caption, printed, extra_digits, against))


def _display(table: Table) -> None:
    if building_book():
        publish({"text/markdown": f"```{{computed-table}}\n{json.dumps(asdict(table))}\n```"})
    else:
        publish({"text/html": notebook_html(table)})


def _number(value: float, places: int) -> str:
    steady = float(f"{value:.10g}")  # so that the last bits, which vary by processor, break no tie
    return f"{round(steady, places) + 0.0:.{max(places, 0)}f}".replace("-", "−")


def _text(value: object) -> str:
    return re.sub(r"^-(?=\d)", "−", " ".join(str(value).split()))


def plain_table(
    table: pd.DataFrame | pd.Series, digits: int | Mapping[Any, int], caption: str
) -> Table:
    """The cells of `show`."""
    frame = table.to_frame(table.name or "value") if isinstance(table, pd.Series) else table

    def cell(value: Any, column: Any, numeric: bool) -> Cell:
        if pd.isna(value) or value == "":
            return Cell("–", numeric)
        if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
            places = digits if isinstance(digits, int) else digits.get(column, 3)
            return Cell(_number(float(value), places), numeric)
        return Cell(_text(value), numeric)

    columns = []
    for name, values in frame.items():
        numeric = all(re.match(r"[-−+<>(]?\.?\d[^a-df-z]*$|$", str(v)) for v in values.dropna())
        columns.append([cell(value, name, numeric) for value in values])
    return _laid_out(frame, [list(row) for row in zip(*columns)], caption)


def _laid_out(frame: pd.DataFrame, body: list[list[Cell]], caption: str) -> Table:
    """`body` under the column headings of `frame`, and beside its row labels."""
    index, levels = frame.index, frame.columns.nlevels
    stubs = index.nlevels * (any(index.names) or not pd.api.types.is_integer_dtype(index))
    labels = [label if index.nlevels > 1 else (label,) for label in index]
    names = [name if levels > 1 else (name,) for name in frame.columns]
    numeric = [cell.numeric for cell in body[0]] if body else [False] * len(names)
    head = []
    for level in range(1, levels):
        runs = itertools.groupby(name[:level] for name in names)
        spans = [Cell(_text(name[-1]), span=len(list(run))) for name, run in runs]
        head.append([Cell("")] * stubs + spans)
    corner = [Cell(_text(name or "")) for name in index.names[:stubs]]
    head.append(corner + [Cell(_text(name[-1]), right) for name, right in zip(names, numeric)])
    rows = [[Cell(_text(x)) for x in label[:stubs]] + row for label, row in zip(labels, body)]
    return Table(caption, head, rows, stubs)


def reproduced_text(row: Any, extra_digits: int = 0) -> str:
    """A ledger row's reproduced value, to the decimals and in the notation of the printed one."""
    if pd.isna(row.reproduced):
        return ""
    first = re.split(r"(?<=\d)-", row.published.lstrip("<>"))[0]
    places = extra_digits - int(Decimal(first).as_tuple().exponent)
    places = 3 if row.published.startswith(BOUNDS) else places
    if not round(row.reproduced, places) and 1e-12 < abs(row.reproduced) < abs(float(first)) / 10:
        return f"{row.reproduced:.1g}".replace("-", "−")  # rounding would hide all of it
    return _number(row.reproduced, places)


def printed_text(published: str) -> str:
    """A printed value without the exponent that only records its precision: 1.9e2 is 190."""
    if not re.fullmatch(r"[\d.e+-]+", published):  # an unavailable result may be put in words
        return published
    ends = re.split(r"(?<=\d)-", published)
    return "–".join(_text(f"{Decimal(end):f}") for end in ends)


def outcome_of(row: Any) -> str:
    """How a ledger row is shown: by its verdict, unless it is of a kind that is never counted."""
    if row.basis == "arithmetic":
        return "mismatch" if row.verdict == "differs" else "arithmetic"
    return "calibration" if row.basis == "calibration" else row.verdict


def arithmetic_last(rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` in their order, but with those of mere arithmetic together at the end."""
    return rows.sort_values("basis", key=lambda basis: basis == "arithmetic", kind="stable")


def compared(row: Any, extra_digits: int = 0) -> Cell:
    """A ledger row as a cell."""
    outcome = outcome_of(row)
    basis = f", {SOURCES[row.basis]}" if row.basis in SOURCES else ""
    meaning = row.note or f"Our value {OUTCOMES[row.verdict][2]}."
    return Cell(
        printed_text(row.published),
        numeric=True,
        ours=reproduced_text(row, extra_digits),
        outcome=outcome,
        stand_in=row.basis == "stand-in",
        note=f"{outcome.capitalize()}{basis}. {meaning}",
    )


def ledger_table(
    rows: pd.DataFrame, caption: str, printed: pd.DataFrame | None, extra_digits: int, against: str
) -> Table:
    """The cells of `show_ledger`."""
    if rows.empty:
        raise InputError("rows is empty")
    placed = "row" in rows or "column" in rows
    rows = rows if placed else arithmetic_last(rows)
    cells = [compared(row, extra_digits) for row in rows.itertuples()]
    if placed:
        require_columns("rows", rows, ["row", "column"])
        table = _in_place(list(zip(rows["row"], rows["column"])), cells, printed, caption)
    else:
        names = pd.Index(rows.get("label", rows.cell).fillna(rows.cell), name="Result")
        frame = pd.DataFrame(index=names, columns=["Printed and reproduced", "Basis"])
        body = [[cell, Cell(basis or "–")] for cell, basis in zip(cells, rows.basis)]
        table = _laid_out(frame, body, caption)
    bases = [name for name in SOURCES if (rows.basis == name).any()]
    key = f"Bold values are printed by {against}."
    if bases:
        sources = [SOURCES[b] + " (in italics)" * (b == "stand-in") for b in bases]
        key += f" Ours follow them, computed {' or '.join(sources)}."
    elif (rows.basis == "arithmetic").any():
        key += " Ours follow them."
    if rows.published.str.startswith(BOUNDS).any():
        key += " A bound is how we write a direction, and is exact if ours is on that side of it."
    widths = [
        max(len(cell.text) + len(cell.ours) + (5 if cell.outcome else 2) for cell in column)
        for column in zip(*table.body)
    ]
    stacked = sum(min(width, 26) for width in widths) > _COLUMN_WIDTH
    outcomes = [name for name in OUTCOMES if any(cell.outcome == name for cell in cells)]
    return replace(table, key=key, outcomes=outcomes, stacked=stacked)


def _in_place(
    places: list[tuple[Any, Any]], cells: list[Cell], printed: pd.DataFrame | None, caption: str
) -> Table:
    if printed is None:
        index, columns = (pd.Index(list(dict.fromkeys(labels))) for labels in zip(*places))
        printed = pd.DataFrame("", index, columns).rename_axis([" "] * index.nlevels)
    found: dict[tuple[Any, Any], Cell] = {}
    for place, cell in zip(places, cells):
        if place in found:
            raise InputError(f"two ledger rows are in the row and column {place}")
        if place[0] not in list(printed.index) or place[1] not in list(printed.columns):
            raise InputError(f"printed has no row and column {place}")
        found[place] = cell
    plain = plain_table(printed, 3, caption)
    body = [
        [
            found.get((row, column), cell)
            for column, cell in zip(printed.columns, line[plain.stubs :])
        ]
        for row, line in zip(printed.index, plain.body)
    ]
    return _laid_out(printed, body, caption)
