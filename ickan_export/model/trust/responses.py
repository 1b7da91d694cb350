"""The elastic laws that a material with a history follows at its extremes: in unloading, and under a sudden load."""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.history.stepping import softening_energy
from ickan_export.model.laws.law import Derivatives, Law
from ickan_export.model.mechanics.invariants import Invariants

_FAR = 1e12  # times m: a peak beside which every state is unloaded


def least_factor(mullins: Mullins) -> float:
    """The least eta that any loading can leave."""
    return float(mullins.factor(np.zeros(1), np.array([_FAR * mullins.m]))[0])


@dataclass(frozen=True, eq=False)
class Softened:
    """Relaxed, after a loading to the energy `largest`. With none, eta is the `least_factor`.

    d2W = eta d2W + (d eta / dW) dW x dW. The last term only stiffens, so the least eta is also the least stable.
    """

    law: Law
    mullins: Mullins
    largest: float | None = None

    @property
    def invariants(self) -> Invariants:
        return self.law.invariants

    def derivatives(self, invariants: Floats) -> Derivatives:
        mullins, (W, dW, d2W) = self.mullins, self.law.derivatives(invariants)
        own = softening_energy(self.law, mullins.whole, invariants)
        if self.largest is None:
            eta = np.full_like(own, least_factor(mullins))
            stored, slope = eta * own, 0 * own
        else:
            largest = np.full_like(own, self.largest)
            below = np.minimum(own, largest)
            eta, slope = mullins.factor(below, largest), mullins.slope(below, largest) * (own < largest)
            stored = mullins.stored(below, largest) + own - below
        softens = np.ones(len(self.invariants)) - (not mullins.whole) * self.invariants.unit_volume
        part, curvature = dW * softens, d2W * np.outer(softens, softens)
        d2W = d2W + (eta - 1)[:, None, None] * curvature + slope[:, None, None] * part[:, :, None] * part[:, None]
        return Derivatives(W - own + stored, dW + (eta - 1)[:, None] * part, d2W)


@dataclass(frozen=True, eq=False)
class Instantaneous:
    """A first loading so fast that no arm relaxes."""

    law: Law
    arms: tuple[Arm, ...]

    @property
    def invariants(self) -> Invariants:
        return self.law.invariants

    def derivatives(self, invariants: Floats) -> Derivatives:
        W, dW, d2W = (one.copy() for one in self.law.derivatives(invariants))
        for arm in self.arms:
            energy, slope, curvature = arm.energy(invariants[:, 0])
            W += energy
            dW[:, 0] += slope
            d2W[:, 0, 0] += curvature
        return Derivatives(W, dW, d2W)
