"""Curves known only at points, printed as Stock Synthesis prints them, against closed forms."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar

import spawnlib as sl
from tests.engine.test_equilibrium import ONE_AGE

GRID = np.arange(1, 121) / 100


def shepherd(collapse, power):
    return lambda s: s / (collapse + (1 - collapse) * s**power)


def survival_based(per_recruit, zfrac, beta):
    return lambda s: s * per_recruit ** (zfrac * (1 - s**beta))


def hockey_stick(s):
    return np.minimum(s / 0.234, 1)


SMOOTH = {  # each with its SPR of collapse
    "Shepherd": (shepherd(0.25, 1.5), 0.25),
    "Shepherd with a low power": (shepherd(0.2, 0.5), 0.2),
    "survival-based": (survival_based(5, 0.171, 3), 0.2**0.171),
    "survival-based with beta 1": (survival_based(5, 0.6, 1), 0.2**0.6),
}
every_curve = pytest.mark.parametrize(("true", "collapse"), SMOOTH.values(), ids=SMOOTH)


def printed(true):
    recruits = [float(f"{1451.17 * x:.6g}") for x in true(GRID)]
    return sl.StockRecruit("made up", points=pd.Series(recruits, GRID))


def long_term_yield(true, f):
    """Of `ONE_AGE`, whose SPR and yield per recruit have closed forms."""
    spr = np.expm1(-0.2) / np.expm1(-0.2 - f)
    if true(1e-12) * spr < 1e-12:
        return -f
    return brentq(lambda s: true(s) * spr - s, 1e-12, 1.1) / spr * f / (0.2 + f)


def true_msy(true):
    best = minimize_scalar(
        lambda f: -long_term_yield(true, f), bounds=(0, 5), options={"xatol": 1e-9}
    )
    return best.x, -best.fun


@every_curve
def test_recruits_equilibria_and_collapse(true, collapse):
    curve, depletion = pickle.loads(pickle.dumps(printed(true))), np.linspace(0.055, 1.2, 300)
    assert_allclose(curve.recruits(depletion), true(depletion), rtol=3e-5)
    assert_allclose(curve.steepness, true(0.2), rtol=1e-5)
    held = depletion[depletion > 0.2]
    assert_allclose(curve.equilibrium(held / true(held)), true(held), rtol=2e-4)
    assert_allclose(curve.collapse_spr, collapse, atol=3e-4)
    assert_allclose(curve.equilibrium([np.nan, 0, 0.99 * collapse, 1]), [np.nan, 0, 0, 1])
    assert_allclose(curve.recruits([np.nan, 0]), [np.nan, 0])


@every_curve
def test_msy(true, collapse):
    point, (f, most) = sl.reference_points(ONE_AGE, printed(true)).loc["Fmsy"], true_msy(true)
    assert_allclose(point.f, f, rtol=5e-4)
    assert_allclose(point.equilibrium_yield, most, rtol=2e-5)


def test_a_corner_between_two_points_is_rounded():
    curve = printed(hockey_stick)
    point, (f, most) = sl.reference_points(ONE_AGE, curve).loc["Fmsy"], true_msy(hockey_stick)
    assert_allclose([point.f, point.equilibrium_yield], [f, most], rtol=0.03)
    assert_allclose(point.equilibrium_yield, most, rtol=0.01)
    assert_allclose([curve.collapse_spr, curve.recruits(3.0)], [0.234, 1], rtol=1e-4)


def test_the_limits_beyond_the_points():
    assert_allclose(printed(shepherd(0.05, 1.5)).recruits(1.5), shepherd(0.05, 1.5)(1.5), rtol=3e-3)
    steep = survival_based(5, 0.171, 3)
    assert 1.1 < printed(steep).recruits(1.5) / steep(1.5) < 1.2
    assert 0.002 < printed(survival_based(5, 0.6, 0.5)).collapse_spr - 0.2**0.6 < 0.004
    assert printed(lambda s: np.minimum(0.1 + 4 * s, 1)).collapse_spr == 0  # it has a floor


@pytest.mark.parametrize("power", np.arange(1, 9) / 10)
def test_a_power_curve_has_no_collapse(power):
    curve = sl.StockRecruit("made up", points=pd.Series(GRID**power, GRID))
    assert curve.collapse_spr == 0
    assert "holds up" in sl.reference_points(ONE_AGE, curve, fcrash=True).note["Fcrash"]


def test_a_power_curve_that_is_nearly_straight_is_given_a_collapse_that_it_lacks():
    assert round(printed(lambda s: s**0.9).collapse_spr, 2) == 0.18  # a limit in the manual


def test_with_depensation_the_stock_settles_at_the_upper_equilibrium():
    curve = printed(lambda s: 1.09 * s**2 / (0.09 + s**2))  # SPR is (0.09 / s + s) / 1.09
    assert_allclose(curve.collapse_spr, 0.6 / 1.09, rtol=1e-5)
    assert_allclose(curve.equilibrium([0.75 / 1.09, 0.5]), [0.6 * 1.09 / 0.75, 0], rtol=1e-5)


@pytest.mark.parametrize(
    ("name", "points", "message"),
    [
        ("mine", [1, 2, 3, 4], "must be a Series"),
        ("mine", pd.Series([1, 2, 3, 4], [100, 200, 300, 400]), "from below 1 to at least 1"),
        ("mine", pd.Series([1, 2, 3, 4], [0.2, 0.2, 0.5, 1]), "4 or more depletions"),
        ("mine", pd.Series([1, 2, np.nan, 4], [0.1, 0.2, 0.5, 1]), "points must be finite"),
        ("mine", pd.Series([1, 2, 3, 4], list("abcd")), "points.index must be numbers"),
        ("Ricker", pd.Series([1, 2, 3, 4], [0.1, 0.2, 0.5, 1]), "takes no points"),
    ],
)
def test_points_that_make_no_curve_are_refused(name, points, message):
    with pytest.raises(sl.InputError, match=message):
        sl.StockRecruit(name, points=points)


@pytest.mark.parametrize("given", [printed, lambda true: true], ids=["points", "a function"])
def test_the_first_year_follows_the_curve(given):
    true, spr = shepherd(0.05, 1.5), np.expm1(-0.2) / np.expm1(-0.7)
    fishing = {"a": 0.5}
    stock = sl.Stock(
        ages=[0, 1], natural_mortality=0.2, spawning_output=[0, 1], fishing_mortality=fishing
    )
    history = sl.History(
        stock=stock,
        initial=stock,
        initial_feedback=True,
        recruitment=given(true),
        unfished_spawning=1,
        numbers=1,
        recruits=1,
    )
    depletion = ((spr * np.exp(-0.5) - 0.05) / 0.95) ** (1 / 1.5)
    assert_allclose(sl.fishery_impact(history).unfished, 1 / depletion, rtol=3e-5)
