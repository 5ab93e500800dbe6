"""Hoyle (2008): sex ratio, mortality and spawning potential of South Pacific albacore."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import norm

from spawnlib.equilibrium import equilibrium_table, reference_points
from spawnlib.growth import VonBertalanffy, age_length_key, weight_at_length
from spawnlib.ledger import Row, compare, compare_printed, reachable, unavailable
from spawnlib.papers import load, printed
from spawnlib.recruitment import beverton_holt
from spawnlib.sex_ratio import fit_female_mortality, mortality_by_sex
from spawnlib.stock import Stock

__all__ = [
    "LAG",
    "M1",
    "M2",
    "key",
    "length_at_age",
    "management_quantities",
    "maturity",
    "mortality",
    "predict_table5",
    "scenario_stock",
    "schedules",
    "sex_counts",
    "table5",
]

KEY = "hoyle2008"
AGES = pd.RangeIndex(1, 21, name="age")
M1 = 0.4516  #: Mortality of males and immature females, per year.
M2 = 0.7272  #: The paper's estimate for mature females, per year.
LAG = 3  #: The paper's estimate of the lag, in years.
STEEPNESS = 0.894
GROWTH = VonBertalanffy.through((1, 44.056), (20, 104.48), growth_rate=0.2144)
WEIGHT_LENGTH = (6.9587e-6, 3.2351)  # from the later run
_RUNS = "the MULTIFAN-CL runs of the paper's ten scenarios"


def length_at_age() -> pd.DataFrame:
    """``mean`` and ``sd`` of length (cm) by age, from the paper's growth parameters."""
    mean = GROWTH.length(AGES)
    sd = 3.55 * np.exp(-0.22 * (1 - 2 * (mean - mean[0]) / (mean[-1] - mean[0])))
    return pd.DataFrame({"mean": mean, "sd": sd}, AGES)


def sex_counts() -> pd.DataFrame:
    """Table 3: ``males`` and ``females`` by the middle of each 4 cm class."""
    table = load(KEY, "table3_sex_ratio").rename_axis("length")
    return pd.DataFrame({"males": table.M, "females": table.F})


def key(midpoints: bool = False, lengths: pd.DataFrame | None = None) -> pd.DataFrame:
    """The age-length key for Table 3's classes, from `lengths` or `length_at_age`.

    It integrates over each class or, with `midpoints`, takes the density at its middle.
    """
    lengths, middle = length_at_age() if lengths is None else lengths, sex_counts().index
    if midpoints:
        density = norm.pdf(middle, lengths[["mean"]], lengths[["sd"]])
        return pd.DataFrame(4 * density, lengths.index, middle)
    edges = np.append(middle - 2, middle[-1] + 2)
    return age_length_key(lengths["mean"], lengths.sd, edges).set_axis(middle, axis=1)


def maturity(updated: bool = True, ages: pd.Index = AGES) -> pd.Series:
    """The paper's adjusted maturity by age, or that of its base case."""
    steps = [0, 0.2, 0.5, 0.8, 1] if updated else [0, 0.5, 1, 1, 1]
    return pd.Series(np.interp(ages, range(4, 9), steps), ages)


def mortality(ages: pd.Index = AGES) -> pd.DataFrame:
    """Mortality by sex at the paper's estimates: Table 4."""
    return mortality_by_sex(maturity(ages=ages), M1, M2, LAG)


def _weight() -> pd.Series:
    lengths = length_at_age()
    return pd.Series(weight_at_length(lengths["mean"], *WEIGHT_LENGTH, sd=lengths.sd), AGES)


def _scenarios() -> pd.DataFrame:
    table = load(KEY, "table2_scenarios")
    return table.set_axis(table.index.str.partition(".").get_level_values(0).str.lower())


def schedules(double_weight: bool = False) -> pd.DataFrame:
    """Reproductive output per unit of weight by age, for Table 2's scenarios (columns).

    Each is scaled to a maximum of 1. `double_weight` is a post hoc variant, in which yellowfin
    fecundity multiplies weight and does not replace it.
    """
    length, survivors = length_at_age()["mean"], mortality()
    female = survivors.females / (survivors.females + survivors.males)
    fecundity = 2.934e-4 * length**3.2673 / (1 if double_weight else _weight())
    fraction = (0.742 * -np.expm1(-0.046 * (length - 54.892))).clip(lower=0)
    table = pd.DataFrame(
        {
            name: maturity(row.maturity_at_age == "Mat series 2")
            * (female if row.rep_sex_ratio == "Y" else 1)
            * (fecundity if row.fec_at_age == "yft" else 1)
            * (fraction if row.sp_frac_at_length == "yft" else 1)
            * (1 if row.viability_at_age == "const" else 1.2 ** AGES.to_numpy())
            for name, row in _scenarios().iterrows()
        }
    )
    return table / table.max()


