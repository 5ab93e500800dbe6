"""Steepness from life history, in the form of Iwata (2012)."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from spawnlib._checks import Array, InputError, checked, positive
from spawnlib.growth import VonBertalanffy, logistic, weight_at_length
from spawnlib.per_recruit import survivorship

__all__ = ["LifeHistory", "compensation", "larval_stage", "mcgurk_mortality", "simulate_steepness"]

Model = Literal["production", "age-structured"]

# Daily mortality is coefficient x (dry grams)^exponent (McGurk 1986).
MCGURK_SMALL = (2.2e-4, -0.85)
MCGURK_LARGE = (5.26e-3, -0.25)


@dataclass(frozen=True, kw_only=True)
class LifeHistory:
    """What steepness is derived from. Each point that the paper leaves open is a field.

    Parameters
    ----------
    growth : VonBertalanffy
        Length at age, in cm.
    natural_mortality : float
        Mean rate after the larval stage, per year.
    egg_weight_g : float
        Wet weight on day 0. The paper does not print it.
    weight_length : (float, float)
        Coefficient and exponent of weight on length.
    batch_fecundity : (float, float)
        Slope and intercept of batch fecundity on length.
    spawnings : float
        Batches in a season.
    maturity : (float, float)
        Age at 50% maturity, and the scale of the logistic curve.
    max_age : int
        Sums run from age 1 to this. The paper has 20 in its text and 12 in Table 1.
    male_fraction : float
        :math:`r`, so that :math:`1 - r` of the young are female.
    grams_per_weight_unit : float
        1000 if `weight_length` gives kilograms. The paper states no unit.
    eggs_per_fecundity_unit : float
        1 if `batch_fecundity` gives eggs. The paper says millions.
    clip_fecundity : bool
        Whether negative fecundity, which the line gives small fish, counts as 0.
    wet_per_dry : float
        Wet over dry weight. 1 puts wet weight into McGurk's curves.
    larval_days : int, optional
        The last day of the larval stage. By default it is :math:`-365 a_0`, rounded down.
    count_last_day : bool
        Whether mortality is summed to that day inclusive, as printed.
    larvae_shrink : bool
        Take the larval growth rate with the sign that it is printed with.
    spawner_is_recruit : bool
        In the age-structured model, divide by the weight at age 0 to get recruits per unit
        of biomass, as one remark in the paper suggests, and not by the mean spawner's weight.
    """

    growth: VonBertalanffy
    natural_mortality: float
    egg_weight_g: float
    weight_length: tuple[float, float]
    batch_fecundity: tuple[float, float]
    spawnings: float
    maturity: tuple[float, float]
    max_age: int = 20
    male_fraction: float = 0.5
    grams_per_weight_unit: float = 1000.0
    eggs_per_fecundity_unit: float = 1.0
    clip_fecundity: bool = True
    wet_per_dry: float = 4.76
    larval_days: int | None = None
    count_last_day: bool = True
    larvae_shrink: bool = False
    spawner_is_recruit: bool = False

    def __post_init__(self) -> None:
        units = ("grams_per_weight_unit", "eggs_per_fecundity_unit", "wet_per_dry")
        for name in ("natural_mortality", "egg_weight_g", "spawnings", "weight_length", *units):
            positive(name, getattr(self, name))
        checked("batch_fecundity", self.batch_fecundity, low=-np.inf)
        checked("male_fraction", self.male_fraction, high=1)
        checked("max_age", self.max_age, low=1)
        checked("larval_days (by default -365 x age_at_zero_length)", self._days, low=1)
        if self.growth.age_at_zero_length >= 0:
            raise InputError("growth needs a negative age_at_zero_length, to give age 0 a weight")

    @property
    def _days(self) -> int:
        days = self.larval_days
        return int(-365 * self.growth.age_at_zero_length if days is None else days)

    def _weight(self, ages: Array | float) -> Array:
        return weight_at_length(self.growth.length(ages), *self.weight_length)


def mcgurk_mortality(dry_weight_g: Array | float) -> Array:
    """Daily mortality of eggs and larvae: the higher of McGurk's (1986) two power curves.

    They cross at 0.00504 g, with the steeper curve above the other for smaller larvae.

    >>> mcgurk_mortality([1e-4, 1.0]).round(4).tolist()
    [0.5526, 0.0053]
    """
    weight = positive("dry_weight_g", dry_weight_g)
    return np.maximum(*(a * weight**b for a, b in (MCGURK_SMALL, MCGURK_LARGE)))


def larval_stage(life: LifeHistory) -> pd.DataFrame:
    """By day: wet ``weight_g``, daily ``mortality``, and ``survival`` to the day's end (eq. 4)."""
    days = np.arange(life._days + life.count_last_day)
    rate = np.log(life._weight(0) * life.grams_per_weight_unit / life.egg_weight_g) / life._days
    weight = life.egg_weight_g * np.exp((-rate if life.larvae_shrink else rate) * days)
    mortality = mcgurk_mortality(weight / life.wet_per_dry)
    columns = {"weight_g": weight, "mortality": mortality, "survival": np.exp(-mortality.cumsum())}
    return pd.DataFrame(columns, pd.Index(days, name="day"))


