"""``spawnlib spr``: SPR by fleet group from reports or tables."""

import argparse
import io
import re
import warnings
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from spawnlib import Assessment, InputError, read_ss3, read_stock, reference_points
from spawnlib.cli.output import add_format, say, write

_PLOT_FORMATS = ("png", "pdf", "svg")
_TABLE_OPTIONS = ("spawning_time", "season_lengths", "no_plus_group", "decimal", "encoding")


def add_commands(commands: argparse._SubParsersAction) -> None:
    """Register the command."""
    parser = commands.add_parser(
        "spr",
        help="SPR by fleet group for your own stock",
        description="Raw SPR by year, from Stock Synthesis reports or from tables.",
        epilog="Example: spawnlib spr Report.sso --group EPO=13-15,29,30",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "reports",
        nargs="+",
        metavar="REPORT",
        help="Report.sso, gzipped or not, or its folder; with --biology, a table of F at age",
    )
    add(
        "--group",
        action="append",
        default=[],
        metavar="NAME=FLEETS",
        help="indices, ranges or names, with commas between; the rest form 'other'",
    )
    add_format(parser)
    add("--plot", type=Path, metavar="FILE", help="also save a figure (.png, .pdf or .svg)")
    add(
        "--correct-timing",
        action="store_true",
        help="spawn in the stated month, where SS3 before 3.30.23 did not",
    )
    instead = parser.add_mutually_exclusive_group().add_argument
    instead("--list-fleets", action="store_true", help="list the fishing fleets instead")
    instead(
        "--reference-points",
        action="append",
        metavar="YEARS",
        help="reference points instead, for the mean of YEARS (2020, 2017-2019); repeatable",
    )
    add("--steepness", type=float, metavar="H", help="for Fmsy (default: the report's)")
    add = parser.add_argument_group("tables (CSV, TSV or xlsx)").add_argument
    add("--biology", metavar="TABLE", help="age, m, and maturity and weight_kg")
    add(
        "--spawning-time",
        type=float,
        metavar="FRACTION",
        help="of the year gone at spawning (default: 0)",
    )
    add("--season-lengths", metavar="LENGTHS", help="such as 3,3,6 (default: equal)")
    add("--no-plus-group", action="store_true", default=None, help="fish die after the last age")
    add(
        "--decimal",
        choices=[".", ","],
        metavar="MARK",
        help="'.' or ',', if the file leaves it open",
    )
    add("--encoding", metavar="NAME", help="code page, such as cp932, if it is not Unicode")
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    _check_options(arguments)
    groups = _groups(arguments.group)
    periods = [_years(text) for text in arguments.reference_points or []]
    reports = list(dict.fromkeys(arguments.reports))
    several = len(arguments.reports) > 1
    tables = []
    for report in tqdm(reports, unit="report", leave=False, disable=None if several else True):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                table = _table(_read(report, arguments), arguments, groups, periods).reset_index()
            except InputError as error:
                files = tuple(str(Path(name)) for name in (report, arguments.biology) if name)
                say("error", error if str(error).startswith(files) else f"{report}: {error}")
                continue
        for warning in caught:
            say("warning", warning.message)
        if several:
            table.insert(0, "report", report)
        tables.append(table)
    if not tables:
        return 2
    table = pd.concat(tables, ignore_index=True)
    write(table, arguments.format)
    if arguments.plot:
        _plot(table, arguments.plot)
    return int(len(tables) < len(reports))


def _check_options(arguments: argparse.Namespace) -> None:
    """Refuse an option that would have no effect, before any work is done."""
    spr_table = not (arguments.list_fleets or arguments.reference_points)
    rules = dict.fromkeys(_TABLE_OPTIONS, (arguments.biology, "needs --biology")) | {
        "correct_timing": (not arguments.biology, "is for SS3 reports, not tables"),
        "steepness": (arguments.reference_points, "needs --reference-points"),
        "group": (spr_table, "does not go with --list-fleets or --reference-points"),
        "plot": (spr_table, "does not go with --list-fleets or --reference-points"),
    }
    for name, (allowed, rule) in rules.items():
        value = getattr(arguments, name)
        if not allowed and value is not None and value is not False and value != []:
            raise InputError(f"--{name.replace('_', '-')} {rule}")
    if plot := arguments.plot:
        if plot.suffix[1:].lower() not in _PLOT_FORMATS:
            raise InputError(f"--plot {plot}: end the name with .png, .pdf or .svg")
        if not plot.parent.is_dir():
            raise InputError(f"--plot {plot}: the folder {plot.parent} does not exist")


def _groups(options: list[str]) -> dict[str, str]:
    groups = {}
    for option in options:
        if not (match := re.fullmatch(r"\s*(\S.*?)\s*=\s*(\S.*)", option)):
            raise InputError(f"--group {option!r}: write NAME=FLEETS, as in EPO=13-15,29,30")
        if match[1] in groups:
            raise InputError(f"--group {match[1]} is given twice; list its fleets in one option")
        groups[match[1]] = match[2]
    return groups


def _years(text: str) -> list[int]:
    years: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,4})\s*(?:-\s*(\d{1,4})\s*)?", part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else None
        if not span:
            raise InputError(f"--reference-points {text!r}: write years, as in 2020 or 2017-2019")
        years += span
    return years


def _read(report: str, arguments: argparse.Namespace) -> Assessment:
    if not arguments.biology:
        return read_ss3(report, correct_timing=arguments.correct_timing)
    try:
        lengths = arguments.season_lengths and [
            float(x) for x in arguments.season_lengths.split(",")
        ]
    except ValueError:
        raise InputError("--season-lengths takes numbers, as in 3,3,6") from None
    assessment = read_stock(
        report,
        arguments.biology,
        spawning_time=arguments.spawning_time or 0.0,
        season_lengths=lengths or None,
        plus_group=not arguments.no_plus_group,
        decimal=arguments.decimal,
        encoding=arguments.encoding,
    )
    stock = assessment.stock
    say(
        "note",
        f"spawning time {stock.spawning_time:g} of the year (--spawning-time); "
        f"{len(stock.season_lengths)} season(s); age {stock.ages[-1]} is "
        f"{'a plus group' if stock.plus_group else 'the last'}",
    )
    return assessment


def _table(
    assessment: Assessment,
    arguments: argparse.Namespace,
    groups: dict[str, str],
    periods: list[list[int]],
) -> pd.DataFrame:
    if arguments.list_fleets:
        return assessment.fleet_table()
    if not periods:
        return assessment.spr_table(groups)
    steepness = assessment.steepness if arguments.steepness is None else arguments.steepness
    table = pd.concat(reference_points(assessment.stock.averaged(p), steepness) for p in periods)
    table.insert(1, "steepness", float("nan") if steepness is None else steepness)
    return table.astype({"year": str})


def _plot(table: pd.DataFrame, path: Path) -> None:
    from spawnlib.plotting import plot_spr  # matplotlib is slow to import

    image = io.BytesIO()  # drawn in memory first, so that a failure spoils no earlier figure
    with warnings.catch_warnings(record=True) as caught:
        plot_spr(table).savefig(image, format=path.suffix[1:].lower())
    for warning in caught[:1]:
        say("warning", f"{path}: {warning.message}")
    path.write_bytes(image.getvalue())
