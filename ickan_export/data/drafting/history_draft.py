"""The clock of a log that unloads or holds, and the `behaviour` that would fit all of it."""

import re
from dataclasses import replace

import numpy as np

from ickan_export.data.drafting.column_roles import Channel
from ickan_export.data.drafting.draft_text import Entry, Line, guessed
from ickan_export.data.logs.path import band, holds, travelled, turns
from ickan_export.data.tables.table import Table
from ickan_export.data.units import find_unit, split_unit

_TIME = re.compile(r"time|zeit|tiempo|temps|tempo|时间|時間|^t$", re.IGNORECASE)
_TOTAL = re.compile(r"total|elapsed|running|gesamt|prüf", re.IGNORECASE)
_PARTIAL = re.compile(r"step|cycle|segment|interval|zyklus|delta", re.IGNORECASE)


def with_history(entry: Entry, motion: Channel) -> Entry:
    """The entry of a single loading is returned as it is."""
    strain = motion.values - motion.values[0]
    if len(strain) < 10 or not strain.any():
        return entry
    unloads = len(turns(strain, band(strain, 0.1))) > 2
    distance, least = travelled(strain), band(strain)
    stands = any(distance[first] > least and last - first >= 10 for first, last in holds(distance, least))
    clock = _clock_line(motion.table) if unloads or stands else []
    shows = {"mullins"} if unloads else set()
    return replace(entry, lines=entry.lines + clock, shows=shows | ({"viscous"} if stands or clock else set()))


def behaviour_entries(tests: list[Entry]) -> list[Entry]:
    """Only the user knows whether it is wanted, so it is a comment."""
    shown = sorted({one for test in tests for one in test.shows})
    if not shown or any(test.header == "[[field]]" for test in tests):
        return []
    needs = ' "viscous" needs `time` or `rate` on each curve.' * ("viscous" in shown)
    offer = f'The logs unload or hold. Only their first loading is fitted, unless you remove the "# " below.{needs}'
    return [Entry("", [], [offer, f"behaviour = {shown}".replace("'", '"')])]


def _clock_line(table: Table) -> list[Line]:
    names = [split_unit(heading)[0] for heading in table.names]
    units = [find_unit(unit, "ratio") for unit in table.units]
    found = [
        k for k, name in enumerate(names) if _TIME.search(name) or ((unit := units[k]) and unit.dimension == "time")
    ]
    if not found:
        return []
    best = min(found, key=lambda k: (bool(_PARTIAL.search(names[k])), not _TOTAL.search(names[k])))
    reference = Channel(table, best, np.zeros(1), "time", ()).reference
    if len(found) == 1 and table.units[best]:
        return [Line("time", reference, f"In {table.units[best]}")]
    return [guessed("time", reference, "it runs through the whole test" + ", in seconds" * (not table.units[best]))]
