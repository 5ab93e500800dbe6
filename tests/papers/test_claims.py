"""The verdicts on claims follow the rule that the ledger page states, wherever they are shown."""

import re

import pandas as pd
import pytest

from spawnlib._paths import BOOK, ROOT
from spawnlib.papers import (
    NAMES,
    PAPERS,
    _names,
    claims_from,
    francis1995,
    module,
    tables_from,
)
from spawnlib.papers.claim import FEW, MOST, Claim, Count, count, judge, summary
from spawnlib.papers.verdicts import compare, unavailable
from spawnlib.teaching import show_claims
from spawnlib.teaching.display import BUILDING
from spawnlib.teaching.headings import headings
from tests.remembering import ledger_once, remembering

README, NUMBER = (ROOT / "README.md").read_text("utf-8"), r"\d+(?:\.\d+)?"
ROWS = pd.DataFrame(
    [
        compare("Table 1", "a hit", "1", 1, "printed"),
        compare("Table 1", "a miss", "1", 2, "stand-in"),
        compare("Table 1", "a tuned", "1", 1, "calibration"),
        compare("Table 1", "a sum", "1", 2, "arithmetic"),
        unavailable("Table 1", "a secret", "1", "data"),
        compare("Table 1", "b", "1", 1, "public"),
        compare("Text", "a hit", "1", 1, "public"),
    ]
)


def claims_of(paper):
    return claims_from(ledger_once(paper))


def judged(*rows):
    found = summary(Claim("Text.", "page#heading", {"Text": ""}, "Summary"), pd.DataFrame(rows))
    return found["verdict"], found["support"]


def readings(case, *values):
    cells = [f"{case}, read as {value}" for value in values]
    return [compare("Text", c, "0.7-0.8", v, "calibration") for c, v in zip(cells, values)]


@pytest.mark.parametrize(
    ("matched", "computed", "missing", "verdict"),
    [
        (0, 0, 5, "untestable"),
        (0, 1, 50, "not reproduced"),
        (9, 100, 0, "not reproduced"),
        (10, 100, 0, "partly reproduced"),
        (89, 100, 0, "partly reproduced"),
        (90, 100, 100, "reproduced"),
        (100, 100, 101, "partly reproduced"),
    ],
)
def test_the_rule_at_its_edges(matched, computed, missing, verdict):
    assert judge(matched, computed, missing) == verdict


def test_the_ledger_page_states_the_rules_own_shares():
    page = (BOOK / "ledger.md").read_text("utf-8")
    assert re.search(rf"(?m)^\| reproduced \| At least {MOST:.0%} ", page)
    assert re.search(rf"(?m)^\| not reproduced \| Under {FEW:.0%} ", page)


def test_a_claim_rests_on_its_own_rows_and_never_on_calibrations_or_arithmetic():
    found = summary(Claim("Text.", "page#heading", {"Table 1": "hit|miss|tuned|sum"}, ""), ROWS)
    assert found["verdict"] == "partly reproduced"
    assert found["support"] == "We match 1 of 2 results, from printed numbers and a stand-in."


@pytest.mark.parametrize(
    ("basis", "verdict"), [("printed", "untestable"), ("public", "reproduced")]
)
def test_the_papers_own_numbers_do_not_vouch_for_an_input_that_we_cannot_test(basis, verdict):
    rows = compare("Text", "power", "4", 2**2, basis), unavailable("Text", "exponent", "2", "fish")
    assert judged(*rows)[0] == verdict and "an input is not public" in judged(*rows)[1]


def test_a_claim_says_how_many_of_its_matches_needed_a_tolerance():
    rows = [compare("Text", "x", "1.0", x, "public", tolerance=(0.2, "why")) for x in (1, 1.1)]
    assert judged(*rows)[1] == (
        "We match 2 of 2 results (1 within a tolerance), from public figures."
    )


def test_a_direction_is_judged_whatever_its_size():
    up, down = (compare("Text", "ratio", ">1", value, "stand-in") for value in (9, 0.99))
    assert judged(up) == ("reproduced", "We get the direction of 1 of 1 result, from a stand-in.")
    assert judged(down)[0] == "not reproduced"


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (readings("a", 0.3, 0.9), "untestable"),
        (readings("a", 0.3, 0.75), "untestable"),
        (readings("a", 0.7, 0.8), "reproduced"),
        (readings("a", 0.3, 0.6), "not reproduced"),
        (readings("a", 0.3, 0.6) + readings("b", 0.9, 1.0), "not reproduced"),
        (readings("a", 0.3, 0.9) + readings("b", 0.9, 1.0), "partly reproduced"),
        (readings("a", 0.3, 0.9) + readings("b", 0.7, 0.8), "partly reproduced"),
    ],
)
def test_fair_readings_settle_a_result_only_if_they_agree(rows, verdict):
    found, support = judged(*rows)
    values = [row.reproduced for row in rows]
    assert ("open" in support) == (verdict in ("untestable", "partly reproduced"))
    assert found == verdict and f"give {min(values):g} to {max(values):g}" in support


def test_a_table_is_counted_without_its_calibrations_and_says_what_is_arithmetic():
    found = count(Count("Table 1", "page#heading", {"Table 1": "^a "}, "Note."), ROWS)
    assert found["score"] == "1 of 3"
    assert found["support"] == (
        "That is 1 to the last digit. This is only arithmetic. Another 1 cannot be computed. Note."
    )


