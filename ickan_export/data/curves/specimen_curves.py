"""From the columns of one specimen to the points that are fitted."""

from copy import copy, deepcopy
from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.columns import Columns
from ickan_export.data.curves.anisotropy import biaxial_lead, check_start
from ickan_export.data.curves.cures import Trial, tested_cure
from ickan_export.data.curves.lateral_column import check_lateral, from_new_rest
from ickan_export.data.curves.logged import as_log, new_part
from ickan_export.data.curves.origin import after_slack, doubt_of_start, doubt_of_zero, without_preload
from ickan_export.data.curves.plausibility import check_plausible
from ickan_export.data.curves.quantities import LOADS, MOTIONS, Quantities
from ickan_export.data.curves.signs import signed_as_strain
from ickan_export.data.curves.volume import StatedVolume, note_unused_lateral
from ickan_export.data.history import BRANCHES, loading_points, restarts
from ickan_export.data.measurements import Curve
from ickan_export.data.misread import Misread
from ickan_export.data.settings import Settings
from ickan_export.data.unit_system import UnitSystem


def read_specimen(
    reader: Columns, name: str, mode: str, volume: StatedVolume, behaviour: tuple[str, ...], units: UnitSystem
) -> list[Curve]:
    """One curve, or two from a biaxial test with both stresses. What looks misread is read again, to find the cure."""
    settings = reader.settings

    def trial(changed: Settings) -> Trial:
        other, scratch = copy(reader), deepcopy(units)  # the copy shares the tables that have been read
        other.settings = changed
        scratch.journal.warnings.clear()
        curves, doubt = _curves(Quantities(other, mode, scratch, scratch.journal), name, volume, behaviour)
        if doubt:
            raise doubt
        return Trial(curves[0], len(scratch.journal.warnings))

    def cure(doubt: Misread) -> str:
        load = next(key for one in LOADS for key in (one, f"{one}2") if key in settings)
        return tested_cure(reader, doubt.key or settings.one_of(*MOTIONS), load, trial)

    try:
        curves, doubt = _curves(Quantities(reader, mode, units, reader.journal), name, volume, behaviour)
    except Misread as error:
        raise Misread(error.finding, cure(error) or error.advice) from None
    if volume.has_fibres and mode == "biaxial":
        check_start(curves, settings, reader.journal)
    if doubt:
        accept = '`preload` = "keep" accepts the curve as it is.'
        reader.journal.warn(f"{doubt.finding} {cure(doubt) or doubt.advice} {accept}")
    return curves


def _curves(
    quantities: Quantities, name: str, volume: StatedVolume, behaviour: tuple[str, ...]
) -> tuple[list[Curve], Misread | None]:
    """The curves, and a doubt about their start that is not enough to refuse them."""
    settings, mode, journal = quantities.settings, quantities.mode, quantities.journal
    strain, strain2 = quantities.strain(), quantities.strain("2")
    assert strain is not None
    if "fixed_stretch2" in settings:
        strain2 = np.full(len(strain), settings.positive("fixed_stretch2") - 1)
    stretch2 = np.ones(len(strain)) if strain2 is None else 1 + strain2
    at_rest, second = int(mode != "simple-shear"), None if strain2 is None else stretch2
    motion = Curve(name, mode, at_rest + strain, np.zeros(len(strain)), second, lateral=quantities.lateral())
    J = volume.ratio(motion)
    shrinking = {"simple-shear": stretch2, "volumetric": np.ones(len(strain))}.get(mode, 1 + strain)
    stresses = {0: quantities.stress(shrinking / J), 1: quantities.stress(stretch2 / J, "2")}
    measured = {direction: stress for direction, stress in stresses.items() if stress is not None}
    if not any(stress.any() for stress in measured.values()) or not (strain.any() or (stretch2 != 1).any()):
        raise settings.error("the specimen is never loaded or never deformed. Check the columns.")
    has_fibres = volume.has_fibres
    if behaviour:
        motion, measured, doubt = as_log(motion, measured, has_fibres, "viscous" in behaviour, quantities)
    else:
        motion, measured, doubt = _one_loading(motion, strain, measured, has_fibres, quantities)
    motion = replace(motion, stress=max(measured.values(), key=lambda one: np.abs(one).max()))
    if not doubt:
        check_plausible(new_part(motion), has_fibres, quantities)
    inside = np.arange(len(motion.stretch)) if behaviour else _within_range(motion.stretch, quantities)
    motion = motion.at(inside)
    if motion.lateral is not None:
        check_lateral(new_part(motion), has_fibres, settings, journal)
        if volume.leaves_out(motion):
            note_unused_lateral(motion, settings, journal)
    motion = replace(volume.applied(motion), weight=settings.positive("weight", 1.0))
    names = {key: f"{name}, direction {key + 1}" if len(measured) > 1 else name for key in measured}
    return [replace(motion, name=names[key], stress=measured[key][inside], direction=key) for key in measured], doubt


