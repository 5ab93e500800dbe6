"""A stock-recruit curve that is known only at some points.

What is interpolated is the SPR at which the stock just replaces itself: depletion over
recruitment. For a Beverton-Holt curve that is a straight line, and for the others nearly one.
"""

import numpy as np
import pandas as pd

from spawnlib._checks import Array, InputError, positive, ratio


class PrintedCurve:
    """A curve through `points`, which are recruits by depletion."""

    def __init__(self, points: pd.Series) -> None:
        from scipy.interpolate import PchipInterpolator  # slow to import, and few stocks need it

        depletion, recruits = _continued(*_checked(points))
        spr = depletion / recruits
        between = PchipInterpolator(depletion, spr)
        at_zero = _limit_at_zero(*between(depletion[0] * np.array([1, 2, 4])))
        self.depletion, spr = np.append(0, depletion), np.append(at_zero, spr) / between(1)
        self.replacing_spr = PchipInterpolator(self.depletion, spr)
        # At each point, the least SPR that can hold the stock there or higher.
        self.least_spr = np.minimum.accumulate(spr[::-1])[::-1]

    def recruits(self, depletion: Array) -> Array:
        """Recruitment over its unfished level."""
        depletion = np.minimum(depletion, self.depletion[-1])
        return ratio(depletion, self.replacing_spr(depletion)) + 0 * depletion

    def settles_at(self, spr: Array) -> Array:
        """The highest depletion that `spr` sustains, or 0. A complex step is carried through."""
        above = np.searchsorted(self.least_spr, spr.real, side="right")
        low, high = (self.depletion.take(i, mode="clip") for i in (above - 1, above))
        for _ in range(50):  # each halves the gap between the two points
            middle = (low + high) / 2
            sustained = self.replacing_spr(middle) <= spr.real
            low, high = np.where(sustained, middle, low), np.where(sustained, high, middle)
        return low + ratio(spr - spr.real, self.replacing_spr(low, nu=1))


def _checked(points: pd.Series) -> tuple[Array, Array]:
    """Rising depletion and its recruits, without the origin."""
    if not isinstance(points, pd.Series):
        raise InputError("points must be a Series of recruits, with depletion as its index")
    points = points[points.index != 0].sort_index()
    depletion, recruits = positive("points.index", points.index), positive("points", points)
    if points.index.has_duplicates or len(points) < 4 or not depletion[0] < 1 <= depletion[-1]:
        raise InputError("points must be at 4 or more depletions, from below 1 to at least 1")
    return depletion, recruits


def _continued(depletion: Array, recruits: Array) -> tuple[Array, Array]:
    """The points, and more up to ten times the last, on the power law through the last two."""
    power = np.log(recruits[-1] / recruits[-2]) / np.log(depletion[-1] / depletion[-2])
    times = np.geomspace(1, 10, 200)[1:]
    further = depletion[-1] * times, recruits[-1] * times**power
    return np.append(depletion, further[0]), np.append(recruits, further[1])


def _limit_at_zero(once: float, twice: float, four_times: float) -> float:
    """The value at 0 of a + b s^c, from those at some s and its multiples (Aitken's method)."""
    step = twice - once
    growth = (four_times - twice) / step if step else 2.0  # which is 2^c
    limit = once - step / max(growth - 1, 0.1)
    return limit if limit > 1e-12 else 0.0  # a rounding error is no collapse
