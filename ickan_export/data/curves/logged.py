"""From the columns of one specimen to its log: all that it went through, in order."""

from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.curves.lateral_column import from_new_rest
from ickan_export.data.curves.origin import after_slack, doubt_of_start, doubt_of_zero, without_preload
from ickan_export.data.curves.quantities import Quantities
from ickan_export.data.curves.signs import is_unsigned, signed_as_strain
from ickan_export.data.logs import faults, timing
from ickan_export.data.logs.clock import running, seconds
from ickan_export.data.logs.path import band, first_loading
from ickan_export.data.measurements import Curve
from ickan_export.data.misread import Misread


def as_log(
    motion: Curve, measured: dict[int, Floats], has_fibres: bool, is_viscous: bool, quantities: Quantities
) -> tuple[Curve, dict[int, Floats], Misread | None]:
    """The log with its main stress, the stress of each direction, and a doubt about its start."""
    settings, journal, is_biaxial = quantities.settings, quantities.journal, motion.mode == "biaxial"
    log = replace(motion, stress=max(measured.values(), key=lambda one: np.abs(one).max()), is_log=True)
    rows = faults.tame_rows([*_strains(log), *measured.values()], settings, journal)
    log, has_clock = log.at(rows), is_viscous and "time" in settings
    if "lines" in settings:
        journal.note(f"{settings.place}: the specimen is taken to be new and at rest before the first of `lines`.")
    faults.check_order(_strains(log), quantities.lines[rows], has_clock, settings, journal)
    doubt = None
    if not is_biaxial:
        kept, stress, doubt = _signed_from_rest(log, has_fibres, quantities)
        rows, log = rows[kept], replace(log, stress=stress).at(kept)
    end = faults.within_range(log.stretch, settings, journal)
    end = faults.before_rupture(_strain(log)[:end], log.stress[:end], quantities.lines[rows], settings, journal)
    rows, log = rows[:end], log.at(np.arange(end))
    if not any(one.any() for one in _strains(log)):
        raise settings.error("the specimen is never deformed in the rows that are used. Check the columns.")
    log = replace(log, time=_time(log, rows, is_viscous, quantities))
    if is_biaxial:
        return log, {key: stress[rows] for key, stress in measured.items()}, None
    if _starts_unloaded(log):
        log = log.at(np.flatnonzero(faults.taut_rows(_strain(log), log.stress, settings, journal)))
        strain, first = _strain(log), first_loading(_strain(log))
        strain, stress = without_preload(strain, log.stress, log.mode, has_fibres, settings, journal, first)
        if stress[0] == log.stress[0] and strain[0] == _strain(log)[0]:
            _check_wait(log.stress, first[0], quantities)
        doubt = doubt or doubt_of_start(strain[first], stress[first], has_fibres, settings)
        log = from_new_rest(replace(log, stress=stress), strain + (log.mode != "simple-shear"))
    elif settings.text("preload", "keep") != "keep":
        raise settings.error(
            "`preload` needs the stress at rest, and the log starts under load. Remove it. A known offset goes on the "
            "load: { column = ..., zero = ... }."
        )
    return log, {0: log.stress}, doubt


def new_part(curve: Curve) -> Curve:
    """What the checks of a single loading can judge."""
    return curve.at(first_loading(_strain(curve))) if curve.is_log and _starts_unloaded(curve) else curve


def _strains(log: Curve) -> list[Floats]:
    first = log.stretch - (log.mode != "simple-shear")
    return [first, log.stretch2 - 1] if log.mode == "biaxial" and log.stretch2 is not None else [first]


def _strain(log: Curve) -> Floats:
    return max(_strains(log), key=lambda one: (np.ptp(one), abs(one[0])))


def _starts_unloaded(log: Curve) -> bool:
    strain = _strain(log)
    is_loaded = abs(log.stress[0]) > 0.3 * np.abs(log.stress).max() and abs(strain[0]) > band(strain, 0.02)
    return bool(np.ptp(strain) > band(strain)) and not is_loaded


def _check_wait(stress: Floats, count: int, quantities: Quantities) -> None:
    """The rows of a wait show a load at rest even where the ramp after it is too quick to be drawn back."""
    settings, wait = quantities.settings, stress[:count]
    if count >= 3 and "preload" not in settings and abs(wait.mean()) > max(0.01 * np.abs(stress).max(), 3 * wait.std()):
        quantities.journal.warn(
            f"{settings.place}: the stress at rest is {wait.mean():.4g}, as under a preload. It was kept. Choose with "
            '`preload` = "extrapolate", "subtract" or "keep".'
        )


def _signed_from_rest(log: Curve, has_fibres: bool, quantities: Quantities) -> tuple[Ints, Floats, Misread | None]:
    """The first loading decides the sign: later, a viscous stress may well oppose the strain."""
    settings, journal, strain, stress = quantities.settings, quantities.journal, _strain(log), log.stress
    first: Ints = np.arange(min(len(strain), 5))
    start, doubt = 0, None
    if _starts_unloaded(log):
        first = first_loading(strain)
        doubt = doubt_of_zero(strain[first], stress[first], settings)
        taut = after_slack(strain[first], stress[first], quantities.is_zeroed, has_fibres, settings, journal)
        first, start = first[taut], first[taut[0]] * bool(taut[0])
    if is_unsigned(strain[start:], stress[start:]):
        raise settings.error(
            "the stress has one sign on both sides of rest. In a cycle it does not change sign with the strain, so "
            "the signs cannot be restored. Give the column its signs in the file."
        )
    signed = signed_as_strain(strain[first], stress[first], log.mode, settings, journal)
    return np.arange(start, len(strain)), stress * np.sign(signed @ stress[first] or 1), doubt


def _time(log: Curve, rows: Ints, is_viscous: bool, quantities: Quantities) -> Floats | None:
    settings, journal, strain = quantities.settings, quantities.journal, _strain(log)
    if is_viscous and "fixed_stretch2" in settings and settings.number("fixed_stretch2") != 1:
        journal.note(f"{settings.place}: `fixed_stretch2` is taken to be applied as the log starts, not long before.")
    if is_viscous and (column := quantities.clock):
        places = quantities.rows[rows]
        clock = running(seconds(column, places, journal), strain, column, places, journal)
        moving = [one for one in _strains(log) if np.ptp(one)]
        size = np.linalg.norm(moving, axis=0) if len(moving) > 1 else strain
        return timing.from_rest(clock, size, log.stress, settings, journal)
    timing.check_untimed(_strains(log), log.stress, quantities.lines[rows], is_viscous, settings, journal)
    rate = settings.number("rate", 0.0) * is_viscous
    return timing.at_rate(_strains(log), rate) if rate else None
