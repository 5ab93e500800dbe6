"""Equilibrium yield under Beverton-Holt recruitment, and reference points."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from spawnlib._checks import Array, checked
from spawnlib.per_recruit import (
    COMPLEX_STEP,
    durations,
    per_recruit_table,
    spawning_per_recruit,
    unfished_spawning,
    yield_per_recruit,
)
from spawnlib.recruitment import checked_steepness, equilibrium_recruitment
from spawnlib.stock import Stock

__all__ = ["equilibrium_table", "reference_points"]

_HIGHEST_F = 50.0
Curve = Callable[[Array], Array]


def equilibrium_table(stock: Stock, multipliers: Array, steepness: float | None) -> pd.DataFrame:
    """`per_recruit_table`, with the long-term state of the stock under Beverton-Holt.

    It adds ``recruitment`` and ``depletion`` (spawning output), each over its unfished level,
    and ``equilibrium_yield`` per unfished recruit. They are NaN if `steepness` is None.

    >>> stock = Stock(ages=[0], natural_mortality=0.2, spawning_output=1, weight=1,
    ...               fishing_mortality={"trawl": 0.2})
    >>> equilibrium_table(stock, [0, 1], steepness=0.7).depletion.round(3).tolist()
    [1.0, 0.496]
    """
    table = per_recruit_table(stock, multipliers)
    recruits = np.nan if steepness is None else equilibrium_recruitment(table.spr, steepness)
    return table.assign(
        recruitment=recruits,
        depletion=recruits * table.spr,
        equilibrium_yield=recruits * table.yield_per_recruit,
    )


def reference_points(
    stock: Stock, steepness: float | None = None, spr_targets: Sequence[float] = (0.2, 0.3, 0.4)
) -> pd.DataFrame:
    """F at each target SPR, F0.1, Fmax and Fmsy, for the fishing pattern of each year.

    All fleets are scaled together. Use `Stock.averaged` for the mean pattern of some years.

    Returns
    -------
    DataFrame
        The columns of `equilibrium_table`, indexed by ``point``: ``current``, ``F20%`` and so on,
        ``F0.1``, ``Fmax`` and ``Fmsy``. A point that does not exist is NaN, and its ``note``
        says why. The search stops at F = 50 per year.

    Examples
    --------
    >>> stock = Stock(ages=[0], natural_mortality=0.2, spawning_output=1, weight=1,
    ...               fishing_mortality={"trawl": 0.2})
    >>> points = reference_points(stock, steepness=0.7)
    >>> round(float(points.f["F0.1"]), 4), points.note["Fmax"]
    (0.4325, 'does not exist: yield keeps rising with F')
    """
    targets = checked("spr_targets", spr_targets, high=1, strict=True).ravel()
    if steepness is not None:
        checked_steepness(steepness)
    tables = []
    for year in stock.years:
        one = stock.averaged([year])
        found = _multipliers(one, steepness, targets)
        levels = np.array([np.nan if isinstance(x, str) else x for x in found.values()])
        table = equilibrium_table(one, np.nan_to_num(levels), steepness)
        table.loc[np.isnan(levels), "f_multiplier":] = np.nan
        table["note"] = [x if isinstance(x, str) else "" for x in found.values()]
        tables.append(table.set_axis(pd.Index(found, name="point")))
    return pd.concat(tables)


def _multipliers(stock: Stock, steepness: float | None, targets: Array) -> dict[str, float | str]:
    """The multiplier of F at each point, or the reason why it has none."""
    fishing, unfished = stock.total_f(), unfished_spawning(stock).item()
    apical = (fishing * durations(stock)).sum(axis=2).max()
    spr_points = {f"F{100 * target:g}%": target for target in targets}
    yield_points = ("F0.1", "Fmax", "Fmsy")
    found: dict[str, float | str] = {"current": 1.0}
    if apical == 0:
        return found | dict.fromkeys([*spr_points, *yield_points], "no fishing to scale")
    grid = np.append(0, np.geomspace(1e-4, _HIGHEST_F, 80)) / apical

    def spr(levels: Array) -> Array:
        scaled = np.reshape(levels, (-1, 1, 1, 1, 1, 1)) * fishing
        return spawning_per_recruit(stock, scaled)[:, 0] / unfished

    def per_recruit(levels: Array) -> Array:
        return yield_per_recruit(stock, np.reshape(levels, (-1, 1, 1, 1, 1, 1)))[:, 0]

    def slope(levels: Array) -> Array:
        return per_recruit(levels + 1j * COMPLEX_STEP).imag / COMPLEX_STEP

    for name, target in spr_points.items():
        found[name] = _fall_to(spr, target, grid, "SPR stays above the target at any F")
    if not per_recruit(grid[1:2]).item() > 0:
        return found | dict.fromkeys(yield_points, "needs weights at age")
    found["F0.1"] = _fall_to(slope, 0.1 * slope(grid[:1]).item(), grid, "the slope stays above 10%")
    found["Fmax"] = _peak(per_recruit, grid)
    if steepness is None:
        return found | {"Fmsy": "needs a Beverton-Holt steepness"}
    found["Fmsy"] = _peak(
        lambda x: per_recruit(x) * equilibrium_recruitment(spr(x), steepness), grid
    )
    return found


def _fall_to(curve: Curve, level: float, grid: Array, otherwise: str) -> float | str:
    from scipy.optimize import brentq  # slow to import, and plain SPR does not need it

    below = np.flatnonzero(curve(grid) <= level)
    if not below.size:
        return f"does not exist: {otherwise}"
    if below[0] == 0:
        return 0.0
    return brentq(lambda x: curve(x).item() - level, *grid[below[0] - 1 : below[0] + 1], xtol=1e-14)


def _peak(curve: Curve, grid: Array) -> float | str:
    from scipy.optimize import minimize_scalar

    values = curve(grid)
    best = int(values.argmax())
    if values[-1] >= values[best] * (1 - 1e-9) > 0:
        return "does not exist: yield keeps rising with F"
    bounds = (grid[max(best - 1, 0)], grid[best + 1])
    return minimize_scalar(lambda x: -curve(x).item(), bounds=bounds, options={"xatol": 1e-12}).x
