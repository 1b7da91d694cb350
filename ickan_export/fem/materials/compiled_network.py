"""A spline network evaluated from its control points by the Cox-de Boor recursion, in numba."""

from functools import cached_property

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.fem.jit import kernel, plain
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.laws.network import Network
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.mechanics.invariants import J_COLUMN


class CompiledNetwork(Network):
    """The same law as a `Network`, by another route."""

    def derivatives(self, invariants: Floats) -> Derivatives:
        """Values go forward through the layers, and pull = dW/dz comes back, with bend_i = sum_j pull_j f_ij'':

        dW = sum over inputs of pull dK,      d2W = sum over inputs of pull d2K + sum over all nodes of bend dz x dz

        An input reads few invariants, so only a hidden node needs a gradient in all of them.
        """
        states = np.vstack([invariants, self.invariants.at_rest])
        jets = [one.evaluate(*states.T[columns]) for one, columns in zip(self.inputs, self._columns, strict=True)]
        z, slopes, curvatures = np.column_stack([jet.W for jet in jets]), [], []
        for layer, polygons in zip(self.layers, self._polygons, strict=True):
            x, z = z, np.zeros((len(z), layer.shape[1]))
            basis, edges = np.zeros((layer.degree + 1, layer.degree + 2)), np.empty((2, len(z), *layer.shape))
            _edges(x, layer.low.astype(float), layer.spacing, polygons, layer.tail == "linear", basis, z, edges)
            slopes.append(edges[0])
            curvatures.append(edges[1])
        pull, bends = slopes[-1][..., 0], [curvatures[-1][..., 0]]
        for slope, curvature in zip(slopes[-2::-1], curvatures[-2::-1], strict=True):
            bends.insert(0, np.einsum("nij,nj->ni", curvature, pull))
            pull = np.einsum("nij,nj->ni", slope, pull)
        dW, d2W = np.zeros(states.shape), np.zeros((*states.shape, states.shape[1]))
        dz = np.zeros((len(z), slopes[0].shape[2] if len(slopes) > 1 else 0, states.shape[1]))
        for i, (columns, jet) in enumerate(zip(self._columns, jets, strict=True)):
            _add_input(i, columns, plain(jet.dW), plain(jet.d2W), plain(pull), plain(bends[0]), slopes[0], dz, dW, d2W)
        for slope, bend in zip(slopes[1:], bends[1:], strict=True):
            _add_nodes(dz, plain(bend), d2W)
            dz = dz if slope is slopes[-1] else slope.mT @ dz
        c, change = dW[-1, J_COLUMN], invariants[:, J_COLUMN] - 1
        dW[:, J_COLUMN] -= c
        return Derivatives(z[:-1, 0] - z[-1, 0] - c * change, dW[:-1], d2W[:-1])

    @cached_property
    def _columns(self) -> list[Ints]:
        return [np.array(self.invariants.columns(one.reads)) for one in self.inputs]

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
def _edges(
    inputs: Floats,
    low: Floats,
    spacing: Floats,
    polygons: Floats,
    linear_tail: bool,
    basis: Floats,
    outputs: Floats,
    edges: Floats,
) -> None:
    """The sum of the values at each output, and the slope and curvature of each edge.

    `basis[p, 1 + k]` becomes the k-th B-spline of degree p that is not zero at the point; the rest stays zero.
    """
    degree = basis.shape[0] - 1
    intervals = polygons.shape[3] - degree
    basis[0, 1] = 1.0
    for n in range(inputs.shape[0]):
        for i in range(inputs.shape[1]):
            t = (inputs[n, i] - low[i]) / spacing[i]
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
                outputs[n, j] += value + beyond * (slope + beyond * curvature / 2)
                edges[0, n, i, j] = (slope + beyond * curvature) / spacing[i]
                edges[1, n, i, j] = curvature / (spacing[i] * spacing[i])


@kernel
def _add_input(
    i: int,
    columns: Ints,
    dK: Floats,
    d2K: Floats,
    pull: Floats,
    bend: Floats,
    slope: Floats,
    dz: Floats,
    dW: Floats,
    d2W: Floats,
) -> None:
    """Its part of dW and d2W, and of the gradients dz of the first hidden nodes."""
    for n in range(dK.shape[0]):
        for a in range(len(columns)):
            dW[n, columns[a]] += pull[n, i] * dK[n, a]
            for j in range(dz.shape[1]):
                dz[n, j, columns[a]] += slope[n, i, j] * dK[n, a]
            for b in range(len(columns)):
                d2W[n, columns[a], columns[b]] += pull[n, i] * d2K[n, a, b] + bend[n, i] * dK[n, a] * dK[n, b]


@kernel
def _add_nodes(dz: Floats, bend: Floats, d2W: Floats) -> None:
    for n in range(dz.shape[0]):
        for j in range(dz.shape[1]):
            for a in range(dz.shape[2]):
                share = bend[n, j] * dz[n, j, a]
                if share != 0:
                    for b in range(dz.shape[2]):
                        d2W[n, a, b] += share * dz[n, j, b]
