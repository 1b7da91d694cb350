"""The two measures of stability for a law with fibres, at any F. With A = dP/dF and tau the Kirchhoff stress:

    acoustic:  the least eigenvalue of Q_ik = A_ijkl N_j N_l, over all unit normals N
    Drucker:   the least of d2/dt2 W(exp(t D) F) = (D F) : A : (D F) + tau : D D, over symmetric D of unit size

The second is the Jaumann rate of tau times D. For an isotropic law it has the sign of the form in principal strains.
"""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.fibres import directions_of
from ickan_export.model.trust.stability_margins import Margins, beyond_rounding

_NORMALS, _ON_A_CIRCLE, _ROUNDS = 80, 24, 12
_EYE = np.eye(3)
_SHEARS = [(np.outer(_EYE[i], _EYE[j]) + np.outer(_EYE[j], _EYE[i])) / 2**0.5 for i, j in ((0, 1), (0, 2), (1, 2))]
_RATES = np.array([*_SHEARS, np.diag([1, -1, 0]) / 2**0.5, np.diag([1, 1, -2]) / 6**0.5, _EYE / 3**0.5])


def directional_margins(law: Law, F: Floats, incompressible: bool) -> Margins:
    """As `margins`, but the normals are searched, and so a very narrow range of unstable ones can be missed."""
    with np.errstate(all="ignore"):
        A, P = hyperelastic.tangent(law, F), hyperelastic.piola(law, F)
    finite = np.isfinite(A).all(axis=(1, 2, 3, 4))
    A[~finite], P[~finite] = 0, 0
    D = _RATES[: 5 if incompressible else 6]
    moves = (D @ F[:, None]).reshape(len(F), -1, 9)
    form = moves @ A.reshape(-1, 9, 9) @ moves.mT + np.einsum("nij,abij->nab", P @ F.mT, D[:, None] @ D)
    acoustic = _acoustic(A, F, np.reshape(directions_of(law.invariants), (-1, 3)))
    both = beyond_rounding(acoustic, A), beyond_rounding(np.linalg.eigvalsh(form)[:, 0], form)
    return Margins(*np.where(finite, both, np.nan))


def _acoustic(A: Floats, F: Floats, fibres: Floats) -> Floats:
    """Each set of normals gives a start. A stiff fibre leaves a narrow valley on the circle across it."""
    size = np.abs(A).max(axis=(1, 2, 3, 4)) + np.finfo(float).tiny
    pairs = A.transpose(0, 2, 4, 1, 3).reshape(-1, 9, 9) / size[:, None, None]
    even, turns = _hemisphere(_NORMALS), np.linspace(0, np.pi, _ON_A_CIRCLE, endpoint=False)
    sets = [even[None], even @ F]  # evenly spread at rest, and in the deformed solid
    sets += [np.vstack([one, _ring(one[None], turns)[0]])[None] for one in fibres]
    found = np.stack([_refined(pairs, _best(pairs, np.broadcast_to(N, (len(F), *N.shape[1:])))) for N in sets], axis=1)
    return size * np.linalg.eigvalsh(_tensors(pairs, found))[..., 0].min(axis=1)


def _refined(pairs: Floats, N: Floats) -> Floats:
    """A pattern search on the sphere, in ever smaller rings."""
    for step in range(_ROUNDS):
        ring = 0.25 * 0.65**step * _ring(N, step + np.arange(5) * 2 * np.pi / 5)
        N = _best(pairs, np.concatenate([N[:, None], N[:, None] + ring], axis=1))
    return N


def _best(pairs: Floats, N: Floats) -> Floats:
    N = N / np.linalg.norm(N, axis=-1, keepdims=True)
    return N[np.arange(len(N)), _least_eigenvalue(_tensors(pairs, N)).argmin(axis=1)]


def _tensors(pairs: Floats, N: Floats) -> Floats:
    """Q, of shape (states, normals, 3, 3)."""
    return ((N[..., :, None] * N[..., None, :]).reshape(len(N), -1, 9) @ pairs).reshape(len(N), -1, 3, 3)


def _least_eigenvalue(Q: Floats) -> Floats:
    """By the cosine formula, which is many times faster than LAPACK and keeps at least half the digits."""
    mean = (Q[..., 0, 0] + Q[..., 1, 1] + Q[..., 2, 2]) / 3
    a, b, c = (Q[..., i, i] - mean for i in range(3))
    d, e, f = Q[..., 1, 2], Q[..., 0, 2], Q[..., 0, 1]
    radius = np.sqrt((a * a + b * b + c * c) / 6 + (d * d + e * e + f * f) / 3) + 1e-90
    determinant = a * b * c + 2 * d * e * f - a * d * d - b * e * e - c * f * f
    return mean + 2 * radius * np.cos((np.arccos(np.clip(determinant / (2 * radius**3), -1, 1)) + 2 * np.pi) / 3)


def _ring(N: Floats, turns: Floats) -> Floats:
    """Unit vectors across each N, of shape (len(N), len(turns), 3)."""
    first = np.cross(N, _EYE[np.abs(N).argmin(axis=1)])
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    return np.cos(turns)[:, None] * first[:, None] + np.sin(turns)[:, None] * np.cross(N, first)[:, None]


def _hemisphere(count: int) -> Floats:
    """Fibonacci's spiral."""
    z, turn = (np.arange(count) + 0.5) / count, np.pi * (3 - 5**0.5) * np.arange(count)
    return np.column_stack([np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z])
