"""The rival of a law that softens: three Ogden or hyperfoam terms with Ogden-Roxburgh, fitted to the same logs.

The energy sets the softening, so no constant is linear. All are fitted together, from many starts, by least squares
on each log's relative error. The terms keep to the stable ranges of `model/built_in/fitting.py`.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.optimize import least_squares

from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Curve
from ickan_export.model.built_in.comparison import Comparison, Pair, allowed_error
from ickan_export.model.built_in.fitting import EXPONENTS, RATIOS
from ickan_export.model.built_in.roxburgh import ORDER, OgdenRoxburgh, PrincipalLogs, Volume
from ickan_export.model.material import Material
from ickan_export.train.assessment.assess import curve_fit
from ickan_export.train.experiments.curve_experiment import measures_lateral

_STARTS = ((1.3, 5, -2), (1.5, 3, 8), (2, 8, -5), (1.5, 12, -1.2), (2, -2, -6), (6, -1.5, -10), (-1.5, -4, -10))
# Rows in all, evaluations, and how many of the best go on
_ROUNDS = ((150, 15, 3), (300, 40, 1), (1500, 20, 1))
_FEWEST_ROWS, _NUDGE = 20, 1e-6
_Errors = dict[tuple[int, str], float]  # by a log's number and a quantity


def ogden_roxburgh_of(curves: Sequence[Curve], volume: Volume = "kept") -> OgdenRoxburgh:
    """With the least sum of the logs' squared relative errors, each times its weight."""
    return OgdenRoxburgh.of(_fitted(curves, volume, {}), volume)


def compare_softening(material: Material, curves: Sequence[Curve]) -> Comparison | None:
    """For an isotropic material with softening and no arms."""
    assert material.history.mullins
    logs = [one for one in curves if one.is_log and one.stress.any()]
    logs = [one for one in logs if not (material.incompressible and one.mode == "volumetric")]
    volume: Volume = "kept" if material.incompressible else "foam" if material.history.mullins.whole else "bulk"
    fits = [curve_fit(material, one) for one in logs]
    ours = _errors(logs, volume, [one.stress for one in fits], [one.lateral for one in fits])
    if not ours or not np.isfinite(list(ours.values())).all():
        return None
    x = _fitted(logs, volume, {key: allowed_error(key[1], error) for key, error in ours.items()})
    principal = _principal(logs, volume)
    stresses, laterals = (np.split(one[0], principal.starts[1:-1]) for one in principal.measured(x[None]))
    theirs = _errors(logs, volume, stresses, laterals)
    if not np.isfinite(list(theirs.values())).all():
        return None
    pairs = (Pair(logs[key[0]].name, key[1], ours[key], theirs[key]) for key in ours)
    return Comparison(OgdenRoxburgh.of(x, volume).title, tuple(pairs))


def _compared(curve: Curve, volume: Volume) -> dict[str, Floats]:
    if volume == "kept" or curve.lateral is None or not measures_lateral(curve):
        return {"stress": curve.stress}
    return {"stress": curve.stress, "lateral stretch": curve.lateral}


def _errors(logs: list[Curve], volume: Volume, *predicted: Sequence[Floats | None]) -> _Errors:
    return {
        (number, quantity): float(np.linalg.norm(np.asarray(found[number]) - measured) / np.linalg.norm(measured))
        for number, curve in enumerate(logs)
        for found, (quantity, measured) in zip(predicted, _compared(curve, volume).items(), strict=False)
    }


def _principal(logs: Sequence[Curve], volume: Volume) -> PrincipalLogs:
    return PrincipalLogs.of([one.log for one in logs], [one.direction for one in logs], volume)


