"""A layer of convex, non-decreasing uniform B-splines.

    f(x) = sum_k c_k B_k((x - low) / spacing),      c_1 - c_0 >= 0,      c_(k+1) - 2 c_k + c_(k-1) >= 0

B_k are the B-splines of one degree on whole-numbered knots, and c_k the control points.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from ickan_export.common.arrays import Bools, Floats, Ints
from ickan_export.common.errors import InputError, unknown_name

TAILS = ("linear", "quadratic")


@dataclass(frozen=True, eq=False)
class SplineLayer:
    """One spline an edge. All the edges that leave input i share the uniform knots on [low[i], high[i]].

    `coefficients[i, j]` holds the first control point of the edge from input i to output j, then the first
    difference of its control points, then their second differences. All but the first are >= 0, which makes the
    spline convex and non-decreasing. Below `low` a spline goes on along its tangent. From `high` on it is its Taylor
    polynomial there, of degree 1 (`tail` is "linear") or 2 ("quadratic").
    """

    degree: int
    low: Floats
    high: Floats
    coefficients: Floats
    tail: str = "quadratic"

    def __post_init__(self) -> None:
        if self.tail not in TAILS:
            raise InputError(unknown_name("tail", str(self.tail), TAILS))
        if not isinstance(self.degree, int) or self.degree < 3:
            raise InputError(f"the degree is {self.degree}; a continuous tangent needs a whole number of at least 3")
        shape = self.coefficients.shape
        if len(shape) != 3 or 0 in shape or self.intervals < 1 or not self.low.shape == self.high.shape == shape[:1]:
            raise InputError("the knots and the coefficients of a layer do not fit together")
        if not all(np.isfinite(part).all() for part in (self.low, self.high, self.coefficients)):
            raise InputError("a knot or a coefficient is not a finite number")
        if (self.high <= self.low).any():
            raise InputError("the knots of a spline do not increase")
        for i, j, k in np.argwhere(self.coefficients[..., 1:] < 0)[:1]:
            raise InputError(
                f"the spline from input {i + 1} to output {j + 1} is not convex and non-decreasing: "
                f"its coefficient {k + 2} is negative"
            )

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of inputs and outputs."""
        return self.coefficients.shape[0], self.coefficients.shape[1]

    @property
    def intervals(self) -> int:
        return self.coefficients.shape[2] - self.degree

    @property
    def spacing(self) -> Floats:
        return (self.high - self.low) / self.intervals

    @property
    def active(self) -> Bools:
        """Which edges are not constant."""
        return np.asarray((self.coefficients[..., 1:] > 0).any(axis=2))

    @property
    def curved(self) -> Bools:
        """Which edges are not straight."""
        return np.asarray((self.coefficients[..., 2:] > 0).any(axis=2))

    @property
    def control_points(self) -> Floats:
        differences = self.coefficients[..., 1:].cumsum(axis=2)
        return np.concatenate([self.coefficients[..., :1], differences], axis=2).cumsum(axis=2)

    def edges(self, i: int, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Value, slope and curvature, each of shape (n, outputs), of the edges that leave input i."""
        step = self.spacing[i]
        t = (x - self.low[i]) / step
        inside = np.clip(t, 0, self.intervals)
        value, slope, curvature = uniform_splines([points[i].T for points in self._orders], inside, self.intervals)
        straight = (t < 0) | ((t >= self.intervals) & (self.tail == "linear"))
        curvature[straight] = 0
        beyond = (t - inside)[:, None]
        return (
            value + beyond * (slope + beyond * curvature / 2),
            (slope + beyond * curvature) / step,
            curvature / step**2,
        )

    @cached_property
    def _orders(self) -> tuple[Floats, Floats, Floats]:
        # Each derivative is a spline of the stored differences, so no digit is lost to cancellation.
        return self.control_points, self.coefficients[..., 1:].cumsum(axis=2), self.coefficients[..., 2:]


def uniform_splines(tables: Sequence[Floats], t: Floats, intervals: int) -> list[Floats]:
    """At t in [0, intervals], the splines on integer knots whose control points are the columns of each table."""
    interval, weights = basis_weights(t, intervals, max(map(len, tables)) - intervals)
    # Summed in one fixed order, so that a point's value does not depend on its batch and W is exactly 0 at rest.
    return [
        reduce(np.add, (w[:, None] * table.take(interval + k, axis=0) for k, w in enumerate(weights[degree])))
        for table, degree in ((table, len(table) - intervals) for table in tables)
    ]


def basis_weights(t: Floats, intervals: int, highest: int) -> tuple[Ints, list[Floats]]:
    """The interval of each t, and for each degree up to `highest` the B-splines that are not zero there.

    This is Cox and de Boor's recurrence. Importing scipy's would take half of the time that `ickan show` has.
    """
    interval = np.fmin(t, intervals - 1).astype(int)
    u = t - interval
    weights: list[Floats] = [np.ones((1, len(t)))]
    for degree in range(1, highest + 1):
        higher = np.zeros((degree + 1, len(t)))
        np.multiply(weights[-1], np.add.outer(np.arange(degree)[::-1] / degree, u / degree), out=higher[1:])
        higher[:-1] += weights[-1] - higher[1:]
        weights.append(higher)
    return interval, weights
