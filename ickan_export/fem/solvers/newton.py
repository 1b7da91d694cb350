"""Static equilibrium by Newton's method, with a line search and step cutting."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Bools, Floats
from ickan_export.fem.elements.body import Body
from ickan_export.fem.elements.body_response import Response
from ickan_export.fem.errors import Inadmissible, NotConverged
from ickan_export.fem.materials.constitutive import Constitutive
from ickan_export.fem.materials.remembering import Memory
from ickan_export.fem.materials.tensors import turns_over
from ickan_export.fem.solvers.linear import factorise
from ickan_export.fem.threads import one_thread

_MOST_ITERATIONS = 25  # for one step
_SMALLEST_STEP = 2.0**-10  # of the whole way
_CAREFUL_STEP = 2.0**-4  # the longest that may lead from a stable state to an unstable one
_LENGTHS = 0.5 ** np.arange(6)  # that the line search tries


@dataclass(frozen=True, eq=False)
class Solution:
    """`response` is the body's at these displacements, with the stresses and the stiffness.

    `iterations` counts every linear solve, those of abandoned steps too. `stable` is false if the last tangent was not
    positive definite: the equilibrium is then one from which a real body would buckle. `load_steps` adds the
    `memory` of a material with a history.
    """

    displacements: Floats
    response: Response
    iterations: int
    stable: bool
    memory: Memory | None = None

    @property
    def forces(self) -> Floats:
        """The internal ones: the loads where the body is free, the loads plus the reactions where it is held."""
        return self.response.forces


@one_thread()
def solve(
    body: Body,
    constitutive: Constitutive,
    held: Bools,
    target: Floats,
    start: Floats | None = None,
    loads: Floats | None = None,
    tolerance: float = 1e-10,
) -> Solution:
    """The equilibrium with displacements `target` where `held`, under the dead nodal `loads`.

    It is reached when the out-of-balance forces are `tolerance` times all the forces, or down to rounding. `start` may
    be any guess; if it leads nowhere, the body is loaded from rest. Raises `NotConverged`.
    """
    newton = _Newton(body, constitutive, np.asarray(held, dtype=bool), tolerance)
    rest = np.zeros(held.shape)
    loads = rest if loads is None else loads
    if start is not None and start.any():
        with suppress(NotConverged):
            return newton.travel(np.array(start, dtype=float), target, loads)
    return newton.travel(rest, target, loads)


class _State(NamedTuple):
    u: Floats
    response: Response


class _Newton:
    def __init__(self, body: Body, constitutive: Constitutive, held: Bools, tolerance: float) -> None:
        self.body, self.constitutive, self.held, self.tolerance = body, constitutive, held, tolerance
        self.free = np.flatnonzero(~held)
        self.cell_size = float(np.ptp(body.mesh.points, axis=0).max() / len(held) ** (1 / held.shape[1]))
        self.definite: list[bool] = []  # of the tangent in each iteration so far

    def travel(self, start: Floats, target: Floats, loads: Floats) -> Solution:
        """From the loads that hold `start` in balance to the wanted ones, in one step if that converges."""
        state = _State(start, self.body.respond(self.constitutive, start))
        first_loads, done, stride = state.response.forces, 0.0, 1.0
        while done < 1:
            stride = min(stride, 1 - done)
            left, first = 1 - done - stride, len(self.definite)
            try:
                reached = self._iterate(state, target + left * (start - target), loads + left * (first_loads - loads))
                if reached is not state and turns_over(state.response.F, reached.response.F):
                    raise Inadmissible("an element is turned inside out")
                if stride > _CAREFUL_STEP and any(self.definite[first : first + 1]) and not self.definite[-1]:
                    raise NotConverged("a long step may have jumped to an unstable branch")
                state, done, stride = reached, done + stride, 2 * stride
            except (NotConverged, np.linalg.LinAlgError) as error:
                stride /= 4
                if stride < _SMALLEST_STEP:
                    raise NotConverged(f"no equilibrium beyond {done:.0%} of the step: {error}") from error
        return Solution(*state, len(self.definite), all(self.definite[-1:]))

    def _iterate(self, state: _State, target: Floats, loads: Floats) -> _State:
        # Rounding in F, which grows with the displacements, leaves forces of this size however close u is.
        reach = self.cell_size + max(np.abs(state.u).max(), np.abs(target[self.held]).max(initial=0))
        rounding = float(4e-16 * np.linalg.norm(state.response.stiffness.diagonal()) * reach)
        for _ in range(_MOST_ITERATIONS):
            u, response = state
            step = np.where(self.held, target - u, 0.0)
            allowed = max(self.tolerance * float(np.linalg.norm(response.forces)), rounding)
            if not step.any() and response.is_compatible and self._imbalance(response, loads) <= allowed:
                return state
            step.flat[self.free] = self._correction(response, step, loads)
            state = self._search(state, step, target, loads)
        raise NotConverged("Newton's method does not converge")

    def _correction(self, response: Response, grips_step: Floats, loads: Floats) -> Floats:
        if not len(self.free):
            return np.zeros(0)
        K = response.stiffness
        factors = factorise(K[self.free][:, self.free])
        self.definite.append(factors.is_definite)
        return factors.solve(((loads - response.forces).ravel() - K @ grips_step.ravel())[self.free])

    def _search(self, state: _State, step: Floats, target: Floats, loads: Floats) -> _State:
        """The longest part of the step that is admissible and lowers the potential energy or the imbalance.

        Neither is a guide while the grips move, or while a mixed element's volume lags behind its displacements. Then,
        as with an indefinite tangent, a smaller load step does more good than a long search.
        """
        u, response = state
        unguided = self.body.mixed or step[self.held].any()
        failure = NotConverged("the line search finds no better state")
        for length in _LENGTHS[: 2 if unguided or not self.definite[-1] else None]:
            moved = np.where(self.held, target - (1 - length) * step, u + length * step)
            try:
                trial = self.body.respond(self.constitutive, moved, response.dilatation_after(length * step))
            except Inadmissible as error:
                failure = error
                continue
            if (
                unguided
                or self._imbalance(trial, loads) < self._imbalance(response, loads)
                or trial.energy - response.energy < length * np.vdot(loads, step)
            ):
                return _State(moved, trial)
        raise failure

    def _imbalance(self, response: Response, loads: Floats) -> float:
        return float(np.linalg.norm((response.forces - loads).ravel()[self.free]))
