"""The per-recruit engine: follow one recruit through life under each year's mortality.

The array functions take fishing mortality on the axes ``(..., area, morph, season, year, age)``.
Leading axes hold many cases at once. They also accept complex rates, so that ``f(x + ih).imag / h``
with a tiny ``h`` gives derivatives to machine precision and no second code is needed for them.
"""

import numpy as np
import pandas as pd

from spawnlib._checks import Array, InputError, checked, listing
from spawnlib.stock import Stock

__all__ = ["catch_fraction", "numbers_per_recruit", "per_recruit_table", "survivorship"]

COMPLEX_STEP = 1e-30


def survivorship(mortality: Array) -> Array:
    r"""Share of a cohort alive at the start of each age, :math:`l_a = \exp(-\sum_{i<a} Z_i)`.

    `mortality` is per age step, with age on the last axis. There is no plus group.

    >>> survivorship([0.5, 0.2, 0.2]).round(3).tolist()
    [1.0, 0.607, 0.497]
    """
    rates = checked("mortality", mortality)
    return np.exp(rates - np.cumsum(rates, axis=-1))


def catch_fraction(fishing: Array | float, total: Array | float) -> Array:
    r"""Baranov's share of a cohort that is caught in one step, :math:`F (1 - e^{-Z}) / Z`.

    `fishing` and `total` are the mortalities over the step: rates times its length.

    >>> round(float(catch_fraction(0.3, 0.5)), 4)
    0.2361
    """
    safe = np.where(total == 0, 1.0, total)
    return fishing * np.where(total == 0, 1.0, -np.expm1(-safe) / safe)


def durations(stock: Stock) -> Array:
    """Season lengths, shaped to multiply a schedule."""
    return np.reshape(stock.season_lengths, (-1, 1, 1))


def cohort(stock: Stock, fishing: Array) -> Array:
    """Numbers per recruit at the start of every season and age."""
    survival = np.exp(-(stock.natural_mortality + fishing) * durations(stock))
    areas, morphs, seasons, _, ages = shape = stock.shape
    if stock.recruits is None:
        entering = np.zeros(shape)
        entering[:, :, 0, :, 0] = 1 / (areas * morphs)
    else:
        entering = np.broadcast_to(stock.recruits, shape)

    def advance(alive: Array, season: int, age: int) -> Array:
        alive = alive * survival[..., season, :, age]
        if stock.movement is None:
            return alive
        return np.einsum("ijm,...imy->...jmy", stock.movement[..., season, age], alive)

    numbers = np.empty_like(survival)
    alive = np.zeros_like(survival[..., 0, :, 0])
    for age in range(ages):
        for season in range(seasons):
            numbers[..., season, :, age] = alive = alive + entering[:, :, season, :, age]
            alive = advance(alive, season, age)
    if stock.plus_group:
        # With T one more year at the last age, all older fish are (1 + T + T^2 + ...) alive,
        # which is (1 - T)^-1 alive. T is a matrix over areas: one fish from each gives it.
        year_on = np.eye(areas).reshape(areas, *[1] * (alive.ndim - 3), areas, 1, 1)
        for season in range(seasons):
            year_on = advance(year_on, season, -1)
        transition = np.moveaxis(year_on, (0, -3), (-1, -2))
        older = np.linalg.solve(np.eye(areas) - transition, np.moveaxis(alive, -3, -1)[..., None])
        alive = np.moveaxis(older[..., 0], -1, -3)
        for season in range(seasons):
            numbers[..., season, :, -1] += alive
            alive = advance(alive, season, -1)
    return numbers


def spawners(stock: Stock, fishing: Array, numbers: Array) -> Array:
    """Numbers alive at spawning, on the axes ``(..., area, morph, year, age)``."""
    season, delay = stock._spawning
    mortality = (stock.natural_mortality + fishing)[..., season, :, :]
    return numbers[..., season, :, :] * np.exp(-mortality * delay)


