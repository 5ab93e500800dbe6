"""Choose the rows and columns of a table that hold a quantity, and say what is left out."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from spawnlib._checks import InputError
from spawnlib._labels.spelling import age_label, is_plus_label, year_label
from spawnlib.readers.tables import names, unused
from spawnlib.readers.tables.cells import ONE_TABLE, guessed_code_page
from spawnlib.readers.tables.layouts import Layout
from spawnlib.readers.tables.numbers import decimal_mark, numbers
from spawnlib.readers.tables.values import Options, Values, checked_values, few, labelled

_WHOLE = r"(?i:all(?: \w+)?|total|sum|combined|both|unique|annual)"
_NUMBER = r"[-+]?[\d.,]*\d[\d.,e+%-]*"
_AGE_UNITS = {"quarter": 4, "qtr": 4, "month": 12}


def read_values(
    layout: Layout, column: str, quantity: str, options: Options, guessed: bool, hints: list[str]
) -> Values:
    """`quantity`, from the column, or the slot, that means `column`.

    `hints` are the table's name and title, which say what a column ``value`` holds.
    """
    source, known = layout.source, dict(layout.known)
    if "step" in known:
        known["season"] = known.pop("step")
    cells = layout.cells
    if "slot" in known:
        slots = cells[known["slot"]]
        cells = cells[slots.isin([s for s in slots.unique() if names.meaning(s) == column])]
        unused.of_slots(layout, options.remarks)
    cells, units = _data_rows(layout, _wanted_rows(layout, cells, options), options)
    keys = {key: known[key] for key in names.KEYS if key in known}
    for key in keys.keys() - {"age"}:
        labels = cells[keys[key]].unique()
        if len(labels) == 1 and re.fullmatch(f"{_WHOLE}?", labels[0]):
            del keys[key]
    places = layout.labels or [known.get(column, known.get("value", -1))]
    cells = _whole_stock(layout, cells, options)
    spare = [known[name] for name in ("area", "sex") if name in known] + layout.unknown
    others = {place: cells[place] for place in spare}
    grid, rows = cells.to_numpy(), np.arange(len(cells)).repeat(len(places))  # one for each value
    text = pd.Series(grid[:, places].ravel(), cells.index[rows], dtype=object, name=quantity)
    naming = [place for place in (known.get("slot"), layout.units) if place is not None]
    called = (units[places[0]], *np.unique(grid[:, naming]))
    called += tuple(hints) if column == "value" else ()
    columns = {key: grid[rows, place] for key, place in keys.items()}
    if layout.across:
        columns[layout.across] = [layout.header[place] for place in places] * len(cells)
    value = _numbers(layout, cells, text, called, options).to_numpy()
    table = pd.DataFrame(columns | {"row": rows, "value": value, "text": text.array}, text.index)
    if guessed and "fleet" in table and not "".join(table.fleet.unique()).isascii():
        options.remarks.warn(guessed_code_page(source))
    table = labelled(source, table, options.remarks)
    _refuse_repeats(layout, table, others, quantity)
    unused.of_columns(layout, others, options)
    age_unit = units[known["age"]] if "age" in known else ""
    steps = next((n for unit, n in _AGE_UNITS.items() if unit in age_unit), None)
    per_step = "season" in table and bool({"step", "slot"} & layout.known.keys())
    del table["row"]
    values = Values(quantity, source, table, every_age=bool(layout.across))
    return checked_values(replace(values, per_step=per_step, ages_per_year=steps, called=called))


def _wanted_rows(layout: Layout, cells: pd.DataFrame, options: Options) -> pd.DataFrame:
    for name, wanted in options.where.items():
        for place, heading in enumerate(layout.header):
            alike = names.meaning(name) and layout.known.get(names.meaning(name) or "") == place
            if alike or names.words(heading) == names.words(name):
                keep = cells[place].str.casefold() == str(wanted).strip().casefold()
                # In an FLStock, a slot with one iteration serves for them all.
                serves = "1" if heading == "iter" and "slot" in layout.known else _WHOLE
                if not keep.any() and not cells[place].str.fullmatch(serves).all():
                    raise InputError(
                        f"{layout.source}: no row has {heading} {wanted}; it has "
                        f"{few(cells[place].unique())}"
                    )
                if keep.any():
                    options.remarks.note(
                        f"{layout.source}: only the rows with {heading} {wanted} are used"
                    )
                    cells = cells[keep]
                options.filtered.add(name)
    return cells


def _data_rows(
    layout: Layout, cells: pd.DataFrame, options: Options
) -> tuple[pd.DataFrame, list[str]]:
    """The rows but for units, totals and footnotes, and each column's heading with its unit."""
    units, skipped = [heading.casefold() for heading in layout.header], {}
    odd = _lack_a_year_or_age(layout, cells)
    for line, row in zip(cells.index[odd], cells[odd].to_numpy().tolist() if odd.any() else []):
        is_first = line == cells.index[0]
        if not is_first and _heads_another_table(layout, row):
            raise InputError(f"{layout.source}: another table starts at line {line}; {ONE_TABLE}")
        if is_first and _has_no_numbers(layout, row):
            units = [f"{heading} {unit.casefold()}" for heading, unit in zip(units, row)]
        if (called := _called_if_no_data(layout, row)) is not None:
            skipped[line] = called
    if not skipped:
        return cells, units
    if len(skipped) == len(cells):
        raise InputError(f"{layout.source}: has a header but no rows of numbers under it")
    options.remarks.note(
        f"{layout.source}: skipped as units, totals or notes: line {few(list(skipped))} "
        f"({few(list(dict.fromkeys(skipped.values())))})"
    )
    return cells.drop(index=list(skipped)), units


