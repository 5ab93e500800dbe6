import spawnlib as sl
from spawnlib.papers import lee2023


def test_equation5_equals_stock_synthesis_in_all_38_years():
    ours, theirs = sl.spawning_potential_ratio(lee2023.stock()), lee2023.ss3_spr()
    assert (ours.round(4) == theirs.round(4)).sum() == 38
    assert (ours - theirs).abs().max() < 1e-6


def test_table1_has_all_69_years(rows):
    table = rows("lee2023", "Table 1")
    assert len(table) == 69 * 6
    assert (table.verdict == "unavailable").sum() == 31 * 4


def test_table1_product_column_from_printed_numbers(rows):
    verdicts = rows("lee2023", "Table 1").filter(like="product", axis=0).verdict
    assert verdicts.value_counts().to_dict() == {"exact": 54, "rounding": 15}


def test_table1_last_column_from_the_short_model(rows):
    cells = (
        rows("lee2023", "Table 1").filter(like="difference", axis=0).query("basis == 'stand-in'")
    )
    assert len(cells) == 38
    assert (cells.reproduced - cells.published.astype(float)).abs().max() < 0.00024
