"""Bravington, Davis and Farley (2003): egg production of southern bluefin tuna."""

import itertools
from collections.abc import Iterator
from functools import cache, partial

import numpy as np
import pandas as pd

from spawnlib import egg_production as eggs
from spawnlib._checks import Array
from spawnlib.growth import age_length_key
from spawnlib.ledger import Row, compare, compare_printed, unavailable
from spawnlib.length_depth import spawning_events
from spawnlib.papers import load, printed

__all__ = [
    "DEPTHS",
    "biomass_at_age",
    "eggs_at_age",
    "events_with_f",
    "histology",
    "key",
    "length_at_age",
    "published_eggs",
    "published_events",
    "simulate_catches",
    "simulate_ovaries",
    "simulation_truth",
    "standin_numbers",
]

KEY = "bravington2003"
EXPONENT, EXPONENT_SE, HYDRATION, WEIGHT_EXPONENT, THETA = 2.47, 0.21, 0.28, 2.91, 7
#: The three depth bands.
DEPTHS = ["shallow", "medium", "deep"]
_ASSESSMENTS = "numbers at length from the assessments OM9RR5 and PM2RR8"
_CATCHES = f"the Indonesian catches by length, depth and year, and {_ASSESSMENTS}"
_FISH = "the ovary weights, egg counts and histology of the individual fish"


def _counts(percent: list[int], total: int) -> list[Array]:
    """Every count by depth that sums to `total` and whose five bands round to `percent`."""
    options = [[n for n in range(total + 1) if abs(100 * n / total - p) <= 0.5] for p in percent]
    fitting = (bands for bands in itertools.product(*options) if sum(bands) == total)
    return [np.add.reduceat(bands, [0, 1, 4]) for bands in fitting]


@cache
def _rebuilt() -> pd.DataFrame:
    """Counts under Table 1's two headings. Where it allows several, Table 2's totals choose."""
    table = load(KEY, "table1_depth_by_status", [1, 0])
    totals = load(KEY, "table2_spawning_rate", [1, 0]).n
    rows: list[tuple] = []
    for length in table.index.unique("length"):
        options = (_counts(row[:-1], row[-1]) for row in table.loc[length].to_numpy().tolist())
        pairs = np.array(list(itertools.product(*options)))
        sums = pairs.sum(axis=1)
        best = np.abs(sums - totals[length][DEPTHS].to_numpy()).sum(axis=1).argmin()
        rows += zip([length] * 3, DEPTHS, *pairs[best], sums[best], np.ptp(sums, axis=0) > 0)
    return pd.DataFrame(rows, columns=["length", "depth", "left", "right", "sampled", "chosen"])


def histology(swapped: bool = True) -> pd.DataFrame:
    """Fish ``spawning`` and ``sampled`` by length and depth, rebuilt from Table 1.

    With `swapped`, the table's two headings are exchanged, as Table 2 requires.
    """
    counts = _rebuilt().rename(columns={"right" if swapped else "left": "spawning"})
    return counts[["length", "depth", "spawning", "sampled"]].copy()


def published_events(assessment: str = "OM9RR5") -> pd.Series:
    """RAISE by length, from Table 3 (OM9RR5) or Table 4 (PM2RR8)."""
    events = load(KEY, "table3_4_spawning_events", [0, 1]).estimate[assessment]
    return events.reindex([*events.index, 190], fill_value=1.0)


def published_eggs(assessment: str = "OM9RR5") -> pd.Series:
    """Eggs per capita by length, from Table 6."""
    table = load(KEY, "table6_eggs_per_capita")
    return table[assessment].reindex([*table.index, 190], fill_value=1.0)


def length_at_age() -> pd.DataFrame:
    """CCSBT's ``mean_cm`` and ``sd_cm`` of length by age, for 2000."""
    return load(KEY, "length_at_age_2000")


def key() -> pd.DataFrame:
    """Share of each age in the paper's four length classes."""
    lengths = length_at_age()
    shares = age_length_key(lengths.mean_cm, lengths.sd_cm, np.array([155, 165, 175, 185, np.inf]))
    return shares.set_axis(shares.columns.astype(int) + 5, axis=1)


