"""A spline network evaluated from its control points by the Cox-de Boor recursion, in numba."""

from functools import cached_property

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.fem.jit import kernel, plain
from ickan_export.model.inputs.input import input_derivatives
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.laws.network import Network
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.mechanics.invariants import J_COLUMN


class CompiledNetwork(Network):
    """The same law as a `Network`, by another route."""

    def derivatives(self, invariants: Floats) -> Derivatives:
        """A node is a row of its value, its gradient in the m invariants, and its Hessian row by row."""
        m = len(self.invariants)
        K, dK, d2K = input_derivatives(self.inputs, np.vstack([invariants, self.invariants.at_rest]), self.listed)
        jets = plain(np.dstack([K, dK, d2K.reshape(*K.shape, m * m)]).transpose(1, 0, 2))
        for layer, polygons in zip(self.layers, self._polygons, strict=True):
            inputs, jets = jets, np.zeros((len(jets), layer.shape[1], jets.shape[2]))
            basis = np.zeros((layer.degree + 1, layer.degree + 2))
            _add_edges(inputs, layer.low.astype(float), layer.spacing, polygons, layer.tail == "linear", basis, jets)
        output, at_rest, change = jets[:-1, 0], jets[-1, 0], invariants[:, J_COLUMN] - 1
        c = at_rest[1 + J_COLUMN]
        W, dW = output[:, 0] - at_rest[0] - c * change, output[:, 1 : 1 + m] - c * self.invariants.unit_volume
        return Derivatives(W, dW, output[:, 1 + m :].reshape(-1, m, m))

    @cached_property
    def _polygons(self) -> list[Floats]:
        return [_control_polygons(layer) for layer in self.layers]


def _control_polygons(layer: SplineLayer) -> Floats:
    """The control points of each edge, of its slope and of its curvature: (inputs, outputs, 3, points)."""
    polygons = np.zeros((*layer.shape, 3, layer.coefficients.shape[2]))
    polygons[:, :, 0] = layer.control_points
    polygons[:, :, 1, :-1] = layer.coefficients[..., 1:].cumsum(axis=2)
    polygons[:, :, 2, :-2] = layer.coefficients[..., 2:]
    return polygons


@kernel
def _add_edges(
    inputs: Floats, low: Floats, spacing: Floats, polygons: Floats, linear_tail: bool, basis: Floats, outputs: Floats
) -> None:
    """`basis[p, 1 + k]` becomes the k-th B-spline of degree p that is not zero at the point; the rest stays zero."""
    degree = basis.shape[0] - 1
    intervals = polygons.shape[3] - degree
    m = int(np.sqrt(inputs.shape[2]))  # a row holds 1 + m + m^2 numbers
    basis[0, 1] = 1.0
    for n in range(inputs.shape[0]):
        for i in range(inputs.shape[1]):
            t = (inputs[n, i, 0] - low[i]) / spacing[i]
            first, x = 0, 0.0
            if t >= intervals:
                first, x = intervals - 1, 1.0
            elif t > 0:
                first = int(t)
                x = t - first
            beyond = t - first - x
            for p in range(1, degree + 1):
                share = 1.0 / p
                for k in range(p + 1):
                    basis[p, k + 1] = share * ((x + p - k) * basis[p - 1, k] + (k + 1 - x) * basis[p - 1, k + 1])
            for j in range(outputs.shape[1]):
                value = slope = curvature = 0.0
                for k in range(degree + 1):
                    value += polygons[i, j, 0, first + k] * basis[degree, k + 1]
                    slope += polygons[i, j, 1, first + k] * basis[degree - 1, k + 1]
                    curvature += polygons[i, j, 2, first + k] * basis[degree - 2, k + 1]
                if t < 0 or (linear_tail and t >= intervals):
                    curvature = 0.0
                outputs[n, j, 0] += value + beyond * (slope + beyond * curvature / 2)
                slope = (slope + beyond * curvature) / spacing[i]
                curvature /= spacing[i] * spacing[i]
                for a in range(m):
                    outputs[n, j, 1 + a] += slope * inputs[n, i, 1 + a]
                    for b in range(m):
                        bend = curvature * inputs[n, i, 1 + a] * inputs[n, i, 1 + b]
                        outputs[n, j, 1 + m + m * a + b] += slope * inputs[n, i, 1 + m + m * a + b] + bend
