"""Whether the residuals of a one-layer law ask for a second layer: a score test, at the cost of one linear fit.

What W = f(K) + g(h(K)) has beyond f are mixed derivatives g'' h_i h_j >= 0. So the linearised problem is given

    sum_(i<j) a_ij k_i k_j + sum_t b_t max(h - t, 0)^2,      a, b >= 0

as well, where k is K less its value at rest, h is the sum of the k with the law's slopes at rest, and t are knots.
"""

from itertools import combinations

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.inputs.input import input_derivatives
from ickan_export.train.experiments.experiment import Experiment
from ickan_export.train.experiments.lists import slopes_in
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.optimiser.bounded import BoundedProblem
from ickan_export.train.optimiser.descent import Fit

_KNOTS = np.array([0, 0.05, 0.15, 0.3, 0.5, 0.75])  # as shares of the largest h
_PROMISING = 0.6  # of chi^2. To be kept, a second layer must leave 0.25 of it, and on tests that it has not seen
_BY_CHANCE = 1.0  # in chi^2


def asks_for_coupling(fit: Fit) -> bool:
    family = fit.family
    assert isinstance(family, OneLayer)
    if len(family.inputs) < 2:
        return False
    coupling = np.vstack([one.operator @ _columns(family, fit.parameters, one) for one in fit.experiments])
    own, added = fit.problem, coupling.shape[1]
    penalties = [one._replace(rows=np.pad(one.rows, ((0, 0), (0, added)))) for one in own.penalties]
    wider = BoundedProblem(np.hstack([own.matrix, coupling]), own.target, np.pad(own.lower, (0, added)), penalties)
    left = wider.compressed(fit.weights).misfit(fit.freedoms)
    return left < _PROMISING * fit.misfit(fit.weights) - _BY_CHANCE


def _columns(family: OneLayer, parameters: Floats, experiment: Experiment) -> Floats:
    """d(dW.ravel())/d(a, b)."""
    K, dK, _ = input_derivatives(family.inputs, experiment.states_of(family.invariants), family.invariants)
    rest = np.array([one.at_rest.W[0] for one in family.inputs])
    k = (K - rest[:, None])[..., None]
    slopes = np.array(
        [
            0.0 if one.is_two_sided else edge.slope_columns(x, np.zeros(1))[0] @ x / edge.step
            for edge, x in zip(family.edges, parameters.reshape(len(family.edges), -1), strict=True)
            for one in edge.inputs
        ]
    )
    top = slopes @ [edge.span for edge in family.edges for _ in edge.inputs]
    h, dh = np.tensordot(slopes, k, 1), np.tensordot(slopes, dK, 1)
    products = [k[i] * dK[j] + k[j] * dK[i] for i, j in combinations(range(len(k)), 2)]
    bends = [2 * np.maximum(h - knot, 0) * dh for knot in top * _KNOTS]
    columns = slopes_in(experiment.listed, family.invariants, np.stack(products + bends, axis=2))
    return columns.reshape(-1, columns.shape[2])