def spawning_per_recruit(stock: Stock, fishing: Array) -> Array:
    """Lifetime spawning output of one recruit, by year."""
    alive = spawners(stock, fishing, cohort(stock, fishing))
    return (alive * stock.spawning_output[:, :, 0]).sum(axis=(-4, -3, -1))


def unfished_spawning(stock: Stock) -> Array:
    """The denominator of SPR, by year."""
    output = spawning_per_recruit(stock, np.zeros(stock.shape))
    if (output == 0).any():
        years = listing(year for year, value in zip(stock.years, output) if value == 0)
        raise InputError(
            f"spawning_output gives an unfished spawning output of 0 (year {years}), "
            "so SPR is undefined"
        )
    return output


def yield_per_recruit(stock: Stock, multiplier: Array | complex) -> Array:
    """Lifetime dead catch in weight of one recruit, by year. NaN where weights are missing."""
    weight = np.nan if stock.weight is None else stock.weight
    landed = sum(f * stock.catch_weight.get(k, weight) for k, f in stock.fishing_mortality.items())
    fishing, length = multiplier * stock.total_f(), durations(stock)
    share = catch_fraction(multiplier * length, (stock.natural_mortality + fishing) * length)
    return (cohort(stock, fishing) * share * landed).sum(axis=(-5, -4, -3, -1))


def numbers_per_recruit(stock: Stock, multiplier: float = 1.0) -> pd.DataFrame:
    """Fish alive at spawning for each recruit, by year (rows) and age (columns).

    `multiplier` scales every fleet's fishing mortality: 0 gives the unfished cohort.

    >>> stock = Stock(ages=[0, 1], natural_mortality=np.log(2), spawning_output=[0, 1])
    >>> numbers_per_recruit(stock).loc[0].round(6).tolist()  # 1, then 1/2 + 1/4 + ...
    [1.0, 1.0]
    """
    fishing = checked("multiplier", multiplier) * stock.total_f()
    alive = spawners(stock, fishing, cohort(stock, fishing)).sum(axis=(0, 1))
    return pd.DataFrame(alive, pd.Index(stock.years, name="year"), pd.Index(stock.ages, name="age"))


def per_recruit_table(stock: Stock, multipliers: Array | float = 1.0) -> pd.DataFrame:
    """Per-recruit quantities for each year and each multiple of that year's fishing mortality.

    Returns
    -------
    DataFrame
        One row for each ``year`` and ``f_multiplier``, with ``f`` (the highest annual fishing
        mortality at any age), ``spr``, ``spawning_per_recruit``, ``yield_per_recruit`` (dead catch)
        and ``biomass_per_recruit`` (at the start of the year), in the units of the stock. Yield
        and biomass are NaN without weights.

    Examples
    --------
    >>> stock = Stock(ages=[0], natural_mortality=0.2, spawning_output=1, weight=1,
    ...               fishing_mortality={"trawl": 0.2})
    >>> per_recruit_table(stock, [1, 3]).yield_per_recruit.round(6).tolist()  # F / Z
    [0.5, 0.75]
    """
    levels = checked("multipliers", multipliers).ravel()
    scale = levels.reshape(-1, 1, 1, 1, 1, 1)
    fishing = scale * stock.total_f()
    spawning = spawning_per_recruit(stock, fishing)
    weight = np.nan if stock.weight is None else stock.weight[:, :, 0]
    columns = {
        "year": np.tile(pd.Index(stock.years), len(levels)),
        "f_multiplier": levels.repeat(len(stock.years)),
        "f": (fishing * durations(stock)).sum(axis=-3).max(axis=(1, 2, 4)),
        "spr": spawning / unfished_spawning(stock),
        "spawning_per_recruit": spawning,
        "yield_per_recruit": yield_per_recruit(stock, scale),
        "biomass_per_recruit": (cohort(stock, fishing)[..., 0, :, :] * weight).sum(axis=(1, 2, 4)),
    }
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()})
