"""A column of time as seconds that never fall, however the machine wrote it."""

import re
from contextlib import suppress
from datetime import date
from functools import cache

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.common.errors import InputError
from ickan_export.data.columns import Column
from ickan_export.data.journal import Journal
from ickan_export.data.units import find_unit

_DAY = 86400
_STAMP = re.compile(
    r"(?:(\d{1,4}[-./]\d\d?[-./]\d{1,4}),?[ T]+)?(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)\s*([AP]M)?(Z|[-+]\d\d:?\d\d)?",
    re.IGNORECASE,
)
_WORDS = {
    r"s|secs?|sek|seconds?|sekunden?": 1.0,
    r"ms|millisec(ond)?s?": 1e-3,
    r"mins?|minute[sn]?": 60.0,
    r"h|hrs?|hours?|std|stunden?": 3600.0,
    r"d|days?|tage?": float(_DAY),
}


def seconds(column: Column, rows: Ints, journal: Journal) -> Floats:
    """The readings less the column's `zero`. Dates and times of day count from the first row."""
    cells = column.table.texts(column.index) if column.table.plain is None else None
    if cells and ":" in cells[rows[0]]:
        return column.scale * (_stamps(column, [cells[row] for row in rows.tolist()], rows, journal) - column.zero)
    values = column.numbers(gaps=True)[rows]
    if (missing := np.isnan(values)).any():
        raise column.table.bad_cell(rows[missing.argmax()], column.index, "a time")
    return values * _unit(column, values, journal)


def running(clock: Floats, strain: Floats, column: Column, rows: Ints, journal: Journal) -> Floats:
    """The clock, carried on where it starts again, and with the rows of one stamp spread out."""
    steps, moves = np.diff(clock), np.abs(np.diff(strain))
    if not (steps > 0).any():
        raise InputError(f"{column} never rises, so it is no time. Name another column as `time`, or give a `rate`.")
    rising, paces = np.flatnonzero(steps > 0), steps[steps > 0]
    for row in (backs := np.flatnonzero(steps < 0)).tolist():
        pace, again = paces[min(int(np.searchsorted(rising, row)), len(paces) - 1)], clock[row + 1]
        if not 0 <= again <= max(3 * pace, 0.01 * clock[row]) or again > 0.5 * clock[row]:
            raise column.table.bad_cell(rows[row + 1], column.index, "a time after that of the row above")
        if abs(strain[row + 1]) < 0.2 * abs(strain[row]) and moves[row] > 0.3 * np.abs(strain).max():
            raise InputError(
                f"{column.table.place(rows[row + 1], column.index)}: the time and the strain both start again, so "
                "what happened between is not known. Give each specimen a [[curve]] with its `lines`."
            )
        steps[row] = again or pace * (moves[row] > 0)
    if len(backs):
        journal.warn(
            f"{column} starts again {len(backs)} time(s), first on line {column.table.lines[rows[backs[0] + 1]]}. Each "
            "part was taken to follow the last with no pause. If there were pauses, use a column of the total time."
        )
    time = clock[0] + np.append(0, np.cumsum(steps)) if len(backs) else clock
    spread = _spread(time, moves)
    if count := int((spread != time).sum()):
        journal.note(f"{column} repeats its readings, so {count} rows were spaced evenly between them.")
    return spread


def _spread(time: Floats, moves: Floats) -> Floats:
    """A clock may tick more slowly than the rows come. But two rows at one time may be a step, or one row twice."""
    firsts = np.flatnonzero(np.diff(time, prepend=-np.inf) > 0)
    counts, gaps, spread = np.diff(firsts, append=len(time)), np.diff(time[firsts]), time.copy()
    ticks, around = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps)), np.pad(moves, 1)
    for k in np.flatnonzero(counts > 1).tolist():
        first, count = firsts[k], counts[k]
        before, own, after = around[first : first + 3]
        if count == 2 and (own > 5 * max(before, after) or (not own and counts[max(k - 1, 0) : k + 2].sum() <= 4)):
            continue
        # The log may have begun and ended within a tick.
        whole = max(count, counts[1] if k == 0 else counts[-2] if k == len(counts) - 1 else 0)
        spread[first : first + count] += ticks[k] * (np.arange(count) + (whole - count) * (k == 0)) / whole
    return spread