def scenario_stock(
    scenario: str, selectivity: str = "f_2001_2004", double_weight: bool = False
) -> Stock:
    """One of Table 2's scenarios, fished with a stand-in `selectivity` from the later run."""
    return Stock(
        ages=AGES,
        natural_mortality=M1 if _scenarios().M_at_age[scenario] == "const" else mortality().joint,
        spawning_output=schedules(double_weight)[scenario] * _weight(),
        weight=_weight(),
        fishing_mortality={"all": load(KEY, "later_run_at_age")[selectivity]},
    )


def management_quantities(stock: Stock, steepness: float) -> pd.Series:
    """The equilibrium rows of Table 5 for one unfished recruit, as MULTIFAN-CL defines them."""
    unfished = equilibrium_table(stock, np.zeros(1), steepness).iloc[0]
    best = reference_points(stock, steepness, spr_targets=()).loc["Fmsy"]
    biomass = best.biomass_per_recruit * best.recruitment
    return pd.Series(
        {
            "MSY": best.equilibrium_yield,
            "Bzero": unfished.biomass_per_recruit,
            "Bmsy": biomass,
            "Fmsy": best.equilibrium_yield / biomass,
            "SBzero": unfished.spawning_per_recruit,
            "SBmsy": unfished.spawning_per_recruit * best.depletion,
            "Bmsy/Bzero": biomass / unfished.biomass_per_recruit,
            "SBmsy/SBzero": best.depletion,
            "Fmultiplier": best.f_multiplier,
        }
    )


def table5() -> pd.DataFrame:
    """The published Table 5."""
    return load(KEY, "table5_reference_points")


def predict_table5(selectivity: str = "f_2001_2004", post_hoc: bool = False) -> pd.DataFrame:
    """The equilibrium rows of Table 5, with one recruitment set by the base case's Bzero.

    `post_hoc` counts weight twice in the fecundity runs, and raises steepness by 1% in
    scenarios 2 to 7. It was devised with the table in view and earns no verdict.
    """
    raw = pd.DataFrame(
        {
            name: management_quantities(
                scenario_stock(name, selectivity, post_hoc),
                STEEPNESS * (1.01 if post_hoc and name.isdecimal() else 1),
            )
            for name in _scenarios().index
        }
    )
    raw.loc[["MSY", "Bzero", "Bmsy", "SBzero", "SBmsy"]] *= table5().base.Bzero / raw.base.Bzero
    ratios = {
        name: raw[name] / raw["1c" if name.isdecimal() else "base"] for name in raw.columns[1:]
    }
    return pd.DataFrame(
        {"base": raw.base, **ratios, "8": raw["6"] / raw.base, "9": raw["7"] / raw.base}
    )


def comparisons() -> Iterator[Row]:
    """Tables 3 to 5 and the numbers in the text. Table 1 is data, and Table 2 a design."""
    counts = sex_counts()
    for length, row in printed(KEY, "table3_sex_ratio").iterrows():
        males, total = counts.males[length], counts.loc[length].sum()
        yield compare("Table 3", f"{length} cm total", row.total, total, "printed")
        yield compare("Table 3", f"{length} cm male", row.proportion_male, males / total, "printed")
    yield from _table4()
    yield from _table5()
    yield from _identities()
    yield from _text()


def _table4() -> Iterator[Row]:
    table = printed(KEY, "table4_natural_mortality")
    mature, ours = maturity(ages=table.index), mortality(table.index)

    def cell(age: int, sex: str, m1: float, m2: float) -> float:
        return mortality_by_sex(mature, m1, m2, LAG).at[age, sex]

    for (age, column), value in table.stack().items():
        sex = column.removeprefix("M_")
        span = reachable(partial(cell, age, sex), str(M1), str(M2))
        # The text gives M2 to three decimals, so the fourth is read from these very cells.
        basis = "calibration" if value == str(M2) else "printed"
        yield compare("Table 4", f"age {age} {sex}", value, ours.at[age, sex], basis, span=span)