def eggs_at_age(per_capita: pd.Series) -> pd.Series:
    """Eggs per capita by length class, turned into a schedule by age, relative to age 30."""
    output = key() @ per_capita
    return output / output.iloc[-1]


def biomass_at_age(first_mature: int = 10) -> pd.Series:
    """Mature weight relative to age 30. The maturity is a stand-in: the paper prints none."""
    weight = length_at_age().mean_cm ** WEIGHT_EXPONENT
    return weight.where(weight.index >= first_mature, 0) / weight.iloc[-1]


def standin_numbers() -> pd.DataFrame:
    """Numbers by year and age, 1951-2000: our reconstruction, not an assessment."""
    return load(KEY, "standin_numbers_at_age", [0, 1]).number.unstack()


@cache
def _rate() -> pd.Series:
    return eggs.spawning_rate(histology())


@cache
def _presence() -> pd.DataFrame:
    """Time at depth by length, with Table 1's depths, scaled to give Table 3's RAISE."""
    counts = histology().pivot(index="length", columns="depth", values="sampled")[DEPTHS]
    return counts.mul(published_events() / (counts @ _rate()), axis=0)


def events_with_f(relative_f: list[float]) -> pd.Series:
    """RAISE if f in shallow, medium and deep water were `relative_f`: a stand-in for a refit."""
    return spawning_events(_presence() / relative_f, _rate())


def simulation_truth(fish_per_year: float = 500) -> pd.DataFrame:
    """Expected catches in an invented fishery, 1988-2000, whose true RAISE is Table 3's.

    Effort moves deeper by 15% a year, and is equal at all depths in 1994.
    """
    abundance = (standin_numbers().loc[1988:] @ key()).stack().rename("abundance").reset_index()
    table = abundance.merge(_presence().stack().rename("presence").reset_index())
    drift = table.depth.map(dict(zip(DEPTHS, (-0.15, 0.0, 0.15)))) * (table.year - 1994)
    relative = table.abundance * table.pop("presence") * np.exp(drift)
    return table.assign(expected=relative * fish_per_year * table.year.nunique() / relative.sum())


def simulate_catches(rng: np.random.Generator, truth: pd.DataFrame | None = None) -> pd.DataFrame:
    """`simulation_truth`, or `truth`, with a simulated negative binomial ``catch``."""
    truth = simulation_truth() if truth is None else truth
    return truth.assign(catch=rng.negative_binomial(THETA, THETA / (THETA + truth.expected)))


def simulate_ovaries(rng: np.random.Generator, before: int = 51, after: int = 600) -> pd.DataFrame:
    """Simulated ovary weights with the paper's slope, hydration effect and two scatters.

    The lengths (176 cm, s.d. 11) resemble Table 1's, and the level (4 kg at 180 cm) is invented.
    """
    hydrated = np.repeat([1, 0], [before, after])
    length = rng.normal(176, 11, len(hydrated))
    mean = 4 * (length / 180) ** EXPONENT * np.exp(HYDRATION * hydrated)
    shape = np.where(hydrated, 0.41, 0.31) ** -2
    weight = rng.gamma(shape, mean / shape)
    return pd.DataFrame({"length": length, "ovary_weight": weight, "before": hydrated})


