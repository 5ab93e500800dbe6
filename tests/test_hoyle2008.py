import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spawnlib import Stock, sex_ratio
from spawnlib.papers import hoyle2008 as paper
from spawnlib.papers import load

KEY = "hoyle2008"


def test_tables1_and_3_totals(rows):
    assert rows(KEY, "Text").reproduced[["sexed fish", "sexed fish, by Table 3"]].tolist() == [
        23711,
        23710,
    ]
    assert rows(KEY, "Table 3").verdict.tolist() == ["exact"] * 24


def test_table2_schedules():
    schedules = paper.schedules()
    assert schedules.shape == (20, 10)
    assert_allclose(schedules.base, [0, 0, 0, 0, 0.5] + [1] * 15)
    viability = (schedules["5"] / schedules["2"]).loc[5:]
    assert_allclose(viability.pct_change().iloc[1:], 0.2)


def test_table4_all_60_cells(rows):
    table = rows(KEY, "Table 4")
    assert table.verdict.value_counts().to_dict() == {"exact": 56, "rounding": 4}
    assert (table.reproduced - table.published.astype(float)).abs().max() < 1e-4


@pytest.mark.parametrize(("equal", "lag", "rate"), [(False, 1, 0.843), (True, 3, 0.726)])
def test_figure3_fits(equal, lag, rate):
    fits = sex_ratio.fit_female_mortality(
        paper.sex_counts(), paper.key(equal), paper.maturity(), paper.M1, equal_ages=equal
    )
    assert fits.chi_square.idxmin() == lag
    assert round(fits.mature_female[lag], 3) == rate


def test_the_fit_recovers_fish_simulated_one_by_one():
    rng, growth, fish = np.random.default_rng(1), paper.length_at_age(), {}
    for sex, m2 in (("males", 0.3), ("females", 0.6)):
        rates = 0.3 + (m2 - 0.3) * paper.maturity().shift(2, fill_value=0)
        alive = 400_000 * np.exp(-rates.cumsum().shift(1, fill_value=0))
        ages = np.repeat(np.arange(20), alive.round().astype(int))
        lengths = rng.normal(growth["mean"].values[ages], growth.sd.values[ages])
        fish[sex] = np.histogram(lengths, np.arange(80, 129, 4))[0]
    fits = sex_ratio.fit_female_mortality(pd.DataFrame(fish), paper.key(), paper.maturity(), 0.3)
    assert fits.chi_square.idxmin() == 2
    assert_allclose(fits.mature_female[2], 0.6, atol=0.02)


def test_the_engine_matches_multifan_cl_within_a_thousandth():
    later, reported = load(KEY, "later_run_at_age"), load(KEY, "later_run_results").value
    stock = Stock(
        ages=later.index,
        natural_mortality=later.m,
        weight=later.weight_kg,
        spawning_output=later.weight_kg * later.maturity,
        fishing_mortality={"all": later.f_2007_2009},
    )
    unfished = paper.management_quantities(stock, 0.9)
    s0 = reported.Bzero * unfished.SBzero / unfished.Bzero
    ours = paper.management_quantities(
        stock, 0.2 * (reported.beta + s0) / (reported.beta + 0.2 * s0)
    )
    ours[["MSY", "Bmsy", "SBzero", "SBmsy"]] *= reported.Bzero / ours.Bzero
    names = ["MSY", "Bmsy", "Fmsy", "SBzero", "SBmsy", "Fmultiplier"]
    assert_allclose(ours[names], reported[names], rtol=0.001)


def test_table5_every_cell(rows):
    table = rows(KEY, "Table 5")
    ratios = table[~table.index.str.endswith("base")].dropna()
    misses = (ratios.reproduced - ratios.published.astype(float)).abs()
    assert (len(table), len(ratios)) == (16 * 12, 99)
    assert ((misses <= 0.02).sum(), (misses <= 0.05).sum()) == (35, 61)


def test_table5_agrees_with_itself(rows):
    assert rows(KEY, "Table 5 (from printed cells)").verdict.isin(["exact", "rounding"]).sum() == 80
