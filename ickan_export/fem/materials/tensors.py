"""Total Lagrangian algebra in numba: from F to the invariants, and from a law's derivatives to dP/dF.

With H = dJ/dF, a = J^(-2/3), b = F F^T and C = F^T F, and (X # X)_ijkl = X_il X_kj:

    g1 = dI1bar/dF = 2 a F - 2/3 I1bar H / J
    g2 = dI2bar/dF = 2 a^2 (tr C F - b F) - 4/3 I2bar H / J
    dH/dF = (H x H - H # H) / J
"""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.fem.jit import kernel, plain
from ickan_export.fem.materials import fibre_tensors
from ickan_export.model.mechanics.invariants import ISOTROPIC, Invariants


def invariants_and_gradients(F: Floats, listed: Invariants = ISOTROPIC) -> tuple[Floats, Floats]:
    """(I1bar, I2bar, J, ...), of shape (n, m), and (g1, g2, H, ...), of shape (n, m, 3, 3)."""
    invariants, gradients = np.empty((len(F), len(listed))), np.empty((len(F), len(listed), 3, 3))
    _fill_invariants(plain(F), invariants, gradients)
    if listed.structural:
        fibre_tensors.fill_invariants(plain(F), listed, invariants, gradients)
    return invariants, gradients


def elasticity(F: Floats, invariants: Floats, gradients: Floats, dW: Floats, d2W: Floats, listed: Invariants) -> Floats:
    """dP/dF, of shape (n, 3, 3, 3, 3)."""
    I1, I2, J = invariants.T[: len(ISOTROPIC)]
    W1, W2, WJ = dW.T[: len(ISOTROPIC)]
    a = np.cbrt(J) ** -2
    # Whatever part of the invariants' own Hessians is a product of their gradients joins the law's Hessian.
    dyads = np.array(d2W[:, :3, :3], order="C")
    dyads[:, 2, :2] = dyads[:, :2, 2] = d2W[:, 2, :2] - dW[:, :2] * [2 / 3, 4 / 3] / J[:, None]
    dyads[:, 2, 2] += (WJ * J - 4 / 9 * W1 * I1 - 16 / 9 * W2 * I2) / J**2
    crossed = (2 / 3 * W1 * I1 + 4 / 3 * W2 * I2 - WJ * J) / J**2
    if listed.structural:
        shares, powers = dW[:, 3:] * invariants[:, 3:], fibre_tensors.volume_powers(listed)
        dyads[:, 2, 2] -= shares @ powers**2 / J**2
        crossed += shares @ powers / J**2
    A = np.empty((len(F), 3, 3, 3, 3))
    _fill_elasticity(plain(F), gradients, dyads, 2 * a * (W1 + W2 * I1), 2 * a * a * W2, crossed, A)
    if listed.structural:
        fibre_tensors.add_elasticity(plain(F), listed, plain(J), gradients, plain(dW), plain(d2W), A)
    return A


def turns_over(before: Floats, after: Floats) -> bool:
    """Whether det F may pass through zero on the straight way from one set of F to another.

    Two stretches that both change sign leave det F positive, so a long step can end in a body that went through itself.
    On the way det F is a cubic, and its two middle Bernstein coefficients are checked here.
    """
    pairs = (before, after), (after, before)
    return any((np.einsum("nij,nij->n", invariants_and_gradients(F)[1][:, 2], G) <= 0).any() for F, G in pairs)


@kernel
def _fill_invariants(F: Floats, invariants: Floats, g: Floats) -> None:
    for n in range(F.shape[0]):
        I1 = I2 = 0.0
        for i in range(3):
            for j in range(3):
                p, q, r, s = (i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3
                H = F[n, p, r] * F[n, q, s] - F[n, p, s] * F[n, q, r]
                g[n, 2, i, j] = H
                I1 += F[n, i, j] * F[n, i, j]
                I2 += H * H
        J = F[n, 0, 0] * g[n, 2, 0, 0] + F[n, 0, 1] * g[n, 2, 0, 1] + F[n, 0, 2] * g[n, 2, 0, 2]
        a = J ** (-2 / 3)
        invariants[n, 0], invariants[n, 1], invariants[n, 2] = a * I1, a * a * I2, J
        for i in range(3):
            for j in range(3):
                bF = 0.0
                for k in range(3):
                    bF += (F[n, i, 0] * F[n, k, 0] + F[n, i, 1] * F[n, k, 1] + F[n, i, 2] * F[n, k, 2]) * F[n, k, j]
                third = g[n, 2, i, j] / (3 * J)
                g[n, 0, i, j] = 2 * a * (F[n, i, j] - I1 * third)
                g[n, 1, i, j] = 2 * a * a * (I1 * F[n, i, j] - bF - 2 * I2 * third)


@kernel
def _fill_elasticity(F: Floats, g: Floats, dyads: Floats, unit: Floats, w2: Floats, crossed: Floats, A: Floats) -> None:
    """A = dyads_ab g_a x g_b + unit 1 + crossed H # H + w2 (2 F x F - F # F - b_ik delta_jl - delta_ik C_jl)."""
    for n in range(F.shape[0]):
        for i in range(3):
            for j in range(3):
                g1, g2, H = g[n, 0, i, j], g[n, 1, i, j], g[n, 2, i, j]
                by_g1 = dyads[n, 0, 0] * g1 + dyads[n, 0, 1] * g2 + dyads[n, 0, 2] * H
                by_g2 = dyads[n, 1, 0] * g1 + dyads[n, 1, 1] * g2 + dyads[n, 1, 2] * H
                by_H = dyads[n, 2, 0] * g1 + dyads[n, 2, 1] * g2 + dyads[n, 2, 2] * H
                for k in range(3):
                    for l in range(3):
                        A[n, i, j, k, l] = (
                            (by_g1 * g[n, 0, k, l] + by_g2 * g[n, 1, k, l] + by_H * g[n, 2, k, l])
                            + crossed[n] * g[n, 2, i, l] * g[n, 2, k, j]
                            + w2[n] * (2 * F[n, i, j] * F[n, k, l] - F[n, i, l] * F[n, k, j])
                        )
                for k in range(3):
                    b = F[n, i, 0] * F[n, k, 0] + F[n, i, 1] * F[n, k, 1] + F[n, i, 2] * F[n, k, 2]
                    C = F[n, 0, j] * F[n, 0, k] + F[n, 1, j] * F[n, 1, k] + F[n, 2, j] * F[n, 2, k]
                    A[n, i, j, k, j] -= w2[n] * b
                    A[n, i, j, i, k] -= w2[n] * C
                A[n, i, j, i, j] += unit[n]
