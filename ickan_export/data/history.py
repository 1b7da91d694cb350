"""Recognising unloading, holds and rupture. `strain` is any measure that is zero at rest, in the order logged."""

import numpy as np
from scipy.ndimage import median_filter

from ickan_export.common.arrays import Bools, Floats, Ints
from ickan_export.data.journal import Journal
from ickan_export.data.misread import Misread
from ickan_export.data.settings import Settings

BRANCHES = ("first-loading", "last-loading", "all")
_DENSE = 50  # points, beyond which their scatter can be measured
_HANDFUL = 5
_OFFERS = (
    ' To fit them, write `behaviour` = ["mullins"], ["viscous"] or both at the top of the study.',
    ' To fit a hold, write `behaviour` = ["viscous"] at the top of the study.',
)


def loading_points(strain: Floats, load: Floats, settings: Settings, journal: Journal, what: str) -> Bools:
    """The points to fit, by the key `keep`. What is found is a warning unless that key is given."""
    branch = settings.choice("keep", BRANCHES, "first-loading")
    report = journal.note if "keep" in settings else journal.warn
    cure = "" if "keep" in settings else ' Choose with `keep` = "first-loading", "last-loading" or "all".'
    wild = spikes(strain) | spikes(load)
    rows = np.flatnonzero(~wild)
    tolerance = _tolerance(strain[rows])
    if is_jumbled(strain[rows], tolerance):
        report(f"{settings.place}: the {what} are in no order, so unloading cannot be told. All were kept.{cure}")
        return np.ones(len(strain), bool)
    unloaded, held, broken = np.zeros((3, len(strain)), bool)
    for reach, pull in ((strain, load), (-strain, -load)):
        side = rows[reach[rows] > -tolerance]
        if not len(side) or reach[side].max() <= tolerance:
            continue
        unloaded[side] |= ~(loading := _loading(reach[side], tolerance, last=branch == "last-loading"))
        side = side[loading & (reach[side] > tolerance)]
        if not len(side):
            continue
        stopped = _held(reach[side], pull[side])
        stopped = stopped if stopped.any() else _relaxing(reach[side], pull[side])
        (broken if _lets_go(pull[side], stopped) else held)[side[stopped]] = True
        side = side[~stopped]
        broken[side] = ~_intact(reach[side], pull[side])
        if _dips(reach[side[~broken[side]]], pull[side[~broken[side]]]):
            report(f"{settings.place}: the load drops and recovers, as at a slip or a pause. Nothing was cut there.")
    findings = {
        "that jump out of line": wild,
        "before the last loading" if branch == "last-loading" else "of unloading or reloading": unloaded,
        "in which the load changes at the final strain, as in a hold or with a stopped extensometer,": held,
        "after the load falls for good, as at a rupture or a slip,": broken,
    }
    fate = "kept" if branch == "all" else "left out"
    for which, found in findings.items():
        if found.any():
            offer = _OFFERS[found is held] * (what == "rows" and bool(cure) and (found is held or found is unloaded))
            report(f"{settings.place}: {found.sum()} of {len(strain)} {what} {which} were {fate}.{cure}{offer}")
    kept = ~(wild | unloaded | held | broken) | (branch == "all")
    if what == "rows":
        _check_enough(int(kept.sum()), len(kept), settings)
    return kept


def restarts(strain: Floats) -> list[int]:
    """The rows at which the strain is back at rest after one step from the far end, as for the next specimen."""
    size = np.abs(strain)
    starts = np.flatnonzero((size[1:] < 0.1 * size[:-1]) & (size[:-1] > 0.3 * size.max())) + 1
    parts = np.split(strain, starts)
    rises = all(len(part) >= 4 and abs(part[-1]) >= 0.98 * np.abs(part).max() > 2 * abs(part[1]) for part in parts)
    return starts.tolist() if rises and len({np.sign(part[-1]) for part in parts}) == 1 else []


def _check_enough(kept: int, count: int, settings: Settings) -> None:
    """A log that is cut down to next to nothing has been misunderstood."""
    is_sliver = kept < 2 * _HANDFUL and count > 20 * kept and "keep" not in settings
    if is_sliver or (kept < _HANDFUL and count > 2 * kept):
        raise Misread(
            f"{settings.place}: only {kept} of {count} rows show a load that rises with the strain: too few to fit.",
            'Check the columns. `keep` = "all" takes every row, and lets `ickan inspect` draw them.',
        )


def scatter(x: Floats, y: Floats) -> float:
    """The noise of y, from how far each point lies from the line through its neighbours."""
    if len(x) < 5:
        return 0.0
    span = x[2:] - x[:-2]
    share = np.clip(np.divide(x[1:-1] - x[:-2], span, out=np.full(len(span), 0.5), where=span != 0), 0, 1)
    return 1.2 * float(np.median(np.abs(y[1:-1] - (1 - share) * y[:-2] - share * y[2:])))


def jitter(values: Floats) -> float:
    return scatter(np.arange(len(values), dtype=float), values) if len(values) > _DENSE else 0.0


