"""The sections on the fishing as it is: whose it is, and where on the yield curve."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from spawnlib._checks import InputError
from spawnlib.engine.recruitment import StockRecruit
from spawnlib.figures.yield_curves import YIELDS
from spawnlib.methods import questions
from spawnlib.methods.questions.present import spr_target
from spawnlib.publish.report import figures as draw
from spawnlib.publish.report.parts import Answer, Request, as_text, figures, percent
from spawnlib.publish.report.recruitment import below, collapse

_FAR = 3  # an Fmsy above this, both a year and as a multiple, is an extrapolation
_POPE = (
    "As in the model, it is harvest fractions that are scaled (Pope’s approximation). F is the "
    "rate that leaves the same survivors, so it rises faster than the multiple. "
)


def whose_fishing(request: Request) -> Answer:
    """SPR by group, in the last year of the present fishing."""
    table = questions.whose_fishing(request.assessment, request.groups, request.years)
    groups = [name.removeprefix("share_") for name in table if name.startswith("share_")]
    last, subject = table.loc[request.years[-1]], request.dated("The fishing", request.years[-1:])

    finding = (
        f"{subject} leaves a recruit {percent(last.spr)} of its unfished spawning"
        f"{', males included' * request.counts_males}: that is the spawning potential ratio (SPR)."
    )
    shares = {name: last[f"share_{name}"] for name in groups}
    has_rest = "other" in groups and "other" not in (request.groups or {})
    if len(groups) > 1 and last.spr < 1:
        rest = shares.pop("other") if has_rest else 0.0
        finding += _largest_share(shares, rest)
    method = [
        "SPR compares a recruit’s lifetime spawning under one year’s fishing and under none."
        + " The groups’ shares of ln SPR split the loss exactly, and add up to 100%." * bool(groups)
    ]
    remarks = ["“other” is all the remaining fleets."] * has_rest
    if "unfished" in table:
        left = percent(last.spawning / last.unfished)
        finding += (
            f" That year’s spawning output was {left} of its level had there been no fishing."
        )
        method.append(
            "Fishery impact looks at the whole history instead. It replays the past with no fishing"
            + ", and without each group while the others keep their catch" * bool(groups)
            + ". Recruits keep their estimated deviations, and the assessment is not refitted."
        )
    else:
        remarks.append(f"Fishery impact is left out: {table.attrs['no_impact']}.")
    levels = {f"SPR at {request.target}": spr_target(request.assessment)}
    if request.curve and request.curve.collapse_spr > 0:
        levels["collapse, on the model's curve"] = request.curve.collapse_spr
    return Answer(
        finding=finding,
        method=method,
        svg=draw.fishing(table, groups, levels),
        figure_caption="SPR by year."
        + " Below it, each group’s share of the loss in SPR." * bool(groups)
        + " At the bottom, spawning output as it was and with no fishing." * ("unfished" in table),
        table=_by_group(last, groups),
        table_caption=f"{subject}.",
        remarks=remarks,
        attrs=table.attrs,
    )


def _largest_share(shares: dict[str, float], rest: float) -> str:
    """The named group with most of the loss, and the remaining fleets if they have more."""
    main = max(shares, key=shares.__getitem__)
    if rest <= shares[main]:
        return f" “{main}” has the largest share of the loss in SPR, {percent(shares[main])}."
    return (
        f" “{main}” has {percent(shares[main])} of the loss in SPR"
        f"{', the most of any named group' * (len(shares) > 1)}, "
        f"and the remaining fleets together have {percent(rest)}."
    )


def _by_group(year: pd.Series, groups: Sequence[str]) -> pd.DataFrame:
    """One year's figures, with a last row for all the fleets."""
    alone = [year[f"spr_{name}"] for name in groups]
    cells = {"SPR if it fished alone" if groups else "SPR": [*map(figures, [*alone, year.spr])]}
    for prefix, heading in (("share", "Share of ln SPR"), ("impact", "Share of fishery impact")):
        if groups and f"{prefix}_{groups[0]}" in year:
            shares = [year[f"{prefix}_{name}"] for name in groups]
            cells[heading] = [percent(share) for share in (*shares, sum(shares))]
    total = "All fleets" + " together" * ("All fleets" in groups)
    return pd.DataFrame(cells, pd.Index([*groups, total], name="Group"))