def _table5() -> Iterator[Row]:
    ours = predict_table5()
    tolerance = (0.02, "the stand-in selectivity alone moves the base column by nearly 2%")
    for (row, column), value in printed(KEY, "table5_reference_points").stack().items():
        cell = f"{row} {column}"
        if row not in ours.index or cell == "Fmultiplier base":
            yield unavailable("Table 5", cell, value, _RUNS)
        elif column == "base":
            basis = "calibration" if row == "Bzero" else "stand-in"
            cause = "Selectivity and weight at length are from a later run."
            yield compare("Table 5", cell, value, ours.at[row, column], basis, cause=cause)
        else:
            cause = (
                "The paper refitted each scenario, and we hold recruitment and selectivity fixed"
            )
            if column in ("3", "6", "7", "8", "9"):
                cause += "; we infer that its fecundity runs also counted weight twice"
            yield compare(
                "Table 5",
                cell,
                value,
                ours.at[row, column],
                "stand-in",
                tolerance=tolerance,
                cause=f"{cause}. The full cause is unknown.",
            )


def _identities() -> Iterator[Row]:
    """The cells of Table 5 that other cells determine."""
    table = printed(KEY, "table5_reference_points")
    check = partial(compare_printed, "Table 5 (from printed cells)")
    for name, row in table.iterrows():
        for column, factor in (("8", "6"), ("9", "7")):
            yield check(
                f"{name} {column} = 1c x {factor}", row[column], np.multiply, row["1c"], row[factor]
            )
    for name, top, bottom in (
        ("Fmsy", "MSY", "Bmsy"),
        ("Bmsy/Bzero", "Bmsy", "Bzero"),
        ("SBmsy/SBzero", "SBmsy", "SBzero"),
        ("SBcurr/SBmsy", "SBcurr/SBzero", "SBmsy/SBzero"),
    ):
        for column, cells in table.items():
            yield check(
                f"{name} {column} as a ratio", cells[name], np.divide, cells[top], cells[bottom]
            )


def _text() -> Iterator[Row]:
    text, table, counts = printed(KEY, "text").published, table5(), sex_counts()

    def row(cell: str, value: float, cause: str = "") -> Row:
        return compare("Text", cell, text[cell], value, "printed", cause=cause)

    yield row("sexed fish", load(KEY, "table1_sexed_fish").to_numpy().sum())
    yield compare(
        "Text",
        "sexed fish, by Table 3",
        text["sexed fish"],
        counts.to_numpy().sum(),
        "printed",
        cause="Table 3 is one short; its classes end at 128 cm, and the data at 130 cm.",
    )
    yield row("females over 100 cm", counts.females.loc[102:].sum(), "110 cm is probably meant.")
    for equal_ages, label, basis in (
        (False, "", "printed"),
        (True, ", ages weighted equally", "stand-in"),
    ):
        fits = fit_female_mortality(counts, key(equal_ages), maturity(), M1, equal_ages=equal_ages)
        lag = fits.chi_square.idxmin()
        note = "A convention inferred by searching for the paper's result." if equal_ages else ""
        cause = "" if equal_ages else "We infer that ages were weighted equally, unlike eq. 0.4."
        for cell, value in (("lag (years)", lag), ("M2", fits.mature_female[lag])):
            yield compare("Text", cell + label, text[cell], value, basis, note=note, cause=cause)
    rises = 100 * (table.loc[["MSY", "Bzero", "Bmsy", "Fmsy", "SBmsy"], "1b"] - 1)
    yield row("1b: least rise in MSY quantities (%)", rises.min())
    yield row("1b: greatest rise in MSY quantities (%)", rises.max())
    for cell, column, name, way in (
        text.index.str.extract(r"((\w+): (\w+) (rise|fall) \(%\))").dropna().values
    ):
        change = 100 * (table.at[name, column] - 1)
        slip = "Table 5 gives 31%; 37% belongs to column 9." if column == "5" else ""
        yield row(cell, change if way == "rise" else -change, slip)
    yield row("8: SBmsy/SBzero", table.loc["SBmsy/SBzero", ["base", "8"]].prod())
    yield row(
        "recruitment at 20% of spawning potential (%)", 100 * float(beverton_holt(0.2, STEEPNESS))
    )
