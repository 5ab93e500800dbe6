import base64
import os
import re
import shutil
from dataclasses import replace
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import spawnlib as sl
from spawnlib.papers import data_path
from spawnlib.publish import report
from spawnlib.publish.report import figures, write_report
from tests.methods.test_questions import AGES, OUTPUT, STOCK, F, alive, spr_and_f40
from tests.readers.simulated_report import simulated_report

ON_THE_CURVE = [report._SECTIONS[number] for number in (0, 1, 4)]
HOSTILE = "<script>alert(1)</script>$\\x$&マグロ"


def text_of(page):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", page.read_text("utf-8"))).split())


@pytest.fixture
def page(tmp_path):
    return tmp_path / "page.html"


@pytest.fixture
def undrawn(monkeypatch):
    """Figures take most of the time, and only one test needs them."""
    for name in ("fishing", "yield_curve", "spr_and_target", "steepness", "means"):
        monkeypatch.setattr(figures, name, lambda *_: "<svg/>")


def test_the_page_loads_nothing_and_names_stay_text(run, tmp_path, page):
    report = tmp_path / "run&1" / "Report.sso"
    report.parent.mkdir()
    report.write_text(simulated_report()[0].replace("SPR_SERIES", "OTHER"))
    status, _, errors = run("report", report, "--output", page, "--group", f"{HOSTILE}=1")
    html, text = page.read_text("utf-8"), text_of(page)
    assert status == 0 and "<script" not in html and HOSTILE in text
    assert all(x.startswith(("data:", "#")) for x in re.findall(r'(?:src|href)="([^"]*)', html))
    images = [base64.b64decode(x) for x in re.findall(r"base64,([^\"]*)", html)]
    assert len(images) == html.count("<table>") == 6
    assert HOSTILE[:20] in "".join(ElementTree.fromstring(images[0]).itertext())
    assert text.count("The assessment was not refitted, and this is not advice") == 4
    assert str(tmp_path) not in html and "Five questions about run&1/Report.sso" in text
    warning = errors.splitlines()[0].split("Report.sso: ")[-1]
    assert text.index("Warnings") < text.index(warning) < text.index("Findings")
    assert re.search("not checked, or differ as a warning says: SPR in 1501-1512", text)


def test_a_section_that_cannot_be_answered_says_why_and_the_rest_run(page, undrawn):
    write_report(replace(STOCK, weight=None), page)
    text = text_of(page)
    assert "cannot answer this: eggs per kilogram need body weights" in text
    assert "Fishery impact is left out" in text and "Fmsy: needs weights" in text
    assert text.count("cannot answer this") == 1


def test_years_with_no_fishing(page):
    write_report(
        replace(STOCK, fishing_mortality={"a": [F, F, F, 0 * F], "b": 0}), page, years=2020
    )
    text = text_of(page)
    assert text.count("cannot answer this: the fishing of 2020 is nil") == 5
    assert "leaves a recruit 100%" in text and "nan" not in text.split()


def fished(**fleets):
    return replace(STOCK, fishing_mortality=fleets)


