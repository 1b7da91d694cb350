"""The deeper network, grown from a one-layer law: W = f(K) + g(h(K)), where g lets the inputs act on each other."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.network import Network
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.train.autograd.ickan import BELOW_REST, ICKAN
from ickan_export.train.autograd.sensitivity import coefficient_jacobian
from ickan_export.train.experiments.lists import slopes_in, states_in
from ickan_export.train.families.family import Penalty, without_pressure_at_rest
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.families.spline_edge import CURVING, INTERVALS, roughness


@dataclass(frozen=True, eq=False)
class TwoLayers:
    """The parameters are those of f and h in the family `inner`, then the second differences of g on [0, `top`].

    h may wander from `first_h` by about `leash`, which also fixes its size against that of g. On a short leash the
    fit is a convex problem again. Past `top`, g straightens.
    """

    inner: OneLayer
    first_h: Floats
    top: float
    leash: float = 1e-4

    @cached_property
    def lower(self) -> Floats:
        return np.concatenate([self.inner.lower, np.zeros(len(self.first_h) + self._bends)])

    @cached_property
    def penalties(self) -> list[Penalty]:
        f, h, g = np.split(np.eye(len(self.lower)), self._splits)
        of_f = [penalty._replace(rows=penalty.rows @ f) for penalty in self.inner.penalties]
        near = block_diag(*[1.0, roughness(self._bends)] * len(self.inner.edges)) / self.leash
        return [*of_f, Penalty(near @ h, offset=near @ self.first_h), Penalty(roughness(self._bends) @ g, CURVING[1:])]

    def start(self, f: Floats) -> Floats:
        """The one-layer law of the parameters `f`, with g so slightly curved that h has a say."""
        return np.concatenate([f, self.first_h, np.full(self._bends, 1e-3 / INTERVALS)])

    def around(self, parameters: Floats, leash: float) -> "TwoLayers":
        return replace(self, first_h=np.split(parameters, self._splits)[1], leash=leash)

    def law(self, parameters: Floats) -> Network:
        f, h, g = np.split(parameters, self._splits)
        inner = [self.inner.law(part).layers[0] for part in (f, h)]
        first = replace(inner[0], coefficients=np.concatenate([layer.coefficients for layer in inner], axis=1))
        coefficients = np.zeros((2, 1, first.coefficients.shape[2]))
        coefficients[0, 0, 1] = self._step
        coefficients[1, 0] = self._to_g @ g
        low, high = (np.full(2, self._step * first.intervals * share) for share in (-BELOW_REST, 1 - BELOW_REST))
        return Network(
            self.inner.inputs, (first, SplineLayer(first.degree, low, high, coefficients)), self.inner.invariants
        )

    def jacobian(self, parameters: Floats, invariants: Floats) -> Floats:
        f, h, g = np.split(np.eye(len(parameters)), self._splits)
        inner = [self.inner.to_coefficients(part @ parameters) @ part for part in (f, h)]
        outer = np.stack([0 * self._to_g @ g, self._to_g @ g])
        to_coefficients = np.vstack([part.reshape(-1, len(parameters)) for part in (np.stack(inner, axis=1), outer)])
        law = self.law(parameters)
        states = np.vstack([states_in(law.invariants, self.inner.listed, invariants), law.invariants.at_rest])
        columns = coefficient_jacobian(ICKAN.from_network(law), states) @ to_coefficients
        return without_pressure_at_rest(
            slopes_in(self.inner.listed, law.invariants, columns.reshape(*states.shape, -1))
        )

    @property
    def _bends(self) -> int:
        return self.inner.size - 1

    @property
    def _splits(self) -> list[int]:
        return [len(self.first_h), 2 * len(self.first_h)]

    @property
    def _step(self) -> float:
        return self.top / INTERVALS

    @cached_property
    def _to_g(self) -> Floats:
        return self._step * np.eye(INTERVALS + 2 * self.inner.edges[0].degree - 2, self._bends, k=-2)
