"""Say what is left out of a stock's tables: with a warning, unless it cannot change a result."""

import re
from pathlib import Path

import pandas as pd

from spawnlib._labels.spelling import age_label
from spawnlib.readers.remarks import Remarks
from spawnlib.readers.tables import names
from spawnlib.readers.tables.layouts import Layout
from spawnlib.readers.tables.numbers import MISSING
from spawnlib.readers.tables.values import Options, few

# What follows from the schedules, or says how sure they are, whatever else its name has.
_DERIVED = re.compile(
    r"\b(?:sd|se|cv|ci|std\w*|var|variance|lo|hi|low|high|lower|upper|lwr|upr|biomass|samples?)\b"
)
_SUSPECT = re.compile(
    r"\b(?:spa?wn|prop|fec|egg|batch|female|male|sex|weight|wt\b|mort|matur|disc|land|retain"
    r"|retention|[fm]\b)"
)
_HARMLESS = re.compile(
    r"\b(?:len\w*|laa|size|sel\w*|catch\w*|yield|stock|[st]?s?b|z|n|numbers?|abundance|rec\w*"
    r"|cohort|class|index|survey|cpue|effort|id|row|line|date|notes?|comments?|source|page)\b"
)
_SEX_FILE = re.compile(r"\b(?:female|male|sex)")
_EGGS_FILE = re.compile(r"\b(?:fec|egg|batch|spawning fr)")
_DISCARDS_FILE = re.compile(r"\b(?:disc|retain|retention)")
_TO_USE = f"to use it, give it one of the names {', '.join(list(names.QUANTITIES)[:-1])}"
_SHARE_LANDED = {"landed_fraction", "landings_numbers", "discard_numbers"}


def of_columns(layout: Layout, others: dict[int, pd.Series], options: Options) -> None:
    """Name the columns `others`, which play no part."""
    harmless = []
    for place, column in others.items():
        heading = layout.header[place]
        ignored = f"{layout.source}: the column {heading or place + 1} is ignored"
        chose_rows = any(names.words(heading) == names.words(name) for name in options.where)
        if place in layout.known.values():
            if column.nunique() > 1:
                options.remarks.warn(
                    f"{ignored}, so every row is taken to apply to the whole stock"
                )
        elif place == layout.units or chose_rows or column.str.fullmatch(MISSING).all():
            continue
        elif _beside_labels(layout, place, column):
            options.remarks.warn(
                f"{ignored}, as its heading is not understood; if it is one more {layout.across}, "
                "head it with that number"
            )
        elif not _sums_up(layout, heading) and _may_matter(heading, column):
            options.remarks.warn(f"{ignored}; {_remedy(heading, bool(layout.across))}")
        else:
            harmless.append(heading or f"number {place + 1}, which has no name")
    if harmless:
        options.remarks.note(f"{layout.source}: columns ignored: {'; '.join(harmless)}")


def of_slots(layout: Layout, remarks: Remarks) -> None:
    """Name the slots that hold no quantity, in a table that has a column of their names."""
    values = layout.cells[layout.held[0]]
    filled = ~values.str.fullmatch(f"{MISSING}|0")
    slots = dict(list(values[filled].groupby(layout.cells[layout.known["slot"]], sort=False)))
    has_share = bool(_SHARE_LANDED & set(map(names.meaning, slots)))
    harmless = []
    for slot, column in slots.items():
        if names.meaning(slot) in names.QUANTITIES:
            continue
        # An FLStock's totals by year add nothing to its numbers at age.
        total = slot == "landings" or (slot == "discards" and has_share)
        if not total and _may_matter(slot, column):
            remarks.warn(f"{layout.source}: the slot {slot[:60]} is ignored; {_remedy(slot)}")
        else:
            harmless.append(slot)
    if harmless:
        remarks.note(f"{layout.source}: slots ignored: {few(harmless, 300)}")


def of_files(folder: Path, unused: list[Path], held: set[str], remarks: Remarks) -> None:
    """Name the files of a folder that give nothing. The others give the quantities `held`."""
    harmless = []
    for path in unused:
        text = " ".join(names.words(path.name))
        by_sex = _SEX_FILE.search(text) and not held & {"prop_female", "prop_male"}
        eggs = _EGGS_FILE.search(text) and names.OUTPUT not in held
        discards = _DISCARDS_FILE.search(text) and not held & _SHARE_LANDED
        if (by_sex or eggs or discards) and not _DERIVED.search(text):
            remedy = "if it is a table by age, say what it holds with --biology QUANTITY=FILE"
            remarks.warn(f"{path}: is not used; {names.question(text, path) or remedy}")
        else:
            harmless.append(path.relative_to(folder).as_posix())
    if harmless:
        remarks.note(f"{folder}: files not used: {few(harmless, 300)}")


def of_sheet(source: str, name: str, remarks: Remarks, by_age: bool) -> None:
    """Name a sheet that gives nothing, if it holds a table `by_age` or may bear on spawning."""
    text = " ".join(names.words(name))
    idle = _DERIVED.search(text) or _HARMLESS.search(text)
    if _SEX_FILE.search(text) or _EGGS_FILE.search(text) or (by_age and not idle):
        remarks.warn(f"{source}: is not used; {_remedy(name)}")
    elif by_age:
        remarks.note(f"{source}: is not used")


def _may_matter(name: str, column: pd.Series) -> bool:
    """By its name; or else if it holds measurements, under a name that is not known to be idle."""
    text = " ".join(names.words(name))
    if _DERIVED.search(text):
        return False
    if _SUSPECT.search(text):
        return True
    numbers = pd.to_numeric(column.str.rstrip(" %").str.replace(",", "."), errors="coerce").dropna()
    whole = (numbers % 1 == 0).all()
    # One whole number is the label of a run, and those that only rise count the rows.
    label = whole and (numbers.nunique() == 1 or (not text.strip("x") and numbers.is_unique))
    return not (numbers.empty or label or _HARMLESS.search(text))


def _remedy(name: str, wide: bool = False) -> str:
    if wide:
        return "to use it, give it as a table of its own, with --biology QUANTITY=FILE"
    return names.question(name) or _TO_USE


def _sums_up(layout: Layout, heading: str) -> bool:
    """Whether a column beside ages or years is their total or mean."""
    total = re.fullmatch(names.TOTALS, heading[:100]) or age_label(heading)
    return bool(layout.across and total)


def _beside_labels(layout: Layout, place: int, column: pd.Series) -> bool:
    """Whether a column of numbers adjoins the ages or years, and is not called a total."""
    adjoins = place + 1 in layout.labels or place - 1 in layout.labels
    numeric = column.str.match(r"[\d.,]+(?:e|$)").any()
    return bool(adjoins and numeric and not _sums_up(layout, layout.header[place]))
