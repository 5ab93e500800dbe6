"""A clean DataFrame from a table as people save it."""

import itertools
import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from spawnlib._checks import InputError
from spawnlib.readers.cells import MOST_CELLS, Rows, readings, too_many_cells

__all__ = ["read_table"]

_TITLE_ROWS = 100
# The true minus sign, and the full-width digits and signs of East Asian keyboards.
_ASCII = {0x2212: ord("-")} | {code: code - 0xFEE0 for code in range(0xFF0B, 0xFF1A)}
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{}]\d{{3}})+"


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
    path = Path(path)
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ','; got {decimal!r}")
    ways, guessed = readings(path, encoding)
    way, header = _find_header(path, ways, [_name(column) for column in columns])
    names = [name for name in (*columns, *optional) if _name(name) in header]
    table = _body(path, ways[way], header, names)
    table = table.drop(columns=[n for n in optional if n in table and (table[n] == "").all()])
    if (empty := (table == "").stack()).any():
        line, name = empty.idxmax()
        raise InputError(f"{path}: line {line}: {name} is empty; fill it in or delete the row")
    numeric = [name for name in table if name not in text]
    mark = decimal or _decimal_mark(path, table[numeric], way)
    for name in numeric:
        table[name] = _numbers(path, table[name], mark)
    if guessed and not all(map(str.isascii, table.drop(columns=numeric).to_numpy().ravel())):
        warnings.warn(
            f"{path}: is not Unicode, so its names were read as Western European (cp1252); if "
            "they look wrong, give the encoding (--encoding)",
            stacklevel=2,
        )
    keys = [name for name in unique if name in table]
    if keys and (repeated := table.duplicated(keys)).any():
        line = repeated.idxmax()
        first = (table[keys] == table.loc[line, keys]).all(axis=1).idxmax()
        what = ", ".join(f"{key} {table.at[line, key]}" for key in keys)
        raise InputError(f"{path}: line {line} duplicates line {first} ({what}); keep one of them")
    return table


def _trim(cell: str) -> str:
    return " ".join(cell.replace("\ufeff", "").replace("\u200b", "").split())


def _name(cell: str) -> str:
    return re.sub(r"[ -]", "_", _trim(cell).casefold())


def _find_header(path: Path, ways: dict[str, Rows], wanted: list[str]) -> tuple[str, list[str]]:
    """The reading that has the columns, left just past its header row."""
    found: dict[str, list[str]] = {}
    nearest: tuple[int, int, list[str]] = (0, 0, [])
    for way, rows in ways.items():
        for line, row in itertools.islice(rows, _TITLE_ROWS):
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


def _body(path: Path, rows: Rows, header: list[str], names: list[str]) -> pd.DataFrame:
    for name in names:
        if header.count(_name(name)) > 1:
            raise InputError(f"{path}: the header has two columns {name!r}; keep one of them")
    places = [header.index(_name(name)) for name in names]
    width = max(place for place, name in enumerate(header) if name) + 1
    body, cells = {}, 0
    for line, row in rows:
        cells += max(len(row), 1)
        if cells > MOST_CELLS:
            raise too_many_cells(path)
        if not "".join(row).strip(" \t\xa0\x1a") or row[0].lstrip().startswith("# "):
            continue
        if "".join(row[width:]).strip():
            raise InputError(
                f"{path}: line {line} has more cells than the header; if a comma is the decimal "
                "mark or part of a name, put the cell in quotes or separate with semicolons"
            )
        body[line] = [_trim(row[place]) if place < len(row) else "" for place in places]
    if not body:
        raise InputError(f"{path}: has a header but no rows; check that it was saved whole")
    return pd.DataFrame(list(body.values()), pd.Index(body, name="line"), names)


def _decimal_mark(path: Path, table: pd.DataFrame, way: str) -> str:
    """The mark that the file's own numbers prove. ``1,234`` alone proves nothing."""
    cells = table.stack().drop_duplicates().astype(str)
    last = cells.str.extract(r"([.,])[^.,]*$")[0].dropna()
    cells = cells[last.index]
    either = cells.str.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
    grouped = cells.str.fullmatch(f"{_GROUPED.format('.')}|{_GROUPED.format(',')}")
    proof = last.where(~grouped, last.map({".": ",", ",": "."}))[~either].drop_duplicates()
    if len(proof) > 1:
        first, second = (f"line {place[0]} has {cells[place]!r}" for place in proof.index)
        raise InputError(f"{path}: {first} but {second}; use one decimal mark throughout")
    if len(proof):
        return str(proof.iloc[0])
    doubtful = cells[(last == ",") | (way == ";")]
    if len(doubtful):
        raise InputError(
            f"{path}: line {doubtful.index[0][0]}: {doubtful.iloc[0]!r} could be a decimal or "
            "thousands; give the decimal mark (--decimal)"
        )
    return "."


def _numbers(path: Path, cells: pd.Series, mark: str) -> pd.Series:
    separators = " '\u2019" + {".": ",", ",": "."}[mark]
    clean = cells.str.translate(_ASCII)
    grouped = clean.str.fullmatch(_GROUPED.format(separators) + rf"(?:[{mark}]\d*)?")
    clean = clean.where(~grouped, clean.str.replace(f"[{separators}]", "", regex=True))
    if cells.name == "age":
        clean = clean.str.removesuffix("+")  # a plus group, as in 20+
    values = pd.to_numeric(clean.str.replace(mark, "."), errors="coerce")
    if (bad := ~np.isfinite(values)).any():
        line = bad.idxmax()
        raise InputError(
            f"{path}: line {line}: {cells.name} is {cells[line][:40]!r}, which is not a number; "
            "correct it or delete the row"
        )
    return values