BYCATCH = replace(fished(a=F / 2, b=F / 4), fixed_fleets=["b"])
SEVEN = fished(**dict.fromkeys("bcdefg", F / 10), a=F / 4)
QUICK = replace(fished(a=0.004 + 0.4 * (AGES > 6)), natural_mortality=0.8, ages_per_year=4)
RISING = sl.StockRecruit(steepness=pd.Series([0.5, 0.6, 0.7, 0.8], STOCK.years))
RICKER = sl.Assessment(STOCK, recruitment=sl.StockRecruit("Ricker", 1.4))
WITH_A_FLOOR = 0.1 + np.sqrt(pd.Index(np.linspace(0.01, 1, 100)).to_series())
SENTENCES = {
    "years in any order": (
        STOCK,
        {"years": [2020, 2017, 2018, 2020]},
        "fishing of 2017–2018, 2020 g",
    ),
    "no years": (replace(fished(a=F), years=[0]), {}, "The fishing leaves a recruit"),
    "fleets left over": (
        SEVEN,
        {},
        "“a” has 29% of the loss in SPR, the most of any named group, and "
        "the remaining fleets together have 35%",
    ),
    "a group called other": (
        fished(a=F, b=F / 3),
        {"groups": {"other": "a", "B": "b"}},
        "“other” has the largest share",
    ),
    "a group called All fleets": (BYCATCH, {"groups": {"All fleets": "a"}}, "All fleets together"),
    "a lone index": (replace(STOCK, fishing_mortality={1: F}), {"groups": {"A": 1}}, "Groups A: 1"),
    "a fixed fleet": (BYCATCH, {}, "That fishing (apart from the fixed fleets) is"),
    "only fixed fleets": (
        replace(STOCK, fixed_fleets=["a"]),
        {},
        "every fleet that fished is held",
    ),
    "fixed fleets past F40%": (
        replace(fished(a=F, b=2 * F), fixed_fleets=["b"]),
        {},
        f"SPR of {alive(3 * F) @ OUTPUT / (alive(0) @ OUTPUT):.3g}. Figure",
    ),
    "enormous F": (fished(a=100 * F), {}, "leaves a recruit under 0.1% of"),
    "only juveniles fished": (fished(a=0.5 * (AGES < 3)), {}, "stay at 0.368, and F40% would not"),
    "the ages of mean F": (STOCK, {"f_ages": np.array([2, 6])}, "Mean F, ages 2–6"),
    "a collapse": (
        sl.Assessment(fished(a=5 * F), steepness=0.4),
        {},
        "so this fishing would in time collapse it",
    ),
    "another curve": (RICKER, {}, "of another kind. On the model’s Ricker curve"),
    "a replaced curve": (replace(RICKER, steepness=0.65), {}, "The model’s steepness is 0.65."),
    "a varying curve": (sl.Assessment(STOCK, recruitment=RISING), {}, "its mean over the present"),
    "a chosen steepness": (
        RICKER,
        {"steepness": 0.75},
        "times Fmsy (a what-if).",
    ),
    "it is not the model's": (
        sl.Assessment(STOCK, steepness=0.6),
        {"steepness": 0.9},
        "steepness is 0.6.",
    ),
    "collapse at a chosen one": (STOCK, {"steepness": 0.25}, "below an SPR of 0.750, so this fish"),
    "no steepness": (STOCK, {}, "The files give no steepness."),
    "constant recruitment": (
        sl.Assessment(STOCK, recruitment=sl.StockRecruit("constant")),
        {},
        "times F40%. The model’s stock replaces itself at any SPR",
    ),
    "recruitment that falls, but never fails": (
        sl.Assessment(STOCK, recruitment=sl.StockRecruit("made up", points=WITH_A_FLOOR)),
        {},
        "The model’s stock replaces itself at any SPR",
    ),
    "a steepness that the program prints otherwise": (
        sl.Assessment(STOCK, steepness=0.94, notes=["steepness is 0.94; it prints 0.8"]),
        {},
        "The model’s steepness is 0.94; it prints 0.8.",
    ),
    "an odd target": (
        sl.Assessment(STOCK, spr_target=0.95),
        {},
        f"set in the model) and {1 / spr_and_f40()[1]:.2f} times F40%",
    ),
    "a far Fmsy": (
        sl.Assessment(QUICK, steepness=0.8),
        {},
        "times Fmsy (extrapolated to a highest F of 5.24 a year",
    ),
    "quarters as years": (replace(STOCK, years=[253, 254, 255, 256]), {}, "of model year 256 le"),
}


@pytest.mark.parametrize("case", SENTENCES)
def test_the_words_fit_the_stock(page, undrawn, monkeypatch, case):
    source, options, words = SENTENCES[case]
    if isinstance(source, sl.Assessment):  # it differs from the stock only in its curve
        monkeypatch.setattr(report, "_SECTIONS", ON_THE_CURVE)
    write_report(source, page, **options)
    assert words in text_of(page)


