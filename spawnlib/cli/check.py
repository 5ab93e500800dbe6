"""``spawnlib check``: judge each paper's claims, from a ledger that is computed afresh."""

import argparse
import textwrap

import pandas as pd

from spawnlib import papers
from spawnlib.cli.output import add_format, say, write
from spawnlib.papers import NAMES, PAPERS, ledger, unexpected, unexpected_claims
from spawnlib.papers.verdicts import SOURCES, counted, scoreboard


def add_commands(commands: argparse._SubParsersAction) -> None:
    """Register the command."""
    parser = commands.add_parser(
        "check",
        help="judge the papers' claims, and compare their printed results with ours",
        description="Recompute every printed result, and from those the verdict on each claim. "
        "csv and json give the results. Exits with 1 if a verdict has changed.",
    )
    parser.add_argument("papers", nargs="*", metavar="PAPER", help=f"any of {', '.join(PAPERS)}")
    add_format(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    rows = ledger(*arguments.papers)
    if arguments.format == "table":
        _findings(rows)
        _counts(rows)
    else:
        write(rows, arguments.format)
    changed = unexpected(rows)
    for row in changed.itertuples():
        place = f"{row.paper}, {row.item}, {row.cell}"
        say("error", f"{place}: expected {row.expected}, got {row.verdict}")
    if not changed.empty:
        for claim in unexpected_claims(rows).itertuples():
            place = f"{claim.paper}, the claim {claim.claim!r}"
            say("error", f"{place}: expected {claim.expected}, got {claim.verdict}")
    elif arguments.format == "table":
        print(f"All {len(rows)} verdicts are as expected.")
    return int(not changed.empty)


def _findings(rows: pd.DataFrame) -> None:
    """How each paper's tables came out, and then its claims, with the verdicts in a margin."""

    def entry(label: object, *texts: str, evidence: object) -> None:
        start, margin = f"  {label:<19}", " " * 21
        for text in texts:
            print(textwrap.fill(text, 100, initial_indent=start, subsequent_indent=margin))
            start = margin
        print(f"{margin}See book/{str(evidence).replace('#', '.md#')}")

    for paper, own in rows.groupby("paper", sort=False):
        print(NAMES[str(paper)])
        for t in papers.tables_from(own).itertuples():
            entry("its table", f"{t.table}: {t.score}. {t.support}", evidence=t.evidence)
        for c in papers.claims_from(own).itertuples():
            entry(c.verdict, f"{c.claim} ({c.place})", str(c.support), evidence=c.evidence)
        print()


def _counts(rows: pd.DataFrame) -> None:
    """The rows by item and basis, then by basis, since a stand-in gives the weaker evidence."""
    parts = (part for _, part in rows.groupby("paper", sort=False))
    counts = pd.concat(scoreboard(own, ("paper", "item", "basis")).reset_index() for own in parts)
    write(counts, "table")
    print()
    for basis in SOURCES:
        if len(matches := counted(rows)[rows.basis == basis]):
            print(f"Reproduced on the basis '{basis}': {matches.sum()} of {len(matches)}.")
    calibrations, missing = (rows.basis == "calibration").sum(), (rows.basis == "").sum()
    print(f"Never counted: {calibrations} calibrations, and {missing} that are unavailable.")
    if len(agrees := rows.verdict[rows.basis == "arithmetic"] != "differs"):
        print(f"Arithmetic on printed cells, counted apart: {agrees.sum()} of {len(agrees)} agree.")
