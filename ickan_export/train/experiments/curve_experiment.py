"""A test curve as an experiment: the stress at point n is R_n : P(F_n), with R from `loadings.stress_reader`.

A curve with its lateral stretch has a second row a point. With a law, that is the lateral stretch which the law gives.
Without one, F is as measured and the row is the lateral stress, which must vanish.
"""

import numpy as np
from scipy import sparse

from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Curve
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.free_motion import FreeMotion
from ickan_export.model.mechanics.invariants import ISOTROPIC, Invariants
from ickan_export.model.mechanics.loadings import FREE_AXES, nominal_deformation, relax, stress_reader
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.train.experiments.experiment import Experiment, Rows
from ickan_export.train.experiments.free_specimen import linearised_test
from ickan_export.train.experiments.free_surface import condensed_state, free_stretch_gradients

MOST_PATCHES = 25  # a curve says no more for being logged faster
_MOST_PATCHES_OF_A_LOG = 50
_LATERAL_ERROR = (0.003, np.inf)  # of the applied strain. A lower floor would let a stated ratio outweigh the stress
_TOLERATED = 0.1  # of the stress; the steep end of a curve must not pass for an outlier
_TOLERATED_OTHERWISE = 1.0  # the paths of a tissue, or the branches of a log, disagree by more, and none is wrong


def curve_experiment(
    curve: Curve, law: Law | None, scale: float = 1.0, listed: Invariants = ISOTROPIC, incompressible: bool = False
) -> Experiment:
    """`law` sets the free motion; without one the specimen moves as measured, or as an isotropic rubber does.

    `scale` is the stress that the curve's errors are measured against.
    """
    F, factors = _linearised(curve, law and in_axes(law, curve.axes), listed.turned(curve.axes), incompressible)
    return experiment_of(curve, F, factors, scale, listed, is_solved=law is not None)


def experiment_of(
    curve: Curve, F: Floats, factors: list[Floats], scale: float, listed: Invariants, *, is_solved: bool
) -> Experiment:
    """`factors` are those of dW in the stress, then in any lateral stretch that `is_solved`, or else lateral stress."""
    count, patches = len(F), min(len(F), _MOST_PATCHES_OF_A_LOG if curve.is_log else MOST_PATCHES)
    spread, patch = np.full(count, np.sqrt(count / patches)), np.arange(count) * patches // count
    is_plain = not (listed.structural or curve.is_log)
    tolerated = (_TOLERATED if is_plain else _TOLERATED_OTHERWISE) * np.maximum(np.abs(curve.stress), scale / 2)
    sizes = None if is_plain else np.abs(curve.stress)
    own_scale = 1.0 if curve.is_log else scale  # a small cycle must not be outweighed by a large one
    rows = [Rows(None, _kind(curve), scale * spread, patch, tolerated=tolerated, own_scale=own_scale, sizes=sizes)]
    measured = [curve.stress]
    if factors[1:] and not is_solved:
        measured.append(np.zeros(count))
        rows.append(rows[0])
    elif factors[1:] and curve.lateral is not None:
        strain = float(np.sqrt(np.mean((F[:, 0, 0] - 1) ** 2 + (F[:, 1, 1] - 1) ** 2)))
        measured.append(curve.lateral - lateral_stretch(curve, F))
        rows.append(Rows(None, "lateral", strain * spread, patch, _LATERAL_ERROR, tolerated=_TOLERATED * strain))
    operator, states = (
        sparse.vstack([_one_row_a_point(part) for part in factors], "csr"),
        listed.turned(curve.axes).values(F),
    )
    return Experiment(
        curve.name, states, operator, np.concatenate(measured), curve.weight, 0, tuple(rows), curve.replicate, listed
    )


def _linearised(curve: Curve, law: Law | None, listed: Invariants, incompressible: bool) -> tuple[Floats, list[Floats]]:
    """F, and the factors (n, m) of dW in each kind of row. All is in the axes of the test."""
    lateral, axes = None if incompressible else curve.lateral, FREE_AXES[curve.mode]
    F = nominal_deformation(curve.mode, curve.stretch, curve.stretch2, lateral)
    if law is not None and listed.structural and len(motion := FreeMotion.of(listed, axes, incompressible)):
        F = motion.relaxed(law, F)
        stress, widening = linearised_test(law, listed, motion, F, curve.direction)
        return F, [stress, widening] if measures_lateral(curve) and len(motion.stretches) else [stress]
    law, is_measured = None if incompressible else law, measures_lateral(curve) and not incompressible
    F = F if law is None else relax(law, F, axes)
    _, gradients = condensed_state(F, () if law is None and is_measured else axes, law, listed)
    factors = [np.einsum("nij,naij->na", stress_reader(curve.mode, F, curve.direction), gradients)]
    if is_measured:
        factors.append(gradients[:, :, 2, 2] if law is None else free_stretch_gradients(F, axes, law))
    return F, factors


def lateral_stretch(curve: Curve, F: Floats) -> Floats:
    """Along the first of the free axes."""
    axis = FREE_AXES[curve.mode][0]
    return F[:, axis, axis]


def measures_lateral(curve: Curve) -> bool:
    """In simple shear the lateral stretch is held, and so says nothing of the law."""
    return curve.lateral is not None and bool(FREE_AXES[curve.mode])


def _one_row_a_point(factors: Floats) -> sparse.csr_array:
    count, m = factors.shape
    return sparse.csr_array((factors.ravel(), np.arange(m * count), m * np.arange(count + 1)), (count, m * count))


def stress_scales(curves: tuple[Curve, ...]) -> list[float]:
    """An error is partly a share of the stress and partly not, so each scale lies between the curve's and the usual.

    A curve that is nearly zero, such as a cross stress, must not count for too much; so there is a floor. Replicates
    share one scale, or the softest would count most.
    """
    tests = [one.test if one.replicate else number for number, one in enumerate(curves)]
    squares: dict[tuple[str | int, str], list[float]] = {}
    for test, curve in zip(tests, curves, strict=True):
        squares.setdefault((test, _kind(curve)), []).append(float(np.mean(curve.stress**2)))
    sizes = {key: float(np.sqrt(np.mean(own))) for key, own in squares.items()}
    usual = {kind: np.median([size for (_, one), size in sizes.items() if one == kind]) for _, kind in sizes}
    keys = zip(tests, map(_kind, curves), strict=True)
    return [float(np.sqrt(max(sizes[test, kind], usual[kind] / 2) * usual[kind])) for test, kind in keys]


def _kind(curve: Curve) -> str:
    return "pressure" if curve.mode == "volumetric" else "stress"
