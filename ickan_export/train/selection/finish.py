"""The last touches to a one-layer law: edges that are all but straight become so, and a foam gets a stiff tail."""

from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.inputs.kinds.volume_ratio import VolumeRatio
from ickan_export.model.laws.law import initial_moduli
from ickan_export.model.laws.network import Network
from ickan_export.model.mechanics.invariants import J_COLUMN
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.families.spline_edge import INTERVALS
from ickan_export.train.optimiser.descent import Fit
from ickan_export.train.optimiser.weights import Layout

_NEGLIGIBLE = 1e-4  # of the initial modulus
_DISAGREE = 0.05  # of the stress
_COLLAPSE = VolumeRatio(-1.0)
_TAIL_PRESSURE = 10.0  # at half the least measured volume, over the largest pressure in the data


def straightened(fit: Fit) -> Fit:
    if not isinstance(fit.family, OneLayer):
        return fit
    family, parameters = _with_tame_fibres(fit, fit.family), without_negligible(fit.family, fit.parameters)
    return fit.changed(family=family, parameters=parameters)


def without_negligible(family: OneLayer, parameters: Floats) -> Floats:
    """A penalty leaves tiny coefficients where it means none, and they would cost the solver a table each."""
    x = parameters.reshape(len(family.edges), -1).copy()
    x[x[:, 1:].sum(axis=1) < _NEGLIGIBLE * np.maximum(x[:, 0], 1), 1:] = 0
    x[x.sum(axis=1) < _NEGLIGIBLE] = 0
    return np.maximum(x.ravel(), family.lower)


def _with_tame_fibres(fit: Fit, family: OneLayer) -> OneLayer:
    """Where the curves disagree, the last curvature of a fibre's edge is one curve's, and must not be carried on."""
    if not family.directions or Layout.of(fit.experiments).smooth_misfits(fit.residuals).get("stress", 0) < _DISAGREE:
        return family
    return replace(family, edges=tuple(replace(one, is_doubtful=one.input.is_directed) for one in family.edges))


def resisting_collapse(law: Network, states: Floats) -> Network:
    """A foam's law with an edge on K = 1 / J that is zero over the `states`, and a parabola from a little past them.

    Its pressure f'(K) / J^2 grows like J^-3, so no finite load crushes an element to nothing. Other laws stay.
    """
    if not law.is_two_sided:
        return law
    first, K = law.layers[0], 1 / np.append(states[:, J_COLUMN], 1)
    if _COLLAPSE not in law.inputs:
        reach = max(K.max(), 1.1)
        high = K.min() + (reach - K.min()) * first.intervals / INTERVALS
        none = np.zeros((1, *first.coefficients.shape[1:]))
        ends = np.append(first.low, K.min()), np.append(first.high, high)
        first = replace(first, low=ends[0], high=ends[1], coefficients=np.vstack([first.coefficients, none]))
        law = Network((*law.inputs, _COLLAPSE), (first, *law.layers[1:]), law.listed)
    pressure = max(float(np.abs(law.derivatives(states).dW[:, J_COLUMN]).max()), *initial_moduli(law))
    i, coefficients = law.inputs.index(_COLLAPSE), first.coefficients.copy()
    coefficients[i, 0, 2 - first.degree :] += _TAIL_PRESSURE * pressure / (4 * K.max() ** 3) * first.spacing[i] ** 2
    return Network(law.inputs, (replace(first, coefficients=coefficients), *law.layers[1:]), law.listed)
