"""A `Stock` from a table of F at age and a table of biology."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from spawnlib._checks import InputError, listing, positive
from spawnlib.readers.assessment import Assessment
from spawnlib.readers.tables import read_table
from spawnlib.stock import Stock

__all__ = ["read_stock"]

_MOST_CELLS = 50_000_000
_PRODUCT = "fecundity_x_maturity"


def read_stock(
    f_table: str | Path,
    biology_table: str | Path,
    *,
    spawning_time: float = 0.0,
    season_lengths: Sequence[float] | None = None,
    plus_group: bool = True,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Assessment:
    """Read a stock from two CSV, TSV or xlsx tables.

    Parameters
    ----------
    f_table : str or Path
        Columns ``year``, ``age`` and ``f``, and optionally ``season`` (from 1) and ``fleet``.
        ``f`` is a rate per year, even within a season. A row that is left out means 0.
    biology_table : str or Path
        Columns ``age`` and ``m``, and either ``fecundity_x_maturity`` or both ``maturity`` and
        ``weight_kg``. Yield needs ``weight_kg``.
    spawning_time, plus_group
        As in `Stock`.
    season_lengths : sequence of float, optional
        In any unit, such as months. By default the seasons are equal, and the highest season
        in the table is the last.
    decimal, encoding
        As in `read_table`.

    Examples
    --------
    >>> from spawnlib.papers import data_path
    >>> folder = data_path("lee2023")
    >>> read_stock(folder / "f_at_age.csv", folder / "biology.csv", spawning_time=0.75).stock
    <Stock: ages 0-20+, 38 years, 4 seasons, 25 fleets, 1 morph, 1 area>
    """
    biology = _biology(biology_table, decimal, encoding)
    keys = ["year", "season", "fleet", "age"]
    table = read_table(
        f_table,
        ["year", "age", "f"],
        optional=["season", "fleet"],
        text=["fleet"],
        unique=keys,
        decimal=decimal,
        encoding=encoding,
    )
    table = table.assign(season=table.get("season", 1), fleet=_fleets(table))
    _demand(f_table, table.f, table.f >= 0, "a rate cannot be negative")
    _demand(f_table, table.year, table.year.isin(range(10_000)), "give a whole year")
    ages = listing(biology.age)
    _demand(f_table, table.age, table.age.isin(biology.age), f"{biology_table} has ages {ages}")
    most = 366 if season_lengths is None else len(season_lengths)
    _demand(
        f_table, table.season, table.season.isin(range(1, most + 1)), f"seasons are 1 to {most}"
    )
    _demand(f_table, table.fleet, ~table.duplicated(keys), "an earlier line has the same cell")

    lengths = (
        np.ones(int(table.season.max()))
        if season_lengths is None
        else positive("season_lengths", season_lengths)
    )
    years, year = np.unique(table.year.to_numpy(int), return_inverse=True)
    fleet, fleets = pd.factorize(table.fleet, sort=True)
    shape = (len(fleets), len(lengths), len(years), len(biology))
    if np.prod(shape, dtype=float) > _MOST_CELLS:
        raise InputError(
            f"{f_table}: fleets x seasons x years x ages is {shape}, over the limit of "
            f"{_MOST_CELLS:,} cells; check the fleet and season columns"
        )
    rates = np.zeros(shape)
    age = table.age.to_numpy(int) - biology.age.iloc[0]
    rates[fleet, table.season.to_numpy(int) - 1, year, age] = table.f
    stock = Stock(
        ages=biology.age,
        years=years.tolist(),
        season_lengths=(lengths / lengths.sum()).tolist(),
        natural_mortality=biology.m,
        spawning_output=biology[_PRODUCT],
        weight=biology.get("weight_kg"),
        fishing_mortality=dict(zip(fleets.tolist(), rates)),
        spawning_time=spawning_time,
        plus_group=plus_group,
    )
    return Assessment(stock)


def _demand(path: str | Path, column: pd.Series, good: pd.Series, rule: str) -> None:
    if not good.all():
        line = good.idxmin()
        raise InputError(f"{path}: line {line}: {column.name} is {column[line]}; {rule}")


def _fleets(table: pd.DataFrame) -> pd.Series | str:
    """Fleet labels: numbers if all are, and otherwise names, whatever their letter case."""
    if "fleet" not in table:
        return "all"
    if table.fleet.str.fullmatch(r"[0-9]{1,9}(\.0+)?").all():
        return table.fleet.astype(float).astype(int)
    return table.fleet.groupby(table.fleet.str.casefold()).transform("first")


def _biology(path: str | Path, decimal: str | None, encoding: str | None) -> pd.DataFrame:
    table = read_table(
        path,
        ["age", "m"],
        optional=["maturity", "weight_kg", _PRODUCT],
        unique=["age"],
        decimal=decimal,
        encoding=encoding,
    ).sort_values("age")
    for name in table:
        _demand(path, table[name], table[name] >= 0, "it cannot be negative")
    _demand(path, table.age, table.age.isin(range(1000)), "give a whole age")
    _demand(path, table.age, table.age.diff().fillna(1) == 1, "add a row for the age before it")
    if "maturity" in table:
        _demand(path, table.maturity, table.maturity <= 1, "give a proportion, not a percentage")
    if "maturity" in table and "weight_kg" in table:
        product = table.maturity * table.weight_kg
        if _PRODUCT not in table:
            table[_PRODUCT] = product
        elif not np.allclose(table[_PRODUCT], product, rtol=0.01, atol=1e-3 * product.max()):
            warnings.warn(
                f"{path}: {_PRODUCT} is not maturity x weight_kg, and is what SPR uses; delete "
                "that column to use their product",
                stacklevel=3,
            )
    elif _PRODUCT not in table:
        raise InputError(
            f"{path}: the header has no spawning output; add the column {_PRODUCT}, or both "
            "maturity and weight_kg"
        )
    if not table[_PRODUCT].any():
        raise InputError(f"{path}: spawning output is 0 at every age; check maturity and weight")
    return table.astype({"age": int})
