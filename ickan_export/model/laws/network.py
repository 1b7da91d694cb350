"""The input-convex Kolmogorov-Arnold network, with spline edges or with closed-form ones.

    z_0 = K(I_a),      z_(l+1),j = sum_i f_l,ij(z_l,i),      W = z_last - z_last at rest - c (J - 1)

K are the inputs, and every edge f is convex and non-decreasing. So W is convex and non-decreasing in K
(Thakolkaran and others, "Can KAN CANs?"). c is dz_last/dJ at rest, which only two-sided inputs leave. Its term is
linear in J, so the law stays polyconvex.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Generic, TypeVar

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.inputs.input import Input, input_derivatives, input_values, invariants_of
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.laws.term_layer import TermLayer
from ickan_export.model.mechanics.invariants import ISOTROPIC, J_COLUMN, Invariants

Layer = TypeVar("Layer", SplineLayer, TermLayer)


@dataclass(frozen=True, eq=False)
class LayeredLaw(Generic[Layer]):
    """`listed` are invariants that it has even if no input reads them, such as the stretch of a fibre with no edge."""

    inputs: tuple[Input, ...]
    layers: tuple[Layer, ...]
    listed: Invariants = ISOTROPIC

    def __post_init__(self) -> None:
        shapes = [(0, len(self.inputs)), *(layer.shape for layer in self.layers), (1, 0)]
        if not self.layers or any(before[1] != after[0] for before, after in pairwise(shapes)):
            raise InputError("the layers do not lead from the inputs to one output")

    @cached_property
    def invariants(self) -> Invariants:
        return invariants_of(self.inputs, self.listed)

    @property
    def widths(self) -> tuple[int, ...]:
        return (len(self.inputs), *(layer.shape[1] for layer in self.layers))

    @property
    def is_split(self) -> bool:
        """Whether W is an isochoric energy plus a volumetric one: no input or curved edge mixes the two."""
        sees = np.array([[one.sees_volume, one.sees_shape] for one in self.inputs])
        if sees.all(axis=1).any():
            return False
        for layer in self.layers:
            if (layer.curved.any(axis=1) & sees.all(axis=1)).any():
                return False
            sees = layer.active.T @ sees
        return True

    @cached_property
    def offset(self) -> float:
        """The last layer's value at rest."""
        return float(self.activations(self.invariants.at_rest)[-1][0, 0])

    @property
    def is_two_sided(self) -> bool:
        return any(one.is_two_sided for one in self.inputs)

    @cached_property
    def pressure_at_rest(self) -> float:
        """c."""
        return float(self._output(self.invariants.at_rest).dW[0, J_COLUMN]) if self.is_two_sided else 0.0

    def activations(self, invariants: Floats) -> list[Floats]:
        """The values of all the nodes, layer by layer, from the inputs to the output."""
        nodes = [input_values(self.inputs, invariants, self.listed)]
        for layer in self.layers:
            nodes.append(np.sum([layer.edges(i, x)[0] for i, x in enumerate(nodes[-1].T)], axis=0))
        return nodes

    def derivatives(self, invariants: Floats) -> Derivatives:
        z, dz, d2z = self._output(invariants)
        c, change = self.pressure_at_rest, invariants[:, J_COLUMN] - 1
        return Derivatives(z - self.offset - c * change, dz - c * self.invariants.unit_volume, d2z)

    def _output(self, invariants: Floats) -> Derivatives:
        """Forward through the layers: dz_j = sum_i f' dz_i, and d2z_j = sum_i f' d2z_i + f'' dz_i x dz_i."""
        z, dz, d2z = input_derivatives(self.inputs, invariants, self.listed)
        for layer in self.layers:
            y, dy, d2y = _zeros(layer.shape[1], *invariants.shape)
            for i in range(layer.shape[0]):
                value, slope, curvature = (part.T for part in layer.edges(i, z[i]))
                y += value
                dy += slope[..., None] * dz[i]
                d2y += slope[..., None, None] * d2z[i]
                d2y += curvature[..., None, None] * (dz[i, :, :, None] * dz[i, :, None, :])
            z, dz, d2z = y, dy, d2y
        return Derivatives(z[0], dz[0], d2z[0])


class Network(LayeredLaw[SplineLayer]):
    """Spline edges."""


class Formula(LayeredLaw[TermLayer]):
    """Closed-form edges. Each is zero at zero, so every node is >= 0."""


def _zeros(nodes: int, points: int, m: int) -> tuple[Floats, Floats, Floats]:
    return np.zeros((nodes, points)), np.zeros((nodes, points, m)), np.zeros((nodes, points, m, m))
