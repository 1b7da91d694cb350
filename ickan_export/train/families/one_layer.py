"""The laws with one spline an input:

    W = sum_i f_i(K_i(I_a)) - c (J - 1),      dW/dI_a = sum_i f_i'(K_i) dK_i/dI_a - c dJ/dI_a

Each f_i is linear in its parameters (`spline_edge.py`), and so are c and every stress. Fitting them is therefore a
convex problem: least squares with lower bounds.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from ickan_export.common.arrays import Floats
from ickan_export.model.inputs.input import Input, input_derivatives, invariants_of
from ickan_export.model.laws.network import Network
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.mechanics.fibres import Direction, with_fibres
from ickan_export.model.mechanics.invariants import ISOTROPIC, J_COLUMN, Invariants
from ickan_export.train.experiments.lists import slopes_in, states_in
from ickan_export.train.families.family import Penalty, without_pressure_at_rest
from ickan_export.train.families.spline_edge import Sharers, SplineEdge

_PRICE_OF_ANOTHER_SHARE = 30.0  # in chi^2


class Moduli(NamedTuple):
    """The scales of the edges."""

    shear: float = 1.0
    bulk: float = 1.0
    fibre: float = 1.0

    def of(self, one: Input) -> float:
        return self.fibre if one.is_directed else self.shear if one.sees_shape else self.bulk


@dataclass(frozen=True, eq=False)
class OneLayer:
    """The parameters are those of the edges, end to end.

    Where the data cannot tell it, the input that has a `usual_share` of the initial shear modulus is held at
    `assumed_share` times that. `listed` are the invariants of the experiments, and `directions` those of the fibres.
    """

    edges: tuple[SplineEdge, ...]
    assumed_share: float = 0.0
    moduli: Moduli = field(default_factory=Moduli)
    listed: Invariants = ISOTROPIC
    directions: tuple[Direction, ...] = ()

    @property
    def inputs(self) -> tuple[Input, ...]:
        return tuple(one for edge in self.edges for one in edge.inputs)

    @property
    def sharers(self) -> tuple[Sharers, ...]:
        return tuple(edge.inputs for edge in self.edges)

    @cached_property
    def invariants(self) -> Invariants:
        """Those of its laws."""
        return invariants_of(self.inputs, with_fibres(self.directions))

    @property
    def size(self) -> int:
        """The number of parameters of one edge."""
        return self.edges[0].size

    @cached_property
    def lower(self) -> Floats:
        return np.concatenate([edge.lower for edge in self.edges])

    @cached_property
    def plain_shapes(self) -> Floats:
        """A column of parameters for each edge."""
        return block_diag(*(edge.plain_shape[:, None] for edge in self.edges))

    @cached_property
    def penalties(self) -> list[Penalty]:
        """Two for each edge: on its slope, and on its curvature."""
        penalties = []
        for edge, pick in zip(self.edges, np.split(np.eye(len(self.lower)), len(self.edges)), strict=True):
            slope, curvature = (one._replace(rows=one.rows @ pick) for one in edge.penalties)
            if share := self.assumed_share * edge.input.prior.usual_share:
                of_all = np.concatenate(
                    [one.slope_at_rest * (one.input.sees_shape and not one.input.is_directed) for one in self.edges]
                )
                slope = slope._replace(
                    rows=(edge.slope_at_rest @ pick - share * of_all)[None], price=_PRICE_OF_ANOTHER_SHARE
                )
            penalties += [slope, curvature]
        return penalties

    def slopes_at_rest(self, parameters: Floats) -> Floats:
        return np.array([edge.slope_at_rest @ x for edge, x in self._by_edge(parameters)])

    def law(self, parameters: Floats) -> Network:
        coefficients = (self.to_coefficients(parameters) @ parameters)[:, None]
        low, high = np.array([(edge.low, edge.high) for edge in self.edges for _ in edge.inputs]).T
        layer = SplineLayer(self.edges[0].degree, low, high, coefficients)
        return Network(self.inputs, (layer,), with_fibres(self.directions))

    def to_coefficients(self, parameters: Floats) -> Floats:
        """For each input, the matrix that takes all the parameters, near these, to the coefficients of its edge."""
        blocks = block_diag(*(edge.to_coefficients(x) for edge, x in self._by_edge(parameters)))
        return blocks.reshape(len(self.edges), -1, len(parameters)).repeat(list(map(len, self.sharers)), axis=0)

    def jacobian(self, parameters: Floats, invariants: Floats) -> Floats:
        states = np.vstack([states_in(self.invariants, self.listed, invariants), self.invariants.at_rest])
        columns = np.zeros((*states.shape, len(self.edges), self.size))
        for i, (edge, x) in enumerate(self._by_edge(parameters)):
            for K, dK, _ in zip(*input_derivatives(edge.inputs, states, self.invariants), strict=True):
                slopes = edge.slope_columns(x, (K - edge.low) / edge.step)
                for a in np.flatnonzero(dK.any(axis=0)):
                    columns[:, a, i] += slopes * (dK[:, a, None] / edge.step)
        return without_pressure_at_rest(slopes_in(self.listed, self.invariants, columns))

    def energies(self, parameters: Floats, invariants: Floats) -> Floats:
        """dW/d(parameters), of shape (n, parameters)."""
        states, law = states_in(self.invariants, self.listed, invariants), self.law(parameters)
        each = replace(law.layers[0], coefficients=self.to_coefficients(parameters).mT)
        K, dK, _ = input_derivatives(self.inputs, np.vstack([states, self.invariants.at_rest]), self.invariants)
        W, pressure = np.zeros((len(states) + 1, len(parameters))), np.zeros(len(parameters))
        for i, own in enumerate(K):
            value, slope, _ = each.edges(i, own)
            W, pressure = W + value, pressure + slope[-1] * dK[i, -1, J_COLUMN]
        return W[:-1] - W[-1] - np.outer(states[:, J_COLUMN] - 1, pressure)

    def _by_edge(self, parameters: Floats) -> list[tuple[SplineEdge, Floats]]:
        return list(zip(self.edges, parameters.reshape(len(self.edges), -1), strict=True))
