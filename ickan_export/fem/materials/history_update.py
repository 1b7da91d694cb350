"""One increment of softening and of the arms, by the solver's own route. `model/history` states the laws.

The state variables are the exported code's, less the flag: Wm if it softens, then 11 22 33 12 13 23 of each Ci - 1.
"""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.fem.materials.remembering import Stepped
from ickan_export.fem.materials.tensors import elasticity, invariants_and_gradients
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.laws.law import Derivatives, Law
from ickan_export.model.mechanics.invariants import J_COLUMN
from ickan_export.model.mechanics.kinematics import cofactor, determinant

_ROWS, _COLUMNS = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
_COMPONENTS = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])
_STILL_LOADING = 1 - 1e-9  # of Wm: rounding must not choose the tangent with which an increment starts


@dataclass(frozen=True, eq=False)
class HistoryUpdate:
    """An `Update`. Each of the `arms` is a relaxation time and a law of I1bar."""

    law: Law
    mullins: Mullins | None
    arms: tuple[tuple[float, Law], ...]

    @property
    def variables(self) -> int:
        return bool(self.mullins) + 6 * len(self.arms)

    def __call__(self, F: Floats, state: Floats, dt: float) -> Stepped:
        invariants, gradients = invariants_and_gradients(F, self.law.invariants)
        state, (softened, relaxed, factor) = state.copy(), np.repeat([[0.0], [0.0], [1.0]], len(F), axis=1)
        with np.errstate(all="ignore"):
            W, dW, d2W = whole = self.law.derivatives(invariants)
            if self.mullins:
                part = whole if self.mullins.whole else self._isochoric(invariants)
                state[:, 0] = np.maximum(state[:, 0], part.W)
                kept, softened, factor, slope = _softening(self.mullins, part.W, state[:, 0])
                W, dW = W - part.W + kept, dW + (factor - 1)[:, None] * part.dW
                d2W = d2W + (factor - 1)[:, None, None] * part.d2W
                d2W += slope[:, None, None] * part.dW[:, :, None] * part.dW[:, None]
            P = np.einsum("na,naij->nij", dW, gradients)
            A = elasticity(F, invariants, gradients, dW, d2W, self.law.invariants)
            for k, (time, law) in enumerate(self.arms):
                first = bool(self.mullins) + 6 * k
                stored, lost = _add_arm(law, F, dt / time, state[:, first : first + 6], P, A)
                W, relaxed = W + stored, relaxed + lost
        return Stepped(P, A, state, W, softened, relaxed, factor)

    def _isochoric(self, invariants: Floats) -> Derivatives:
        W, dW, d2W = self.law.derivatives(np.where(self.law.invariants.unit_volume, 1.0, invariants))
        dW[:, J_COLUMN] = d2W[:, J_COLUMN] = d2W[:, :, J_COLUMN] = 0
        return Derivatives(W, dW, d2W)


def _softening(mullins: Mullins, W: Floats, largest: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The energy that is kept and that which is lost, eta = 1 - erf((Wm - W) / s) / r, and d eta / dW."""
    from scipy.special import erf  # slow to import

    s = mullins.m + mullins.beta * largest
    z = np.array([largest - W, largest]) / s
    bell = np.exp(-z * z) / np.sqrt(np.pi)
    integrals = s / mullins.r * (z * erf(z) + np.expm1(-z * z) / np.sqrt(np.pi))
    slope = np.where(_STILL_LOADING * largest > W, 2 * bell[0] / (mullins.r * s), 0.0)
    return W + integrals[0] - integrals[1], integrals[1], 1 - erf(z[0]) / mullins.r, slope


def _add_arm(law: Law, F: Floats, h: float, state: Floats, P: Floats, A: Floats) -> tuple[Floats, Floats]:
    """Step `state` by h = dt / tau, add to P and A, and give the energy stored and that lost.

    With a = J^(-2/3), G = F^-T, w = h / (1 + h), M = (1 - w) Ci + w Cbar, B = det(M)^(1/3) M^-1, c = w det(M)^(-1/3):

        X = a F B,      b = X F^T,      I = tr b,      T = X - I G / 3,      P = 2 f' T
        dB = -c (B dCbar B - 2/3 B T : dF),      dI/dF = D = 2 T - 2 c (b X - tr(b b) G / 3 - I T / 3)
        dT/dF = 2/3 X x (c T - G) + 2/3 c b X x G - G x D / 3 + a (1 - c b)_ik B_jl - c X # X + I G # G / 3
    """
    J, w = determinant(F)[:, None, None], 1.0 if np.isinf(h) else h / (1 + h)
    a, G = np.cbrt(J) ** -2, cofactor(F) / J
    M = (1 - w) * (np.eye(3) + state[:, _COMPONENTS]) + w * a * (F.mT @ F)
    size = np.cbrt(determinant(M))[:, None, None]
    state[:] = (M / size - np.eye(3))[:, _ROWS, _COLUMNS]
    B, c = cofactor(M) / size**2, w / size
    X = a * F @ B
    b = X @ F.mT
    I, Y = np.einsum("nii->n", b)[:, None, None], b @ X
    T = X - I / 3 * G
    D = 2 * T - 2 * c * (Y - np.einsum("nij,nij->n", b, b)[:, None, None] / 3 * G - I / 3 * T)
    f, df, d2f = law.derivatives(np.column_stack([I.ravel(), np.full(len(F), 3.0), np.ones(len(F))]))
    pull, bend = 2 * df[:, :1, None], 2 * d2f[:, :1, :1]
    P += pull * T
    A += _dyads([2 / 3 * pull * X, 2 / 3 * pull * c * Y, bend * T - pull / 3 * G], [c * T - G, G, D])
    A += _dyads([pull * a * (np.eye(3) - c * b)], [B]).swapaxes(2, 3)
    A += _dyads([-pull * c * X, pull * I / 3 * G], [X, G]).swapaxes(2, 4)
    return f, (0.0 if np.isinf(h) else h) * df[:, 0] * ((b - I / 3 * np.eye(3)) ** 2).sum(axis=(1, 2))


def _dyads(left: list[Floats], right: list[Floats]) -> Floats:
    """The sum of left_ij right_kl."""
    rows, columns = (np.stack(side, axis=1).reshape(-1, len(side), 9) for side in (left, right))
    return (rows.mT @ columns).reshape(-1, 3, 3, 3, 3)
