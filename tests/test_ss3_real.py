"""Real reports, which are kept outside the project: see the contributing page."""

import gzip
import os
import re
import warnings
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import spawnlib as sl

FOLDER = os.environ.get("SPAWNLIB_SS3_REPORTS")
pytestmark = pytest.mark.skipif(not FOLDER, reason="SPAWNLIB_SS3_REPORTS is not set")
NAMES = sorted(p.name.partition(".")[0] for p in Path(FOLDER).glob("*.spr.csv")) if FOLDER else []
WARNINGS = {
    "skipjack_io": "in 2019; .*last-year fecundity",
    "anchovy_midseason": "--correct-timing",
}


def report(name):
    return Path(FOLDER) / f"{name}.Report.sso.gz"


def own_spr(name):
    return pd.read_csv(Path(FOLDER) / f"{name}.spr.csv", index_col="year").spr


def text(name):
    return gzip.decompress(report(name).read_bytes()).decode()


def test_the_folder_has_reports():
    assert NAMES


@pytest.mark.parametrize("name", NAMES)
def test_every_year_matches_the_files_own_spr(name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assessment = sl.read_ss3(report(name))
    assert len(caught) == (name in WARNINGS)
    assert all(re.search(WARNINGS[name], str(warning.message)) for warning in caught)
    first = next(iter(assessment.stock.fishing_mortality))
    table, own = assessment.spr_table({"first": [first]}), own_spr(name)
    assert_allclose(table.spr_ss3[own.index], own, atol=1e-6)
    own = own.iloc[:-1] if name == "skipjack_io" else own
    assert_allclose(table.spr[own.index], own, atol=1e-5, rtol=0)
    assert_allclose(table[table.spr < 1].filter(like="share_").sum(axis=1), 1)


@pytest.mark.parametrize("name", ["simple_small", "petrale_wtatage", "albacore_io"])
def test_spr_at_msy_matches_where_benchmarks_use_the_last_year(name):
    assessment = sl.read_ss3(report(name))
    last = assessment.stock.averaged(assessment.stock.years[-1:])
    printed = float(re.search(r"\nSPR_MSY (\S+)", text(name))[1])
    assert_allclose(sl.reference_points(last, assessment.steepness).spr["Fmsy"], printed, atol=1e-4)


def test_correct_timing_spares_the_spawners():
    with pytest.warns(UserWarning, match="differs from spr_ss3 in 1989-2021"):
        table = sl.read_ss3(report("anchovy_midseason"), correct_timing=True).spr_table()
    assert (table.spr > table.spr_ss3).all()


def test_a_missing_spawning_month_is_recovered(tmp_path):
    path = tmp_path / "Report.sso"
    path.write_text(re.sub(r"Spawn_(month|timing).*\n", "", text("anchovy_midseason")))
    assert_allclose(sl.read_ss3(path).spr_table().spr, own_spr("anchovy_midseason"), atol=2e-5)