def _year_and_age_columns(layout: Layout) -> list[int]:
    return [layout.known[key] for key in ("year", "age") if key in layout.known]


def _lack_a_year_or_age(layout: Layout, cells: pd.DataFrame) -> np.ndarray:
    """For each row, whether it has something else where its year or its age should be."""
    lacking = np.zeros(len(cells), bool)
    for place in _year_and_age_columns(layout):
        texts = cells[place].unique()
        labels = [x for x in texts if year_label(x) or age_label(x) or is_plus_label(x)]
        if len(labels) < len(texts):
            lacking |= ~cells[place].isin(labels).to_numpy()
    return lacking


def _has_no_numbers(layout: Layout, row: list[str]) -> bool:
    return not any(re.fullmatch(_NUMBER, row[place]) for place in layout.held)


def _called_if_no_data(layout: Layout, row: list[str]) -> str | None:
    """What a row of units, totals or notes calls itself. None for data with a faulty label."""
    stubs = [cell for place, cell in enumerate(row) if place not in layout.held]
    totals = [cell for cell in stubs if re.fullmatch(names.TOTALS, cell[:100])]
    labels = [row[place] for place in _year_and_age_columns(layout)]
    if row == layout.header or _has_no_numbers(layout, row) or (totals and not all(labels)):
        return next(filter(None, totals + row), "")
    return next((label for label in labels if label in totals), None)


def _heads_another_table(layout: Layout, row: list[str]) -> bool:
    """Whether a row is a header, other than this table's own at the top of a new page."""
    if list(map(names.words, row)) == list(map(names.words, layout.header)):
        return False
    meanings = set(map(names.meaning, row))
    if meanings & {"age", "year"} and sum(map(bool, row)) > 1:
        labels = [cell for cell in row if age_label(cell) or year_label(cell)]
        return len(labels) > 1 or bool(meanings & names.QUANTITIES.keys())
    if meanings & {*names.VITAL[1:]} and any(cell[:1].isdigit() for cell in row):
        return bool(layout.across)  # a schedule in one row, under its name
    return len(layout.labels) > 1 and all(row[p] == layout.header[p] for p in layout.labels)