def _one_loading(
    motion: Curve, strain: Floats, measured: dict[int, Floats], has_fibres: bool, quantities: Quantities
) -> tuple[Curve, dict[int, Floats], Misread | None]:
    settings, mode, journal = quantities.settings, quantities.mode, quantities.journal
    if mode == "biaxial":
        assert motion.stretch2 is not None
        rows = _biaxial_loading(strain, motion.stretch2, measured, has_fibres, quantities)
        return motion.at(rows), {key: value[rows] for key, value in measured.items()}, None
    stress = measured[0]
    doubt = doubt_of_zero(strain, stress, settings)
    rows = after_slack(strain, stress, quantities.is_zeroed, has_fibres, settings, journal)
    stress[rows] = signed_as_strain(strain[rows], stress[rows], mode, settings, journal)
    _report_restarts(strain, quantities)
    rows = rows[loading_points(strain[rows], stress[rows], settings, journal, "rows")]
    strain, stress = without_preload(strain[rows], stress[rows], mode, has_fibres, settings, journal)
    doubt = doubt or doubt_of_start(strain, stress, has_fibres, settings)
    return from_new_rest(motion.at(rows), (mode != "simple-shear") + strain), {0: stress}, doubt


def _biaxial_loading(
    strain: Floats, stretch2: Floats, measured: dict[int, Floats], has_fibres: bool, quantities: Quantities
) -> Ints:
    settings, journal = quantities.settings, quantities.journal
    if _is_one_path(strain, stretch2):
        strains = strain, stretch2 - 1
        axis = biaxial_lead(strains, measured) if has_fibres else next(iter(measured))
        return np.flatnonzero(loading_points(strains[axis * has_fibres], measured[axis], settings, journal, "rows"))
    if np.ptp(strain) == 0 and (not strain.any() or "keep" in settings) and 1 in measured:
        return np.flatnonzero(loading_points(stretch2 - 1, measured[1], settings, journal, "rows"))
    if settings.choice("keep", BRANCHES, "all") != "all":
        settings.refuse(["keep"], "for biaxial states that lie on no one straight path, of which all are fitted")
    return np.arange(len(strain))


def _report_restarts(strain: Floats, quantities: Quantities) -> None:
    settings, lines = quantities.settings, quantities.lines
    if "keep" not in settings and (starts := restarts(strain)):
        ends = zip([0, *starts], [*starts, len(strain)], strict=True)
        parts = [f"[{lines[first]}, {lines[end - 1]}]" for first, end in ends]
        quantities.journal.warn(
            f"{settings.place}: the strain jumps back to rest {len(starts)} time(s), with no unloading between. If "
            f"these are {len(parts)} specimens, give each a [[curve]] with its `lines`: {', '.join(parts[:10])}"
            f"{', ...' * (len(parts) > 10)}. If they are cycles of one, choose with `keep`."
        )


def _within_range(stretch: Floats, quantities: Quantities) -> Ints:
    settings = quantities.settings
    low, high = settings.interval("range")
    if not (inside := np.flatnonzero((stretch >= low) & (stretch <= high))).size:
        raise settings.wrong("range", f"within the stretches of the test, {stretch.min():.4g} to {stretch.max():.4g}")
    if outside := len(stretch) - len(inside):
        quantities.journal.note(f"{settings.place}: {outside} of {len(stretch)} rows outside `range` were left out.")
    return inside


def _is_one_path(strain: Floats, stretch2: Floats) -> bool:
    """Whether a biaxial table is one test with a history, and not a grid of states."""
    if np.ptp(strain) == 0:
        return False
    misfit = stretch2 - np.polyval(np.polyfit(strain, stretch2, 1), strain)
    return bool(np.abs(misfit).max() <= 0.02 * np.ptp(strain))
