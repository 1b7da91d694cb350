"""A law's list of invariants: (I1bar, I2bar, J), then one for each structural tensor.

Whatever needs their number, their names or their values asks the law's list.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.mechanics import kinematics


@dataclass(frozen=True)
class Invariant:
    """`letter` names a derivative by it in the generated code."""

    name: str
    latex: str
    letter: str
    at_rest: float

    def strain(self, values: Floats) -> Floats:
        """A measure that is 0 at rest and grows like a strain. The trained region is a convex hull in these."""
        return values - self.at_rest


class _Distortion(Invariant):
    def strain(self, values: Floats) -> Floats:
        """sqrt(I - 3)."""
        return np.sqrt(np.maximum(values - self.at_rest, 0))


class StructuralInvariant(Invariant, ABC):
    """A further invariant, which no change of volume alters. F is (n, 3, 3)."""

    @abstractmethod
    def value(self, F: Floats) -> Floats:
        """I, of shape (n,)."""

    @abstractmethod
    def gradient(self, F: Floats) -> Floats:
        """dI/dF, of shape (n, 3, 3)."""

    @abstractmethod
    def hessian(self, F: Floats) -> Floats:
        """d2I/dF_ij dF_kl, of shape (n, 3, 3, 3, 3)."""

    @abstractmethod
    def turned(self, axes: Floats) -> "StructuralInvariant":
        """The same, for an F whose reference axes are the rows of `axes`."""


I1BAR = _Distortion("I1bar", r"\bar{I}_1", "1", 3.0)
I2BAR = _Distortion("I2bar", r"\bar{I}_2", "2", 3.0)
VOLUME = Invariant("J", "J", "J", 1.0)
J_COLUMN = 2  # in every list


@dataclass(frozen=True)
class Invariants:
    """States are arrays of shape (n, len(invariants)), with the columns in the order of this list."""

    structural: tuple[StructuralInvariant, ...] = ()

    @classmethod
    def including(cls, wanted: Iterable[Invariant]) -> "Invariants":
        """In the order of their letters."""
        structural = {one for one in wanted if isinstance(one, StructuralInvariant)}
        if len({one.letter for one in structural}) < len(structural):
            raise InputError("one family of fibres has two directions")
        return cls(tuple(sorted(structural, key=lambda one: one.letter)))

    def __iter__(self) -> Iterator[Invariant]:
        return iter((I1BAR, I2BAR, VOLUME, *self.structural))

    def __len__(self) -> int:
        return J_COLUMN + 1 + len(self.structural)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(one.name for one in self)

    @property
    def at_rest(self) -> Floats:
        """One state."""
        return np.array([[one.at_rest for one in self]])

    @property
    def unit_volume(self) -> Floats:
        """dJ/dI: 1 in the column of J, and 0 elsewhere."""
        return np.eye(len(self))[J_COLUMN]

    def turned(self, axes: Floats | None) -> "Invariants":
        return self if axes is None else Invariants(tuple(one.turned(axes) for one in self.structural))

    def columns(self, some: Iterable[Invariant]) -> list[int]:
        return [list(self).index(one) for one in some]

    def values(self, F: Floats) -> Floats:
        return np.column_stack([kinematics.invariants(F), *(one.value(F) for one in self.structural)])

    def gradients(self, F: Floats) -> Floats:
        """dI_a/dF, of shape (n, len(self), 3, 3)."""
        return np.hstack([kinematics.invariant_gradients(F), *(one.gradient(F)[:, None] for one in self.structural)])

    def weighted_hessians(self, F: Floats, dW: Floats) -> Floats:
        """The sum over a of dW_a d2I_a/dFdF, of shape (n, 3, 3, 3, 3)."""
        total = kinematics.weighted_invariant_hessians(F, dW)
        for column, one in enumerate(self.structural, J_COLUMN + 1):
            total += dW[:, column, None, None, None, None] * one.hessian(F)
        return total

    def strains(self, states: Floats) -> Floats:
        return np.column_stack([one.strain(values) for one, values in zip(self, states.T, strict=True)])


ISOTROPIC = Invariants()
