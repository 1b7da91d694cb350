"""The host of an Abaqus/Standard UANISOHYPER_INV. Its invariants are I1bar, I2bar, J, and for each pair a <= b

I4(ab) = A_a . Cbar A_b  at place 4 + 2 (a - 1) + b (b - 1),      I5(ab) = A_a . Cbar^2 A_b  at the next.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.mechanics import kinematics
from ickan_export.model.mechanics.fibres import Direction, with_fibres
from ickan_export.model.mechanics.invariants import J_COLUMN, Invariants
from ickan_export.verify.compiling.buffers import guarded, integers, letters, unguarded
from ickan_export.verify.compiling.library import Library

DRIVER = Path(__file__).with_name("uanisohyper.f90")


class UanisohyperOutput(NamedTuple):
    """The derivatives are by the host's `invariants`. `third` is that of the Hessian by J, and `deviatoric` is UA(2).

    `mixed` are the entries of UI1, UI2 and UI3 by an invariant of two different families.
    """

    derivatives: Derivatives
    deviatoric: Floats
    third: Floats
    statev: Floats
    mixed: Floats


@dataclass(frozen=True)
class UanisohyperHost:
    """`fibres` are the LOCAL DIRECTIONS of the deck."""

    library: Library
    name: str
    fibres: tuple[Direction, ...]
    incompressible: bool = False

    @property
    def invariants(self) -> Invariants:
        """They hold what Abaqus's do, but for those of two different families."""
        return with_fibres(self.fibres, areas=True)

    def call(self, F: Floats, states: int = 0) -> UanisohyperOutput:
        A, ainv = np.reshape(self.fibres, (-1, 3)), self._ainv(F)
        count, ninv = ainv.shape
        packed = ninv * (ninv + 1) // 2
        widths = {"UA": 2, "UI1": ninv, "UI2": packed, "UI3": packed, "STATEV": states}
        outputs = {name: guarded(count, width) for name, width in widths.items()}
        sizes = integers(count, len(A), ninv, self.incompressible, states, *(one.shape[1] for one in outputs.values()))
        zeta = np.append((A @ A.T)[np.tril_indices(len(A), -1)], np.nan)
        self.library.call("uanisohyper_host", sizes, letters(self.name), zeta, ainv.copy(), *outputs.values())
        UA, UI1, UI2, UI3, statev = (unguarded(array, name) for name, array in outputs.items())
        second, third = _unpacked(UI2, ninv), _unpacked(UI3, ninv)
        own = [0, 1, 2, *(3 + 2 * a + a * (a + 1) + k for a in range(len(A)) for k in (0, 1))]
        mixed = np.delete(np.dstack([UI1, second, third]), own, axis=1)
        ainv, first, second, third = ainv[:, own], UI1[:, own], second[:, own][..., own], third[:, own][..., own]
        dW, d2W = _by_areas(ainv, first, second)
        third = _by_areas(ainv, second[:, J_COLUMN], third)[1]
        return UanisohyperOutput(Derivatives(UA[:, 0], dW, d2W), UA[:, 1], third, statev, mixed)

    def _ainv(self, F: Floats) -> Floats:
        isotropic = kinematics.invariants(F)
        Fbar = F / np.cbrt(isotropic[:, J_COLUMN, None, None])
        once = Fbar @ np.reshape(self.fibres, (-1, 3)).T
        twice = Fbar.mT @ once
        b, a = np.tril_indices(len(self.fibres))
        pairs = np.stack([(one.mT @ one)[:, a, b] for one in (once, twice)], axis=-1)
        return np.hstack([isotropic, pairs.reshape(len(F), -1)])


def _unpacked(triangle: Floats, size: int) -> Floats:
    """Entry i + j (j - 1)/2 is that of i <= j."""
    matrix, (j, i) = np.zeros((len(triangle), size, size)), np.tril_indices(size)
    matrix[:, i, j] = matrix[:, j, i] = triangle
    return matrix


def _by_areas(ainv: Floats, first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """The chain rule through I5 = A4bar + I1bar I4 - I2bar, which is the theorem of Cayley and Hamilton."""
    jacobian, curvature = np.tile(np.eye(ainv.shape[1]), (len(ainv), 1, 1)), np.zeros_like(second)
    for I4 in range(3, ainv.shape[1], 2):
        I5 = I4 + 1
        jacobian[:, I5, 0], jacobian[:, I5, 1], jacobian[:, I5, I4] = ainv[:, I4], -1, ainv[:, 0]
        curvature[:, 0, I4] = curvature[:, I4, 0] = first[:, I5]
    return (first[:, None] @ jacobian)[:, 0], jacobian.mT @ second @ jacobian + curvature
