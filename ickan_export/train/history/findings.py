"""What a fit of logs tells the user: which times the data determine, and what the law does not model."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.data.measurements import Curve
from ickan_export.model.history.history import History
from ickan_export.model.mechanics import loadings
from ickan_export.model.record import Detail
from ickan_export.train.history.remembering import LogFit

_UNLOADING = 0.1  # of the largest strain
_RELAXED = 0.1  # the most that the arms may carry, over what the law does
_WELL_STRAINED, _HELD = 0.3, 0.05  # of the largest strain
_SET, _UNLOADED, _MISSED = 0.03, 0.02, 0.02  # of the largest strain, stress and stress
_STANDS_OUT = 1.5  # times the misfit of the whole log
_NO_SOFTENING = 50.0  # r


def strain_of(curve: Curve) -> Floats:
    """How far each row is from rest, in any mode."""
    F = loadings.nominal_deformation(curve.mode, curve.stretch, curve.stretch2)
    return np.linalg.norm(F - np.eye(3), axis=(1, 2))


def check_logs(curves: Sequence[Curve], behaviour: tuple[str, ...]) -> None:
    strains = [strain_of(one) for one in curves]
    if "mullins" in behaviour and not any((np.maximum.accumulate(e) - e).max() > _UNLOADING * e.max() for e in strains):
        raise InputError(
            'no curve unloads, and a first loading does not show any softening. Add a cycle, or take "mullins" out '
            "of `behaviour`."
        )
    if "viscous" in behaviour and not any(one.time is not None and one.time[-1] > 0 for one in curves):
        raise InputError(
            'no curve takes any time. Give `time` or a `rate` above 0, or take "viscous" out of `behaviour`.'
        )


def determined_times(fit: LogFit, curves: Sequence[Curve]) -> dict[str, Any]:
    shortest, longest = float(fit.family.ladder[0]), max(float(one.time[-1]) for one in curves if one.time is not None)
    return {"shortest": shortest, "longest": longest, "relaxes": _relaxes(fit, curves)}


def _relaxes(fit: LogFit, curves: Sequence[Curve]) -> bool:
    """Whether a good strain is held while the arms carry little, for as long as the slowest of them takes."""
    family = fit.family
    law, parts = family.law(fit.parameters), family.split(fit.parameters)
    slowest = family.history(fit.parameters).times.max(initial=0)
    for curve, reading in zip(curves, fit.readings, strict=True):
        strain, carried = strain_of(curve), np.zeros(len(curve.stress))
        for edge, x in zip(family.arms[::-1], parts[::-1], strict=False):
            carried += np.abs(
                reading.arm_factors[0, :, edge.rung] * (edge.slopes(reading.arm_states[:, edge.rung]) @ x)
            )
        lasting = np.abs(reading.experiment.predict(law)[: len(strain)])
        calm = (strain > _WELL_STRAINED * strain.max()) & (carried < _RELAXED * lasting)
        if curve.mode == "volumetric" or not calm.any():
            continue
        if curve.time is None:
            return True
        for first in np.flatnonzero(calm & (curve.time + slowest <= curve.time[-1])):
            rows = slice(first, np.searchsorted(curve.time, curve.time[first] + slowest) + 1)
            if calm[rows].all() and np.ptp(strain[rows]) < _HELD * strain[first]:
                return True
    return False


def time_findings(times: dict[str, Any], history: History) -> tuple[list[str], list[str]]:
    """Decisions and warnings."""
    span = f"The tests determine relaxation from {times['shortest']:.3g} s to {times['longest']:.3g} s"
    if not history.arms:
        return [], [f"{span}, and show next to none. The law does not depend on the rate."]
    arms = ", ".join(f"{arm.time:g} s{'' if arm.is_neo_hookean else ' (with a spline)'}" for arm in history.arms)
    decision = Detail(
        f"The relaxation needs one Maxwell arm, a spring with a dashpot, for each of these times: {arms}."
    )
    unrelaxed = (
        f"No test comes near to fully relaxed, so the long-term stiffness is not determined: after about "
        f"{times['longest']:.3g} s the stress may go on falling. Add a long hold, or a very slow test."
    )
    return [decision], [unrelaxed] * (not times["relaxes"])


def softening_warnings(fit: LogFit, curves: Sequence[Curve], history: History) -> list[str]:
    """Of a permanent set: the specimen is unloaded short of rest, where the law still pulls."""
    ends, sets = np.cumsum([0, *(len(one.experiment.measured) for one in fit.readings)]), {}
    for curve, start in zip(curves, ends, strict=False):
        strain, misfit = strain_of(curve), fit.residuals[start : start + len(curve.stress)]
        peak = int(np.abs(curve.stress).argmax())
        stress, misfit = np.sign(curve.stress[peak]) * np.array([curve.stress, misfit]) / abs(curve.stress[peak] or 1)
        same_side = (curve.abscissa - curve.abscissa[0]) * (curve.abscissa[peak] - curve.abscissa[0]) > 0
        back = same_side & (strain < 0.9 * np.maximum.accumulate(strain)) & (np.abs(stress) < _UNLOADED)
        left = back & (strain > _SET * strain.max())
        if left.any() and np.median(misfit[left]) > max(_MISSED, _STANDS_OUT * np.sqrt(np.mean(misfit**2))):
            sets[curve.name] = float(np.abs(curve.abscissa - (curve.mode != "simple-shear"))[left].max())
    warnings = []
    if sets:
        worst = max(sets, key=sets.__getitem__)
        which = "One test shows" if len(sets) == 1 else f"{len(sets)} tests show"
        warnings.append(
            f"{which} a permanent set: {worst} is unloaded at a strain of {100 * sets[worst]:.0f} %. "
            "The law has none, so it is too stiff at the end of an unloading, and returns to its first shape."
        )
    if history.mullins and history.mullins.r > _NO_SOFTENING:
        warnings.append(
            'The tests show next to no softening. Without "mullins" in `behaviour` the law would be cheaper.'
        )
    return warnings
