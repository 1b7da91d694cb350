"""The time of a log from the last moment at rest: by its clock, or by its `rate`."""

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.history import jitter
from ickan_export.data.journal import Journal
from ickan_export.data.logs.path import band, holds, last_at_rest, travelled
from ickan_export.data.settings import Settings


def from_rest(clock: Floats, strain: Floats, load: Floats, settings: Settings, journal: Journal) -> Floats:
    """If the first row is strained already, the motion before it has to be stated or inferred."""
    given, start = settings.values["time"], abs(strain[0])
    is_stated = isinstance(given, dict) and "zero" in given
    lead = _lead(clock, strain, load) if start else 0.0
    if start <= band(strain):
        idle = last_at_rest(strain)
        return np.maximum(clock - clock[idle] + lead * (not idle and start > 4 * jitter(strain)), 0)
    if is_stated:
        if clock[0] < 0:
            raise settings.error("the `zero` of `time` is after the first row, which is strained already. Correct it.")
        return clock
    found = f"{settings.place}: the first row has a strain of {strain[0]:.3g} already."
    cure = "To state when the motion began, give the clock's reading then as time = { column = ..., zero = ... }."
    if lead:
        report = journal.note if start < 0.2 * np.abs(strain).max() else journal.warn
        report(f"{found} Its ramp was taken to have begun {lead:.3g} s earlier, at the same rate. {cure}")
        return clock - clock[0] + lead
    lead = clock[0] if 0 < clock[0] <= 0.1 * np.ptp(clock) else 0.0
    how = f"in the {lead:.3g} s since the clock's zero" if lead else "in an instant"
    journal.warn(f"{found} It was taken to have been reached {how}, which decides the shortest times. {cure}")
    return clock - clock[0] + lead


def at_rate(strains: list[Floats], rate: float) -> Floats:
    """Of two stretches, the rate is that of the one that moves faster."""
    distances = np.array([travelled(one) for one in strains])
    main = distances[distances[:, -1].argmax()]
    if np.abs(distances - np.outer(distances[:, -1], main) / main[-1]).max() <= 0.02 * main[-1]:
        return main / rate
    return np.cumsum(np.diff(distances, prepend=0).max(axis=0)) / rate


def check_untimed(
    strains: list[Floats], load: Floats, lines: Ints, is_viscous: bool, settings: Settings, journal: Journal
) -> None:
    """With no clock, a hold takes no time, so that nothing can relax in it."""
    distance, least = at_rate(strains, 1.0), max(map(band, strains))
    real = max(0.03 * np.abs(load).max(), 10 * jitter(load))
    pauses = [(first, last) for first, last in holds(distance, least) if distance[first] > least]
    relaxing = [one for one in pauses if _relaxation(distance, load, *one) > real]
    stands = np.all([np.diff(one) == 0 for one in strains], axis=0) & (np.abs(np.diff(load)) > real)
    brief = [(row, row + 1) for row in np.flatnonzero(stands).tolist()]
    has_rate = is_viscous and settings.number("rate", 0.0) > 0
    idle = [one for one in pauses if has_rate and one[1] - one[0] >= 20 and one[1] < len(load) - 1]
    if not (found := relaxing or brief or idle):
        return
    first, last = found[0]
    change = " while the load changes" * bool(relaxing or brief)
    finding = f"the strain stands from line {lines[first]} to {lines[last]}{change}, as in a hold."
    if not is_viscous:
        cure = 'Softening alone cannot follow that. Add "viscous" to `behaviour`, and give the column of `time`.'
    else:
        cure = "`rate` gives a hold no time. Give the column of `time` instead, or end the log before it with `lines`."
    if has_rate and relaxing:
        raise settings.error(f"{finding} {cure}")
    journal.warn(f"{settings.place}: {finding} {cure}")


def _relaxation(distance: Floats, load: Floats, first: int, last: int) -> float:
    """The change of the load in a hold, without the ends of the ramps on either side."""
    own = distance[first : last + 1]
    still = np.abs(own - np.median(own)) <= 0.25 * np.ptp(own)
    return float(np.ptp(load[first : last + 1][still])) if still.any() else 0.0


def _lead(clock: Floats, strain: Floats, load: Floats) -> float:
    """How long the ramp through the first rows took from rest. 0 if they are no ramp: a hold, or creep."""
    reach = strain * np.sign(strain[0])
    beyond = reach - reach[0] > max(0.1 * reach[0], 2 * band(strain, 0.0))
    count = int(beyond.argmax()) + 1
    if count < 2 or not np.ptp(clock[:count]) or reach[:count].min() < reach[0] - band(strain):
        return 0.0
    pace = np.polyfit(clock[:count] - clock[0], reach[:count], 1)[0]
    is_even = pace * np.ptp(clock[:count]) > 0.5 * (reach[count - 1] - reach[0])
    rises = abs(load[count - 1]) - abs(load[0]) > 0.1 * abs(load[0]) * (reach[count - 1] / reach[0] - 1)
    return float(reach[0] / pace) if is_even and rises else 0.0