def _whole_stock(layout: Layout, cells: pd.DataFrame, options: Options) -> pd.DataFrame:
    """The rows for all areas or sexes together, and none that add up the seasons."""
    for name in ("area", "sex", "season", "step"):
        if name in layout.known:
            column, heading = cells[layout.known[name]], layout.header[layout.known[name]]
            whole = column.str.fullmatch(_WHOLE)
            if whole.any() and not whole.all():
                keep = whole if name in ("area", "sex") else ~whole
                used = (
                    f"{layout.source}: the rows with {heading} {few(column[keep].unique())} are "
                    f"used, and not those with {few(column[~keep].unique())}"
                )
                if name == "sex":  # spawning usually follows the females' own biology
                    remedy = _remedy(layout, layout.known[name], column, "")
                    options.remarks.warn(f"{used}; for the spawning of females, {remedy}")
                else:
                    options.remarks.note(used)
                cells = cells[keep]
    return cells


def _numbers(
    layout: Layout, cells: pd.DataFrame, text: pd.Series, called: tuple[str, ...], options: Options
) -> pd.Series:
    mark = decimal_mark(layout.source, cells[layout.held], layout.way, options.decimal)
    if text.name not in names.PROPORTIONS and not any(map(names.is_harvest_rate, called)):
        return numbers(layout.source, text, mark, missing=True)
    values = numbers(layout.source, text.str.rstrip(" %"), mark, missing=True)
    headed = bool(re.search("%|perc|pct", " ".join(called).casefold())) and values.max() > 1
    return values / np.where(headed | text.str.endswith("%"), 100, 1)


def _refuse_repeats(
    layout: Layout, table: pd.DataFrame, others: dict[int, pd.Series], quantity: str
) -> None:
    keys = [key for key in names.KEYS if key in table]
    if not (repeated := table.duplicated(keys).to_numpy()).any():
        return
    again = table.iloc[repeated.argmax()]
    first = table[(table[keys] == again[keys]).all(axis=1).to_numpy()].iloc[0]
    what = ", ".join(f"{key} {again[key]}" for key in keys)
    if again.row == first.row:
        raise InputError(
            f"{layout.source}: the header has two columns for {what}; {ONE_TABLE}; if it is one, "
            "relabel the column"
        )
    if (headers := (layout.cells == layout.header).all(axis=1)).any():
        line = headers.idxmax()
        raise InputError(f"{layout.source}: another table starts at line {line}; {ONE_TABLE}")
    for place, column in others.items():
        heading = layout.header[place]
        apart = column.iloc[again.row] != column.iloc[first.row]
        # A column that differs on every row, such as a row number, is no key.
        if heading and apart and (place in layout.known.values() or column.duplicated().any()):
            raise InputError(
                f"{layout.source}: has rows for each {heading} ({few(column.unique())}), which "
                f"cannot be added up; {_remedy(layout, place, column, quantity)}"
            )
    problem = f" duplicates line {first.name} ({what})"
    both = layout.cells.loc[[first.name, again.name]]
    if "fleet" in keys and both[layout.known["fleet"]].nunique() > 1:
        problem = ": fleets are matched whatever their case, so an earlier line has the same cell"
    raise InputError(
        f"{layout.source}: line {again.name}{problem}; correct the labels, or add the column "
        "that tells them apart"
    )


def _remedy(layout: Layout, place: int, labels: pd.Series, quantity: str) -> str:
    """How to make one stock of a table that has rows for each of `labels`."""
    heading, females = layout.header[place], labels[labels.str.fullmatch(r"(?i)f|fem(?:ales?)?")]
    by_sex = place == layout.known.get("sex") or len(females)
    label = females.iloc[0] if len(females) else "LABEL" if by_sex else labels.iloc[0]
    option = f"{heading}={label}"
    choose = f'--where "{option}"' if " " in option else f"--where {option}"
    if by_sex:
        return f"choose the females' rows, as in {choose}"
    if place == layout.known.get("area"):
        return (
            f"add rows with {heading} 'all' for the whole stock (the mean weighted by numbers at "
            f"age), or treat one as a stock of its own with {choose}"
        )
    may_be_fleets = quantity not in names.VITAL[1:] and not {"fleet", "slot"} & layout.known.keys()
    return (
        f"choose one, as in {choose}"
        + ", or if they are fleets name the column fleet" * may_be_fleets
    )
