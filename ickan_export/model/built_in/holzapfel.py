"""The law of Gasser, Ogden and Holzapfel (2006) as Abaqus has it, and its fit. All families share their constants.

    W = C10 (I1bar - 3) + ((J^2 - 1) / 2 - ln J) / D + k1 / (2 k2) sum over the families of (exp(k2 E^2) - 1)
    E = max(0, kappa (I1bar - 3) + (1 - 3 kappa) (I4bar - 1))

C10, k1 and 1 / D are linear, so only k2 and kappa are searched for.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import least_squares, nnls

from ickan_export.common.arrays import Floats
from ickan_export.model.built_in.form import HOLZAPFEL
from ickan_export.model.built_in.goal import Goal
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.mechanics.fibres import FibreStretch
from ickan_export.model.mechanics.invariants import J_COLUMN, Invariants

# The unknowns are ln(k2 E^2) at the largest E of the data, and kappa.
_BOUNDS = ((np.log(1e-4), 0.0), (np.log(40.0), 1 / 3))
_STARTS = tuple(product(np.log([0.03, 0.5, 2.0, 6.0]), (0.0, 0.1, 0.2, 0.28, 0.32)))
_LEAST_MATRIX = 1e-4  # of the measured stresses: a solver needs a positive C10
_LEAST_BULK = 0.05  # of the rough bulk modulus


@dataclass(frozen=True)
class Holzapfel:
    """`invariants` give the directions. The `bulk_modulus` is 2 / D, and 0 in an incompressible solid."""

    invariants: Invariants
    c10: float
    k1: float
    k2: float
    kappa: float
    bulk_modulus: float = 0.0

    @property
    def title(self) -> str:
        D = 2 / self.bulk_modulus if self.bulk_modulus else 0.0
        constants = {"C10": self.c10, "D": D, "k1": self.k1, "k2": self.k2, "kappa": round(self.kappa, 5)}
        return f"{HOLZAPFEL} ({', '.join(f'{name} = {value:.5g}' for name, value in constants.items())})"

    def derivatives(self, invariants: Floats) -> Derivatives:
        (count, m), J, half = invariants.shape, invariants[:, J_COLUMN], self.bulk_modulus / 2
        W = self.c10 * (invariants[:, 0] - 3) + half * ((J**2 - 1) / 2 - np.log(J))
        dW, d2W = np.zeros((count, m)), np.zeros((count, m, m))
        dW[:, 0], dW[:, J_COLUMN], d2W[:, J_COLUMN, J_COLUMN] = self.c10, half * (J - 1 / J), half * (1 + J**-2)
        for shares in _shares(self.invariants, self.kappa):
            E = np.maximum((invariants - self.invariants.at_rest) @ shares, 0)
            power = self.k2 * E**2
            W += self.k1 / (2 * self.k2) * np.expm1(power)
            dW += np.outer(self.k1 * E * np.exp(power), shares)
            d2W += (self.k1 * (E > 0) * (1 + 2 * power) * np.exp(power))[:, None, None] * np.outer(shares, shares)
        return Derivatives(W, dW, d2W)


def fit_holzapfel(goal: Goal, invariants: Invariants) -> Holzapfel:
    """The goal's states have the columns of `invariants`."""
    states = goal.states.values

    def column(c10: float, k1: float, k2: float, kappa: float, bulk_modulus: float) -> Floats:
        return goal.predict(Holzapfel(invariants, c10, k1, k2, kappa, bulk_modulus).derivatives(states).dW)

    matrix, volume = column(1, 0, 1, 0, 0), column(0, 0, 1, 0, bool(goal.bulk_modulus))
    least_c10 = _LEAST_MATRIX * np.linalg.norm(goal.wanted) / (np.linalg.norm(matrix) or 1.0)
    least = np.array([least_c10, 0.0, _LEAST_BULK * (goal.bulk_modulus or 0.0)])

    def linear_fit(x: Floats) -> tuple[Holzapfel, Floats]:
        kappa = float(x[1])
        k2 = float(np.exp(x[0]) / ((states - invariants.at_rest) @ _shares(invariants, kappa).T).max(initial=1e-3) ** 2)
        A = np.column_stack([matrix, column(0, 1, k2, kappa, 0), volume])
        lengths = np.linalg.norm(A, axis=0)
        lengths[lengths == 0] = 1
        c10, k1, bulk_modulus = constants = least + nnls(A / lengths, goal.wanted - A @ least)[0] / lengths
        return Holzapfel(invariants, c10, k1, k2, kappa, bulk_modulus), A @ constants - goal.wanted

    def residual(x: Floats) -> Floats:
        return linear_fit(x)[1] / (np.linalg.norm(goal.wanted) or 1.0)

    starts = sorted(np.array(_STARTS), key=lambda x: float(np.linalg.norm(residual(x))))[:2]
    fits = [least_squares(residual, x, bounds=_BOUNDS, x_scale=(1, 0.1), ftol=1e-5, max_nfev=30) for x in starts]
    return linear_fit(min(fits, key=lambda fit: fit.cost).x)[0]


def _shares(invariants: Invariants, kappa: float) -> Floats:
    """dE/dI of each family."""
    eye = np.eye(len(invariants))
    stretches = eye[[isinstance(one, FibreStretch) for one in invariants]]
    return kappa * eye[0] + (1 - 3 * kappa) * stretches
