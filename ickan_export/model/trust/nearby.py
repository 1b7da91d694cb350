"""A member's stress in a test, from the free motion of the law itself, which is close to its own.

With q the free motion, g = dW/dq and s the measured stress, Newton's step -H^-1 g changes s by -ds/dq . H^-1 g.
"""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.history import History
from ickan_export.model.history.logged_test import Log, piola_of_test
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import hyperelastic, loadings
from ickan_export.model.mechanics.free_motion import FreeMotion
from ickan_export.model.trust.responses import Instantaneous

_NUDGE, _CONVERGED, _NEAR, _STEPS = 1e-8, 2e-5, 0.1, 8
_OF_THE_GAP, _OF_THE_STRESS, _SWEEPS = 0.03, 3e-4, 10


def stress_near(law: Law, mode: str, F: Floats, incompressible: bool) -> Floats:
    """Starting from F, in the test's axes."""
    motion = FreeMotion.of(law.invariants, loadings.FREE_AXES[mode], incompressible)
    moved = F
    for _ in range(_STEPS * bool(motion)):
        stress, slopes, g, H = _linearised(law, mode, moved, motion, 0)
        step = -(np.linalg.pinv(H) @ g[..., None])[..., 0]
        if np.abs(step).max() < _CONVERGED:
            return stress + (slopes * step).sum(axis=1)
        if np.abs(step).max() > _NEAR:
            break
        moved = motion.moved(moved, step)
    return loadings.measured_stress(law, mode, motion.relaxed(law, F))


def stress_along_near(
    law: Law, history: History, log: Log, F: Floats, incompressible: bool, direction: int, other: Floats
) -> tuple[Floats, Floats]:
    """F and the stress along a log, near enough to tell how far that is from the `other` stress.

    All rows move at once, which is far cheaper than row by row. H is that of a sudden load, the stiffest there is.
    """
    motion = FreeMotion.of(law.invariants, loadings.FREE_AXES[log.mode], incompressible)
    sudden = law if log.time is None else Instantaneous(law, history.arms)
    tried = []
    for _ in range(_SWEEPS):
        P, (_, slopes, _, H) = (
            piola_of_test(law, history, F, log.time),
            _linearised(sudden, log.mode, F, motion, direction),
        )
        step = -np.einsum("nab,nbij,nij->na", np.linalg.pinv(H), motion.rates(F), P)
        change = (slopes * step).sum(axis=1)
        stress = np.einsum("nij,nij->n", loadings.stress_reader(log.mode, F, direction), P) + change
        F = motion.moved(F, np.clip(step, -_NEAR, _NEAR))
        tried.append((np.linalg.norm(change), F, stress))
        if tried[-1][0] < max(_OF_THE_GAP * np.linalg.norm(stress - other), _OF_THE_STRESS * np.linalg.norm(stress)):
            break
    return min(tried, key=lambda one: one[0])[1:]


def _linearised(law: Law, mode: str, F: Floats, motion: FreeMotion, direction: int) -> tuple[Floats, ...]:
    """s, ds/dq, g and H. By differences, the law is called only once."""
    nudges = np.vstack([np.zeros(len(motion)), _NUDGE * np.eye(len(motion))])
    F = motion.moved(F.repeat(len(nudges), axis=0), np.tile(nudges, (len(F), 1)))
    P = hyperelastic.piola(law, F)
    s = np.einsum("nij,nij->n", loadings.stress_reader(mode, F, direction), P).reshape(-1, len(nudges))
    g = np.einsum("nkij,nij->nk", motion.rates(F), P).reshape(len(s), len(nudges), -1)
    return s[:, 0], (s[:, 1:] - s[:, :1]) / _NUDGE, g[:, 0], (g[:, 1:] - g[:, :1]).mT / _NUDGE
