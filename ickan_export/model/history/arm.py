"""A Maxwell arm: an energy f(I) of the elastic part of the distortion, which relaxes in the time tau.

    I = Cbar : Ci^-1 = tr b,      b = Fbar Ci^-1 Fbar^T,      Kirchhoff stress = 2 f'(I) dev b
    dCi/dt = (Cbar - I Ci / 3) / tau,      so that det Ci = 1

It dissipates f'(I) |dev b|^2 / tau, which is never negative because f does not decrease. A step of dt is that of
Shutov, Landgraf and Ihlemann (2013), backward Euler in closed form:  Ci <- unimodular(Ci + Cbar dt / tau).
"""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.inputs.kinds.invariant_power import InvariantPower
from ickan_export.model.laws.law import initial_moduli
from ickan_export.model.laws.network import Formula, Network
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.mechanics.invariants import I1BAR, ISOTROPIC


@dataclass(frozen=True, eq=False)
class Arm:
    """`time` is tau. f is `law`, a law of I1bar alone, at I in the place of I1bar."""

    time: float
    law: Network | Formula

    def __post_init__(self) -> None:
        if not 0 < self.time < np.inf:
            raise InputError(f"the relaxation time of an arm must be a positive number, not {self.time}")
        if self.law.invariants != ISOTROPIC or any(one.reads != (I1BAR,) for one in self.law.inputs):
            raise InputError("the law of an arm must depend on I1bar alone")

    @classmethod
    def neo_hookean(cls, time: float, shear_modulus: float) -> "Arm":
        return cls(time, Formula((InvariantPower(I1BAR),), (TermLayer((((Term("linear", shear_modulus / 2),),),)),)))

    @property
    def is_neo_hookean(self) -> bool:
        """Only then is the tangent of a step symmetric."""
        return all(one.exponent == 1 for one in self.law.inputs) and not any(
            one.curved.any() for one in self.law.layers
        )

    @property
    def shear_modulus(self) -> float:
        return initial_moduli(self.law)[0]

    def energy(self, I: Floats) -> tuple[Floats, Floats, Floats]:
        """f, f' and f''."""
        W, dW, d2W = self.law.derivatives(arm_states(I))
        return W, dW[:, 0], d2W[:, 0, 0]


def arm_states(I: Floats) -> Floats:
    """Those at which an arm's law is evaluated."""
    return np.column_stack([I, np.broadcast_to(ISOTROPIC.at_rest[:, 1:], (len(I), 2))])


def unimodular(A: Floats) -> Floats:
    return A / np.cbrt(np.linalg.det(A))[..., None, None]


def relaxed(viscous: Floats, Cbar: Floats, steps: Floats) -> Floats:
    """Ci (n, arms, 3, 3) after `steps` (n, arms) = dt / tau, which may be 0 or infinite."""
    with np.errstate(divide="ignore"):
        old, new = 1 / (1 + steps[..., None, None]), 1 / (1 + 1 / steps[..., None, None])
    return unimodular(old * viscous + new * Cbar[:, None])


def elastic_parts(F: Floats, viscous: Floats) -> tuple[Floats, Floats]:
    """I (n, arms) and dI/dF (n, arms, 3, 3) = 2 dev(b) F^-T, with Ci held."""
    pulled = (F * np.cbrt(np.linalg.det(F))[:, None, None] ** -2)[:, None] @ np.linalg.inv(viscous)
    I = np.einsum("nkij,nij->nk", pulled, F)
    return I, 2 * pulled - 2 / 3 * I[..., None, None] * np.linalg.inv(F).mT[:, None]