def test_a_new_paper_is_found_by_its_file_and_comes_last_until_it_is_in_the_contents(tmp_path):
    (tmp_path / "lee2023").mkdir()
    (tmp_path / "hoyle2008" / "__pycache__").mkdir(parents=True)
    (tmp_path / "lee2023" / "__init__.py").write_text('"""Lee (2023): SPR."""')
    for name in ("abe1999.py", "abe1999.py.orig", "claim.py"):
        (tmp_path / name).write_text('"""Abe and Bo (1999): cod: a study."""')
    found = list(_names(tmp_path).items())
    assert found == [("lee2023", "Lee (2023)"), ("abe1999", "Abe and Bo (1999)")]
    assert all(re.fullmatch(r"[^\n]+ \(\d{4}\)", name) for name in NAMES.values())


@pytest.mark.parametrize(("pattern", "message"), [("^z", "no row"), ("sum|tuned", "never counted")])
def test_a_claim_with_no_evidence_is_refused(pattern, message):
    with pytest.raises(ValueError, match=message):
        summary(Claim("Text.", "page#heading", {"Table 1": pattern}, ""), ROWS)


@pytest.mark.parametrize("paper", PAPERS)
def test_a_paper_has_two_to_five_claims_each_with_its_evidence_in_the_book(paper):
    found, tables = claims_of(paper), tables_from(ledger_once(paper))
    assert len(tables) and found.place.all()
    assert 2 <= len(found) <= 5
    for evidence in [*tables.evidence, *found.evidence]:
        page, _, anchor = evidence.partition("#")
        assert page.startswith(paper) and anchor in headings(page), evidence


@pytest.mark.parametrize("building", [True, False], ids=["book", "notebook"])
@remembering()
def test_a_page_shows_each_claim_with_its_verdict_and_a_link(monkeypatch, building):
    shown = {}
    monkeypatch.setattr("spawnlib.teaching.claims.publish", shown.update)
    if building:
        monkeypatch.setenv(BUILDING, "1")
    show_claims("francis1995")
    tables, _, claims = shown["text/markdown"].partition("claims hold up")
    assert re.findall(r"\*\*(\d+ of \d+)\*\*", tables) == ["6 of 6", "51 of 57"]
    items = re.split(r"(?m)^- ", claims)[1:]
    for item, claim in zip(items, claims_of("francis1995").itertuples(), strict=True):
        assert re.search(r"[`*]\W*([\w ]+)", item)[1].lower() == claim.verdict
        assert claim.claim in item.replace("\\", "") and claim.support in item.replace("\\", "")
        assert f"]({claim.evidence.partition('#')[0]}.{'md' if building else 'ipynb'}#" in item


@remembering()
def test_check_opens_with_the_tables_and_then_the_claims(run):
    status, text, _ = run("check", "francis1995")
    opening = " ".join(text.partition("\n\n")[0].split())
    assert status == 0
    tables = [
        f"its table {t.table}: {t.score}. {t.support} See book/{t.evidence}"
        for t in tables_from(ledger_once("francis1995")).itertuples()
    ]
    claims = [
        f"{c.verdict} {c.claim} ({c.place}) {c.support} See book/{c.evidence}"
        for c in claims_of("francis1995").itertuples()
    ]
    assert opening == " ".join([NAMES["francis1995"], *tables, *claims]).replace("#", ".md#")


@remembering()
def test_check_counts_arithmetic_apart(run):
    sums = ledger_once("hoyle2008").query("basis == 'arithmetic'").verdict
    agreeing = sums.isin(["exact", "rounding", "close"]).sum()
    assert 0 < agreeing < len(sums)
    assert f"counted apart: {agreeing} of {len(sums)} agree." in run("check", "hoyle2008")[1]


def test_check_names_a_claim_whose_verdict_has_changed(run, monkeypatch):
    sound = list(francis1995.comparisons())
    broken = [row._replace(verdict="differs") if row.basis else row for row in sound]
    claim = claims_of("francis1995").query("verdict == 'reproduced'").claim.iloc[0]
    monkeypatch.setattr(francis1995, "comparisons", lambda: broken)
    status, _, errors = run("check", "francis1995", "--format", "csv")
    assert status == 1
    assert f"the claim {claim!r}: expected reproduced, got not reproduced" in errors


@pytest.mark.parametrize("paper", PAPERS)
def test_the_readme_has_a_row_for_each_paper_with_only_computed_numbers(paper):
    start = f"| [{NAMES[paper]}](book/notebooks/{paper}.ipynb): {module(paper).QUESTION} |"
    rows = [line for line in README.splitlines() if line.startswith(start)]
    assert len(rows) == 1, f"the README's table needs one row that starts {start}"
    ours = re.sub(r"Table \d+", "", rows[0].split("|")[3])
    tables, claims = tables_from(ledger_once(paper)), claims_of(paper)
    scores = set(re.findall(r"\d+ of \d+", ours))
    of_claims = {f"{claim.matched} of {claim.tested}" for claim in claims.itertuples()}
    assert set(tables.score) <= scores <= {*tables.score, *of_claims}
    computed = " ".join([*tables.score, *tables.support, *claims.support])
    assert set(re.findall(NUMBER, ours)) <= set(re.findall(NUMBER, computed))


def test_the_readme_is_short_and_its_links_lead_somewhere():
    assert len(README.split()) <= 700 + 50 * (len(PAPERS) - 5)
    for path, anchor in re.findall(r'(?:\]\(|src=")([^)"#]+)#?([\w-]*)', README):
        assert (ROOT / path).is_file(), path
        assert not anchor or anchor in headings((ROOT / path).stem), (path, anchor)
