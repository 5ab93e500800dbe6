"""Francis and Smith (1995): mean length, age and otolith weight of orange roughy."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from spawnlib.growth import VonBertalanffy
from spawnlib.indicators import detection_probability, indicator_moments, sensitivity
from spawnlib.ledger import Row, compare, compare_printed, rounding_interval, unavailable
from spawnlib.papers import load, printed
from spawnlib.stock_reduction import reduce_stock

__all__ = ["AGES", "PERIODS", "Model", "calibrate", "catch", "fit_natural_mortality", "table1"]

KEY = "francis1995"
#: The recruited ages, 25 to 156.
AGES = pd.Series(range(25, 157), pd.RangeIndex(25, 157, name="age"))
WEIGHT_EXPONENT, STANDARD_ERROR = 2.71, 0.23
#: The first and last year of the two periods of Table 1.
PERIODS = {"1978-92": (1978, 1992), "1984-90": (1984, 1990)}
_CALIBRATED_COLUMN = "400000 t 1978-92"
_CALIBRATED_ROWS = {"age_decline", "age_percent"} | {
    f"{trait}_{measure}"
    for trait in ("length", "otolith")
    for measure in ("decline", "percent", "s_rel")
}
_MACE_1990 = VonBertalanffy(42.5, 0.059, -0.346)


@cache
def _catch() -> pd.Series:
    return load(KEY, "catch_history").total_t


def catch() -> pd.Series:
    """Chatham Rise catch (t) by year, from the 2014 assessments: a stand-in for the 1993 one's."""
    return _catch().copy()


def table1() -> pd.DataFrame:
    """The published Table 1."""
    return load(KEY, "table1_indicators")


