"""Bounded Gauss-Newton with a line search. It learns the weights and the penalties' strength as it goes.

    chi^2(x) = sum_i (w_i r_i(x))^2 + the penalties of the family,      x >= lower

r = predicted - measured over the rows of all the experiments, and w is one over each row's error (`weights.py`).
A step minimises chi^2 with r(x + d) = r + (dr/dx) d (`bounded.py`). It is then shortened until the true chi^2, with
the experiments run again at the new law, falls.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.progress import Progress, silent
from ickan_export.fem.errors import NotConverged
from ickan_export.model.laws.network import Network
from ickan_export.train.experiments.experiment import Experiment, Source, residuals_of
from ickan_export.train.families.family import Family, Penalty
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.optimiser.bounded import BoundedProblem, penalty_of
from ickan_export.train.optimiser.weights import Layout

_SETTLED = 0.1  # a gain in chi^2 that is far below the noise
_MOST_STEPS = 20
_LEARNING_STEPS = 4  # after these the objective stays as it is, so that the descent cannot cycle
_TURNS, _FLEXIBLE_TURNS = 4, 2
_FLEXIBLE = 30.0
_FIRST_ERROR = 1e-3  # of every row, until residuals tell better


@dataclass(frozen=True, eq=False)
class Fit:
    """A law of a family, the experiments as they are at that law, and how their rows and the penalties count."""

    family: Family
    parameters: Floats
    experiments: Sequence[Experiment]
    weights: Floats
    freedoms: Floats

    @cached_property
    def law(self) -> Network:
        return self.family.law(self.parameters)

    @cached_property
    def residuals(self) -> Floats:
        return residuals_of(self.experiments, self.law)

    @cached_property
    def design(self) -> Floats:
        """d(residuals)/d(parameters)."""
        jacobian = self.family.jacobian
        return np.vstack([one.operator @ jacobian(self.parameters, one.invariants) for one in self.experiments])

    def objective(self, weights: Floats, freedoms: Floats) -> float:
        return self.misfit(weights) + penalty_of(self.family.penalties, freedoms, self.parameters)

    def misfit(self, weights: Floats) -> float:
        return float(np.sum((weights * self.residuals) ** 2))

    def forecast(self, proposal: "Fit") -> float:
        """The objective of a neighbour, to first order in the residuals."""
        residuals = self.residuals + self.design @ (proposal.parameters - self.parameters)
        penalty = penalty_of(self.family.penalties, proposal.freedoms, proposal.parameters)
        return float(np.sum((proposal.weights * residuals) ** 2)) + penalty

    def changed(self, **changes: Any) -> "Fit":
        """A copy that keeps whatever has been worked out and still holds."""
        other = replace(self, **changes)
        kept = {"law", "residuals", "design"} if "experiments" not in changes else {"law"}
        if other.parameters is self.parameters:
            vars(other).update({name: value for name, value in vars(self).items() if name in kept})
        return other.with_design_of(self)

    def with_design_of(self, other: "Fit") -> "Fit":
        """This fit, which takes over the other's design if it has the same operators and a law linear between them."""
        family, ours, theirs = self.family, self.experiments, other.experiments
        if (
            "design" in vars(other).keys() - vars(self).keys()
            and family is other.family
            and isinstance(family, OneLayer)
            and [(id(one.operator), id(one.invariants)) for one in ours]
            == [(id(one.operator), id(one.invariants)) for one in theirs]
            and np.array_equal(family.to_coefficients(self.parameters), family.to_coefficients(other.parameters))
        ):
            vars(self).update(design=other.design)
        return self

    def described_by(self, family: Family, parameters: Floats, freedoms: Floats) -> "Fit":
        """The very same law in another family, so that no simulation of it runs again."""
        other = replace(self, family=family, parameters=parameters, freedoms=freedoms)
        vars(other).update(law=self.law)
        return other

    @classmethod
    def of_linear(cls, family: Family, design: Floats, experiments: Sequence[Experiment], weights: Floats) -> "Fit":
        """At zero, for a family whose predictions are `design` times its parameters."""
        fit = cls(family, 0 * family.lower, experiments, weights, np.ones(len(family.penalties)))
        vars(fit).update(design=design, residuals=-np.concatenate([one.measured for one in experiments]))
        return fit

    def linearised(self, weights: Floats) -> BoundedProblem:
        return self.problem.weighted(weights)

    @property
    def problem(self) -> BoundedProblem:
        """Linearised here, with its rows not yet weighted."""
        target = self.design @ self.parameters - self.residuals
        return BoundedProblem(self.design, target, self.family.lower, self.family.penalties)