def reference_points(request: Request) -> Answer:
    """The present fishing, scaled up and down."""
    points, stock = request.points, request.assessment.stock
    if (points.note == "no fishing to scale").any():
        raise InputError("every fleet that fished is held fixed, so there is no fishing to scale")
    present = points.loc["current"]
    subject = request.dated("The mean fishing" if len(request.years) > 1 else "The fishing")
    finding = f"{subject} gives an SPR of {figures(present.spr)}."
    finding += _multiples(request) + collapse(request)
    if (chosen := request.settings["steepness"]) is not None and chosen < 1:
        limit = below(request, StockRecruit(steepness=chosen).collapse_spr)
        finding += f" At a chosen Beverton-Holt steepness of {chosen:.3g}, the stock {limit}."
    depletions = points.index[points.index.str.startswith("B")][:1]
    method = [
        "Each point scales the present pattern of fishing mortality (F) up or down, and holds it "
        "for ever. "
        + "The fixed fleets are not scaled. " * bool(stock.fixed_fleets)
        + _POPE * bool(stock.pope)
        + f"{request.target} leaves an SPR of {request.target[1:]}. "
        + "".join(f"{x} leaves {x[1:]} of the unfished spawning output. " for x in depletions)
        + "Fmax gives the most yield per recruit, and at F0.1 that yield rises a tenth as fast as "
        "at first. Fmsy gives the most yield once lost recruits are counted, and beyond Fcrash the "
        "stock cannot replace itself. Yield is "
        + ("landings." if present.yield_of == "landings" else "all the fish killed.")
    ]
    curve = request.assessment.yield_curve(request.years, **request.settings)
    return Answer(
        finding=finding,
        method=method,
        svg=draw.yield_curve(points, curve),
        figure_caption="Long-term yield and SPR against F.",
        table=as_text(points, _headings(points, request.effort)).rename_axis("Point"),
        table_caption=f"Reference points for {request.dated('the fishing')}. They need not equal "
        "the assessment’s own, which may use other years.",
        remarks=[f"{name}: {note}." for name, note in points.note.items() if note],
    )


def _multiples(request: Request) -> str:
    """The present fishing over the target, and over Fmsy where that is a guide."""
    points, own = request.points, request.assessment.spr_target
    names = {request.target: request.target + " (the SPR target set in the model)" * bool(own)}
    if own and not 0.2 <= own <= 0.75:  # it may be a setting that the assessment never uses
        names["F40%"] = "F40%"
    msy = points.loc["Fmsy"]
    if not np.isclose(msy.f_multiplier, points.f_multiplier["Fmax"]):  # if recruits never fall
        said = ["a what-if"] * (request.settings["steepness"] is not None)
        if msy.yield_of == "dead" and request.assessment.stock.landed_weight:
            said.append("with dead discards as yield")
        if min(msy.f, msy.f_multiplier) > _FAR:
            said.append(f"extrapolated to a highest F of {figures(msy.f)} a year")
        names["Fmsy"] = f"Fmsy ({'; '.join(said)})" if said else "Fmsy"
    levels = points.f_multiplier[list(names)]
    both = " and ".join(
        f"{figures(1 / x)} times {names[name]}" for name, x in levels.items() if x > 0
    )
    return both and f" That fishing{request.measure} is {both}."


def _headings(points: pd.DataFrame, effort: str) -> dict[str, str]:
    """The columns to show, with the fullest measure of yield that is known."""
    ages = "–".join(map(str, points.attrs["f_ages"] or ()))
    unit = points.attrs["units"].get("total_yield", "model’s units")
    best = next((name for name in YIELDS if points[name].notna().any()), "yield_per_recruit")
    return {
        "f_multiplier": f"Multiple of present {effort}",
        "f": "Highest F at age (per year)",
        "f_mean": f"Mean F, ages {ages} (per year)",
        "spr": "SPR",
        best: YIELDS[best] + f" ({unit})" * (best == "total_yield"),
    }