def _tolerance(strain: Floats) -> float:
    """A step back of less than this is noise."""
    largest = float(np.abs(strain).max())
    return max(0.02 * largest, min(6 * jitter(strain), 0.1 * largest))


def spikes(values: Floats) -> Bools:
    """Single readings of a dense log that lie far from both their neighbours."""
    if len(values) <= _DENSE:
        return np.zeros(len(values), bool)
    jump = np.abs(values[1:-1] - (values[:-2] + values[2:]) / 2)
    usual_step = median_filter(np.abs(np.diff(values)), _DENSE, mode="mirror")[1:]  # noise may grow with the load
    least = np.maximum(0.1 * np.quantile(np.abs(values), 0.95), 20 * usual_step)
    return np.pad((jump > least) & (jump > 5 * np.abs(values[2:] - values[:-2])), 1)


def is_jumbled(strain: Floats, tolerance: float) -> bool:
    steps = np.diff(strain)
    steps = steps[np.abs(steps) > tolerance]
    return bool((steps[1:] * steps[:-1] < 0).sum() > max(3, 0.4 * len(strain)))


def _loading(reach: Floats, tolerance: float, last: bool) -> Bools:
    """The points that go beyond all before them. One sweep is a loading whichever way its rows are sorted."""
    away = np.flatnonzero(reach > tolerance)
    turned = reach[away] - np.minimum.accumulate(reach[away]) > tolerance
    sweep = away[turned.argmax()] if turned.any() else len(reach)
    from_far_end = len(away[away < sweep]) > 2 and reach[away[0]] > 0.9 * reach.max()
    only_rises = (np.maximum.accumulate(reach[away]) - reach[away]).max() <= tolerance
    if only_rises or (sweep == len(reach) and (from_far_end or reach[0] == reach.max())):
        return np.ones(len(reach), bool)
    start = _last_turn(reach, tolerance) if last else sweep if from_far_end else 0
    behind = np.maximum.accumulate(reach[start:]) - reach[start:]
    excursion = np.cumsum(behind == 0)
    unloading = (behind > 0) & np.isin(excursion, excursion[behind > tolerance])
    return np.concatenate([np.full(start, not last), ~unloading])


def _last_turn(reach: Floats, tolerance: float) -> int:
    """Where the last rise starts."""
    start, low, high, rising = 0, 0, 0, True
    for point, value in enumerate(reach):
        high, low = point if value >= reach[high] else high, point if value <= reach[low] else low
        if rising and value < reach[high] - tolerance:
            rising, low = False, point
        elif not rising and value > reach[low] + tolerance:
            rising, high, start = True, point, low
    return start


def _held(reach: Floats, load: Floats) -> Bools:
    """The points after the strain has stopped, if the load goes on changing."""
    band = max(6 * jitter(reach), 1e-4 * reach.max())
    stopped = reach >= reach.max() - band
    after = np.arange(len(reach)) > stopped.argmax()
    passing = (~stopped & (reach >= reach.max() - 4 * band)).sum()  # a moving grip spends longer in these three bands
    if stopped[0] or (after & stopped).sum() < max(5, passing):
        return np.zeros(len(reach), bool)
    return after & (np.ptp(load[stopped]) > max(0.03 * np.abs(load).max(), 10 * jitter(load)))


def _relaxing(reach: Floats, load: Floats) -> Bools:
    """The points after the peak load, if it falls while the grips all but stand: they overshoot, or creep."""
    peak = int(load.argmax())
    after = np.arange(len(load)) > peak
    if not peak or after.sum() < _HANDFUL or load[peak] - load[-1] <= max(0.03 * load[peak], 10 * jitter(load)):
        return np.zeros(len(load), bool)
    travel, pace = np.ptp(reach[peak:]), (reach[peak] - reach[0]) / peak
    return after & (travel <= min(0.03 * reach.max(), 0.1 * pace * after.sum()))


def _lets_go(load: Floats, stopped: Bools) -> bool:
    """Whether the load is gone within two rows of the stop. The machine then stopped because of a rupture."""
    return bool(stopped.any() and np.abs(load[stopped][1:]).max(initial=0) < 0.05 * load.max())


def _intact(reach: Floats, load: Floats) -> Bools:
    """False beyond the peak, if the load then falls for good."""
    order = _outwards(reach)
    ordered = load[order]
    peak = int(ordered.argmax())
    ruptured = ordered[peak] > 0 and ordered[peak] - ordered[-1] > _real_fall(ordered)
    return np.isin(np.arange(len(load)), order[: peak + 1] if ruptured else order)


def _dips(reach: Floats, load: Floats) -> bool:
    """In a few points, a dip cannot be told from scatter."""
    if len(load) <= _DENSE:
        return False
    ordered = load[_outwards(reach)]
    smooth = median_filter(ordered, 9)[4:-4]
    return bool((np.maximum.accumulate(smooth) - smooth).max() > _real_fall(ordered))


def _outwards(reach: Floats) -> Ints:
    return np.argsort(reach, kind="stable") if reach[0] > reach[-1] else np.arange(len(reach))


def _real_fall(load: Floats) -> float:
    return max(0.1 * float(np.abs(load).max()), 8 * jitter(load))
