"""What the methods share in reading labels. Each module's own tests shuffle its input."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spawnlib import InputError, read_assessment
from spawnlib.methods import egg_production as eggs
from spawnlib.methods import growth, indicators, length_depth, questions, sex_ratio
from spawnlib.methods.stock_reduction import reduce_stock
from spawnlib.papers import data_path

RISING = pd.Series({9: 0.2, 10: 0.5, 11: 1.0})
AS_TEXT = pd.DataFrame([[3, 2, 5]], [2020], ["10", "11", "9"])
COUNTS = pd.DataFrame({"males": [5, 9], "females": [5, 1]}, [90, 100])
KEY = pd.DataFrame([[0.6, 0.2], [0.1, 0.9]], [1, 2], [90, 100])
FISH = pd.DataFrame({"depth": ["deep", "deep"], "spawning": [1, 4], "sampled": [8, 12]})


def test_the_classes_at_each_end_may_be_open():
    presence = pd.DataFrame({"deep": [4, 1, 2]}, [">184", "<165", "165-184"])
    events = length_depth.spawning_events(presence, pd.Series({"deep": 0.5}))
    assert list(events.items()) == [("<165", 0.25), ("165-184", 0.5), (">184", 1)]


@pytest.mark.parametrize(
    "counts",
    [
        COUNTS.set_axis([3, 7]),
        COUNTS.rename_axis("length")[::-1].reset_index(),
        COUNTS.rename_axis("length").reset_index().set_axis(pd.Index([3, 2], name="line")),
    ],
    ids=["filtered", "longest first", "sorted after reading"],
)
def test_counts_with_row_numbers_find_their_classes(counts):
    assert_allclose(sex_ratio.female_share_at_age(counts, KEY), [0.4, 0.14])


def test_a_result_keeps_the_type_of_its_exponent_and_pairs_it_by_label():
    exponent = pd.Series({"b": 3, "a": 2})
    assert eggs.relative_batch_fecundity(20, exponent, 10).to_dict() == {"b": 8, "a": 4}
    curve = growth.VonBertalanffy(100 * exponent, np.log(2))
    assert_allclose(curve.length(pd.Series({"a": 1, "b": 2}))[["a", "b"]], [100, 225])


def test_numbers_may_be_text_and_years_dates():
    assert eggs.spawning_rate(FISH.astype(str)).to_dict() == {"deep": 0.25}
    assert_allclose(growth.VonBertalanffy.through(("1", "20"), (9, 80), "0.2").length("9"), 80)
    assert_allclose(growth.logistic(["5"], "5", "1"), 0.5)
    catch = pd.Series([30, 10], pd.to_datetime(["2002", "2001"]))
    history, _ = reduce_stock(catch, "1000", 0.1, RISING)
    assert history.equals(reduce_stock(pd.Series({2001: 10, 2002: 30}), 1000, 0.1, RISING)[0])


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (indicators.indicator_moments, (AS_TEXT, [30, 31, 32]), "out of order"),
        (indicators.indicator_moments, (AS_TEXT.rename_axis("Age"), 1), "should be by year"),
        (eggs.total_production, (AS_TEXT, RISING.reset_index(drop=True)), "out of order"),
        (reduce_stock, (RISING, 99, 0.1, RISING[::-1], [0, 1, 1]), "out of order"),
        (
            growth.logistic,
            (RISING.rename_axis("age")[::-1], pd.Series([0, 1, 2]), 1),
            "out of order",
        ),
        (sex_ratio.female_share_at_age, (COUNTS.set_axis([0, 1]), KEY[[100, 90]]), "out of order"),
        (sex_ratio.female_share_at_age, (COUNTS.set_axis([100, 110]), KEY), "lengths 100, 110"),
        (sex_ratio.female_share_at_age, (COUNTS.set_axis([1, 0]), KEY), "is for lengths 1, 0"),
        (sex_ratio.female_share_at_age, (COUNTS.set_axis([90, 90]), KEY), "is for lengths 90, 90"),
    ],
)
def test_what_is_paired_by_position_in_doubt_is_warned_of(function, arguments, message):
    with pytest.warns(UserWarning, match=message):
        function(*arguments)


@pytest.mark.parametrize("rows", [None, "line"], ids=["read_csv", "read_table"])
def test_a_plain_series_follows_the_rows_of_a_sorted_table_quietly(rows):
    lengths = pd.Series([30, 20, 10], pd.Index([9, 5, 7], name=rows))
    assert_allclose(growth.logistic(lengths, pd.Series([30, 20, 10]), 1), 0.5)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (sex_ratio.female_share_at_age, (COUNTS, KEY.rename_axis("age").T), "ages as rows"),
        (sex_ratio.female_share_at_age, (COUNTS.to_numpy(), KEY), "must be a DataFrame"),
        (sex_ratio.proportion_male, (COUNTS, KEY.set_axis([90, 90])), "more than one value"),
        (sex_ratio.proportion_male, (COUNTS, KEY, None, "False"), "True or False"),
        (sex_ratio.mortality_by_sex, (RISING.rename_axis("line"), 1, 1), "labelled by line"),
        (sex_ratio.mortality_by_sex, (RISING, RISING, 1, 0, (1, 10)), "must be one number"),
        (eggs.spawning_rate, (pd.concat([FISH, FISH.sampled], axis=1),), "more than one column"),
        (eggs.eggs_per_capita, (RISING.rename({11: "11+"}), 2), "where one length"),
        (eggs.total_production, (pd.DataFrame({"9-10": [1]}), RISING), "needed for 9-10"),
        (growth.age_length_key, (RISING, 1, ["0", "big"]), "edges must be numbers"),
    ],
)
def test_what_cannot_be_read_is_refused(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)


def test_the_questions_take_a_year_as_text_as_a_stock_does():
    taf = read_assessment(data_path("examples", "taf"))
    assert questions.what_if_eggs(taf, "2019").equals(questions.what_if_eggs(taf, 2019))