def test_a_steepness_that_is_level_by_year_is_not_said_to_vary(page, undrawn):
    level = sl.StockRecruit(steepness=pd.Series(0.7, STOCK.years))
    write_report(sl.Assessment(STOCK, recruitment=level), page)
    assert "The model’s steepness is 0.7." in text_of(page) and "varies" not in text_of(page)


def test_a_soaring_fmsy_does_not_flatten_its_figure():
    columns = dict.fromkeys(["depletion", "depletion_at_msy", "collapse_steepness"], 0.3)
    table = pd.DataFrame({"fmsy": [0.1, 0.3, 30], **columns}, [0.5, 0.8, 1])
    figure = Figure()
    figures.steepness.__wrapped__(figure, table, 0.2, {"chosen": 0.8})
    assert figure.axes[0].get_ylim()[1] < 1
    assert "chosen steepness" in [text.get_text() for text in figure.legends[0].texts]


def test_one_year_is_drawn_with_some_width():
    stock = replace(fished(a=F, b=F), years=[2020])
    table = sl.Assessment(stock).spr_table({"A": "a"})
    figure = Figure()
    figures.fishing.__wrapped__(figure, table, ["A", "other"], {})
    shares = figure.axes[1]
    assert shares.dataLim.width == 1 and shares.get_xticks().tolist() == [2020]


def test_a_folder_is_cut_only_from_the_start_of_a_path(page, undrawn, tmp_path, monkeypatch):
    shutil.copytree(data_path("examples", "taf"), tmp_path / "t" / "taf")
    monkeypatch.chdir(tmp_path)
    write_report("t/taf", page)
    assert f"from {Path('taf', 'output', 'fatage.csv')}" in text_of(page)


def test_a_link_is_followed_and_a_loop_or_a_read_only_page_refused(page, undrawn, monkeypatch):
    link = page.with_name("link.html")
    link.symlink_to(page)
    write_report(STOCK, link)
    assert link.is_symlink() and "Findings" in text_of(page)
    loop = page.with_name("loop.html")
    loop.symlink_to(loop)
    with pytest.raises(sl.InputError, match="cannot be written"):
        write_report(STOCK, loop)
    monkeypatch.setattr(os, "access", lambda *_: False)  # a mode would not stop a superuser
    with pytest.raises(sl.InputError, match="read-only"):
        write_report(STOCK, page)


def test_reading_options_and_settings_reach_the_page(run, page, undrawn):
    folder = data_path("lee2023")
    options = "--spawning-time=0.75 --years=2017-2019 --steepness=0.9 --target=B25% --f-ages=2-6"
    tables = (folder / "f_at_age.csv", "--biology", folder / "biology.csv")
    assert run("report", *tables, *options.split(), "--output", page)[0] == 0
    spr = sl.read_ss3(folder).reference_points(range(2017, 2020)).spr["current"]
    text = text_of(page)
    assert f"gives an SPR of {spr:.3f}" in text and str(folder) not in text
    assert all(words in text for words in ("B25%", "0.9 (chosen)", "Mean F", "spawning time: 0.75"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--years=1066", "years must be among"),
        ("--years=last", "write years"),
        ("--group=A=99", "unknown fleet"),
        ("--steepness=7", "steepness must be"),
        ("--target=35", "as in F35%"),
        ("--output=Report.sso", "end the name of the page with .html"),
        ("--output=absent/page.html", "does not exist"),
    ],
)
def test_a_mistake_leaves_the_old_page(run, page, options, message):
    page.write_text("old")
    status, _, errors = run("report", data_path("examples", "taf"), "--output", page, options)
    assert (status, errors.count("\n"), page.read_text()) == (2, 1, "old") and message in errors


def test_a_full_disk_leaves_the_old_page_and_no_draft(page, undrawn, monkeypatch):
    def half_written(path, _):
        path.write_text("half")
        raise OSError(28, os.strerror(28))

    page.write_text("old")
    monkeypatch.setattr(type(page), "write_bytes", half_written)
    with pytest.raises(sl.InputError, match="cannot be written"):
        write_report(STOCK, page)
    assert list(page.parent.iterdir()) == [page] and page.read_text() == "old"
