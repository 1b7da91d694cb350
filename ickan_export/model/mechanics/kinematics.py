"""The three invariants of an isotropic solid, and their derivatives in F. F is (n, 3, 3).

I1bar = J^(-2/3) tr C,  I2bar = J^(-4/3) ((tr C)^2 - tr C^2) / 2,  J = det F,  C = F^T F.
"""

import numpy as np

from ickan_export.common.arrays import Floats


def cofactor(F: Floats) -> Floats:
    H = np.empty(F.shape, np.result_type(F, float))
    for i, j in np.ndindex(3, 3):
        H[:, i, j] = F[:, i - 2, j - 2] * F[:, i - 1, j - 1] - F[:, i - 2, j - 1] * F[:, i - 1, j - 2]
    return H


def determinant(F: Floats) -> Floats:
    return np.einsum("ni,ni->n", F[:, 0], np.cross(F[:, 1], F[:, 2]))


def invariants(F: Floats) -> Floats:
    """(I1bar, I2bar, J), of shape (n, 3)."""
    I1, I2, J = _principal_invariants(F, cofactor(F))
    scale = np.cbrt(J) ** -2
    return np.stack([I1 * scale, I2 * scale**2, J], axis=1)


def invariant_gradients(F: Floats) -> Floats:
    """d(I1bar, I2bar, J)/dF, of shape (n, 3, 3, 3)."""
    H = cofactor(F)
    I1, I2, J = (value[:, None, None] for value in _principal_invariants(F, H))
    scale = np.cbrt(J) ** -2
    dI2 = 2 * (I1 * F - F @ F.mT @ F)
    return np.stack([scale * (2 * F - 2 * I1 / (3 * J) * H), scale**2 * (dI2 - 4 * I2 / (3 * J) * H), H], axis=1)


def _principal_invariants(F: Floats, H: Floats) -> tuple[Floats, Floats, Floats]:
    return np.einsum("nij,nij->n", F, F), np.einsum("nij,nij->n", H, H), np.einsum("ni,ni->n", F[:, 0], H[:, 0])


def weighted_invariant_hessians(F: Floats, dW: Floats) -> Floats:
    """The sum over the invariants of dW/dI d2I/dFdF."""
    H = cofactor(F)
    I1, I2, J = (value[:, None, None] for value in _principal_invariants(F, H))
    G, eye = H / J, np.eye(3)[None]
    w1, w2 = dW[:, 0, None, None] * np.cbrt(J) ** -2, dW[:, 1, None, None] * np.cbrt(J) ** -4
    pressure = dW[:, 2, None, None] * J
    dI2 = 2 * (I1 * F - F @ F.mT @ F)
    coupling = -4 / 3 * (w1 * F + w2 * dI2)
    return (
        product("ik,jl", 2 * (w1 + w2 * I1) * eye - 2 * w2 * F @ F.mT, eye)
        - product("ik,jl", eye, 2 * w2 * F.mT @ F)
        + product("ij,kl", 4 * w2 * F, F)
        - product("il,kj", 2 * w2 * F, F)
        + product("ij,kl", coupling + (4 / 9 * w1 * I1 + 16 / 9 * w2 * I2 + pressure) * G, G)
        + product("ij,kl", G, coupling)
        + product("il,kj", (2 / 3 * w1 * I1 + 4 / 3 * w2 * I2 - pressure) * G, G)
    )


def product(indices: str, A: Floats, B: Floats) -> Floats:
    left, right = indices.split(",")
    return np.einsum(f"...{left},...{right}->...ijkl", A, B)
