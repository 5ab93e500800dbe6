import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import ks_2samp

from spawnlib import InputError
from spawnlib.papers import iwata2012 as paper
from spawnlib.recruitment import beverton_holt, steepness_from_compensation
from spawnlib.steepness import compensation, larval_stage, simulate_steepness
from tests.plain_loops import steepness_fish_by_fish

KEY = "iwata2012"


def test_table3_larval_days(rows):
    assert rows(KEY, "Table 3").verdict.tolist() == ["exact"] * 5


def test_table2_counts_young_ages_twice():
    assert_allclose(
        paper.mean_mortality("ISC 2010", corrected=True), np.mean([1.6, 0.386] + [0.25] * 19)
    )
    assert_allclose(paper.mean_mortality("ISC 2008"), (2.33 + 0.2 * 21) / 21)


def test_headline_differs_under_the_base_reading(rows):
    assert set(rows(KEY, "Text").filter(like="steepness", axis=0).verdict) == {"differs"}


def test_x_is_the_slope_of_beverton_holt_at_the_origin():
    assert_allclose(beverton_holt(1e-9, steepness_from_compensation(7)) / 1e-9, 7)


@pytest.mark.parametrize(
    ("curve", "shape"), [("Bayliff", 9.7), ("female", 7), ("Stock Synthesis", 0.5)]
)
def test_figure2_equals_a_loop_over_fish(curve, shape):
    life, rng = paper.life_history(curve), np.random.default_rng(1)
    slow, fast = (
        steepness_fish_by_fish(life, rng, shape),
        simulate_steepness(life, rng, shape, 5000),
    )
    assert ks_2samp(slow, fast).pvalue > 0.01


def test_figures2_to_5_cover_the_whole_design():
    draws = paper.monte_carlo(np.random.default_rng(1))
    assert (len(draws), draws.columns.levshape) == (200, (2, 5, 2, 3))
    assert_allclose(draws["production"], draws["age-structured"])


def test_larvae_grow_to_the_weight_at_age_0():
    weight = larval_stage(paper.life_history("Shimose 2009")).weight_g
    assert_allclose(
        weight.iloc[[0, -1]], [paper.EGG_WEIGHT_G, (249.6 * (1 - np.exp(-0.173 * 0.254))) ** 2.4]
    )


@pytest.mark.parametrize(
    ("change", "rises"),
    [
        ({"egg_weight_g": 0.001}, True),
        ({"wet_per_dry": 1}, True),
        ({"larval_days": 60}, True),
        ({"count_last_day": False}, True),
        ({"eggs_per_fecundity_unit": 1e6}, True),
        ({"spawner_is_recruit": True}, True),
        ({"larvae_shrink": True}, False),
        ({"grams_per_weight_unit": 1}, False),
        ({"clip_fecundity": False}, False),
        ({"max_age": 12}, False),
    ],
)
def test_each_reading_moves_x_the_right_way(change, rises):
    base, other = (
        compensation(paper.life_history("Bayliff", **c), "age-structured") for c in ({}, change)
    )
    assert other > base if rises else other < base


def test_bad_life_history():
    with pytest.raises(InputError, match="egg_weight_g .* got -1"):
        paper.life_history("Bayliff", egg_weight_g=-1)
