"""One edge f(K) of a one-layer law, as the optimiser sees it.

    f = unit * sum_k x_k B_k(K),   x >= 0

x_0 is the first difference of the spline's control points and the other x_k are their second differences, on
`INTERVALS` equal intervals from `low` to `reach`, the range of the data. B_k is the spline that one such difference
makes, so f is convex and non-decreasing, and linear in x. `unit` makes x_0 = 1 give the initial modulus.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.inputs.input import LEAST_SLOPE, Input
from ickan_export.model.laws.spline_layer import SplineLayer, basis_weights
from ickan_export.train.families.family import Penalty

INTERVALS = 12
CURVING = (1e-4, *np.geomspace(10**-1.5, 1e3, 19).tolist())
_STEEPEST = 300.0  # the factor by which the slope of a plain shape may grow over the data
_CORRELATION = 0.5  # curvature is expected to stay alike over this share of the range
Sharers = tuple[Input, ...]  # the inputs that have one and the same edge


@dataclass(frozen=True, eq=False)
class SplineEdge:
    """`modulus` is the initial shear modulus, the bulk modulus for an input in J alone, or the fibres' own.

    Past `reach` come degree - 2 more intervals, which lead into the tail. There an edge that keeps stiffening has its
    last curvature, or that of its plain shape if that is more. Any other straightens, as does one that
    `is_doubtful`. `one_path` says that all the data lie on one line in (I1bar, I2bar), as for one kind of test.
    """

    inputs: Sharers
    low: float
    reach: float
    modulus: float
    degree: int
    one_path: bool = False
    is_doubtful: bool = False

    @property
    def input(self) -> Input:
        """The first. Any others differ from it only by their family of fibres."""
        return self.inputs[0]

    @property
    def size(self) -> int:
        return self.degree + INTERVALS - 1

    @property
    def span(self) -> float:
        return self.reach - self.low

    @property
    def high(self) -> float:
        """The last knot."""
        return self.low + self.span * _unit_layer(self.degree).intervals / INTERVALS

    @property
    def lower(self) -> Floats:
        return self.input.prior.least_slope * np.eye(self.size)[0]

    @cached_property
    def slope_at_rest(self) -> Floats:
        """The row that takes x to f' at rest, as a share of the modulus."""
        rest = (self.input.at_rest.W - self.low) / self.step
        return _unit_layer(self.degree).edges(0, rest)[1][0, 1 : self.size + 1]

    @cached_property
    def plain_shape(self) -> Floats:
        """The x of (K + shift)^plain_power, scaled to unit slope at rest."""
        first = 1 - float(self._plain_curvatures @ self.slope_at_rest[1:])
        return np.append(max(first, LEAST_SLOPE), self._plain_curvatures)

    @cached_property
    def penalties(self) -> list[Penalty]:
        """(x_0 / s)^2 and |R (x_1.. - f'(0) plain curvatures)|^2 / t^2, where the data choose the freedoms s and t.

        R is `roughness`.
        """
        prior, plain, whiten = self.input.prior, self._plain_curvatures, roughness(self.size - 1)
        departure = whiten @ (np.eye(self.size)[1:] - np.outer(plain, self.slope_at_rest))
        # Rubber softens, so any shape between straight and neo-Hookean is plain. The first axis runs between them.
        axes, slack = np.linalg.qr(whiten @ plain[:, None], mode="complete")
        price = np.inf if self.one_path and prior.needs_two_paths else prior.price_of_curving
        return [
            Penalty(np.eye(self.size)[:1], prior.usual_slopes),
            Penalty(axes.T @ departure, CURVING, price, slack[:, 0]),
        ]

    def to_coefficients(self, x: Floats) -> Floats:
        """The matrix that takes parameters near x to the coefficients of a `SplineLayer`, with f(low) = 0."""
        differences = self._to_differences(x)
        at_rest = _unit_layer(self.degree).edges(0, np.zeros(1))[0]
        return np.vstack([-at_rest[:, 1:] @ differences, differences])

    def slope_columns(self, x: Floats, K: Floats) -> Floats:
        """d f'(K) / dx near x, of shape (n, size), for K and f' counted in knot spacings from `low`."""
        differences, intervals = self._to_differences(x), _unit_layer(self.degree).intervals
        inside = np.clip(K, 0, intervals)
        interval, weights = basis_weights(inside, intervals, self.degree - 1)
        basis = np.zeros((len(K), len(differences) + 1))
        basis.ravel()[np.arange(len(K)) * basis.shape[1] + interval + np.arange(self.degree)[:, None]] = weights[-1]
        basis[:, -1] = np.maximum(K - inside, 0)
        return basis @ np.vstack([differences.cumsum(axis=0), differences[-1]])

    @property
    def step(self) -> float:
        """The spacing of the knots."""
        return self.span / INTERVALS

    def _to_differences(self, x: Floats) -> Floats:
        """From x to the differences of the whole table, with those that lead into the tail."""
        onward = np.zeros(self.size)
        if self.input.prior.keeps_stiffening and not self.is_doubtful:
            onward = max(np.eye(self.size)[-1], np.full(self.size, self._plain_growth), key=lambda row: float(row @ x))
        return np.vstack([np.eye(self.size), *[onward] * (self.degree - 2)]) * self._unit

    @property
    def _plain_power(self) -> float:
        """Over a wide range a high power would be all at its end."""
        steepest = 1 + np.log(_STEEPEST) / np.log1p(self.span / (self.input.shift or 1.0))
        return float(min(self.input.prior.plain_power, steepest))

    @property
    def _plain_growth(self) -> float:
        """The plain shape's second difference past `reach`, over its first difference."""
        power, shift = self._plain_power, self.input.shift or 1.0
        return float(self.step * (power - 1) / (self.reach + self.degree * self.step / 2 + shift))

    @cached_property
    def _plain_curvatures(self) -> Floats:
        centres = np.maximum(np.arange(self.size - 1) - (self.degree - 3) / 2, 0) / INTERVALS
        power, span = self._plain_power, self.reach / (self.input.shift or 1.0)
        return span / INTERVALS * (power - 1) * (1 + centres * span) ** (power - 2)

    @cached_property
    def _unit(self) -> float:
        _, dK, d2K = self.input.at_rest
        if self.input.is_two_sided or self.input.is_directed:
            return self.modulus * self.step
        return float(self.modulus / (2 * dK.sum() if self.input.sees_shape else d2K.sum()) * self.step)


@cache
def roughness(count: int) -> Floats:
    """R, such that |R c|^2 is -2 ln of the density of second differences c under an Ornstein-Uhlenbeck process.

    R = L^-1, with L L^T = exp(-|distance| / correlation) / INTERVALS^2.
    """
    place = np.arange(count) / INTERVALS
    return np.linalg.inv(np.linalg.cholesky(np.exp(-np.abs(place[:, None] - place) / _CORRELATION) / INTERVALS**2))


@cache
def _unit_layer(degree: int) -> SplineLayer:
    """Knots one apart, and an output for each coefficient."""
    intervals = INTERVALS + degree - 2
    return SplineLayer(degree, np.zeros(1), np.full(1, intervals), np.eye(intervals + degree)[None])