@dataclass(frozen=True)
class Model:
    """The paper's model, with stand-in curves in place of its Figure 1.

    Parameters
    ----------
    natural_mortality : float
        Per year.
    length : (float, float, float)
        ``a``, ``b`` and ``sd`` in cm: mean length is ``a + b sqrt(age)``.
    otolith : (float, float, float)
        ``a``, ``b`` and ``c`` in g: mean weight is ``a + b age`` and its s.d. ``c age``.
    growth : VonBertalanffy
        For weights in the stock reduction only. The default is from Mace et al. (1990).
    """

    natural_mortality: float
    length: tuple[float, float, float] = (0.0, 1.0, 0.0)
    otolith: tuple[float, float, float] = (0.0, 1.0, 0.0)
    growth: VonBertalanffy = _MACE_1990

    def traits(self) -> dict[str, tuple[pd.Series, pd.Series]]:
        """Mean and standard deviation by age of ``length``, ``otolith`` and ``age``."""
        (a, b, sd), (start, slope, spread) = self.length, self.otolith
        return {
            "length": (a + b * np.sqrt(AGES), 0 * AGES + sd),
            "otolith": (start + slope * AGES, spread * AGES),
            "age": (1.0 * AGES, 0.0 * AGES),
        }

    def run(
        self, unfished_biomass: float, selectivity: pd.Series | None = None
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """`reduce_stock` on the catch history: the history, and the numbers at age."""
        weight = pd.Series(self.growth.length(AGES) ** WEIGHT_EXPONENT, AGES.index)
        return reduce_stock(_catch(), unfished_biomass, self.natural_mortality, weight, selectivity)

    def column(self, unfished_biomass: float, period: str) -> pd.Series:
        """One column of Table 1. `period` is ``1978-92`` or ``1984-90``."""
        (_, numbers), (first, last) = self.run(unfished_biomass), PERIODS[period]
        traits = self.traits()
        biomass = numbers @ traits["length"][0] ** WEIGHT_EXPONENT
        cells = {"biomass_percent": 100 * (1 - biomass[last] / biomass[first])}
        for name, trait in traits.items():
            measures = sensitivity(indicator_moments(numbers, *trait), first, last)
            cells |= measures.add_prefix(f"{name}_").to_dict()
            if name == "length":
                cells["length_p_sig"] = float(
                    detection_probability(measures.decline, STANDARD_ERROR)
                )
        return pd.Series(cells)

    def table(self) -> pd.DataFrame:
        """All of Table 1."""
        names = table1().columns
        return pd.DataFrame({n: self.column(float(n.split()[0]), n.split()[-1]) for n in names})


def fit_natural_mortality(row: str, model: Model | None = None) -> float:
    """The M that gives the printed ``age_decline`` or ``age_percent`` at 400 000 t, 1978-92."""
    target, start = table1().at[row, _CALIBRATED_COLUMN], model or Model(0.04)

    def miss(m: float) -> float:
        return replace(start, natural_mortality=m).column(400_000, "1978-92")[row] - target

    return brentq(miss, 0.03, 0.06, xtol=1e-7)


@cache
def calibrate(natural_mortality: float | None = None, growth: VonBertalanffy = _MACE_1990) -> Model:
    """Set M and the two stand-in curves from eight cells of the first column of Table 1.

    M is the mean of its two estimates, to two decimals, unless `natural_mortality` is given.
    """
    if natural_mortality is None:
        start = Model(0.04, growth=growth)
        estimates = [fit_natural_mortality(row, start) for row in ("age_decline", "age_percent")]
        natural_mortality = round(float(np.mean(estimates)), 2)
    model, target = Model(natural_mortality, growth=growth), table1()[_CALIBRATED_COLUMN]
    numbers = model.run(400_000)[1].loc[list(PERIODS["1978-92"])]

    def curve(name: str, shape: pd.Series, scatter: pd.Series) -> tuple[float, float, float]:
        """The a, b and c of a trait with mean a + b shape and s.d. c scatter."""
        decline, percent, s_rel = (target[f"{name}_{m}"] for m in ("decline", "percent", "s_rel"))
        moments = indicator_moments(numbers, shape)
        before, after = moments["mean"]
        b = decline / (before - after)
        within = (decline / s_rel) ** 2 - b**2 * (moments.sd**2).sum()
        c = np.sqrt(max(within, 0) / indicator_moments(numbers, scatter**2)["mean"].sum())
        return float(100 * decline / percent - b * before), float(b), float(c)

    return replace(
        model, length=curve("length", AGES**0.5, AGES**0), otolith=curve("otolith", AGES, AGES)
    )


def comparisons() -> Iterator[Row]:
    """Table 1 from the full model, its P_sig from the printed declines alone, and the text."""
    model, table = calibrate(), printed(KEY, "table1_indicators")
    ours = model.table()
    reason = "1.5 units of the last digit, since this cell and the calibrating ones are all rounded"
    for (row, column), value in table.stack().items():
        note = ""
        if (row, value) == ("age_decline", "6.90"):
            value, note = "6.9", "Printed as 6.90 in a row given to one decimal."
        low, high = rounding_interval(value)
        fitted = column == _CALIBRATED_COLUMN and row in _CALIBRATED_ROWS
        yield compare(
            "Table 1",
            f"{row} {column}",
            value,
            ours.at[row, column],
            "calibration" if fitted else "stand-in",
            tolerance=(1.5 * (high - low), reason),
            note=note,
        )
    power = partial(detection_probability, standard_error=STANDARD_ERROR)
    for column, cells in table.items():
        yield compare_printed(
            "Table 1 (from printed declines)",
            f"length_p_sig {column}",
            cells.length_p_sig,
            power,
            cells.length_decline,
        )
    yield from _text(model)


def _text(model: Model) -> Iterator[Row]:
    text = printed(KEY, "text").published
    for cell, value in (
        ("standard error of mean length (cm)", 0.0066 * 35),
        ("cohorts", len(AGES)),
    ):
        yield compare("Text", cell, text[cell], value, "printed")
    for name in ("best", "lower", "upper"):
        cell = f"{name} B0 (t)"
        yield unavailable("Text", cell, text[cell], "the survey indices of the 1993 assessment")
        biomass = model.run(float(text[cell]))[0].biomass
        cell = f"depletion 1984-90 at the {name} B0 (%)"
        yield compare(
            "Text",
            cell,
            text[cell],
            100 * (1 - biomass[1990] / biomass[1984]),
            "stand-in",
            note="From mid-year biomass; the table uses the end of the year.",
            cause="The 1993 catch history is not ours, and the text's values look rounded to 5.",
        )
    for cell, name in (("lowest P_sig", "upper"), ("highest P_sig", "lower")):
        power = model.column(float(text[f"{name} B0 (t)"]), "1984-90").length_p_sig
        cause = "The paper read it from Figure 5, which pools two periods, at the text's depletion."
        yield compare("Text", cell, text[cell], power, "stand-in", cause=cause)
