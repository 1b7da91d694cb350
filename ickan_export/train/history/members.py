"""The members of an ensemble with a history, drawn as in `ensemble/resample.py`.

A member may also use arms that the fit did without, and one that is slower than any test. Its bands then show what
the logs leave open, such as the long-term stiffness.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.history import History
from ickan_export.model.laws.network import Network
from ickan_export.train.ensemble.resample import with_random_tails
from ickan_export.train.families.family import Penalty
from ickan_export.train.history.ladder import RUNGS_A_DECADE, ArmEdge
from ickan_export.train.history.remembering import LogFit
from ickan_export.train.history.search import with_family
from ickan_export.train.optimiser.bounded import penalty_of

_STEPS = 6


def drawn_members(fit: LogFit, count: int, seed: int) -> Iterator[tuple[Network, History]]:
    own = fit.family
    rungs = range(len(own.ladder) - 1, -1, -RUNGS_A_DECADE // 2)
    further = [ArmEdge(rung, own.elastic.moduli.shear) for rung in rungs if rung not in [one.rung for one in own.arms]]
    wide, small = with_family(fit, replace(own, arms=(*own.arms, *further))), fit.problem.weighted(fit.weights)
    leverage = small.compressed().leverage(small.matrix, fit.freedoms)
    compressed = wide.problem.weighted(fit.weights).compressed()
    for index in range(count):
        chance = np.random.default_rng([seed, index])
        freedoms = compressed.likeliest_freedoms(wide.freedoms, chance)
        errors = fit.weights * fit.layout.resampled(fit.residuals, leverage, chance)
        penalties = [
            one._replace(offset=one.offset + chance.normal(size=len(one.rows))) for one in compressed.penalties
        ]
        x = _drawn(wide, errors, penalties, freedoms)
        yield with_random_tails(wide.family.law(x), chance), wide.family.history(x)


def _drawn(fit: LogFit, errors: Floats, penalties: list[Penalty], freedoms: Floats) -> Floats:
    """By Gauss-Newton, since a member may be too far from the fit for its softening to be linear."""

    def cost(one: LogFit) -> float:
        return float(np.sum((fit.weights * one.residuals - errors) ** 2)) + penalty_of(
            penalties, freedoms, one.parameters
        )

    for _ in range(_STEPS):
        problem = fit.problem.weighted(fit.weights)
        x = replace(problem, target=problem.target + errors, penalties=penalties).compressed().solve(freedoms)
        if not fit.family.softening:
            return x
        trials = (replace(fit, parameters=fit.parameters + share * (x - fit.parameters)) for share in (1, 0.3, 0.1))
        before, fit = cost(fit), next((one for one in trials if cost(one) < cost(fit)), fit)
        if cost(fit) > before - 1:
            break
    return fit.parameters
