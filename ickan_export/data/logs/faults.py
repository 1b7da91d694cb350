"""The rows of a log that do not measure the material, and rows that are no history at all."""

import numpy as np

from ickan_export.common.arrays import Bools, Floats, Ints
from ickan_export.data.history import BRANCHES, is_jumbled, jitter, spikes
from ickan_export.data.journal import Journal
from ickan_export.data.logs.path import band, first_loading, turns
from ickan_export.data.settings import Settings

_KEEP = '`keep` = "all" keeps them.'


def keeps_all(settings: Settings) -> bool:
    if settings.choice("keep", BRANCHES, "all") != "all":
        raise settings.error(
            "with a `behaviour` the whole history of a test is fitted, so `keep` cannot choose one loading. Remove "
            "it. `lines` or `range` can end a log early."
        )
    return "keep" in settings


def tame_rows(columns: list[Floats], settings: Settings, journal: Journal) -> Ints:
    """Without single wild readings. One in the strain would soften the material for the rest of the test."""
    wild = np.any([spikes(one) & ~_is_corner(one) for one in columns], axis=0) & (not keeps_all(settings))
    if wild.any():
        journal.warn(f"{settings.place}: {wild.sum()} of {len(wild)} rows that jump out of line were left out. {_KEEP}")
    return np.flatnonzero(~wild)


def check_order(strains: list[Floats], lines: Ints, has_clock: bool, settings: Settings, journal: Journal) -> None:
    """A clock vouches for the order. Without one, a table may be sorted, or hold several tests."""
    if has_clock or keeps_all(settings):
        return
    confirm = 'If this is the order of one test, confirm with `keep` = "all".'
    size, main = np.linalg.norm(strains, axis=0), max(strains, key=np.ptp)
    if is_jumbled(main, band(main, 0.02)):
        raise settings.error(f"the rows are in no order, and a `behaviour` needs that of the test. {confirm}")
    steps = np.pad(np.linalg.norm(np.diff(strains), axis=0), 1)
    is_leap = (steps[1:-1] > 3 * np.maximum(steps[:-2], steps[2:])) & (steps[1:-1] > 0.3 * size.max())
    if len(leaps := np.flatnonzero(is_leap & (np.diff(size) < 0)) + 1):
        journal.warn(
            f"{settings.place}: the strain jumps back {len(leaps)} time(s), first on line {lines[leaps[0]]}, and all "
            f"was read as the history of one specimen. If there are several, give each a [[curve]] with its `lines`. "
            f"{confirm}"
        )
    elif abs(main[0]) > 0.1 * np.abs(main).max() and _starts_inwards(main):
        journal.warn(
            f"{settings.place}: the rows start at a strain of {main[0]:.3g} and move towards rest, which was read as "
            "unloading. If they are sorted, put them in the order of the test, with tension and compression of "
            f"different specimens in a [[curve]] each. {confirm}"
        )


def before_rupture(strain: Floats, load: Floats, lines: Ints, settings: Settings, journal: Journal) -> int:
    """The number of rows before the load is lost for good with no unloading. A slower loss may be relaxation."""
    size, count = np.abs(load), len(load)
    if keeps_all(settings) or count < 10:
        return count
    gone = int(np.flatnonzero(size >= min(max(0.05 * size.max(), 5 * jitter(load)), size.max()))[-1]) + 1
    top = max(gone - 4, 0) + int(size[max(gone - 4, 0) : gone].argmax())
    reach = strain * np.sign(load[top])
    is_sudden = gone - top <= 2 or reach[top:].max() > reach[top] + band(strain)  # or else it relaxes in a hold
    is_lost = gone < count and reach[gone] > reach[top] - band(strain, 0.01)
    if is_lost and is_sudden and top > 3 and size[top] > 0.3 * size.max():
        journal.warn(
            f"{settings.place}: {count - top - 1} of {count} rows after the load falls for good on line "
            f"{lines[top]}, as at a rupture or a slip, were left out. {_KEEP}"
        )
        return top + 1
    top = int(size.argmax())
    reach = strain * np.sign(load[top])
    furthest = top + int(np.argmax(reach[top:] >= reach[top:].max() - band(strain)))
    if reach[furthest] > reach[top] + 2 * band(strain, 0.01) and size[furthest] < 0.5 * size[top]:
        journal.warn(
            f"{settings.place}: after line {lines[top]} the load falls by more than half while the strain grows, as "
            'at a tear or a slip. Nothing was cut: end the log with `lines`, or confirm with `keep` = "all".'
        )
    return count


def taut_rows(strain: Floats, load: Floats, settings: Settings, journal: Journal) -> Bools:
    """False where the grips move on without the specimen, which recovers from one end of the gap to the other."""
    taut, first = np.ones(len(load), bool), first_loading(strain)
    if keeps_all(settings):
        return taut
    reach, pull = np.array([strain, load]) * np.sign(strain[first[-1]])
    floor = max(4 * (noise := jitter(load)), 0.003 * pull.max())
    least = band(strain, 0.01)
    is_faint = (pull <= floor) & (pull >= -max(floor, 0.02 * pull.max()))  # a buckled strip pushes a little
    for start, end in np.flatnonzero(np.diff(is_faint, prepend=False, append=False)).reshape(-1, 2).tolist():
        run = start + np.flatnonzero(pull[start:end] <= floor / 4)
        if not start or len(run) < 4 or np.ptp(reach[run]) < least:
            continue
        run, far = np.arange(run[0], run[-1] + 1), reach[run].max()
        new = np.interp(far, np.maximum.accumulate(reach[first]), pull[first])
        is_flat = pull[run].std() * far < 1.5 * noise * far + 0.02 * new * np.ptp(reach[run])
        if far > 0 and new > 2 * floor and is_flat and abs(np.polyfit(reach[run], pull[run], 1)[0]) < 0.15 * new / far:
            taut[run[1:-1]] = False
            taut[run[1] :] &= end < len(load)
    if not taut.all():
        journal.note(
            f"{settings.place}: {(~taut).sum()} of {len(taut)} rows in which the specimen is slack, at strains of up "
            f"to {np.abs(strain[~taut]).max():.3g}, were left out: it does not follow the grips there. {_KEEP}"
        )
    return taut


def within_range(stretch: Floats, settings: Settings, journal: Journal) -> int:
    """The number of rows before the log first leaves `range`. All that follows depends on what happened outside."""
    low, high = settings.interval("range")
    if not (outside := (stretch < low) | (stretch > high)).any():
        return len(stretch)
    if (count := int(outside.argmax())) < 2:
        raise settings.error(
            f"with a `behaviour` a log is fitted from its start, at {stretch[0]:.4g}, until it first leaves `range`. "
            "Let `range` hold the start, or remove it."
        )
    journal.note(f"{settings.place}: the log ends where it first leaves `range`, after {count} of {len(stretch)} rows.")
    return count


def _is_corner(values: Floats) -> Bools:
    """Whether the rows before lead up to each one, as they do to the peak of a quick cycle among long holds."""
    steps = np.diff(values, prepend=[values[0]] * 2)
    return steps[:-1] * steps[1:] > 0.2 * steps[1:] ** 2


def _starts_inwards(strain: Floats) -> bool:
    move = strain[turns(strain, band(strain, 0.02))[1]] - strain[0]
    return bool(-move * np.sign(strain[0]) > 0.2 * abs(strain[0]))
