"""A clean DataFrame of named columns from a table as people save it."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from spawnlib._checks import InputError
from spawnlib.readers.files import as_path
from spawnlib.readers.remarks import reading
from spawnlib.readers.tables.cells import TITLE_ROWS, Rows, body, guessed_code_page, readings, trim
from spawnlib.readers.tables.numbers import check_mark, decimal_mark, numbers

__all__ = ["read_table"]


def read_table(
    path: str | Path,
    columns: Sequence[str],
    *,
    optional: Sequence[str] = (),
    text: Sequence[str] = (),
    unique: Sequence[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read named columns from a CSV, TSV or xlsx file.

    The header is the first row that names every one of `columns`, in any letter case. Title
    rows, empty rows, rows that start with ``#`` and a space, stray spaces and other columns are
    ignored.

    Parameters
    ----------
    path : str or Path
        The file. In a workbook, the one sheet that has the columns is read.
    columns, optional : sequence of str
        Columns that must be there, and that may be. No cell of theirs may be empty, but an
        optional column with nothing in it counts as absent.
    text : sequence of str
        Those of the columns that hold names. The rest hold numbers.
    unique : sequence of str
        Columns whose values together may not repeat.
    decimal : {".", ","}, optional
        The decimal mark. It is needed only if the file leaves it open, as ``1,234`` does.
    encoding : str, optional
        The code page of a text file that is not Unicode. Without it, cp1252 is assumed, with a
        warning if that could affect a name.

    Returns
    -------
    DataFrame
        Indexed by ``line``, the place of each row in the file.

    Examples
    --------
    >>> from spawnlib.papers import data_path
    >>> read_table(data_path("lee2023", "biology.csv"), ["age", "m"]).m.head(3).tolist()
    [1.6, 0.386, 0.25]
    """
    path = as_path(path)
    check_mark(decimal)
    ways, guessed = readings(path, encoding)
    way, header = _find_header(path, ways, [_name(column) for column in columns])
    names = [name for name in (*columns, *optional) if _name(name) in header]
    for name in names:
        if header.count(_name(name)) > 1:
            raise InputError(f"{path}: the header has two columns {name!r}; keep one of them")
    width = max(place for place, name in enumerate(header) if name) + 1
    table = body(path, ways[way], width, way)[[header.index(_name(name)) for name in names]]
    table = table.set_axis(names, axis=1).astype(str)
    table = table.drop(columns=[n for n in optional if n in table and (table[n] == "").all()])
    if (empty := (table == "").stack()).any():
        line, name = empty.idxmax()
        raise InputError(f"{path}: line {line}: {name} is empty; fill it in or delete the row")
    numeric = [name for name in table if name not in text]
    mark = decimal_mark(path, table[numeric], way, decimal)
    for name in numeric:
        table[name] = numbers(path, table[name].str.removesuffix("+" * (name == "age")), mark)
    if guessed and not all(map(str.isascii, table.drop(columns=numeric).to_numpy().ravel())):
        with reading() as remarks:
            remarks.warn(guessed_code_page(path))
    keys = [name for name in unique if name in table]
    if keys and (repeated := table.duplicated(keys)).any():
        line = repeated.idxmax()
        first = (table[keys] == table.loc[line, keys]).all(axis=1).idxmax()
        what = ", ".join(f"{key} {table.at[line, key]}" for key in keys)
        raise InputError(f"{path}: line {line} duplicates line {first} ({what}); keep one of them")
    return table


def _name(cell: str) -> str:
    return re.sub(r"[ -]", "_", trim(cell).casefold())


def _find_header(path: Path, ways: dict[str, Rows], wanted: list[str]) -> tuple[str, list[str]]:
    """The reading that has the columns, left just past its header row."""
    found: dict[str, list[str]] = {}
    nearest: tuple[int, int, list[str]] = (0, 0, [])
    for way, rows in ways.items():
        for line, row in itertools.islice(rows, TITLE_ROWS):
            header = [_name(cell) for cell in row]
            count = sum(name in header for name in wanted)
            if count == len(wanted):
                found[way] = header
                break
            if count > nearest[0]:
                nearest = (count, line, header)
    if len(found) > 1 and all(way.startswith("sheet") for way in found):
        raise InputError(f"{path}: {' and '.join(found)} each have the columns; keep one of them")
    if found:
        # One named column is found under every delimiter if it stands alone: the first will do.
        way = next(iter(found))
        return way, found[way]
    count, line, header = nearest
    missing = ", ".join(repr(name) for name in wanted if name not in header)
    place = f"line {line}: the header has no column" if count else "no header row has the columns"
    raise InputError(f"{path}: {place} {missing}; the table needs {', '.join(wanted)}")
