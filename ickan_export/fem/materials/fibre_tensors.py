"""The invariants of fibres in numba. Each is an isotropic invariant of F projected at rest, X = F M:

    I4bar = J^(-2/3) I1(X),  with M = a x a                A4bar = J^(-4/3) I2(X),  with M = 1 - a x a

With I = J^-q f(X), g = dI/dF, and the rest as in `tensors.py`, but b and C those of X:

    g = J^-q df/dF - q I H / J
    dg/dF = J^-q d2f/dFdF - q (g x H + H x g) / J + q I (H # H - q H x H) / J^2
    d2I1/dFdF = 2 delta_ik M_jl          d2I2/dFdF = 2 (2 X x X - X # X - b_ik M_jl + delta_ik (tr C M - C)_jl)
"""

from functools import lru_cache

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.fem.jit import kernel
from ickan_export.model.mechanics.fibres import FibreArea, FibreStretch
from ickan_export.model.mechanics.invariants import Invariants


def volume_powers(listed: Invariants) -> Floats:
    """q, of each structural invariant."""
    return _described(listed)[1]


def fill_invariants(F: Floats, listed: Invariants, invariants: Floats, gradients: Floats) -> None:
    """The structural columns, once those of J are filled."""
    _fill(F, *_described(listed), np.empty((3, 3, 3)), invariants, gradients)


def add_elasticity(F: Floats, listed: Invariants, J: Floats, g: Floats, dW: Floats, d2W: Floats, A: Floats) -> None:
    """All that they add to dP/dF, but for the terms in H alone."""
    _add_dyads(J, volume_powers(listed), g.reshape(*dW.shape, 9), dW, d2W, np.empty(9), A.reshape(-1, 9, 9))
    _add_curvatures(F, J, *_described(listed), dW, np.empty((3, 3, 3)), A)


@lru_cache(maxsize=16)
def _described(listed: Invariants) -> tuple[Floats, Floats]:
    """M and q."""
    projectors, powers = [], []
    for one in listed.structural:
        if not isinstance(one, FibreStretch | FibreArea):
            raise NotImplementedError(f"{one.name} has no route in the reference solver")
        along, is_area = np.outer(one.direction, one.direction), isinstance(one, FibreArea)
        projectors.append(np.eye(3) - along if is_area else along)
        powers.append(4 / 3 if is_area else 2 / 3)
    return np.array(projectors), np.array(powers)


@kernel
def _fill(F: Floats, M: Floats, q: Floats, work: Floats, invariants: Floats, g: Floats) -> None:
    X, b = work[0], work[1]
    for n in range(F.shape[0]):
        J = invariants[n, 2]
        a = J ** (-2 / 3)
        for s in range(len(q)):
            I1 = 0.0
            for i in range(3):
                for j in range(3):
                    X[i, j] = F[n, i, 0] * M[s, 0, j] + F[n, i, 1] * M[s, 1, j] + F[n, i, 2] * M[s, 2, j]
                    I1 += X[i, j] * X[i, j]
            I = a * I1
            if q[s] > 1:
                I2 = 0.0
                for i in range(3):
                    for k in range(3):
                        b[i, k] = X[i, 0] * X[k, 0] + X[i, 1] * X[k, 1] + X[i, 2] * X[k, 2]
                    for k in range(i):
                        I2 += b[i, i] * b[k, k] - b[i, k] * b[i, k]
                I = a * a * I2
            invariants[n, 3 + s], by_H = I, q[s] * I / J
            for i in range(3):
                for j in range(3):
                    half = X[i, j]
                    if q[s] > 1:
                        half = a * (I1 * half - b[i, 0] * X[0, j] - b[i, 1] * X[1, j] - b[i, 2] * X[2, j])
                    g[n, 3 + s, i, j] = 2 * a * half - by_H * g[n, 2, i, j]


@kernel
def _add_dyads(J: Floats, q: Floats, g: Floats, dW: Floats, d2W: Floats, partner: Floats, A: Floats) -> None:
    """g x partner + partner x g. A fibre that is slack, or that no input reads, has no partner and costs nothing."""
    for n in range(A.shape[0]):
        for s in range(3, g.shape[1]):
            is_read = False
            for other in range(s + 1):
                share = d2W[n, s, other]
                if other == s:
                    share /= 2
                elif other == 2:
                    share -= q[s - 3] * dW[n, s] / J[n]
                if share != 0:
                    for i in range(9):
                        partner[i] = (partner[i] if is_read else 0.0) + share * g[n, other, i]
                    is_read = True
            if is_read:
                for i in range(9):
                    own, theirs = g[n, s, i], partner[i]
                    for k in range(9):
                        A[n, i, k] += own * partner[k] + theirs * g[n, s, k]


@kernel
def _add_curvatures(F: Floats, J: Floats, M: Floats, q: Floats, dW: Floats, work: Floats, A: Floats) -> None:
    """dW/dI J^-q d2f/dFdF."""
    X, b, C = work[0], work[1], work[2]
    for n in range(F.shape[0]):
        a = J[n] ** (-2 / 3)
        for s in range(len(q)):
            w = 2 * a * dW[n, 3 + s]
            if w == 0:
                continue
            if q[s] < 1:
                for i in range(3):
                    for j in range(3):
                        for l in range(3):
                            A[n, i, j, i, l] += w * M[s, j, l]
                continue
            for i in range(3):
                for j in range(3):
                    X[i, j] = F[n, i, 0] * M[s, 0, j] + F[n, i, 1] * M[s, 1, j] + F[n, i, 2] * M[s, 2, j]
            for i in range(3):
                for j in range(3):
                    b[i, j] = X[i, 0] * X[j, 0] + X[i, 1] * X[j, 1] + X[i, 2] * X[j, 2]
                    C[i, j] = X[0, i] * X[0, j] + X[1, i] * X[1, j] + X[2, i] * X[2, j]
            w, trace = w * a, C[0, 0] + C[1, 1] + C[2, 2]
            for i in range(3):
                for j in range(3):
                    for l in range(3):
                        A[n, i, j, i, l] += w * (trace * M[s, j, l] - C[j, l])
                        for k in range(3):
                            A[n, i, j, k, l] += w * (2 * X[i, j] * X[k, l] - X[i, l] * X[k, j] - b[i, k] * M[s, j, l])
