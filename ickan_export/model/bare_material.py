"""A material's law and facts, and its mechanics. `material.py` adds saving, printing and plotting, which need these."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.history.history import History
from ickan_export.model.history.stepping import steps_along
from ickan_export.model.laws.law import Derivatives, initial_moduli
from ickan_export.model.laws.network import Formula, Network
from ickan_export.model.mechanics import hyperelastic, kinematics
from ickan_export.model.mechanics.fibres import Direction, directions_of
from ickan_export.model.mechanics.invariants import J_COLUMN, Invariants
from ickan_export.model.record import Record, Units
from ickan_export.model.trust.region import Region

DEFAULT_BULK_OVER_SHEAR = 5000.0  # that of natural rubber: Poisson's ratio 0.4999
DEFAULT_BULK_OVER_FIBRE_STRESS = 1000.0


@dataclass(frozen=True, eq=False, repr=False)
class BareMaterial:
    """A hyperelastic material. Its methods take F of shape (..., 3, 3), from the material's own axes.

    A law with no input in J is incompressible. Wherever J may differ from 1 it gets the energy K/2 (J - 1)^2, with
    K the `given_bulk_modulus` or else the default. That adds no stress at J = 1, so the pressure is left out there.
    `members` are the laws of an ensemble, from which the bands come. With a `history`, each has one of its own, and
    every method but `piola_along` gives the first loading, fully relaxed.
    """

    law: Network | Formula
    name: str = "material"
    units: Units = field(default_factory=Units)
    region: Region | None = None
    record: Record = field(default_factory=Record)
    members: tuple[Network | Formula, ...] = ()
    given_bulk_modulus: float | None = None
    history: History = field(default_factory=History)
    member_histories: tuple[History, ...] = ()

    def __post_init__(self) -> None:
        if len(self.member_histories) != len(self.members) * bool(self.history):
            raise InputError("the members of an ensemble must have a history exactly if the law has one")
        if self.history.mullins and not (self.history.mullins.whole or self.law.is_split):
            raise InputError("this law has no isochoric part of its own, so it can only soften as a whole")
        if self.history.mullins and self.history.mullins.whole and self.incompressible:
            raise InputError("an incompressible law cannot soften as a whole, because its pressure must not soften")
        if self.given_bulk_modulus is None:
            return
        if not self.incompressible:
            raise InputError(f"the bulk modulus of {self.name!r} was learned from its data, so none can be given")
        if not 0 < self.given_bulk_modulus < np.inf:
            raise InputError(f"the bulk modulus must be a positive number, not {self.given_bulk_modulus}")

    @property
    def invariants(self) -> Invariants:
        return self.law.invariants

    @property
    def fibres(self) -> tuple[Direction, ...]:
        """The unit direction of each family; none in an isotropic material."""
        return directions_of(self.invariants)

    @property
    def incompressible(self) -> bool:
        return not any(one.sees_volume for one in self.law.inputs)

    @property
    def shear_modulus(self) -> float:
        return initial_moduli(self.law)[0]

    @property
    def bulk_modulus(self) -> float:
        """The initial one: learned, or for an incompressible material given or the default."""
        if self.incompressible:
            return self.given_bulk_modulus or self._default_bulk_modulus
        return initial_moduli(self.law)[1]

    @cached_property
    def _default_bulk_modulus(self) -> float:
        """Taut fibres carry far more than their matrix, and the volume must hold under that stress too.

        So it must under a fast load, which meets the instantaneous shear modulus.
        """
        stress = 0.0
        if self.fibres and self.region:
            stress = float(
                2 * (self.law.derivatives(self.region.high[None]).dW[0] * self.region.high)[J_COLUMN + 1 :].max()
            )
        shear_modulus = self.shear_modulus + float(self.history.shear_moduli.sum())
        return max(DEFAULT_BULK_OVER_SHEAR * shear_modulus, DEFAULT_BULK_OVER_FIBRE_STRESS * stress)

    @property
    def guarantee(self) -> str:
        laws = (self.law, *(arm.law for arm in self.history.arms))
        everywhere = all(one.is_polyconvex for law in laws for one in law.inputs)
        return "polyconvex" if everywhere else "polyconvex in the incompressible limit"

    def with_bulk_modulus(self, bulk_modulus: float) -> Self:
        return replace(self, given_bulk_modulus=bulk_modulus)

    def derivatives(self, invariants: Floats) -> Derivatives:
        """A material is itself a law, which always resists a change of volume."""
        W, dW, d2W = self.law.derivatives(invariants)
        if self.incompressible:
            K, change = self.bulk_modulus, invariants[:, J_COLUMN] - 1
            W += K / 2 * change**2
            dW[:, J_COLUMN] += K * change
            d2W[:, J_COLUMN, J_COLUMN] += K
        return Derivatives(W, dW, d2W)

    def energy(self, F: ArrayLike) -> Floats:
        """W, per reference volume."""
        return _pointwise(lambda F: hyperelastic.derivatives_at(self, F).W, F)

    def piola(self, F: ArrayLike) -> Floats:
        """The first Piola-Kirchhoff stress P = dW/dF."""
        return _pointwise(lambda F: hyperelastic.piola(self, F), F)

    def piola_along(self, F: ArrayLike, time: ArrayLike | None = None) -> Floats:
        """P along a path F of shape (steps, ..., 3, 3). The material is new and at rest at time 0.

        Each row is one increment of the exported code, which is of first order in the step of `time`.
        """
        if np.ndim(F) < 3:
            raise InputError(f"a path must have the shape (steps, ..., 3, 3), not {np.shape(F)}")
        count = np.shape(F)[0]
        clock = _checked_time(time, count, self.history)

        def along(flat: Floats) -> Floats:
            steps = steps_along(self, self.history, flat.reshape(count, -1, 3, 3), clock)
            return np.vstack([one.piola for one in steps])

        return _pointwise(along, F) if self.history and np.size(F) else self.piola(F)

    def cauchy(self, F: ArrayLike) -> Floats:
        """P F^T / J."""
        return _pointwise(lambda F: hyperelastic.piola(self, F) @ F.mT / kinematics.determinant(F)[:, None, None], F)

    def tangent(self, F: ArrayLike) -> Floats:
        """dP_ij/dF_kl, of shape (..., 3, 3, 3, 3)."""
        return _pointwise(lambda F: hyperelastic.tangent(self, F), F)

    def extrapolation(self, F: ArrayLike) -> Floats:
        """How far F is from the trained region: 0 at rest, below 1 inside."""
        region = self.region
        if region is None:
            raise InputError(f"{self.name!r} was not fitted to data, so it has no trained region")
        return _pointwise(lambda F: region.flag(self.invariants.values(F)), F)


def _pointwise(function: Callable[[Floats], Floats], F: ArrayLike) -> Floats:
    gradients = np.asarray(F, dtype=float)
    if gradients.shape[-2:] != (3, 3):
        raise InputError(f"F must have the shape (..., 3, 3), not {gradients.shape}")
    flat = gradients.reshape(-1, 3, 3)
    if not np.isfinite(flat).all():
        raise InputError("F holds a value that is not a finite number")
    for point in np.flatnonzero(kinematics.determinant(flat) <= 0)[:1]:
        raise InputError(f"F number {point} is inverted: det F must be positive")
    result = function(flat)
    return result.reshape(gradients.shape[:-2] + result.shape[1:])[()]


def _checked_time(time: ArrayLike | None, count: int, history: History) -> Floats:
    if time is None and history.arms:
        raise InputError("this material relaxes, so give the `time` of each step")
    clock = np.zeros(count) if time is None else np.asarray(time, dtype=float)
    if clock.shape != (count,):
        raise InputError(f"`time` must have one number for each of the {count} steps, and has the shape {clock.shape}")
    if not (np.isfinite(clock).all() and (np.diff(clock, prepend=0) >= 0).all()):
        raise InputError("`time` must be finite, start at 0 or later, and never go back")
    return clock
