"""Two measures of stability at given principal stretches. Each is a stiffness, and positive where the law is stable."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import hyperelastic, kinematics

_ROUNDING = 1e-11
_SIGNS = np.array([[1, 1, 1], [-1, 1, 1], [1, -1, 1], [1, 1, -1]])
_ISOCHORIC_PLANE = np.array([[1, -1, 0], [1, 1, -2]]).T / np.sqrt([2, 6])


class Margins(NamedTuple):
    acoustic: Floats
    drucker: Floats


def margins(law: Law, stretches: Floats, incompressible: bool) -> Margins:
    """At `stretches` of shape (n, 3). A margin that rounding could explain is 0, and one that overflows is NaN.

    The acoustic tensor is that of the law with its bulk modulus, as a solver runs it: if that is positive definite,
    so is its part across the constraint J = 1. Drucker's condition leaves out changes of volume if `incompressible`.
    """
    F = stretches[:, :, None] * np.eye(3)
    with np.errstate(all="ignore"):
        A, P = hyperelastic.tangent(law, F), hyperelastic.piola(law, F)
    finite = np.isfinite(A).all(axis=(1, 2, 3, 4))
    A[~finite], P[~finite] = 0, 0
    kirchhoff_tangent = np.einsum("niijj,ni,nj->nij", A, stretches, stretches) + P * F
    basis = _ISOCHORIC_PLANE if incompressible else np.eye(3)
    drucker = np.linalg.eigvalsh(basis.T @ kirchhoff_tangent @ basis)[:, 0]
    both = beyond_rounding(_acoustic(A), A), beyond_rounding(drucker, kirchhoff_tangent)
    return Margins(*np.where(finite, both, np.nan))


def _acoustic(A: Floats) -> Floats:
    """A value of a . Q(N) a for unit vectors that has the sign of the least one, with Q_ik = A_ijkl N_j N_l.

    No direction is missed. With x_i = a_i N_i, the form is at least x . (normal + twist) x + |x| . shear |x| wherever
    the shear stiffnesses are positive, with equality for |a_i| = |N_i|. That leaves one quadratic form on a triangle
    for each pattern of signs (Dacorogna's conditions for an isotropic energy).
    """
    across = 1 - np.eye(3)
    normal, shear, twist = (np.einsum(f"n{indices}->nij", A) for indices in ("iijj", "ijij", "ijji"))
    forms = [(normal + twist * across) * np.outer(signs, signs) + shear * across for signs in _SIGNS]
    return np.min([shear[:, 0, 1], shear[:, 0, 2], shear[:, 1, 2], *map(_least_on_triangle, forms)], axis=0)


def _least_on_triangle(M: Floats) -> Floats:
    """The least x . M x with x >= 0 and sum(x) = 1. It lies at a corner, or is stationary on a side or inside."""
    candidates = [np.broadcast_to(corner, M.shape[:2]) for corner in np.eye(3)]
    for i, j in combinations(range(3), 2):
        candidates.append(np.zeros(M.shape[:2]))
        candidates[-1][:, i], candidates[-1][:, j] = M[:, j, j] - M[:, i, j], M[:, i, i] - M[:, i, j]
    candidates.append(kinematics.cofactor(M).sum(axis=2))
    x = np.abs(candidates) + np.finfo(float).tiny  # a stationary point outside becomes some harmless point inside
    x /= x.sum(axis=2, keepdims=True)
    return np.einsum("cni,nij,cnj->cn", x, M, x).min(axis=0)


def beyond_rounding(margin: Floats, stiffness: Floats) -> Floats:
    size = np.abs(stiffness).max(axis=tuple(range(1, stiffness.ndim)))
    return np.where(np.abs(margin) > _ROUNDING * size, margin, 0.0)
