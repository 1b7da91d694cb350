"""A one-layer law whose fibres may turn in the x-y plane, so that the optimiser finds their angles with the rest."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.progress import Progress
from ickan_export.model.laws.network import Network
from ickan_export.model.mechanics.fibres import Direction
from ickan_export.train.experiments.lists import law_slopes
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.families.family import Penalty
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.fibres.edges import redirected
from ickan_export.train.fibres.plan import Plan
from ickan_export.train.optimiser.descent import Fit, descend

_USUAL_TURN, _LARGEST_TURN, _NUDGE = 15.0, 45.0, 1e-3  # degrees


@dataclass(frozen=True, eq=False)
class Turning:
    """The parameters are those of `inner`, then the degrees by which each unknown angle differs from its own."""

    inner: OneLayer
    plan: Plan

    @cached_property
    def lower(self) -> Floats:
        return np.append(self.inner.lower, np.full(len(self.plan.unknowns), -_LARGEST_TURN))

    @cached_property
    def penalties(self) -> list[Penalty]:
        own, turns = np.split(np.eye(len(self.lower)), [len(self.inner.lower)])
        return [*(one._replace(rows=one.rows @ own) for one in self.inner.penalties), Penalty(turns / _USUAL_TURN)]

    def split(self, parameters: Floats) -> tuple[OneLayer, Floats]:
        """The family with its fibres turned, and its parameters."""
        own, turns = np.split(parameters, [len(self.inner.lower)])
        return turned(self.inner, self.plan.directions(self.plan.angles(self.inner.directions) + turns)), own

    def law(self, parameters: Floats) -> Network:
        family, own = self.split(parameters)
        return family.law(own)

    def jacobian(self, parameters: Floats, invariants: Floats) -> Floats:
        family, own = self.split(parameters)
        return np.column_stack([family.jacobian(own, invariants), self.by_angles(parameters, invariants)])

    def by_angles(self, parameters: Floats, invariants: Floats) -> Floats:
        """The last columns of the jacobian, by central differences."""

        def slopes(move: Floats) -> Floats:
            return law_slopes(self.law(parameters + move), self.inner.listed, invariants).ravel()

        moves = _NUDGE * np.eye(len(parameters))[len(self.inner.lower) :]
        return np.column_stack([(slopes(move) - slopes(-move)) / (2 * _NUDGE) for move in moves])


def turned(family: OneLayer, directions: tuple[Direction, ...]) -> OneLayer:
    edges = tuple(replace(edge, inputs=redirected(edge.inputs, directions)) for edge in family.edges)
    return replace(family, edges=edges, directions=directions)


def free_to_turn(fit: Fit, plan: Plan) -> Fit:
    assert isinstance(fit.family, OneLayer)
    parameters = np.append(fit.parameters, np.zeros(len(plan.unknowns)))
    return fit.described_by(Turning(fit.family, plan), parameters, np.append(fit.freedoms, 1))


def with_best_angles(fit: Fit, plan: Plan, sources: Sources, progress: Progress) -> Fit:
    if not plan.unknowns:
        return fit
    fit = descend(free_to_turn(fit, plan), sources.near(fit.law), lambda step: progress(f"Turning the fibres: {step}"))
    assert isinstance(fit.family, Turning)
    return fit.described_by(*fit.family.split(fit.parameters), fit.freedoms[:-1])
