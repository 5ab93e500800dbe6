"""Iwata (2012): the steepness of Pacific bluefin tuna, from its life history."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any, get_args

import numpy as np
import pandas as pd

from spawnlib._checks import InputError, listing
from spawnlib.growth import VonBertalanffy
from spawnlib.ledger import Row, compare
from spawnlib.papers import load, printed
from spawnlib.steepness import (
    MCGURK_LARGE,
    MCGURK_SMALL,
    LifeHistory,
    Model,
    larval_stage,
    simulate_steepness,
)

__all__ = [
    "CURVES",
    "EGG_WEIGHT_G",
    "SCENARIOS",
    "SEED",
    "SHAPES",
    "life_history",
    "mean_mortality",
    "monte_carlo",
]

KEY = "iwata2012"
#: The growth curves of Table 3.
CURVES = ("Bayliff", "Shimose 2009", "both sexes", "female", "Stock Synthesis")
SCENARIOS = ("ISC 2008", "ISC 2010")  #: The mortality scenarios of Table 2.
SHAPES = (7.0, 9.7, 11.0)  #: The gamma shapes of the design.
SEED = 2012  #: The seed of the ledger's Monte Carlo run.
#: A sphere 0.97 mm across (Aquaculture Science 48, 199-207) at an assumed 1.025 g per cubic cm.
EGG_WEIGHT_G = 1.025 * np.pi / 6 * 0.097**3


def mean_mortality(scenario: str, max_age: int = 20, corrected: bool = False) -> float:
    """Table 2's mean M. As printed it counts the young ages twice; `corrected` does not."""
    row = load(KEY, "table2_mortality").loc[scenario]
    young = row[["m0", "m1", "m2"]].dropna()
    older = 1 + max_age - (len(young) if corrected else 0)
    return float((young.sum() + row.m_older * older) / (1 + max_age))


@cache
def _base(curve: str, scenario: str) -> LifeHistory:
    if curve not in CURVES or scenario not in SCENARIOS:
        raise InputError(
            f"curve must be one of {listing(CURVES)}, and scenario one of {listing(SCENARIOS)}; "
            f"got {curve!r} and {scenario!r}"
        )
    return LifeHistory(
        growth=VonBertalanffy(*load(KEY, "table3_growth").loc[curve].tolist()[:3]),
        natural_mortality=mean_mortality(scenario),
        egg_weight_g=EGG_WEIGHT_G,
        weight_length=(0.001, 2.4),
        batch_fecundity=(3.24e5, -5.21e7),
        spawnings=6 * 7 / 3.3,
        maturity=(5, 1),
    )


def life_history(curve: str, scenario: str = "ISC 2010", **changes: Any) -> LifeHistory:
    """Our base reading for one of `CURVES` and `SCENARIOS`, with `changes` to its fields."""
    return replace(_base(curve, scenario), **changes)


def monte_carlo(rng: np.random.Generator, **changes: Any) -> pd.DataFrame:
    """The paper's whole design: h for 200 groups (rows) in each of 60 cases (columns).

    Columns are by ``model``, ``curve``, ``scenario`` and ``shape``. The two models see the same
    fish, so that any difference between them is not chance. `changes` go to `life_history`.
    """
    cases = {}
    for curve, scenario, shape in itertools.product(CURVES, SCENARIOS, SHAPES):
        life, seed = life_history(curve, scenario, **changes), rng.integers(2**63)
        for model in get_args(Model):
            same_fish = np.random.default_rng(seed)
            cases[model, curve, scenario, shape] = simulate_steepness(
                life, same_fish, shape, model=model
            )
    table = pd.DataFrame(cases).rename_axis(
        index="group", columns=["model", "curve", "scenario", "shape"]
    )
    return table.sort_index(axis=1)


def comparisons() -> Iterator[Row]:
    """The derived cells of Tables 1 to 3, and the numbers in the text."""
    text = printed(KEY, "text").published
    cell = "spawnings in a season"
    yield compare("Table 1", cell, text[cell], life_history("Bayliff").spawnings, "printed")
    for scenario, row in printed(KEY, "table2_mortality").iterrows():
        total = row[["m0", "m1", "m2"]].astype(float).sum()
        yield compare("Table 2", f"{scenario} young ages", row.young_sum, total, "printed")
    for curve, days in printed(KEY, "table3_growth").larval_days.items():
        last = larval_stage(life_history(curve)).index[-1]
        yield compare("Table 3", f"{curve} days", days, last, "printed", note="Rounded down.")
    nearest = min(
        (mean_mortality(s, corrected=c) for s in SCENARIOS for c in (False, True)),
        key=lambda m: abs(m - float(text["mean M"])),
    )
    cause = "No mean from Table 2, as printed or corrected, gives it; this is the nearest."
    yield compare("Figure 1", "mean M", text["mean M"], nearest, "printed", cause=cause)
    crossing = (MCGURK_SMALL[0] / MCGURK_LARGE[0]) ** (1 / (MCGURK_LARGE[1] - MCGURK_SMALL[1]))
    for cell, value in (
        ("dry weight where the mortality curves meet (g)", crossing),
        (
            "larval days under Bayliff's curve",
            -365 * life_history("Bayliff").growth.age_at_zero_length,
        ),
    ):
        yield compare("Text", cell, text[cell], value, "printed")
    medians = monte_carlo(np.random.default_rng(SEED)).median()
    cells = {"steepness, lowest median of the design": medians.min()}
    for curve, scenario in itertools.product(CURVES, SCENARIOS):
        cells[f"steepness, {curve}, {scenario}"] = medians["production", curve, scenario, 9.7]
    cause = "The paper prints no egg weight; ours is 0.49 mg, and the result turns on it."
    for cell, value in cells.items():
        yield compare("Text", cell, text["steepness"], value, "stand-in", cause=cause)
