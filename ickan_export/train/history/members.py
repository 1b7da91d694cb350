"""The members of an ensemble with a history, drawn as in `ensemble/resample.py`.

A member may also use arms that the fit did without, and one that is slower than any test. Its bands then show what
the logs leave open, such as the long-term stiffness.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ickan_export.model.history.history import History
from ickan_export.model.laws.network import Network
from ickan_export.train.ensemble.resample import with_random_tails
from ickan_export.train.history.ladder import RUNGS_A_DECADE, ArmEdge
from ickan_export.train.history.remembering import LogFit
from ickan_export.train.history.search import with_family


def drawn_members(fit: LogFit, count: int, seed: int) -> Iterator[tuple[Network, History]]:
    own = fit.family
    rungs = range(len(own.ladder) - 1, -1, -RUNGS_A_DECADE // 2)
    further = [ArmEdge(rung, own.elastic.moduli.shear) for rung in rungs if rung not in [one.rung for one in own.arms]]
    wide, small = with_family(fit, replace(own, arms=(*own.arms, *further))), fit.problem.weighted(fit.weights)
    leverage, problem = small.compressed().leverage(small.matrix, fit.freedoms), wide.problem.weighted(fit.weights)
    basis, triangle = np.linalg.qr(problem.matrix)
    problem = replace(problem, matrix=triangle, target=basis.T @ problem.target)
    for index in range(count):
        chance = np.random.default_rng([seed, index])
        freedoms = problem.likeliest_freedoms(wide.freedoms, chance)
        errors = basis.T @ (fit.weights * fit.layout.resampled(fit.residuals, leverage, chance))
        penalties = [one._replace(offset=one.offset + chance.normal(size=len(one.rows))) for one in problem.penalties]
        x = replace(problem, target=problem.target + errors, penalties=penalties).compressed().solve(freedoms)
        yield with_random_tails(wide.family.law(x), chance), wide.family.history(x)