def _unit(column: Column, values: Floats, journal: Journal) -> float:
    if (unit := find_unit(column.unit, "time")) and unit.dimension == "time":
        return unit.size
    word = column.unit.strip(". ") or "".join(re.findall(r"[\W_]([^\W_]+)\W*$", column.name))
    for pattern, size in _WORDS.items():
        if re.fullmatch(pattern, word, re.IGNORECASE):
            return size
    cure = 'time = { column = ..., unit = "min" }'
    if column.unit:
        raise InputError(f"{column} is in {column.unit!r}, which is no unit of time. State one, as in {cure}.")
    if 30_000 < values[0] < 70_000 and np.ptp(values) < 5:
        raise InputError(
            f'{column} looks like a spreadsheet\'s dates. State its unit: {cure.replace("min", "d")}, or "s".'
        )
    journal.note(f"{column} has no unit, and was taken to be in seconds. If it is not, state it, as in {cure}.")
    return 1.0


def _stamps(column: Column, cells: list[str], rows: Ints, journal: Journal) -> Floats:
    found = [_STAMP.fullmatch(cell) for cell in cells]
    stamps = [one for one in found if one]
    if len(stamps) < len(found):
        example = "a time such as 14:05:09.25 or 2024-03-01 14:05:09"
        raise column.table.bad_cell(rows[found.index(None)], column.index, example)
    # Two numbers are minutes and seconds, unless a date, AM or PM, or the unit shows hours
    has_hours = bool(stamps[0][1] or stamps[0][5] or column.unit.lower().startswith("h"))
    if not (stamps[0][2] or has_hours or column.unit):
        journal.warn(
            f'{column} was read as minutes:seconds. Confirm with unit = "min", or write "h" for hours:minutes.'
        )
    time = np.array([_of_day(one, has_hours) for one in stamps])
    if stamps[0][1]:
        time += _DAY * _days([one[1] or "" for one in stamps], column)
    elif time.max() < _DAY:
        is_midnight = (np.diff(time) < -_DAY / 2) & (time[:-1] > 0.8 * _DAY)
        time += _DAY * np.append(0, np.cumsum(is_midnight))
    return time - time[0] * (bool(stamps[0][1]) or time[0] > 60)


def _of_day(stamp: re.Match[str], has_hours: bool) -> float:
    parts = [float(one.replace(",", ".")) for one in stamp.group(2, 3, 4) if one]
    hours, minutes, rest = parts if stamp[2] else [*parts, 0] if has_hours else [0, *parts]
    hours = hours % 12 + 12 * (stamp[5].upper() == "PM") if stamp[5] else hours
    zone = (stamp[6] or "Z").upper().replace("Z", "+0000")  # it changes with summer time
    return 3600 * (hours - int(zone[:3])) + 60 * (minutes - int(zone[0] + zone[-2:])) + rest


def _days(dates: list[str], column: Column) -> Floats:
    """Of the orders of day, month and year that the dates allow, the one in which the test is shortest."""

    @cache
    def day(text: str, order: tuple[int, ...]) -> int:
        year, month, of_month = (int(re.split(r"\D", text)[k]) for k in order)
        return date(year + 2000 * (year < 100), month, of_month).toordinal()

    readings = []
    for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):
        with suppress(ValueError):
            readings.append(np.array([day(text, order) for text in dates], float))
    if not readings:
        raise InputError(f"{column} holds dates that cannot be read. Write them as 2024-03-01, or give seconds.")
    days = min(readings, key=np.ptp)
    return days - days[0]
