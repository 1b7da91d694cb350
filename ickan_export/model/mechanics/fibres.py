"""Families of fibres, and their two invariants. With a the unit direction at rest and Cbar = J^(-2/3) F^T F:

    I4bar = a . Cbar a,  the squared stretch along the fibre        A4bar = a . Cbar^-1 a,  the squared area across it

Both are isochoric. Directions are in the material's axes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.mechanics import kinematics
from ickan_export.model.mechanics.invariants import I1BAR, I2BAR, Invariant, Invariants, StructuralInvariant

MOST_FAMILIES = 3
Direction = tuple[float, float, float]
_EYE = np.eye(3)


def unit(direction: ArrayLike) -> Direction:
    """One that is a unit vector to rounding keeps its bits, so that a model file reads back as it was written."""
    vector = np.asarray(direction, dtype=float)
    length = float(np.linalg.norm(vector))
    if vector.shape != (3,) or not 0 < length < np.inf:
        raise InputError(f"the direction of a fibre must be three finite numbers, not all zero, and is {vector}")
    x, y, z = (vector if abs(length - 1) < 1e-14 else vector / length).tolist()
    return x, y, z


def in_plane(degrees: float) -> Direction:
    """From x towards y. Along an axis the other component is exactly 0."""
    cos, sin = (0.0 if abs(one) < 1e-15 else one for one in (np.cos(np.radians(degrees)), np.sin(np.radians(degrees))))
    return unit([cos, sin, 0.0])


@dataclass(frozen=True)
class FibreInvariant(StructuralInvariant):
    """Of the family numbered from 1. Over all directions its mean is a third of `isotropic`."""

    family: int
    direction: Direction
    symbol: ClassVar[str]
    letters: ClassVar[str]
    isotropic: ClassVar[Invariant]

    @classmethod
    def of(cls, family: int, direction: ArrayLike) -> Self:
        if not isinstance(family, int) or not 1 <= family <= MOST_FAMILIES:
            raise InputError(f"the families of fibres are numbered from 1 to {MOST_FAMILIES}, and not {family!r}")
        name, latex = f"{cls.symbol}4bar_{family}", rf"\bar{{{cls.symbol}}}_{{4,{family}}}"
        return cls(name, latex, cls.letters[family - 1], 1.0, family, unit(direction))

    def turned(self, axes: Floats) -> Self:
        return replace(self, direction=unit(axes @ self.direction))


class FibreStretch(FibreInvariant):
    """I = J^(-2/3) |F a|^2."""

    symbol, letters, isotropic = "I", "468", I1BAR

    def value(self, F: Floats) -> Floats:
        return np.sum((F @ self.direction) ** 2, axis=1) * np.cbrt(kinematics.determinant(F)) ** -2

    def gradient(self, F: Floats) -> Floats:
        """2 J^(-2/3) F a x a - 2/3 I G, with G = F^-T."""
        G, scale = _inverse_and_scale(F)
        return 2 * scale * F @ np.outer(self.direction, self.direction) - 2 / 3 * self.value(F)[:, None, None] * G

    def hessian(self, F: Floats) -> Floats:
        (G, scale), A, I = _inverse_and_scale(F), np.outer(self.direction, self.direction), self.value(F)[:, None, None]
        return (
            kinematics.product("ik,jl", 2 * scale * _EYE, A)
            - kinematics.product("ij,kl", 4 / 3 * scale * F @ A, G)
            - kinematics.product("ij,kl", 2 / 3 * G, self.gradient(F))
            + kinematics.product("il,kj", 2 / 3 * I * G, G)
        )


class FibreArea(FibreInvariant):
    """I = J^(2/3) |G a|^2, with G = F^-T."""

    symbol, letters, isotropic = "A", "579", I2BAR

    def value(self, F: Floats) -> Floats:
        return np.sum((kinematics.cofactor(F) @ self.direction) ** 2, axis=1) * np.cbrt(kinematics.determinant(F)) ** -4

    def gradient(self, F: Floats) -> Floats:
        """2/3 I G - 2 N G, with N = J^(2/3) G a x G a."""
        G, N = self._parts(F)
        return 2 / 3 * self.value(F)[:, None, None] * G - 2 * N @ G

    def hessian(self, F: Floats) -> Floats:
        (G, N), I = self._parts(F), self.value(F)[:, None, None]
        return (
            kinematics.product("ij,kl", 2 / 3 * G, self.gradient(F))
            - kinematics.product("ij,kl", 4 / 3 * N @ G, G)
            + kinematics.product("il,kj", 2 * N @ G - 2 / 3 * I * G, G)
            + kinematics.product("il,kj", 2 * G, N @ G)
            + kinematics.product("ik,jl", 2 * N, G.mT @ G)
        )

    def _parts(self, F: Floats) -> tuple[Floats, Floats]:
        G, scale = _inverse_and_scale(F)
        return G, G @ np.outer(self.direction, self.direction) @ G.mT / scale


def _inverse_and_scale(F: Floats) -> tuple[Floats, Floats]:
    """F^-T and J^(-2/3)."""
    J = kinematics.determinant(F)[:, None, None]
    return kinematics.cofactor(F) / J, np.cbrt(J) ** -2


def with_fibres(directions: Sequence[ArrayLike], *, areas: bool = False) -> Invariants:
    """The list that has the stretch of each family, and with `areas` its area too."""
    kinds = (FibreStretch, FibreArea)[: 1 + areas]
    return Invariants.including(kind.of(number, one) for number, one in enumerate(directions, 1) for kind in kinds)


def directions_of(invariants: Invariants) -> tuple[Direction, ...]:
    """Of the families 1, 2, ... in this list; none for an isotropic solid."""
    return tuple(one.direction for one in invariants if isinstance(one, FibreStretch))
