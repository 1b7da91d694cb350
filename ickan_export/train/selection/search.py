"""The search for the inputs that the data pay for: add, drop or swap one at a time, while that lowers

    cost = chi^2 + 2 (degrees of freedom) + the prices of the inputs      (Akaike's criterion, with prices)

All rivals are judged with the weights of the law that they challenge. Under those its own misfit counts as noise, so
a price asks for a share of that misfit, however small the scatter of the data is.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.families.spline_edge import CURVING
from ickan_export.train.optimiser.bounded import BoundedProblem
from ickan_export.train.optimiser.descent import Fit, flexible, linear_optimum
from ickan_export.train.optimiser.weights import Layout
from ickan_export.train.selection.offer import Offer
from ickan_export.train.selection.pool import Chosen, Pool, restricted

_MOST_MOVES = 12
_FINALISTS = 3
_FIRST_FREEDOMS = (CURVING[0], 1.0, 30.0)  # of a newcomer's curvature
_CLOSE_ENOUGH = 0.003  # of a curve's stress: no input is bought to follow it more closely
_SPECIMEN_ERROR = 0.005  # nor to make up for this much between two curves


class Rival(NamedTuple):
    cost: float
    chosen: Chosen
    freedoms: Floats


def best_inputs(pool: Pool, offer: Offer, chosen: Chosen, weights: Floats) -> Fit:
    """The linear optimum of the inputs at which the search from `chosen` ends."""
    layout, seen = Layout.of(pool.experiments), {chosen}
    prices = offer.prices(layout.curve_points)
    for _ in range(_MOST_MOVES):
        fit = linear_optimum(pool.fit_of(chosen, weights), layout)
        weights = fit.weights
        problem = pool.weighted(np.minimum(weights, layout.floor_weights(_CLOSE_ENOUGH)), _SPECIMEN_ERROR).compressed()
        held, known = restricted(problem, pool.family, chosen).misfit(fit.freedoms), by_edge(chosen, fit.freedoms)
        others = [first_look(problem, pool.family, one, known) for one in offer.neighbours(chosen) if one not in seen]
        others.sort(key=lambda one: one.cost + prices[list(one.chosen)].sum())
        rivals = [Rival(held, chosen, fit.freedoms), *others[:_FINALISTS]]
        costs = [
            close_cost(restricted(problem, pool.family, one.chosen), one.freedoms, held)
            + prices[list(one.chosen)].sum()
            for one in rivals
        ]
        if not (winner := int(np.argmin(costs))):
            break
        chosen = rivals[winner].chosen
        seen.add(chosen)
    return fit


def by_edge(chosen: Chosen, freedoms: Floats) -> dict[int, Floats]:
    return dict(zip(chosen, freedoms.reshape(len(chosen), -1), strict=True))


def first_look(problem: BoundedProblem, family: OneLayer, chosen: Chosen, known: Mapping[int, Floats]) -> Rival:
    """The cost with no prices. The edges that stay keep their `known` freedoms, and a new one tries a few."""
    part, rivals = restricted(problem, family, chosen), []
    for curving in _FIRST_FREEDOMS if set(chosen) - set(known) else _FIRST_FREEDOMS[:1]:
        freedoms = np.concatenate([known.get(i, [family.edges[i].penalties[0].choices[-1], curving]) for i in chosen])
        misfit, used = part.misfit_and_freedom(freedoms)
        rivals.append(Rival(misfit + 2 * used, chosen, freedoms))
    return min(rivals, key=lambda one: one.cost)


def close_cost(part: BoundedProblem, freedoms: Floats, held: float) -> float:
    """With the freedoms that it would get under its own weights, which are tighter if it misfits less than `held`."""
    freedoms = flexible(part.penalties, freedoms)
    for _ in range(2):
        tighter = np.sqrt(np.clip(held / max(part.misfit(freedoms), 1e-9), 1, 10))
        own = replace(part, matrix=tighter * part.matrix, target=tighter * part.target)
        freedoms = own.likeliest_freedoms(freedoms)
    misfit, used = own.misfit_and_freedom(freedoms)
    return float(misfit / tighter**2 + 2 * used)