def _fitted(logs: Sequence[Curve], volume: Volume, allowed: _Errors) -> Floats:
    with np.errstate(all="ignore"):
        sets = [_start(logs, volume, np.array(alpha, dtype=float)) for alpha in _STARTS]
        for rows, steps, kept in _ROUNDS:
            thinned = [_thinned(one, max(rows // len(logs), _FEWEST_ROWS)) for one in logs]
            found = [_refined(thinned, volume, allowed, x, steps) for x in sets]
            sets = [x for _, x in sorted(found, key=lambda one: one[0])[:kept]]
    return sets[0]


def _start(logs: Sequence[Curve], volume: Volume, alpha: Floats) -> Floats:
    """Each term alone carries a third of the largest stress of some log."""
    principal = _principal([_thinned(one, _FEWEST_ROWS) for one in logs], volume)
    peaks, reach = np.array([np.abs(one.stress).max() for one in logs]), np.abs(principal.strain).max(axis=0)
    reach = np.maximum(np.maximum.reduceat(reach, principal.starts[:-1]), 1e-6)
    terms = 2 / alpha[:, None, None] * np.expm1(alpha[:, None, None] * principal.strain)
    unit = np.maximum.reduceat(np.abs((terms * principal.reader).sum(axis=1)), principal.starts[:-1], axis=1)
    mu = 1 / (ORDER * (unit / np.where(peaks > 0, peaks, np.inf)).max(axis=1) + 1e-300)
    own = {"kept": [], "bulk": [np.log(20 * mu.sum())], "foam": [0.1] * ORDER}[volume]
    return np.array([*np.log(mu), *alpha, *own, 0.5, np.log(0.05 * (peaks * reach).max()), 0.2])


def _refined(logs: list[Curve], volume: Volume, allowed: _Errors, x: Floats, steps: int) -> tuple[float, Floats]:
    principal = _principal(logs, volume)
    wanted, scale = np.zeros((2, 2, principal.starts[-1]))
    for number, curve in enumerate(logs):
        rows = slice(*principal.starts[number : number + 2])
        for k, (quantity, measured) in enumerate(_compared(curve, volume).items()):
            size = np.linalg.norm(measured) * allowed.get((number, quantity), curve.weight**-0.5)
            wanted[k, rows], scale[k, rows] = measured, 1 / size if size else 0

    def residuals(sets: Floats) -> Floats:
        found = (scale * (np.stack(principal.measured(sets), axis=1) - wanted))[:, scale > 0]
        return np.clip(np.nan_to_num(found, nan=1e6), -1e6, 1e6)

    def jacobian(x: Floats) -> Floats:
        found = residuals(x + np.vstack([0 * x, _NUDGE * np.eye(len(x))]))
        return (found[1:] - found[0]).T / _NUDGE

    exponents = [np.sort(np.sign(alpha) * np.array(EXPONENTS)) for alpha in x[ORDER : 2 * ORDER]]
    own = {"kept": [], "bulk": [(-np.inf, np.inf)], "foam": [RATIOS] * ORDER}[volume]
    softening = [(1e-3, 0.999), (x[-2] - 12, x[-2] + 12), (0, 100)]
    bounds = np.transpose([*[(-np.inf, np.inf)] * ORDER, *exponents, *own, *softening])
    found = least_squares(lambda x: residuals(x[None])[0], x, jacobian, tuple(bounds), ftol=1e-4, max_nfev=steps)
    return found.cost, found.x


def _thinned(curve: Curve, most: int) -> Curve:
    """An even sample, with the peaks between its rows, which set the softening."""
    if len(curve.stress) <= most:
        return curve
    kept = np.linspace(0, len(curve.stress) - 1, most).round().astype(int)
    size = np.linalg.norm(_principal([curve], "kept").strain, axis=0)
    peaks = np.array([first + size[first : last + 1].argmax() for first, last in pairwise(kept)])
    kept = np.union1d(kept, peaks[size[peaks] >= np.maximum.accumulate(size)[peaks]])
    stretch2, lateral = (None if column is None else column[kept] for column in (curve.stretch2, curve.lateral))
    stretch, stress = curve.stretch[kept], curve.stress[kept]
    return replace(curve, stretch=stretch, stress=stress, stretch2=stretch2, lateral=lateral, time=None)
