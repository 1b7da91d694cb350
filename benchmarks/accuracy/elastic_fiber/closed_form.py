"""CalculiX's ELASTIC_FIBER, and the curves that it gives.

W = C10 (I1bar - 3) + (J - 1)^2 / D1 + sum over the taut families of k1 / (2 k2) (exp(k2 (I4bar - 1)^2) - 1)
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Curve
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.fibres import Direction, unit, with_fibres
from ickan_export.model.mechanics.invariants import Invariants
from ickan_export.model.mechanics.turned import in_axes


@dataclass(frozen=True)
class ElasticFiber:
    """CalculiX takes a fibre's x and y, so its z must be positive."""

    fibres: tuple[Direction, ...] = ((2 / 7, -3 / 7, 6 / 7), (-0.48, 0.36, 0.8))
    c10: float = 0.5
    d1: float = 0.2
    k1: float = 1.5
    k2: float = 0.8

    @property
    def card(self) -> str:
        numbers = [self.c10, self.d1, *(one for x, y, _ in self.fibres for one in (x, y, self.k1, self.k2))]
        lines = (", ".join(f"{one:.15f}" for one in numbers[k : k + 8]) for k in range(0, len(numbers), 8))
        return "\n".join([f"*USER MATERIAL, CONSTANTS={len(numbers)}", *lines])

    @property
    def invariants(self) -> Invariants:
        return with_fibres(self.fibres)

    def derivatives(self, invariants: Floats) -> Derivatives:
        change, strain = invariants[:, 2] - 1, np.maximum(invariants[:, 3:] - 1, 0)
        growth, zero = np.exp(self.k2 * strain**2), np.zeros(len(invariants))
        W = self.c10 * (invariants[:, 0] - 3) + change**2 / self.d1 + self.k1 / (2 * self.k2) * (growth - 1).sum(axis=1)
        dW = np.column_stack([zero + self.c10, zero, 2 * change / self.d1, self.k1 * strain * growth])
        stiffness = self.k1 * (strain > 0) * (1 + 2 * self.k2 * strain**2) * growth
        diagonal = np.column_stack([zero, zero, zero + 2 / self.d1, stiffness])
        return Derivatives(W, dW, diagonal[:, :, None] * np.eye(diagonal.shape[1]))


def curves_of(law: ElasticFiber) -> Iterator[Curve]:
    """Without noise: the six simple shears, tension along each axis and each family, and a change of volume.

    Only the tension along a family stretches it as far as the block does.
    """
    xyz = np.eye(3)
    tests = [("simple-shear", np.linspace(0, 0.7, 21), *pair) for pair in permutations(xyz, 2)]
    tests += [("uniaxial", np.linspace(1, 1.5, 21), xyz[i], xyz[i - 2]) for i in range(3)]
    tests += [("uniaxial", np.linspace(1, 1.5, 21), a, unit(np.cross(a, xyz[2]))) for a in law.fibres]
    tests += [("volumetric", np.linspace(0.85, 1.25, 21), *xyz[:2])]
    for number, (mode, stretch, first, second) in enumerate(tests, 1):
        axes = np.array([first, second, np.cross(first, second)])
        F = loadings.deformation(in_axes(law, axes), mode, stretch, None, False)
        stress = loadings.measured_stress(in_axes(law, axes), mode, F)
        yield Curve(f"{mode} {number}", mode, stretch, stress, axes=axes)
