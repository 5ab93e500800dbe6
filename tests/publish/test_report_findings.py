"""Every finding, word for word, with its numbers and its direction from a plain loop."""

import os
import re
from dataclasses import replace
from functools import partial
from html import unescape
from math import ceil, exp, log
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import spawnlib as sl
from spawnlib.methods import questions
from spawnlib.publish.report import figures, write_report
from tests.publish.plain_stocks import AGES, STOCKS, Plain

NUMBER = r"(−?[\d,]*\d(?:\.\d+)?%?)"


def plain_text(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def says(text, template, *values):
    """`text` is `template`, with numbers for each # that round from the `values`."""
    found = re.fullmatch(re.escape(template).replace(r"\#", NUMBER).replace("…", ".*"), text)
    assert found and len(found.groups()) == len(values), text
    for printed, value in zip(found.groups(), values):
        digits = printed.replace(",", "").replace("−", "-").removesuffix("%")
        last_place = 10 ** -len(digits.partition(".")[2])
        scale = 100 if printed.endswith("%") else 1
        assert abs(float(digits) - scale * value) <= 0.52 * last_place, (printed, value, text)


class Page:
    def __init__(self, html):
        self.html = html
        self.sections = re.findall(r"(?s)<section.*?</section>", html)
        self.findings = [plain_text(x) for x in re.findall('class="finding">(.*?)</p>', html)]

    def text(self, section):
        return plain_text(self.sections[section])

    def row(self, section, label):
        rows = map(plain_text, re.findall("<tr>.*?</tr>", self.sections[section]))
        return next(row.removeprefix(f"{label} ") for row in rows if row.startswith(f"{label} "))


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    def written(source, **options):
        path = tmp_path_factory.mktemp("report") / "page.html"
        with pytest.MonkeyPatch.context() as patch:  # figures take most of the time
            for name in ("fishing", "yield_curve", "spr_and_target", "steepness", "means"):
                patch.setattr(figures, name, lambda *_: "<svg/>")
            write_report(source, path, **options)
        return Page(path.read_text("utf-8"))

    return written


@pytest.fixture(scope="module", params=STOCKS)
def case(request, report):
    return STOCKS[request.param], report(STOCKS[request.param].assessment())


def has_males(plain):
    return bool(plain.to_male or plain.pooled_males)


def target(plain):
    return f"F{100 * (plain.target or 0.4):.0f}%"


def measure(plain):
    return " (in harvest fractions)" * plain.pope + " (apart from the fixed fleets)" * plain.fixed


def shift(before, after):
    """The words and numbers for how SPR and the target move."""
    change = after.multiple(before.target or 0.4) / before.multiple(before.target or 0.4) - 1
    words = (
        f"SPR under the fishing of 2020 would be # in place of #, and {target(before)} would be "
        f"# {'higher' if change > 0 else 'lower'}{measure(before)}."
    )
    return words, (after.spr(), before.spr(), abs(change))


def test_whose_fishing(case):
    plain, page = case
    share = plain.trawl_share()
    says(
        page.findings[0],
        f"The fishing of 2020 leaves a recruit # of its unfished spawning"
        f"{', males included' * has_males(plain)}: that is the spawning potential ratio (SPR). "
        f"“{'trawl' if share > 0.5 else 'shrimp'}” has the largest share of the loss in SPR, #.",
        plain.spr(),
        max(share, 1 - share),
    )


def test_the_target_fmsy_and_collapse(case):
    plain, page = case
    h, own = plain.steepness, " (the SPR target set in the model)" * bool(plain.target)
    says(
        page.findings[1],
        f"The fishing of 2020 gives an SPR of #. That fishing{measure(plain)} is # times "
        f"{target(plain)}{own} and # times Fmsy{' (with dead discards as yield)' * plain.discards}"
        ". On the model’s Beverton-Holt curve, the stock cannot replace itself below an SPR of #.",
        plain.spr(),
        1 / plain.multiple(plain.target or 0.4),
        1 / plain.msy_multiple(h, "dead"),
        (1 - h) / (4 * h),
    )
    says(page.row(1, "Fcrash"), "# …", plain.multiple((1 - h) / (4 * h)))
    assert ("Multiple of present harvest fraction" in page.text(1)) == plain.pope
    assert ("F is the rate that leaves the same survivors" in page.text(1)) == plain.pope


def test_eggs(case):
    plain, page = case
    words, numbers = shift(plain, plain.with_eggs(0.5))
    assert "lower" in words
    says(
        page.findings[2],
        "If a female four times as heavy gave twice the eggs or young per kilogram, on top of any "
        f"rise in the assessment, {words}"
        + " Males keep their share of the unfished spawning."
        * has_males(plain),
        *numbers,
    )
    steepest = plain.with_eggs(1)
    says(page.row(2, "+1"), "… # # …", steepest.spr(), steepest.multiple(plain.target or 0.4))


def test_how_the_file_s_output_rises(case):
    plain, page = case
    females = [plain.unfished([age], [0]) for age in AGES]
    first = AGES[np.searchsorted(np.cumsum(females), sum(females) / 2)]
    season = int(len(plain.seasons) > 1)
    weight = np.array([plain.weight(0, season, age) for age in range(first, 9)])
    output = np.array([plain.output(0, age) for age in range(first, 9)])
    slope = np.polyfit(np.log(weight), np.log(output), 1, w=np.sqrt(females[first - 1 :]))[0]
    says(
        page.text(2),
        f"… from age {first}… to 8…, weight rises by # and spawning output per kilogram rises by "
        "#. Fitted over those ages…, output goes as weight to the power #, where…",
        weight[-1] / weight[0] - 1,
        output[-1] / weight[-1] / (output[0] / weight[0]) - 1,
        slope,
    )


def test_old_spawners(case):
    plain, page = case
    old = plain.first_old_age()
    sooner, fewer = replace(plain, old=old, more_m=0.5), replace(plain, old=old, fewer=0.75)
    words, numbers = shift(plain, sooner)
    age = f"{old} ({old / 4:g} years)" if plain.steps == 4 else old
    who, male = f"females from age {age}", []
    if has_males(plain):
        who = f"spawners from age {age} (# male, by spawning output)"
        male = [plain.unfished(range(old, 9), [1]) / plain.unfished(range(old, 9))]
    assert "higher" in words
    says(
        page.findings[3],
        f"If the natural mortality of {who} were 50% higher, a recruit would lose # of its "
        "spawning when fished, and # when not. Measured against that poorer unfished stock, "
        + words,
        *male,
        1 - sooner.spawning() / plain.spawning(),
        1 - sooner.unfished() / plain.unfished(),
        *numbers,
    )
    says(page.row(3, "75% fewer"), "# # …", 1 - fewer.spawning() / plain.spawning(), fewer.spr())
    says(page.text(3), "… such fish do # of …", plain.unfished(range(old, 9)) / plain.unfished())


def test_steepness(case):
    plain, page = case
    says(
        page.findings[4],
        "On a Beverton-Holt curve, the fishing of 2020 would in time collapse the stock if "
        f"steepness were below #. The model’s steepness is {plain.steepness}.",
        1 / (1 + 4 * plain.spr()),
    )
    best = plain.msy_multiple(0.8, "dead")
    says(page.row(4, "0.8"), "# … # #", best, plain.depletion(0.8, best), plain.depletion(0.8))


def test_means(case):
    plain, page = case
    (before, v0), (after, v1) = plain.moments(1e-9), plain.moments(1)
    says(
        page.findings[5],
        "Kept up for ever with steady recruitment, the fishing of 2020 would lower spawning per "
        "recruit by #. Among the fish killed, their mean age would be # lower and their mean "
        "weight would be # lower, against a like sample from an unfished stock. This does not "
        "measure any past decline.",
        1 - plain.spr(),
        *(1 - after / before),
    )
    z = NormalDist().inv_cdf(0.975) + NormalDist().inv_cdf(0.8)
    fish = ceil(z**2 * (v0 + v1)[0] / (before - after)[0] ** 2)
    says(page.row(5, "Age (years)"), "# # # #", before[0], after[0], 1 - after[0] / before[0], fish)


def test_a_yield_of_landings_reaches_both_sections_on_fmsy(report):
    plain = STOCKS["discards"]
    page = report(plain.assessment(), yield_of="landings")
    best = plain.msy_multiple(0.7, "landings")
    assert abs(best / plain.msy_multiple(0.7, "dead") - 1) > 0.03
    says(page.findings[1], "… and # times Fmsy. On …", 1 / best)
    says(page.row(4, "0.7 (the model’s)"), "# …", best)


def test_false_alarms_against_simulated_year_classes(report):
    plain, random = STOCKS["quarterly"], np.random.default_rng(1)
    row = questions.mean_as_indicator(plain.assessment()).loc["age", 1]
    age, _, fish, _ = np.array(plain.life(1e-9, 1e-9)[1]).T
    sizes = random.gamma(1 / 0.6**2, size=(2, 4000, 9))[..., age.astype(int)] * fish
    counts = random.multinomial(int(row.fish), sizes / sizes.sum(axis=-1, keepdims=True))
    mean, square = counts @ age / row.fish, counts @ age**2 / row.fish
    z = (mean[0] - mean[1]) / np.sqrt((square - mean**2).sum(axis=0) / row.fish)
    assert row.false_alarms == pytest.approx(np.mean(abs(z) > 1.96), abs=0.03)
    says(report(plain.assessment()).text(5), "… in roughly # of trials …", row.false_alarms)


def test_a_plus_group_s_year_classes_average_out():
    def noise(ages, plus_group):
        rates = {"natural_mortality": 1.2, "fishing_mortality": {"a": 0.8}, "ages_per_year": 4}
        sizes = {"spawning_output": 1, "weight": np.minimum(ages, 3)}
        stock = sl.Stock(ages=ages, plus_group=plus_group, **rates, **sizes)
        return questions.mean_as_indicator(stock).false_alarms["weight", 1]

    assert noise(np.arange(1, 4), True) == pytest.approx(noise(np.arange(1, 80), False))


def test_falls_rises_and_the_other_way_about(report):
    """Fishing takes the light, old females of a stock whose young ones are the heavier."""
    stock = sl.Stock(
        ages=[1, 2, 3],
        years=[2020],
        plus_group=False,
        natural_mortality=0,
        weight=[4, 2, 1],
        spawning_output=[0.25, 1, 1],
        fishing_mortality={"a": log(2)},
    )
    page = report(stock)
    after = (0.5 + 2**0.5 / 2 + 0.25) / (0.5 + 2**0.5 + 1)
    says(page.findings[2], "… would be # in place of #, and F40% would be … higher.", after, 4 / 9)
    assert "weight falls by 50% and spawning output per kilogram rises by 100%" in page.text(2)
    says(
        page.findings[5],
        "… mean age would be # lower and … weight would be # higher,…",
        3 / 14,
        2 / 7,
    )
    assert "of spawners from age 3 were" in page.findings[
        3
    ] and "whose sex is not given" in page.text(3)


def test_spawning_output_against_a_past_with_no_fishing(report):
    rates = [0.1, 0.9, 0.5]
    stock = sl.Stock(
        ages=[0, 1, 2],
        years=[2018, 2019, 2020],
        plus_group=False,
        natural_mortality=0.2,
        spawning_output=[0, 1, 2],
        weight=1,
        fishing_mortality={"a": np.outer(rates, [1, 1, 1])},
    )
    history = sl.History(stock=stock, numbers=[1, 1, 1], recruits=[1, 1, 1])
    left = (exp(-1.1) + 2 * exp(-1.4)) / (exp(-0.2) + 2 * exp(-0.4))
    page = report(sl.Assessment(stock, history=history))
    words = "… That year’s spawning output was # of its level had there been no fishing."
    says(page.findings[0], words, left)


COLLAPSE = "so this fishing would in time collapse it"


@pytest.mark.parametrize(
    ("trawl", "target", "limit", "verdict"),
    [
        (0.6, None, 0.3, f", {COLLAPSE}"),
        (0.6, 0.5, 0.45, f", {COLLAPSE}, as would F40%"),
        (0.6, 0.6, 0.757, f", {COLLAPSE}, as would F60% and F40%"),
        (0.05, 0.3, 0.35, ", so F30% would in time collapse it"),
        (0.05, None, 0.5, ", so F40% would in time collapse it"),
    ],
)
def test_what_would_collapse_the_stock_on_its_own_curve(report, trawl, target, limit, verdict):
    """A Ricker curve s exp(b (1 - s)) replaces itself down to exp(-b)."""
    curve = sl.StockRecruit("Ricker", 0.2 * limit**-0.8)
    page = report(Plain(trawl=trawl, target=target).assessment(recruitment=curve, steepness=None))
    own = (
        f"On the model’s Ricker curve, the stock cannot replace itself below an SPR of #{verdict}."
    )
    says(page.findings[1], f"… {own}", limit)
    says(page.findings[4], f"… But the model’s curve is of another kind. {own}", limit)


@pytest.mark.parametrize(("ratio", "word"), [(0.5, "lower"), (1.25, "higher")])
def test_biology_that_has_changed_since_the_curve_was_fitted(report, ratio, word):
    plain = Plain(trawl=0.5)
    fitted = plain.unfished() / ratio
    page = report(plain.assessment(fitted_spawning_per_recruit=fitted))
    changed = (
        f"Biology has changed: a recruit’s unfished spawning is # {word} than the curve was fitted "
        "with. On the fitted curve"
    )
    # Recruits are 4 h S / ((1 - h) fitted) at low S, so a recruit must spawn at least:
    least = (1 - 0.6) * fitted / (4 * 0.6)
    verdict = f", {COLLAPSE}" * bool(plain.spawning() < least)
    assert bool(verdict) == (ratio < 1)
    says(
        page.findings[1],
        f"… below an SPR of 0.167. {changed} it cannot replace itself below an SPR of #{verdict}.",
        abs(ratio - 1),
        least / plain.unfished(),
    )
    limit = fitted / (fitted + 4 * plain.spawning())
    says(page.findings[4], f"… {changed} that limit is #. The …", abs(ratio - 1), limit)


def test_the_same_biology_is_not_said_to_have_changed(report):
    page = report(Plain().assessment(fitted_spawning_per_recruit=1.001 * Plain().unfished()))
    assert "Biology has changed" not in page.html


def test_a_fixed_fecundity_beside_weights_by_year_is_not_taken_for_biology(report):
    assessment, output = Plain().assessment(), np.array(AGES, float)
    weights = pd.DataFrame([output, output**2, output**0.5], [2018, 2019, 2020], AGES)
    stock = replace(assessment.stock, years=weights.index, weight=weights, spawning_output=output)
    text = report(stock, years=2019).text(2)
    says(text, "… to the power #, … artefact … single years give from # to #. …", 0.5, 0.5, 2)
    assert "per kilogram falls" not in text


def test_the_page_opens_with_the_findings_and_ends_with_the_audit(case):
    _, page = case
    marks = ["<h1", ">Findings<", "<figure", "<section", "What was read", "What was checked"]
    places = [page.html.index(mark) for mark in marks]
    assert places == sorted(places) and page.html.rindex("</section>") < places[-2]
    opening = plain_text(page.html[: places[2]])
    assert all(finding in opening for finding in page.findings) and "Warnings" not in opening
    assert "Would mean age or weight show the present fishing?" in page.text(5)


def test_the_figures_draw_the_target_and_the_collapse(tmp_path, monkeypatch):
    drawn = []

    def keep(draw, *arguments):
        drawn.append(Figure())
        draw(drawn[-1], *arguments)
        return "<svg/>"

    for name in ("fishing", "spr_and_target"):
        monkeypatch.setattr(figures, name, partial(keep, getattr(figures, name).__wrapped__))
    for name in ("yield_curve", "steepness", "means"):
        monkeypatch.setattr(figures, name, lambda *_: "<svg/>")
    plain = Plain(target=0.5)
    write_report(plain.assessment(), tmp_path / "page.html")
    levels = [line.get_ydata()[0] for line in drawn[0].axes[0].lines]
    assert levels == pytest.approx([plain.spr(), 0.5, 1 / 6])
    highest = max(sum(plain.levels(0, age)) for age in AGES) * plain.multiple(0.5)
    assert drawn[1].axes[1].lines[0].get_ydata()[0] == pytest.approx(highest)


@pytest.mark.filterwarnings("ignore:with the program.s own settings")
@pytest.mark.parametrize(
    ("folder", "name", "words"),
    [
        ("FAULTS", "open/mako.Report.sso.gz", f"0.757, {COLLAPSE}, as would F68.9% and F40%"),
        ("FAULTS", "open/red_grouper.rdat.gz", "spawners from age 12 (98% male"),
        ("SS3_REPORTS", "harder/growth_tv_custom_33018.Report.sso.gz", "that limit is 0.38"),
    ],
)
def test_real_assessments(report, folder, name, words):
    if not (root := os.environ.get(f"SPAWNLIB_{folder}")):
        pytest.skip(f"SPAWNLIB_{folder} is not set")
    assert words in " ".join(report(Path(root, name)).findings)
