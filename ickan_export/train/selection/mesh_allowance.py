"""Whether the data are closer to the simulations once the error of their mesh is taken away.

Measured data are. Data that were themselves simulated on that mesh are not, and some published sets have their
displacements from a finer mesh but their forces from the given one. So the data choose, by Akaike's criterion.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ickan_export.common.progress import Progress
from ickan_export.train.experiments.mesh_error import ALLOWANCES, allow, allowed_part, mesh_errors, plane_simulations
from ickan_export.train.experiments.simulated import MeshError, Simulation
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.optimiser.bounded import BoundedProblem
from ickan_export.train.optimiser.descent import Fit, flexible
from ickan_export.train.optimiser.tall import triangle
from ickan_export.train.optimiser.weights import Layout
from ickan_export.train.selection.offer import Offer
from ickan_export.train.selection.pool import Pool

_MOST_UNKNOWNS = 60_000  # over all the snapshots. A finer mesh has little error, and halving it takes long
_MILD_NORMS = 4  # the first on offer. With them a wrong shape of the law cannot pass for an error of the mesh
_PRICE = 2.0  # in chi^2


def allow_for_meshes(fit: Fit, sources: Sources, progress: Progress) -> bool:
    """Tell the simulations of their error, if that explains the data better. Returns whether it does."""
    errors = _errors(fit, sources, progress)
    if not errors:
        return False
    assert isinstance(fit.family, OneLayer)
    rivals = [{one: allowed_part(error, allowance) for one, error in errors.items()} for allowance in ALLOWANCES]
    if best := int(np.argmin(_costs(fit, fit.family, rivals) + _PRICE * np.arange(len(rivals)))):
        allow(sources, errors, ALLOWANCES[best])
    return bool(best)


def _errors(fit: Fit, sources: Sources, progress: Progress) -> dict[Simulation, MeshError]:
    if not 0 < sum(one.displacements.size for one in plane_simulations(sources)) <= _MOST_UNKNOWNS:
        return {}
    if not Layout.of(fit.experiments).has_smooth_misfit(fit.residuals, "displacement"):
        return {}
    progress("Estimating the error of the mesh")
    return mesh_errors(sources, fit.law)


def _costs(fit: Fit, base: OneLayer, rivals: list[dict[Simulation, MeshError]]) -> np.ndarray:
    """On the simulations alone, with the weights that they have in the fit."""
    experiments = {one: one(fit.law) for one in rivals[1]}
    rows = np.split(fit.weights, np.cumsum([len(one.measured) for one in fit.experiments])[:-1])
    weight_of = {one.rows[0]: own for one, own in zip(fit.experiments, rows, strict=True)}
    weights = np.concatenate([weight_of[one.rows[0]] for one in experiments.values()])
    offer = Offer.beside(base, foam=False)
    mild = dict.fromkeys((*offer.edges[: offer.fixed + _MILD_NORMS], *base.sharers))
    pool = Pool.of(base, list(mild), list(experiments.values()))

    def measured(errors: Mapping[Simulation, MeshError]) -> np.ndarray:
        return np.concatenate([e.measured - one.rows_of(errors[one]) for one, e in experiments.items()])

    both = triangle(pool.design, *map(measured, rivals), weights=weights)
    family, costs = pool.family, []
    problem = BoundedProblem(both[:, : -len(rivals)], both[:, -1], family.lower, family.penalties)
    for target in both[:, -len(rivals) :].T:
        rival = replace(problem, target=target)
        misfit, used = rival.misfit_and_freedom(rival.likeliest_freedoms(flexible(family.penalties, np.zeros(1))))
        costs.append(misfit + 2 * used)
    return np.array(costs)
