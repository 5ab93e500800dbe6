"""What the stock-recruit curve says: when the stock collapses, and what if it is less steep."""

import numpy as np
import pandas as pd

from spawnlib.engine.per_recruit import unfished_spawning
from spawnlib.engine.recruitment import collapse_steepness
from spawnlib.methods import questions
from spawnlib.methods.questions.present import present_stock, spr_target
from spawnlib.publish.report import figures as draw
from spawnlib.publish.report.parts import Answer, Request, as_text, figures, percent

_STEEPNESSES = [1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3]  # the figure also has those between
_SAME_BIOLOGY = 0.01  # a change in unfished spawning per recruit that is not worth a sentence


def collapse(request: Request) -> str:
    """Sentences on the SPR below which the stock dies out, on the model's own curve."""
    curve = request.curve
    if not (curve and curve.known):
        return ""
    if curve.collapse_spr == 0:
        return " The model’s stock replaces itself at any SPR, so it cannot show a collapse."
    text = f" On the model’s {curve.curve} curve, the stock {below(request, curve.collapse_spr)}."
    if (change := _change_of_biology(request)) != 1:
        text += f"{_changed(change)} it {below(request, curve.collapse_spr / change)}."
    return text


def below(request: Request, limit: float) -> str:
    """The `limit` of SPR, with whichever of the present fishing and the targets pass it."""
    levels = {"this fishing": request.points.spr["current"]}
    levels |= {request.target: spr_target(request.assessment), "F40%": 0.4}
    fatal = [name for name, spr in levels.items() if spr <= limit]
    text = f"cannot replace itself below an SPR of {figures(limit)}"
    if fatal:
        text += f", so {fatal[0]} would in time collapse it"
    return f"{text}, as would {' and '.join(fatal[1:])}" if fatal[1:] else text


def _change_of_biology(request: Request) -> float:
    """Unfished spawning per recruit, over that with which the curve was fitted. 1 if the same."""
    fitted = request.assessment.fitted_spawning_per_recruit
    if not fitted:
        return 1
    change = unfished_spawning(present_stock(request.assessment, request.years)).item() / fitted
    return change if abs(change - 1) > _SAME_BIOLOGY else 1


def _changed(change: float) -> str:
    return (
        f" Biology has changed: a recruit’s unfished spawning is {percent(abs(change - 1))} "
        f"{'lower' if change < 1 else 'higher'} than the curve was fitted with. On the fitted curve"
    )


def steepness(request: Request) -> Answer:
    """Fmsy and depletion across steepness."""
    present, curve = request.points.loc["current"], request.curve
    own = float(curve.steepness) if curve and "Beverton-Holt" in curve.curve else None
    named = {"chosen": request.settings["steepness"], "the model’s": own}
    marked = {name: h for name, h in named.items() if h is not None}
    least = collapse_steepness(present.spr)
    listed = {h for h in _STEEPNESSES if all(abs(h - x) > 5e-4 for x in marked.values())}
    listed |= set(marked.values())
    drawn = {*listed, *(h - 0.05 for h in _STEEPNESSES), *[least] * bool(least > 0.2)}
    table = questions.what_if_steepness(
        request.assessment, request.years, sorted(drawn), yield_of=present.yield_of
    )
    rows = table.loc[sorted(listed, reverse=True)]
    multiple = f"Fmsy over present {request.effort}"
    cells = as_text(rows, {"fmsy_multiplier": multiple, "fmsy": "Fmsy (per year)"})
    for name, heading in (("depletion_at_msy", "at MSY"), ("depletion", "at present F")):
        if rows[name].notna().any():
            cells[f"Left {heading}"] = rows[name].map(percent)
    whose = {h: f" ({name})" for name, h in marked.items()}
    cells.index = pd.Index([f"{h:.3g}{whose.get(h, '')}" for h in rows.index], name="Steepness")

    by_year = request.assessment.recruitment_during(None)
    remarks = [f"Fmsy, where there is a dash: {note}." for note in rows.note.unique() if note]
    if own and by_year and np.ptp(by_year.during(request.years).steepness) > 0:
        remarks.append("The model’s steepness varies; this is its mean over the present years.")
    return Answer(
        finding=_least_steepness(request, present.spr, own),
        method=[
            "Steepness is the share of recruitment that is left when spawning output falls to a "
            "fifth of its unfished level. Every row uses a Beverton-Holt curve, with the present "
            "biology. On that curve the stock cannot replace itself below a steepness of "
            f"1/(1 + 4 SPR), and the present SPR is {figures(present.spr)}."
        ],
        svg=draw.steepness(table, present.f, marked),
        figure_caption="F and long-term spawning output, at MSY and under present fishing.",
        table=cells,
        table_caption="Fmsy as the highest F at age, and the share of spawning output left.",
        remarks=remarks,
    )


def _least_steepness(request: Request, spr: float, own: float | None) -> str:
    """The steepness below which the stock would die out, beside the model's `own`."""

    def limit(spr: float) -> str:
        least = collapse_steepness(spr)
        close = least > 0.99 or (own is not None and abs(least - own) < 0.01)
        return f"{least:.{3 if close else 2}f}"

    text = (
        f"On a Beverton-Holt curve, {request.dated('the fishing')} would in time collapse the "
        f"stock if steepness were below {limit(spr)}."
    )
    if not request.curve:
        return f"{text} The files give no steepness."
    if own is None:
        return f"{text} But the model’s curve is of another kind.{collapse(request)}"
    if (change := _change_of_biology(request)) != 1:
        text += f"{_changed(change)} that limit is {limit(spr * change)}."
    # A reader explains a steepness that is not the one that its program prints.
    said = (x for x in request.assessment.notes if x.startswith(f"steepness is {own:.4g}"))
    return f"{text} The model’s {next(said, f'steepness is {own:.3g}')}."
