"""Rows of text from a CSV, TSV or xlsx file, however it was saved."""

import codecs
import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import pandas as pd

from spawnlib._checks import InputError
from spawnlib.readers.files import HEAD, MIB, read_bytes, too_large
from spawnlib.readers.other_kinds import refuse_binary

LIMIT = 128 * MIB
MOST_CELLS = 10_000_000
TITLE_ROWS = 100
ONE_TABLE = (
    "a file or sheet must hold one table, so give each its own, named for what it holds (fatage, "
    "natmort, maturity, wstock)"
)
Rows = Iterator[tuple[int, list[str]]]
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def readings(path: Path, encoding: str | None) -> tuple[dict[str, Rows], bool]:
    """Each way to split the file into numbered rows, and whether its code page was a guess.

    The keys are delimiters, or ``sheet NAME`` for a workbook. Rows are produced on demand.
    """
    content = read_bytes(path, LIMIT)
    refuse_binary(path, content[:HEAD])
    if content[:4] == b"PK\x03\x04":
        return _sheets(path, content), False
    text, guessed = _decode(path, content, encoding)
    if "\0" in text:
        raise InputError(f"{path}: is not text or xlsx; save the table as CSV")
    if max(map(text.count, ",;\t")) + text.count("\n") > MOST_CELLS:
        raise _too_many_cells(path)
    return {mark: _split(path, text, mark) for mark in ",;\t| "}, guessed


def trim(cell: str) -> str:
    """A cell without stray or invisible spaces."""
    return " ".join(cell.replace("\ufeff", "").replace("\u200b", "").split())


def body(source: str | Path, rows: Rows, width: int, way: str) -> pd.DataFrame:
    """The rows under a header of `width` cells, as text, indexed by ``line``.

    `way` is the key of `readings` that they came from.
    """
    kept, cells, trimmed = {}, 0, cache(trim)  # years, ages and fleets repeat
    for line, row in rows:
        cells += max(len(row), width)
        if cells > MOST_CELLS:
            raise _too_many_cells(source)
        if is_blank(row):
            continue
        if "".join(row[width:]).strip():
            raise InputError(f"{source}: line {line} has {_surplus(row[width], way)}")
        kept[line] = [*map(trimmed, row[:width])] + [""] * (width - len(row))
    if not kept:
        raise InputError(f"{source}: has a header but no rows; check that it was saved whole")
    return pd.DataFrame(list(kept.values()), pd.Index(kept, name="line"), dtype=object)


def _surplus(first: str, way: str) -> str:
    """What to do about cells past the header's last, of which this is the `first`."""
    if way.startswith("sheet") or not first.strip():
        return f"more cells than the header; delete them if they are notes; otherwise {ONE_TABLE}"
    mark = {" ": "a space", "\t": "a tab"}.get(way, f"'{way}'")
    return (
        f"more cells than the header; put a name that holds {mark} in quotes"
        + (", and write a decimal comma as a point" if way == "," else "")
        + f"; otherwise {ONE_TABLE}"
    )


def is_blank(row: list[str]) -> bool:
    """Whether the row is empty or a comment."""
    return not "".join(row).strip(" \t\xa0\x1a") or row[0].lstrip().startswith("# ")


def guessed_code_page(source: str | Path) -> str:
    """The warning for names outside ASCII in a file that is not Unicode."""
    return (
        f"{source}: is not Unicode, so its names were read as Western European (cp1252); if "
        "they look wrong, give the encoding (--encoding)"
    )


def _too_many_cells(path: str | Path) -> InputError:
    return InputError(f"{path}: is over the limit of {MOST_CELLS:,} cells; split it by year")


def _decode(path: Path, content: bytes, encoding: str | None) -> tuple[str, bool]:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if not marked and content[:200].count(0) > len(content[:200]) // 3:
        marked = "utf-16-be" if content[0] == 0 else "utf-16-le"
    if encoding and not (marked or content.isascii()):  # a stock's files need not share a code page
        with suppress(UnicodeDecodeError):
            return content.decode("utf-8"), False
    try:
        return content.decode(marked or encoding or "utf-8"), False
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try cp1252, cp932 or utf-8") from None
    except UnicodeDecodeError as error:
        if marked or encoding:
            raise InputError(
                f"{path}: byte {error.start} is not {marked or encoding}; save it again as UTF-8"
            ) from None
    try:
        return content.decode("cp1252"), True
    except UnicodeDecodeError:
        return content.decode("latin-1"), True


def _split(path: Path, text: str, delimiter: str) -> Rows:
    if delimiter == " ":
        text = text.replace("\t", " ").replace("\xa0", " ")
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise InputError(f"{path}: line {reader.line_num}: {error}; check the quotes") from None


def _sheets(path: Path, content: bytes) -> dict[str, Rows]:
    import openpyxl  # slow to import, and most tables are text

    damaged = InputError(f"{path}: is not a whole xlsx workbook; save it again as .xlsx or CSV")
    # A damaged workbook surfaces as any of a dozen errors from zip, XML and openpyxl.
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which do not matter here
            fits = sum(member.file_size for member in archive.infolist()) <= LIMIT
            book = fits and openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True
            )
    except Exception:
        raise damaged from None
    if not book:
        raise too_large(path, LIMIT)

    def rows(name: str) -> Rows:
        try:
            book[name].reset_dimensions()  # some programs write the wrong size
            for number, row in enumerate(book[name].iter_rows(values_only=True), start=1):
                yield number, [_text(value) for value in row]
        except Exception:
            raise damaged from None

    return {f"sheet {sheet.title}": rows(sheet.title) for sheet in book.worksheets}


def _text(value: object) -> str:
    """A cell as text. A true number gets an exponent, so that its point cannot be misread."""
    if isinstance(value, float) and not value.is_integer():
        return repr(value) if "e" in repr(value) else f"{value!r}e0"
    return "" if value is None else str(value)
