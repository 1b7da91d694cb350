"""A homogeneous test along its log, in the test's axes: `mechanics/loadings.py` for a material with a history."""

from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.history.arm import elastic_parts
from ickan_export.model.history.history import History
from ickan_export.model.history.stepping import State, softened, step
from ickan_export.model.history.viscous_path import viscous_path
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.free_motion import FreeMotion

_NUDGE, _CONVERGED, _LONGEST_STEP = 1e-7, 1e-5, 0.1
_MOST_SOLVED = 600  # rows at which the free motion is solved for; between them it is interpolated


class Log(NamedTuple):
    """The rows in order, as `loadings.deformation` takes them. With no `time`, every arm is relaxed."""

    mode: str
    stretch: Floats
    time: Floats | None = None
    stretch2: Floats | None = None
    lateral: Floats | None = None


def deformation_along(law: Law, history: History, log: Log, incompressible: bool) -> Floats:
    """F, with the free motion that the material gives."""
    F = loadings.nominal_deformation(log.mode, log.stretch, log.stretch2, None if incompressible else log.lateral)
    if not loadings.moves_freely(law.invariants, log.mode, incompressible):
        return F
    softens_evenly = incompressible or not history.mullins or history.mullins.whole
    if softens_evenly and not history.arms:  # then the free faces move as in a first loading
        return loadings.deformation(law, log.mode, log.stretch, log.stretch2, incompressible, log.lateral)
    motion = FreeMotion.of(law.invariants, loadings.FREE_AXES[log.mode], incompressible)
    rows = np.unique(np.linspace(0, len(F) - 1, _MOST_SOLVED).round().astype(int))
    dt = [np.inf] * len(rows) if log.time is None else np.diff(log.time[rows], prepend=0).tolist()
    # From an isochoric F the unknowns vary smoothly, whatever noise a measured width has.
    F = loadings.nominal_deformation(log.mode, log.stretch, log.stretch2)
    q: Floats = np.zeros(len(motion))
    state, found = State.new(history, 1), []
    for nominal, wait in zip(F[rows], dt, strict=True):
        q, state = _balanced(law, history, motion, nominal, q, state, wait)
        found.append(q)
    return motion.moved(F, np.column_stack([np.interp(np.arange(len(F)), rows, one) for one in np.transpose(found)]))


def piola_of_test(law: Law, history: History, F: Floats, time: Floats | None) -> Floats:
    """Along F (rows, 3, 3). Unlike a solver's steps, it hardly depends on how far apart the rows are."""
    I, gradients = elastic_parts(F, viscous_path(F, time, history.times))
    P = softened(law, history, F, None)[1]
    for k, arm in enumerate(history.arms):
        P += arm.energy(I[:, k])[1][:, None, None] * gradients[:, k]
    return P


def stress_along(
    law: Law, history: History, log: Log, incompressible: bool, direction: int = 0
) -> tuple[Floats, Floats]:
    """F, and the stress that the test measures."""
    F = deformation_along(law, history, log, incompressible)
    reader = loadings.stress_reader(log.mode, F, direction)
    return F, np.einsum("nij,nij->n", reader, piola_of_test(law, history, F, log.time))


def _balanced(
    law: Law, history: History, motion: FreeMotion, nominal: Floats, q: Floats, state: State, dt: float
) -> tuple[Floats, State]:
    """The unknowns that leave the free faces unloaded at the end of a step, by Newton's method with differences."""
    nudges = np.vstack([np.zeros(len(q)), _NUDGE * np.eye(len(q))])
    before, longest, last = State(*(one.repeat(len(nudges), axis=0) for one in state)), _LONGEST_STEP, 0 * q
    for _ in range(100):
        F = motion.moved(np.tile(nominal, (len(nudges), 1, 1)), q + nudges)
        after = step(law, history, F, before, dt)
        g = np.einsum("nkij,nij->nk", motion.rates(F), after.piola)
        if not np.isfinite(g).all():
            break
        move = -np.linalg.lstsq((g[1:] - g[0]).T / _NUDGE, g[0])[0]
        size = np.abs(move).max()
        if size < _CONVERGED or longest < _CONVERGED**2:
            return q + move * (size < _CONVERGED), State(*(one[:1] for one in after.state))
        longest /= 2 if move @ last < 0 else 1  # the stress has a corner where unloading starts
        last = move * min(1, longest / size)
        q = q + last
    raise InputError("the law has no stress-free shape along this test; it is too far outside its data")
