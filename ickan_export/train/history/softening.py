"""The three constants of Mullins softening as the optimiser sees them, and what softening does to the law's rows.

A row is eta(W, Wm) S + V, with S the part of the law's stress that softens. S, V, W and Wm are all linear in the law's
parameters, since Wm is W at the row of the last peak. `model/history/mullins.py` has eta.
"""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.mullins import Mullins
from ickan_export.train.families.family import Penalty
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.history.reading import Reading

_DEEPEST = 0.99  # of 1 / r: a softened material keeps some stiffness


@dataclass(frozen=True)
class Softening:
    """The parameters are u, with 1 / r = 0.99 (1 - exp(-u)), then m over `energy`, the data's largest W, and beta."""

    energy: float
    whole: bool

    @property
    def lower(self) -> Floats:
        return np.array([1e-4, 1e-4, 0.0])

    @property
    def start(self) -> Floats:
        return np.array([0.5, 0.1, 0.2])

    @property
    def penalties(self) -> list[Penalty]:
        """Slight. It settles m against beta where all the peaks are alike."""
        return [Penalty(np.diag([0.2, 1.0, 1.0]))]

    def mullins(self, x: Floats) -> Mullins:
        return Mullins(float(-1 / (_DEEPEST * np.expm1(-x[0]))), float(self.energy * x[1]), float(x[2]), self.whole)

    def rows(
        self, family: OneLayer, x: Floats, own: Floats, reading: Reading, jacobian: Floats
    ) -> tuple[Floats, Floats]:
        """The derivatives of the rows by x and then by `own`, and the rows themselves. `jacobian` is (n, m, size)."""
        states, mullins = reading.experiment.invariants, self.mullins(own)
        firm = family.listed.unit_volume * (not self.whole)
        S, V = (np.einsum("kna,nap->knp", reading.factors * share, jacobian) for share in (1 - firm, firm))
        energies = family.energies(x, np.where(firm, 1.0, states))
        W = energies @ x
        largest = np.maximum.accumulate(np.maximum(W, 0))
        peak = np.maximum.accumulate(np.where(largest <= W, np.arange(len(W)), 0))
        eta, slope = mullins.factor(W, largest), mullins.slope(W, largest)
        z = (largest - W) / (mullins.m + mullins.beta * largest)
        by_law = slope[:, None] * (energies - (1 - mullins.beta * z)[:, None] * energies[peak])
        by_own = np.column_stack([(eta - 1) / np.expm1(own[0]), slope * z * self.energy, slope * z * largest])
        stress = (S @ x)[..., None]
        design = np.concatenate([eta[:, None] * S + V + stress * by_law, stress * by_own], axis=2)
        return design.reshape(-1, design.shape[2]), (eta * stress[..., 0] + V @ x).ravel()