def descend(start: Fit, sources: Sequence[Source], progress: Progress = silent, *, rough: bool = False) -> Fit:
    """A `rough` descent keeps the weights and the freedoms, and stops as soon as it slows down."""
    fit, layout = start, Layout.of(start.experiments)
    for step in range(_MOST_STEPS):
        proposal = _solved(fit) if rough or step >= _LEARNING_STEPS else linear_optimum(fit, layout)
        before = fit.objective(proposal.weights, proposal.freedoms)
        worthwhile = _SETTLED + (0.1 if rough else 1e-3) * before
        found = None
        if before - fit.forecast(proposal) > worthwhile:
            found = _line_search(fit, proposal, sources, before)
        if found is None:
            return fit.changed(weights=proposal.weights, freedoms=proposal.freedoms)
        fit = found
        gain = before - fit.objective(fit.weights, fit.freedoms)
        progress(f"step {step + 1}, chi^2 fell by {gain:.3g}")
        if gain < worthwhile:
            break
    return fit


def descend_anew(fit: Fit, sources: Sequence[Source], progress: Progress) -> Fit:
    """On these sources, whatever experiments and weights the fit had."""
    experiments = [source(fit.law) for source in sources]
    return descend(fit.changed(experiments=experiments, weights=first_weights(experiments)), sources, progress)


def first_weights(experiments: Sequence[Experiment]) -> Floats:
    return Layout.of(experiments).first_weights / _FIRST_ERROR


def linear_optimum(fit: Fit, layout: Layout) -> Fit:
    """The optimum of the linearised problem, with the weights and freedoms that its own residuals suggest."""
    weights, freedoms = reweighted(fit.problem, fit.weights, fit.freedoms, layout)
    return _solved(fit.changed(weights=weights, freedoms=freedoms))


def reweighted(rows: BoundedProblem, weights: Floats, freedoms: Floats, layout: Layout) -> tuple[Floats, Floats]:
    """The weights and freedoms that the residuals of these unweighted rows suggest.

    The search starts from a flexible law. A stiff one would leave a misfit, the misfit would pass for a large error,
    and under a large error nothing would speak for a more flexible law.
    """
    freedoms = flexible(rows.penalties, freedoms)
    for turn in range(_TURNS):
        small = rows.compressed(weights)
        if turn >= _FLEXIBLE_TURNS:
            freedoms = small.likeliest_freedoms(freedoms)
        residuals = rows.matrix @ small.solve(freedoms) - rows.target
        weights = layout.weights(residuals, weights**2 * small.leverage(rows.matrix, freedoms))
    return weights, freedoms


def flexible(penalties: Sequence[Penalty], freedoms: Floats) -> Floats:
    return np.maximum(freedoms, [min(max(one.choices), _FLEXIBLE) for one in penalties])


def _solved(fit: Fit) -> Fit:
    return replace(fit, parameters=fit.problem.compressed(fit.weights).solve(fit.freedoms))


def _line_search(fit: Fit, proposal: Fit, sources: Sequence[Source], before: float) -> Fit | None:
    # New freedoms can make the old law's penalty so large that any step would lower the objective.
    worst_misfit = 2 * max(fit.misfit(proposal.weights), fit.forecast(proposal))
    for share in (1, 1 / 2, 1 / 4, 1 / 16):
        trial = replace(proposal, parameters=fit.parameters + share * (proposal.parameters - fit.parameters))
        try:
            trial = trial.changed(experiments=[source(trial.law) for source in sources])
        except NotConverged:
            continue
        if trial.objective(trial.weights, trial.freedoms) < before and trial.misfit(trial.weights) < worst_misfit:
            return trial.with_design_of(fit)
    return None
