"""The family of a law with its history, and a fit within it.

The stress of a log is linear in the parameters of the law and of the arms, so without softening the problem is convex.
With it, the fit is bounded Gauss-Newton as in `optimiser/descent.py`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.history import History
from ickan_export.model.laws.network import Network
from ickan_export.train.families.family import Penalty
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.history.ladder import ArmEdge, merged
from ickan_export.train.history.reading import Reading
from ickan_export.train.history.softening import Softening
from ickan_export.train.optimiser.bounded import BoundedProblem, penalty_of
from ickan_export.train.optimiser.descent import reweighted
from ickan_export.train.optimiser.weights import Layout

_MOST_STEPS, _LEARNING_STEPS = 30, 6
_SETTLED = 1e-3  # of chi^2


@dataclass(frozen=True, eq=False)
class Remembering:
    """The parameters are those of the law, of the softening if there is one, and of each arm."""

    elastic: OneLayer
    softening: Softening | None
    arms: tuple[ArmEdge, ...]
    ladder: Floats

    @property
    def parts(self) -> list[OneLayer | Softening | ArmEdge]:
        return [self.elastic, *filter(None, [self.softening]), *self.arms]

    @cached_property
    def lower(self) -> Floats:
        return np.concatenate([one.lower for one in self.parts])

    @cached_property
    def penalties(self) -> list[Penalty]:
        picks = zip(self.parts, self.split(np.eye(len(self.lower))), strict=True)
        return [one._replace(rows=one.rows @ pick) for part, pick in picks for one in part.penalties]

    def split(self, x: Floats) -> list[Floats]:
        """For each of the `parts`."""
        return np.split(x, np.cumsum([len(one.lower) for one in self.parts])[:-1])

    def law(self, x: Floats) -> Network:
        return self.elastic.law(self.split(x)[0])

    def history(self, x: Floats) -> History:
        """Without the arms that carry nothing."""
        parts = self.split(x)
        arms = [
            edge.arm(own, self.ladder) for edge, own in zip(self.arms[::-1], parts[::-1], strict=False) if own.any()
        ]
        return History(self.softening.mullins(parts[1]) if self.softening else None, merged(arms))

    def linearised(self, x: Floats, readings: Sequence[Reading]) -> tuple[Floats, Floats]:
        """The rows' derivatives by the parameters, and their residuals."""
        designs, predicted = zip(*(self._rows(x, one) for one in readings), strict=True)
        return np.vstack(designs), np.concatenate(predicted) - np.concatenate([r.experiment.measured for r in readings])

    def _rows(self, x: Floats, reading: Reading) -> tuple[Floats, Floats]:
        (own, *others), states = self.split(x), reading.experiment.invariants
        jacobian = self.elastic.jacobian(own, states)
        if self.softening:
            design, rows = self.softening.rows(
                self.elastic, own, others[0], reading, jacobian.reshape(*states.shape, -1)
            )
        else:
            design = reading.experiment.operator @ jacobian
            rows = design @ own
        columns = [
            (reading.arm_factors[..., one.rung, None] * one.slopes(reading.arm_states[:, one.rung])).reshape(
                len(rows), -1
            )
            for one in self.arms
        ]
        whole = np.hstack([design, *columns])
        return whole, rows + whole[:, design.shape[1] :] @ x[design.shape[1] :]


@dataclass(frozen=True, eq=False)
class LogFit:
    family: Remembering
    parameters: Floats
    readings: Sequence[Reading]
    weights: Floats
    freedoms: Floats

    @cached_property
    def layout(self) -> Layout:
        return Layout.of([one.experiment for one in self.readings])

    @cached_property
    def _linearised(self) -> tuple[Floats, Floats]:
        return self.family.linearised(self.parameters, self.readings)

    @property
    def residuals(self) -> Floats:
        return self._linearised[1]

    @property
    def problem(self) -> BoundedProblem:
        """Linearised here, with its rows not yet weighted."""
        design = self._linearised[0]
        return BoundedProblem(
            design, design @ self.parameters - self.residuals, self.family.lower, self.family.penalties
        )

    def objective(self, weights: Floats, freedoms: Floats) -> float:
        return float(np.sum((weights * self.residuals) ** 2)) + penalty_of(
            self.family.penalties, freedoms, self.parameters
        )


def settled(fit: LogFit, learning_steps: int = _LEARNING_STEPS) -> LogFit:
    """The optimum on these readings. Weights and freedoms are learned in the first steps, and then held."""
    for number in range(_MOST_STEPS):
        weights, freedoms = fit.weights, fit.freedoms
        if number < learning_steps:
            weights, freedoms = reweighted(fit.problem, weights, freedoms, fit.layout)
        move, before = (
            fit.problem.weighted(weights).compressed().solve(freedoms) - fit.parameters,
            fit.objective(weights, freedoms),
        )
        for share in 0.5 ** np.arange(8):
            trial = LogFit(fit.family, fit.parameters + share * move, fit.readings, weights, freedoms)
            if not fit.family.softening:
                return trial
            if (after := trial.objective(weights, freedoms)) < before:
                break
        else:
            return replace(fit, weights=weights, freedoms=freedoms)
        fit = trial
        if before - after < _SETTLED * before:
            break
    return fit
