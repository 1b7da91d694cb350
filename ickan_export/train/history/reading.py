"""A log as rows that are linear in the stresses along it: row n is R_n : P_n.

Where the specimen is free to move, F follows the last material, and R is as in `experiments/free_specimen.py`.
"""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Curve
from ickan_export.model.history.arm import elastic_parts
from ickan_export.model.history.history import History
from ickan_export.model.history.logged_test import deformation_along
from ickan_export.model.history.stepping import State, softened, step
from ickan_export.model.history.viscous_path import viscous_path
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.free_motion import FreeMotion
from ickan_export.model.mechanics.invariants import Invariants
from ickan_export.model.mechanics.loadings import FREE_AXES, moves_freely, stress_reader
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.train.experiments.curve_experiment import experiment_of, measures_lateral
from ickan_export.train.experiments.experiment import Experiment

_NUDGE = 1e-6


@dataclass(frozen=True, eq=False)
class Reading:
    """Each kind of row has n rows. `experiment` is that of the law alone, and `factors` (kinds, n, m) its operator.

    An arm on rung k of the ladder has the invariant `arm_states[:, k]`, and adds f' times `arm_factors[..., k]`.
    """

    experiment: Experiment
    factors: Floats
    arm_states: Floats
    arm_factors: Floats

    @classmethod
    def of(
        cls,
        curve: Curve,
        scale: float,
        listed: Invariants,
        ladder: Floats,
        law: Law,
        history: History,
        incompressible: bool,
    ) -> "Reading":
        turned, own = in_axes(law, curve.axes), listed.turned(curve.axes)
        F = deformation_along(turned, history, curve.log, incompressible)
        readers = stress_reader(curve.mode, F, curve.direction)[None]
        if moves_freely(turned.invariants, curve.mode, incompressible):
            readers = _free_readers(curve, turned, history, F, incompressible)
        factors = np.einsum("knij,naij->kna", readers, own.gradients(F))
        I, gradients = elastic_parts(F, viscous_path(F, curve.time, ladder))
        experiment = experiment_of(curve, F, list(factors), scale, listed, is_solved=True)
        return cls(experiment, factors, np.maximum(I, 3), np.einsum("knij,naij->kna", readers, gradients))


def _free_readers(curve: Curve, law: Law, history: History, F: Floats, incompressible: bool) -> Floats:
    """Of the stress, and of the lateral stretch if that was measured."""
    motion, d = FreeMotion.of(law.invariants, FREE_AXES[curve.mode], incompressible), curve.direction
    pulled = motion.with_stretch(np.eye(3)[d] - np.eye(3)[2])
    H, rates = _stiffness(curve, law, history, pulled, F), pulled.rates(F)
    moves = -(np.linalg.pinv(H[:, 1:, 1:]) @ rates[:, 1:].reshape(len(F), -1, 9)).reshape(rates[:, 1:].shape)
    readers = [(rates[:, 0] + np.einsum("nk,nkij->nij", H[:, 0, 1:], moves)) / F[:, d, d, None, None]]
    if measures_lateral(curve) and len(motion.stretches):
        axis = int(motion.stretches[0].argmax())
        readers.append(F[:, axis, axis, None, None] * moves[:, 0])
    return np.array(readers)


def _stiffness(curve: Curve, law: Law, history: History, motion: FreeMotion, F: Floats) -> Floats:
    """H over about half a sweep of the test. It only sets how fast the fit converges, and not to what."""
    state = State(softened(law, history, F, None)[2] * (1 + 100 * _NUDGE), viscous_path(F, curve.time, history.times))
    sweeps = max(np.abs(np.diff(curve.abscissa)).sum() / (np.ptp(curve.abscissa) or 1), 1)
    dt = np.inf if curve.time is None else curve.time[-1] / (2 * sweeps)

    def forces(q: Floats) -> Floats:
        moved = motion.moved(F, np.tile(q, (len(F), 1)))
        return np.einsum("nkij,nij->nk", motion.rates(moved), step(law, history, moved, state, dt).piola)

    here = forces(np.zeros(len(motion)))
    return np.stack([(forces(one) - here) / _NUDGE for one in _NUDGE * np.eye(len(motion))], axis=2)
