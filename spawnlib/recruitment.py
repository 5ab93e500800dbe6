"""The Beverton-Holt curve, written with steepness."""

import numpy as np

from spawnlib._checks import Array, checked

__all__ = ["beverton_holt", "equilibrium_recruitment", "steepness_from_compensation"]


def checked_steepness(steepness: Array | float) -> Array:
    """Steepness of a stock that can replace itself."""
    return checked("steepness", steepness, low=0.2, high=1, strict=True)


def beverton_holt(depletion: Array | float, steepness: Array | float) -> Array:
    r"""Recruitment over its unfished level, :math:`4hs / (1 - h + (5h - 1)s)`.

    `depletion`, :math:`s`, is spawning output over its unfished level.

    >>> round(float(beverton_holt(0.2, steepness=0.75)), 6)
    0.75
    """
    s, h = checked("depletion", depletion), checked_steepness(steepness)
    return 4 * h * s / np.where(s > 0, 1 - h + (5 * h - 1) * s, 1.0)


def equilibrium_recruitment(spr: Array | float, steepness: Array | float) -> Array:
    r"""Long-term recruitment over its unfished level, when fishing holds SPR at `spr`.

    .. math:: R / R_0 = \frac{4h\,\mathrm{SPR} - (1 - h)}{(5h - 1)\,\mathrm{SPR}}

    It is 0 where the stock cannot replace itself.

    >>> equilibrium_recruitment([1.0, 0.4, 0.05], steepness=0.75).round(3).tolist()
    [1.0, 0.864, 0.0]
    """
    ratio, h = checked("spr", spr), checked_steepness(steepness)
    return np.maximum(4 * h * ratio - (1 - h), 0) / np.where(ratio > 0, (5 * h - 1) * ratio, 1.0)


def steepness_from_compensation(compensation: Array | float) -> Array:
    """Steepness :math:`h = x / (4 + x)` from :math:`x`, recruits per recruit at low density.

    Below 0.2, where :math:`x < 1`, a stock cannot replace itself.

    >>> float(steepness_from_compensation(16))
    0.8
    """
    x = checked("compensation", compensation)
    return x / (4 + x)
