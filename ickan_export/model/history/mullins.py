"""Ogden and Roxburgh's softening, as Abaqus has it. With W the energy of a first loading and Wm its largest so far,

    stress = eta dW/dF,      eta = 1 - erf(z) / r,      z = (Wm - W) / s,      s = m + beta Wm

Of the work Wm, s g(Wm / s) / r is lost, with g(z) = z erf z + (exp(-z^2) - 1) / sqrt(pi). That never falls as Wm grows.
"""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError


@dataclass(frozen=True)
class Mullins:
    """W is the isochoric energy, and the pressure is left alone. A foam has no such part, and softens as a `whole`."""

    r: float
    m: float
    beta: float
    whole: bool = False

    def __post_init__(self) -> None:
        if not (1 < self.r < np.inf and 0 < self.m < np.inf and 0 <= self.beta < np.inf):
            raise InputError(
                f"Mullins softening needs r > 1, m > 0 and beta >= 0, and has {self.r}, {self.m} and {self.beta}"
            )

    def factor(self, W: Floats, largest: Floats) -> Floats:
        """eta, for W <= `largest`."""
        return 1 - _erf((largest - W) / self._scale(largest)) / self.r

    def slope(self, W: Floats, largest: Floats) -> Floats:
        """d eta / dW, with `largest` held."""
        s = self._scale(largest)
        return 2 / (np.sqrt(np.pi) * self.r * s) * np.exp(-(((largest - W) / s) ** 2))

    def stored(self, W: Floats, largest: Floats) -> Floats:
        """The energy that unloading gives back: the integral of eta from 0 to W."""
        s = self._scale(largest)
        return W - self.dissipated(largest) + s / self.r * _g((largest - W) / s)

    def dissipated(self, largest: Floats) -> Floats:
        s = self._scale(largest)
        return s / self.r * _g(largest / s)

    def _scale(self, largest: Floats) -> Floats:
        return self.m + self.beta * largest


def _g(z: Floats) -> Floats:
    return z * _erf(z) + np.expm1(-(z**2)) / np.sqrt(np.pi)


def _erf(z: Floats) -> Floats:
    from scipy.special import erf  # slow to import, and an elastic law never needs it

    return np.asarray(erf(z))
