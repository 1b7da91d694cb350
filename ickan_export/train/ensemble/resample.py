"""The members of an ensemble: the fit done again on data and expectations that are as likely as the real ones.

A member minimises |A x - (b + e)|^2 + sum_k |R_k x / s_k - n_k|^2, in the symbols of `optimiser/bounded.py`. e is a
wild bootstrap of the residuals, n_k is standard normal, and each s_k is drawn by its marginal likelihood. Its inputs
are the fit's or differ from them by one, drawn by their Akaike weights.
"""

from dataclasses import dataclass, replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.network import Network
from ickan_export.train.families.family import Family
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.fibres.plan import Plan
from ickan_export.train.fibres.turning import Turning, free_to_turn
from ickan_export.train.optimiser.bounded import BoundedProblem
from ickan_export.train.optimiser.descent import Fit
from ickan_export.train.optimiser.weights import Layout
from ickan_export.train.selection.choose import Choice
from ickan_export.train.selection.pool import Pool, part_of, restricted
from ickan_export.train.selection.search import Rival, by_edge, first_look

_UNMEASURED_STIFFENING = 0.5  # the mean share by which an edge's slope may grow over one more trained range
_ONGOING_STIFFENING = 1.0  # the mean factor by which a curvature that rose towards the end of the data may go on rising


@dataclass(frozen=True, eq=False)
class Resampling:
    """The task that gives member number `index`. It holds the problem linearised at the fit, and so it pickles.

    `basis` takes weighted rows to those of the compressed `problem`. With `rivals`, `family` has an edge for each input
    on offer, and a member takes the inputs of one rival. With a `plan`, the last columns of `problem` turn the fibres.
    """

    family: Family
    problem: BoundedProblem
    basis: Floats
    freedoms: Floats
    layout: Layout
    residuals: Floats
    weights: Floats
    leverage: Floats
    seed: int
    rivals: tuple[Rival, ...] = ()
    plan: Plan | None = None

    @classmethod
    def of(cls, fit: Fit, seed: int, choice: Choice | None = None, plan: Plan | None = None) -> "Resampling":
        family, problem = fit.family, fit.linearised(fit.weights)
        leverage = problem.compressed().leverage(problem.matrix, fit.freedoms)
        rivals: tuple[Rival, ...] = ()
        if choice and isinstance(family, OneLayer):
            chosen = choice.offer.chosen_by(family)
            pool = Pool.of(choice.base, choice.offer.edges, fit.experiments)
            family, problem, known = pool.family, pool.weighted(fit.weights), by_edge(chosen, fit.freedoms)
            small = problem.compressed()
            rivals = tuple(first_look(small, family, one, known) for one in (chosen, *choice.offer.neighbours(chosen)))
        plan = plan if plan and plan.unknowns and isinstance(family, OneLayer) else None
        if plan:
            turns = free_to_turn(fit, plan).design[:, len(fit.parameters) :]
            problem = replace(problem, matrix=np.hstack([problem.matrix, fit.weights[:, None] * turns]))
        basis, triangle = np.linalg.qr(problem.matrix)
        problem, layout = replace(problem, matrix=triangle, target=basis.T @ problem.target), Layout.of(fit.experiments)
        return cls(
            family, problem, basis, fit.freedoms, layout, fit.residuals, fit.weights, leverage, seed, rivals, plan
        )

    def __call__(self, index: int) -> Network:
        chance = np.random.default_rng([self.seed, index])
        family, problem, freedoms = self._drawn_family(chance)
        freedoms = problem.likeliest_freedoms(freedoms, chance)
        errors = self.basis.T @ (self.weights * self.layout.resampled(self.residuals, self.leverage, chance))
        penalties = [one._replace(offset=one.offset + chance.normal(size=len(one.rows))) for one in problem.penalties]
        problem = replace(problem, target=problem.target + errors, penalties=penalties)
        return with_random_tails(family.law(problem.compressed().solve(freedoms)), chance)

    def _drawn_family(self, chance: np.random.Generator) -> tuple[Family, BoundedProblem, Floats]:
        family = self.family
        if not isinstance(family, OneLayer):
            return family, self.problem, self.freedoms
        family = replace(family, assumed_share=family.assumed_share * chance.uniform(0, 2))
        chosen, freedoms = tuple(range(len(family.edges))), self.freedoms
        if self.rivals:
            _, chosen, freedoms = min(self.rivals, key=lambda one: one.cost - 2 * chance.gumbel())
        part, problem = part_of(family, chosen), restricted(self.problem, family, chosen, compressed=False)
        if not self.plan:
            return part, problem, freedoms
        turning, matrix = (
            Turning(part, self.plan),
            np.hstack([problem.matrix, self.problem.matrix[:, len(family.lower) :]]),
        )
        return turning, BoundedProblem(matrix, problem.target, turning.lower, turning.penalties), np.append(freedoms, 1)


def with_random_tails(law: Network, chance: np.random.Generator) -> Network:
    """No resampling of the data can show what lies past them. These last coefficients act only there."""
    layer = law.layers[0]
    coefficients, inside = layer.coefficients.copy(), layer.coefficients[..., 2 : 2 - layer.degree]
    growth = (
        chance.exponential(_UNMEASURED_STIFFENING, layer.shape) / layer.intervals * coefficients[..., 1:].sum(axis=2)
    )
    early, late = (half.mean(axis=2) for half in np.array_split(inside, 2, axis=2))
    growth += chance.exponential(_ONGOING_STIFFENING, layer.shape) * np.maximum(late - early, 0)
    coefficients[..., 2 - layer.degree :] += growth[_first_sharers(law), :, None]
    return Network(law.inputs, (replace(layer, coefficients=coefficients), *law.layers[1:]), law.listed)


def _first_sharers(law: Network) -> list[int]:
    """For each input, the first that has the same edge."""
    edges = [
        own.tobytes() if one.is_directed else one
        for one, own in zip(law.inputs, law.layers[0].coefficients, strict=True)
    ]
    return [edges.index(one) for one in edges]
