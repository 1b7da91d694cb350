"""One step in time of a material with a history, at n points, and a path of such steps."""

from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.arm import elastic_parts, relaxed, unimodular
from ickan_export.model.history.history import History
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.invariants import J_COLUMN


class State(NamedTuple):
    """The `largest` energy Wm (n,) so far, and Ci (n, arms, 3, 3). Both belong to the reference, so neither turns."""

    largest: Floats
    viscous: Floats

    @classmethod
    def new(cls, history: History, points: int) -> "State":
        return cls(np.zeros(points), np.tile(np.eye(3), (points, len(history.arms), 1, 1)))


class Step(NamedTuple):
    """Per reference volume: the energy `stored`, all that was `softened` away, and the arms' loss in the step."""

    piola: Floats
    state: State
    stored: Floats
    softened: Floats
    relaxed: Floats


def step(law: Law, history: History, F: Floats, state: State, dt: float | Floats) -> Step:
    """From `state` to F (n, 3, 3) in the time `dt`: one number, or one for each point."""
    W, P, largest = softened(law, history, F, state.largest)
    gone = history.mullins.dissipated(largest) if history.mullins else np.zeros(len(F))
    steps = np.broadcast_to(dt, len(F))[:, None] / history.times
    viscous, lost = relaxed(state.viscous, unimodular(F.mT @ F), steps), np.zeros(len(F))
    I, gradients = elastic_parts(F, viscous)
    for k, arm in enumerate(history.arms):
        energy, slope, _ = arm.energy(I[:, k])
        W, P = W + energy, P + slope[:, None, None] * gradients[:, k]
        squares = np.sum((gradients[:, k] @ F.mT / 2) ** 2, axis=(1, 2))
        lost += np.where(np.isfinite(steps[:, k]), steps[:, k], 0) * slope * squares
    return Step(P, State(largest, viscous), W, gone, lost)


def softening_energy(law: Law, whole: bool, states: Floats) -> Floats:
    """The W that Mullins softening looks at."""
    return law.derivatives(states if whole else np.where(law.invariants.unit_volume, 1.0, states)).W


def softened(law: Law, history: History, F: Floats, largest: Floats | None) -> tuple[Floats, Floats, Floats]:
    """The law's stored energy, its P, and Wm. With no `largest` so far, the points are one path from new."""
    states, mullins = law.invariants.values(F), history.mullins
    W, dW, _ = law.derivatives(states)
    if mullins:
        own = W if mullins.whole else softening_energy(law, False, states)
        largest = np.maximum.accumulate(np.maximum(own, 0)) if largest is None else np.maximum(largest, own)
        pressure = dW[:, J_COLUMN].copy()
        W, dW = W - own + mullins.stored(own, largest), dW * mullins.factor(own, largest)[:, None]
        dW[:, J_COLUMN] = dW[:, J_COLUMN] if mullins.whole else pressure
    P = np.einsum("na,naij->nij", dW, law.invariants.gradients(F))
    return W, P, np.zeros(len(F)) if largest is None else largest


def steps_along(law: Law, history: History, F: Floats, time: Floats) -> list[Step]:
    """F is (steps, n, 3, 3). The material is new and at rest at time 0, and each row is one step, as in a solver."""
    state, found = State.new(history, F.shape[1]), []
    for now, dt in zip(F, np.diff(time, prepend=0), strict=True):
        found.append(step(law, history, now, state, dt))
        state = found[-1].state
    return found
