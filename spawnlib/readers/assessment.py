"""A stock as read from files, with what those files say beyond the schedules."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from spawnlib._checks import InputError, listing
from spawnlib.per_recruit import durations
from spawnlib.spr import spawning_potential_ratio, spr_by_group
from spawnlib.stock import Stock

__all__ = ["Assessment"]


@dataclass(frozen=True, eq=False)
class Assessment:
    """What `read_ss3` and `read_stock` return. Its methods are the ``spawnlib spr`` command.

    Parameters
    ----------
    stock : Stock
        The schedules. Fleets from Stock Synthesis are keyed by their index.
    fleet_names : mapping of fleet to str, optional
        Names of fleets that are keyed by number.
    spr_ss3 : Series, optional
        The assessment's own SPR by year.
    steepness : float, optional
        The assessment's Beverton-Holt steepness.

    Examples
    --------
    >>> stock = Stock(ages=[0], natural_mortality=0.2, spawning_output=1,
    ...               fishing_mortality={1: 0.1, 2: 0.1, 3: 0.2})
    >>> Assessment(stock).spr_table({"north": "1-2"}).share_north.round(6).tolist()
    [0.5]
    """

    stock: Stock
    fleet_names: Mapping[Any, str] = field(default_factory=dict)
    spr_ss3: pd.Series | None = field(default=None, repr=False)
    steepness: float | None = None

    def spr_table(
        self, groups: Mapping[str, str | Iterable[Hashable]] | None = None
    ) -> pd.DataFrame:
        """By year: ``spr``, ``spr_ss3`` and, with `groups`, the columns of `spr_by_group`.

        A group is a list of fleets, or text with indices, ranges and names: ``"13-15,29,troll"``.
        """
        if not groups:
            table = spawning_potential_ratio(self.stock).to_frame()
        elif "ss3" in groups:
            raise InputError("the group name 'ss3' would hide the column spr_ss3; choose another")
        else:
            members = {name: self._members(name, fleets) for name, fleets in groups.items()}
            table = spr_by_group(self.stock, members)
        table.insert(1, "spr_ss3", np.nan if self.spr_ss3 is None else self.spr_ss3)
        return table

    def fleet_table(self) -> pd.DataFrame:
        """By fleet: its ``name``, and the ``first_year`` and ``last_year`` in which it fished."""
        stock, rows = self.stock, {}
        for fleet in stock.fishing_mortality:
            annual = (stock.total_f([fleet]) * durations(stock)).sum(axis=(0, 1, 2, 4))
            years = [year for year, f in zip(stock.years, annual) if f > 0] or [None]
            rows[fleet] = (self.fleet_names.get(fleet, str(fleet)), years[0], years[-1])
        table = pd.DataFrame.from_dict(rows, "index", columns=["name", "first_year", "last_year"])
        return table.convert_dtypes().rename_axis("fleet")

    def _members(self, group: str, fleets: str | Iterable[Hashable]) -> list[Hashable]:
        if not isinstance(fleets, str):
            listed = fleets if isinstance(fleets, Iterable) else [fleets]
            return [fleet for item in listed for fleet in self._members(group, str(item))]
        parts, members = fleets.split(","), []
        while parts:
            # A name may hold commas, so the longest run of parts that names a fleet wins.
            for count in range(len(parts), 0, -1):
                if found := self._named(group, ",".join(parts[:count]).strip()):
                    break
            else:
                raise InputError(
                    f"group {group}: unknown fleet {parts[0].strip()!r}; the fishing fleets are "
                    f"{listing(self.stock.fishing_mortality)} (--list-fleets gives their names)"
                )
            members += found
            parts = parts[count:]
        return members

    def _named(self, group: str, text: str) -> list[Hashable]:
        fleets = list(self.stock.fishing_mortality)
        names = {fleet: self.fleet_names.get(fleet, str(fleet)) for fleet in fleets}
        found = (
            [fleet for fleet in fleets if str(fleet) == text]
            or [fleet for fleet in fleets if names[fleet] == text]
            or [fleet for fleet in fleets if names[fleet].casefold() == text.casefold()]
        )
        if len(found) > 1:
            raise InputError(f"group {group}: {text!r} names fleets {listing(found)}; use an index")
        if not found and (span := re.fullmatch(r"(\d{1,9})\s*-\s*(\d{1,9})", text)):
            # Surveys may lie inside a range, but its ends must fish: that catches a slip.
            numbers = {int(str(fleet)): fleet for fleet in fleets if str(fleet).isdecimal()}
            first, last = int(span[1]), int(span[2])
            if first in numbers and last in numbers:
                return [fleet for number, fleet in numbers.items() if first <= number <= last]
        return found