def _compensation(life: LifeHistory, model: Model, reached: Array) -> Array:
    """x, where `reached` counts the fish that live to each age (last axis)."""
    if model not in get_args(Model):
        raise InputError(f"model must be one of {get_args(Model)}; got {model!r}")
    ages, m = np.arange(1, life.max_age + 1), life.natural_mortality
    weight, mature = life._weight(ages), logistic(ages, *life.maturity)
    batch = (
        np.polyval(life.batch_fecundity, life.growth.length(ages)) * life.eggs_per_fecundity_unit
    )
    eggs = life.spawnings * mature * (batch.clip(0) if life.clip_fecundity else batch)
    per_egg = life._weight(0) * larval_stage(life).survival.iloc[-1]
    alpha_p = per_egg * (reached @ eggs) / (reached @ weight)
    if model == "production":
        return alpha_p * (1 - life.male_fraction) / m
    alive = survivorship(np.full(len(ages), m))
    spawner = alive @ (weight * mature) * np.expm1(-m) / np.expm1(-m * life.max_age)
    alpha_s = alpha_p / (life._weight(0) if life.spawner_is_recruit else spawner)
    return alpha_s * (1 - life.male_fraction) * spawner / m


def compensation(life: LifeHistory, model: Model = "production") -> float:
    """The :math:`x` in :math:`h = x / (4 + x)`, for fish that all live to `max_age`.

    `model` chooses equation 1 or 2 of the paper. Pass the result to
    `spawnlib.recruitment.steepness_from_compensation`.

    >>> from spawnlib.papers.iwata2012 import life_history
    >>> x = compensation(life_history("Shimose 2009"))
    >>> round(x / (4 + x), 4)
    0.9974
    """
    return float(_compensation(life, model, np.ones(life.max_age)))


def simulate_steepness(
    life: LifeHistory,
    rng: np.random.Generator,
    shape: float = 9.7,
    groups: int = 200,
    fish: int = 200,
    model: Model = "production",
) -> Array:
    r"""One steepness for each of `groups` groups of `fish` fish with random life spans.

    Each fish draws a gamma M, of `shape` :math:`\nu`, for each age. It therefore survives each
    year with chance :math:`(1 + \bar M / \nu)^{-\nu}`, and the number of a group that reach the
    next age is binomial. Those numbers are drawn directly, which is exact.

    A group pools its eggs and weights over the ages that each fish lives. With ``fish=1``, each
    fish has its own h, the other reading of the paper. Without `clip_fecundity`, h can then
    leave the range 0 to 1.

    >>> from spawnlib.papers.iwata2012 import life_history
    >>> simulate_steepness(life_history("female"), np.random.default_rng(1)).shape
    (200,)
    """
    checked("groups", groups, low=1)
    survival = (1 + life.natural_mortality / positive("shape", shape)) ** -shape
    reached = np.full((groups, life.max_age), int(checked("fish", fish, low=1)))
    for age in range(1, life.max_age):
        reached[:, age] = rng.binomial(reached[:, age - 1], survival)
    x = _compensation(life, model, reached)
    return x / (4 + x)
