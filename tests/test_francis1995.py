import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spawnlib import InputError, indicators
from spawnlib.papers import francis1995 as paper
from spawnlib.stock_reduction import reduce_stock

KEY = "francis1995"


def test_table1_all_66_cells(rows):
    table = rows(KEY, "Table 1")
    unit = 10.0 ** -table.published.str.partition(".")[2].str.len()
    assert len(table) == 66
    assert ((table.reproduced - table.published.astype(float)).abs() <= 1.5 * unit).all()
    assert (table.basis == "calibration").sum() == 8
    assert (table[table.basis != "calibration"].verdict == "exact").sum() >= 45


def test_table1_p_sig_from_printed_declines(rows):
    verdicts = rows(KEY, "Table 1 (from printed declines)").verdict
    assert verdicts.value_counts().to_dict() == {"exact": 3, "rounding": 3}


def test_table1_calibration_reads_only_its_first_column(monkeypatch):
    expected, table = paper.calibrate(), paper.table1()
    table.iloc[:, 1:] = np.nan
    monkeypatch.setattr(paper, "table1", lambda: table)
    assert paper.calibrate.__wrapped__() == expected


def test_p_sig_equals_a_simulated_test():
    first, second = np.random.default_rng(1).normal(0, 0.23, (2, 200_000, 1))
    declines = np.array([0, 0.39, 0.91])
    significant = abs(first - second + declines) / np.hypot(0.23, 0.23) > 1.96
    assert_allclose(
        indicators.detection_probability(declines, 0.23), significant.mean(axis=0), atol=0.004
    )


def test_the_required_sample_has_that_power():
    n = indicators.required_sample_size(0.5 / np.sqrt(2), power=0.8)
    first, second = np.random.default_rng(1).normal(0, 1, (2, 20_000, n)).mean(axis=2)
    assert_allclose((abs(first - second + 0.5) / np.sqrt(2 / n) > 1.96).mean(), 0.8, atol=0.012)


def test_stock_reduction_takes_the_recorded_catch():
    weight = pd.Series(np.arange(1.0, 41), range(5, 45))
    catch = pd.Series([80, 0, 150, 120], range(2001, 2005))
    history, numbers = reduce_stock(catch, 1000, 0.1, weight)
    tonnes = 1000 / (numbers.loc[2000] @ weight * np.exp(0.05))
    died = tonnes * (numbers @ weight) * np.expm1(history.f + 0.1)
    assert_allclose((died * history.f / (history.f + 0.1))[1:], catch, atol=1e-6)
    assert_allclose(history.biomass[2000], 1000)


def test_a_catch_that_b0_cannot_support_names_the_year():
    with pytest.raises(InputError, match="300000 cannot support the catch of 40040 in 1989"):
        paper.calibrate().run(300_000)


def test_moments_equal_those_of_sampled_fish():
    rng, ages = np.random.default_rng(1), np.array([1, 2, 3])
    drawn = rng.choice(ages, 400_000, p=[0.6, 0.3, 0.1])
    fish = rng.normal(10 * drawn, drawn)
    found = indicators.indicator_moments(
        pd.DataFrame([[6, 3, 1]], columns=ages), pd.Series(10 * ages, ages), pd.Series(ages, ages)
    )
    assert_allclose(found.loc[0], [fish.mean(), fish.std()], rtol=0.005)


def test_without_recruitment_noise_the_simulation_is_the_model():
    model = paper.calibrate()
    changes = indicators.simulate_mean_change(
        model.run(5e5)[1], model.traits()["length"][0], (1984, 1990), 0, np.random.default_rng(1), 3
    )
    assert_allclose(changes, model.column(5e5, "1984-90").length_decline)
