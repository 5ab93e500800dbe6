"""Natural mortality by sex, and its fit to sex ratio at length (Hoyle 2008)."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from spawnlib._checks import Array, InputError, aligned, checked, consecutive, require_columns
from spawnlib.per_recruit import survivorship

__all__ = ["fit_female_mortality", "mortality_by_sex", "pearson_chi_square", "proportion_male"]

_HIGHEST_M = 5.0


def mortality_by_sex(
    maturity: pd.Series,
    base: float,
    mature_female: float,
    lag: int = 0,
    juvenile: tuple[float, int] | None = None,
) -> pd.DataFrame:
    r"""The three-phase schedule of Harley and Maunder: equations 0.1 to 0.3 of Hoyle (2008).

    Parameters
    ----------
    maturity : Series
        Proportion of females mature, by consecutive age. Younger fish are immature.
    base : float
        :math:`M^1`, per year, for males and immature females.
    mature_female : float
        :math:`M^2`, per year.
    lag : int
        Years from maturity to the higher mortality.
    juvenile : (float, int), optional
        :math:`M^0` at the first age, and the age by which it has moved linearly to :math:`M^1`.

    Returns
    -------
    DataFrame
        By age: M for ``male``, ``female`` and ``joint`` (weighted by numbers at the start of the
        year), and survivors ``males`` and ``females`` from half a recruit each.

    Examples
    --------
    >>> maturity = pd.Series([0, 0, 1, 1, 1])
    >>> mortality_by_sex(maturity, 0.4, 0.7, lag=1, juvenile=(1.0, 2)).female.round(6).tolist()
    [1.0, 0.7, 0.4, 0.7, 0.7]
    """
    ages = consecutive("the ages of maturity", maturity.index)
    if checked("lag", lag) % 1:
        raise InputError(f"lag must be whole years; got {lag:g}")
    lagged = np.append(np.zeros(int(lag)), checked("maturity", maturity, high=1))[: len(ages)]
    male = np.full(len(ages), checked("base", base))
    female = male + (checked("mature_female", mature_female) - male) * lagged
    if juvenile is not None:
        first, until = checked("juvenile", juvenile)
        if until <= ages[0]:
            raise InputError(f"the juvenile phase must end after age {ages[0]}; got {until:g}")
        male = np.interp(ages, [ages[0], until], [first, base])
        female = np.where(ages <= until, male, female)
    males, females = survivorship(np.stack([male, female])) / 2
    joint = (male * males + female * females) / (males + females)
    columns = {"male": male, "female": female, "joint": joint, "males": males, "females": females}
    return pd.DataFrame(columns, pd.Index(ages, name="age"))


def proportion_male(
    schedule: pd.DataFrame,
    key: pd.DataFrame,
    male_key: pd.DataFrame | None = None,
    equal_ages: bool = False,
) -> pd.Series:
    """Proportion male by length, from `mortality_by_sex` and an age-length `key` (equation 0.4).

    `male_key` gives males their own growth. `equal_ages` counts every age alike, whatever its
    abundance: that is not how a catch arises, but it is what gives Hoyle's estimates.

    >>> schedule = pd.DataFrame({"males": [3.0], "females": [1.0]})
    >>> proportion_male(schedule, pd.DataFrame({90: [0.2]})).round(6).tolist()
    [0.75]
    """
    males, females = (aligned("schedule", schedule[sex], key.index) for sex in ("males", "females"))
    weight = 1 / (males + females) if equal_ages else 1.0
    males = (males * weight) @ (key if male_key is None else male_key)
    total = males + (females * weight) @ key
    if not total.all():
        raise InputError(f"key has no fish at length {total.idxmin()}; pool or drop that class")
    return males / total


def pearson_chi_square(counts: pd.DataFrame, predicted: Array) -> float:
    """Pearson's statistic for ``males`` and ``females`` by length against a proportion male.

    >>> pearson_chi_square(pd.DataFrame({"males": [60], "females": [40]}), [0.5])
    4.0
    """
    require_columns("counts", counts, ["males", "females"])
    males, females = checked("counts", counts[["males", "females"]]).T
    total, p = males + females, np.clip(np.asarray(predicted), 1e-12, 1 - 1e-12)
    return float(((males - total * p) ** 2 / (np.where(total, total, 1) * p * (1 - p))).sum())


def fit_female_mortality(
    counts: pd.DataFrame,
    key: pd.DataFrame,
    maturity: pd.Series,
    base: float,
    lags: Iterable[int] = range(6),
    equal_ages: bool = False,
) -> pd.DataFrame:
    """For each lag, the ``mature_female`` mortality (0 to 5 a year) of least ``chi_square``.

    `counts` has ``males`` and ``females``, one row for each column of `key`, in the same order.
    The other arguments are those of `mortality_by_sex` and `proportion_male`.

    >>> from spawnlib.papers import hoyle2008 as paper
    >>> fits = fit_female_mortality(paper.sex_counts(), paper.key(), paper.maturity(), 0.4516)
    >>> int(fits.chi_square.idxmin())
    1
    """
    if len(counts) != key.shape[1]:
        raise InputError(f"counts has {len(counts)} length classes, but key has {key.shape[1]}")

    def misfit(rate: float, lag: int) -> float:
        schedule = mortality_by_sex(maturity, base, rate, lag)
        return pearson_chi_square(counts, proportion_male(schedule, key, equal_ages=equal_ages))

    fits = {lag: minimize_scalar(misfit, bounds=(0, _HIGHEST_M), args=(lag,)) for lag in lags}
    rows = [(fit.x, fit.fun) for fit in fits.values()]
    return pd.DataFrame(rows, pd.Index(fits, name="lag"), ["mature_female", "chi_square"])