def comparisons() -> Iterator[Row]:
    """Tables 2 to 6 and the numbers in the text. Table 1 is data."""
    samples = histology().assign(chosen=_rebuilt().chosen).set_index(["depth", "length"])
    swap = "From Table 1 with its two headings exchanged."
    for (depth, length), row in printed(KEY, "table2_spawning_rate", [0, 1]).iterrows():
        spawning, sampled, chosen = samples.loc[(depth, length)]
        cell = f"{depth} {length} cm"
        yield compare(
            "Table 2", f"{cell} %", row.percent, 100 * spawning / sampled, "printed", note=swap
        )
        yield compare(
            "Table 2", f"{cell} n", row.n, sampled, "calibration" if chosen else "printed"
        )
    events = printed(KEY, "table3_4_spawning_events", [0, 1])
    for (assessment, length, column), value in events.stack().items():
        item = "Table 3" if assessment == "OM9RR5" else "Table 4"
        yield unavailable(item, f"{length} cm {column}", value, _CATCHES)
    batch = printed(KEY, "table5_batch_fecundity")
    for (length, column), value in batch.stack().items():
        formula = partial(_batch, length, {"median": 0, "lower": 1.96, "upper": -1.96}[column])
        yield compare_printed(
            "Table 5", f"{length} cm {column}", value, formula, str(EXPONENT), str(EXPONENT_SE)
        )
    for (length, assessment), value in printed(KEY, "table6_eggs_per_capita").stack().items():
        factors = (events.estimate[assessment, length], batch["median"][length])
        yield compare_printed(
            "Table 6",
            f"{length} cm {assessment}",
            value,
            np.multiply,
            *factors,
            cause="It is not the stated product of RAISE and batch fecundity. Cause unknown.",
        )
    yield from _text()


def _batch(length: float, z: float, exponent: float, error: float) -> float:
    return float(eggs.relative_batch_fecundity(length, exponent + z * error, 190))


def _text() -> Iterator[Row]:
    text = printed(KEY, "text").published.to_dict()

    def row(cell: str, value: float, basis: str, cause: str = "") -> Row:
        return compare("Text", cell, text.pop(cell), value, basis, cause=cause)

    for name, z in (("lower", -1.96), ("upper", 1.96)):
        yield row(f"ovary exponent {name} limit", EXPONENT + z * EXPONENT_SE, "printed")
    yield row("ovary exponent as restated", EXPONENT, "printed", "A slip for 2.47.")
    gain = "33% is the gain on hydration; the loss is a share of the larger weight."
    yield row("ovary weight lost (%)", -100 * np.expm1(-HYDRATION), "printed", gain)
    cell = "ovary weight gained (%)"
    yield compare_printed("Text", cell, text.pop(cell), lambda x: 100 * np.expm1(x), str(HYDRATION))
    fold = (float(text["direct fecundity slope SE"]) / 0.25) ** 2
    yield row("fold more direct samples", fold, "printed", "It is the squared ratio of two SEs.")
    for length in (180, 160):
        low, high = (_batch(length, z, EXPONENT, EXPONENT_SE) for z in (1.96, -1.96))
        yield row(f"gain at {length} cm between the limits (%)", 100 * (high / low - 1), "printed")
    yield row("f ratio at the corner of Figure 2", 2.0**4, "printed")
    fewer = "Table 1 holds fewer fish; perhaps the rest lack a depth."
    yield row("histology sample", histology().sampled.sum(), "printed", fewer)

    per_fish, weight, numbers = eggs_at_age(published_eggs()), biomass_at_age(), standin_numbers()
    yield row("age at half egg output", eggs.age_at_half_output(per_fish), "public")
    ours = "Our maturity from age 10 nearly fixes it; the paper prints none."
    yield row("age at half biomass output", eggs.age_at_half_output(weight), "stand-in", ours)
    cause = "Our numbers at age are one reconstruction, not either assessment."
    for cell, output in (
        ("decline in biomass: pessimistic (%)", weight),
        ("decline in eggs: optimistic (%)", per_fish),
        ("decline in biomass: optimistic (%)", weight),
    ):
        series = eggs.total_production(numbers, output)
        yield row(cell, 100 * (1 - series.iloc[-1] / series.iloc[0]), "stand-in", cause)
    latest = numbers.iloc[-1] * per_fish
    yield row(
        "eggs from ages 25+ (%)", 100 * latest.loc[25:].sum() / latest.sum(), "stand-in", cause
    )
    low_deep, low_shallow = (
        eggs.total_production(
            numbers, eggs_at_age(eggs.eggs_per_capita(events_with_f(f), EXPONENT))
        )
        for f in ([1, 1, 1e-6], [1e-6, 1, 1])
    )
    effect = 100 * (low_deep / low_shallow - 1).abs().max()
    yield row("largest effect of f at depth (%)", effect, "stand-in", cause)
    for cell, value in text.items():
        yield unavailable("Text", cell, value, _CATCHES if "likelihood" in cell else _FISH)
