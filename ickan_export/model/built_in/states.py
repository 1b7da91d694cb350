"""States of deformation, at which a sum of any power of the isochoric stretches is differentiated in the invariants.

The squares x of the stretches are the roots of P(x) = x^3 - I1bar x^2 + I2bar x - 1. So for t = sum x^p,

    dt/dI1bar = p sum x^(p + 1) / P'(x),        dt/dI2bar = -p sum x^p / P'(x)

P' vanishes where stretches are equal. A small imaginary step in an invariant parts the roots, and the imaginary part
of the result gives the second derivatives.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ickan_export.common.arrays import Floats

_STEP = 1e-6
Complexes = NDArray[np.complex128]


class States:
    def __init__(self, invariants: Floats) -> None:
        self.values = invariants
        self.I1, self.I2, self.J = invariants.T[:3]
        self._latest: tuple[float, tuple[Complexes, ...]] | None = None

    def stretches(self) -> Floats:
        """The principal ones, to about three digits, without the states at rest and with the mildest first."""
        stretches = np.sqrt(np.abs(self._first.x.T)) * np.cbrt(self.J)[:, None]
        strain = np.sqrt(np.maximum(self.I1 - 3, 0)) + np.abs(self.J - 1)
        return stretches[np.argsort(strain)][np.sort(strain) >= 0.01 * strain.max()]

    def power_sum(self, alpha: float, i: int, j: int) -> Floats:
        """Of the isochoric stretches to the power alpha: its derivative of the orders i in I1bar and j in I2bar."""
        if j == 2:
            return self._second.power_sum(alpha / 2)[2].imag / (_STEP * self.I2)
        if self._latest is None or self._latest[0] != alpha:  # a term asks once for each derivative
            self._latest = alpha, self._first.power_sum(alpha / 2)
        sums = self._latest[1]
        return sums[1 + j].imag / (_STEP * self.I1) if i + j == 2 else sums[i + 2 * j].real

    @cached_property
    def _first(self) -> "_Roots":
        return _Roots(self.I1 * (1 + 1j * _STEP), self.I2 + 0j)

    @cached_property
    def _second(self) -> "_Roots":
        return _Roots(self.I1 + 0j, self.I2 * (1 + 1j * _STEP))


class _Roots:
    """Cardano's formula gives the largest. It would lose the digits of the others, which solve a quadratic."""

    def __init__(self, I1: Complexes, I2: Complexes) -> None:
        p, q = (I1 * I1 - 3 * I2) / 9, I1**3 / 27 - I1 * I2 / 6 + 0.5
        u = _larger_root(q, p**3) ** (1 / 3) * np.exp(2j * np.pi / 3 * np.arange(3))[:, None]
        roots = I1 / 3 + u + p / u
        first = np.take_along_axis(roots, np.abs(roots).argmax(axis=0)[None], axis=0)[0]
        second = _larger_root((I2 - 1 / first) / (2 * first), 1 / first)
        self.x = x = np.array([first, second, 1 / (first * second)])
        self.logarithms, self.weights = np.log(x), 1 / ((x - x[[1, 2, 0]]) * (x - x[[2, 0, 1]]))

    def power_sum(self, p: float) -> tuple[Complexes, Complexes, Complexes]:
        powers = np.exp(p * self.logarithms)
        weighted = p * powers * self.weights
        return powers.sum(axis=0), (weighted * self.x).sum(axis=0), -weighted.sum(axis=0)


def _larger_root(mean: Complexes, product: Complexes) -> Complexes:
    half_gap = np.sqrt(mean * mean - product)
    return mean + np.where((mean * half_gap.conj()).real < 0, -half_gap, half_gap)
