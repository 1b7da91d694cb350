"""How a specimen with fibres moves where a test leaves it free: to the least energy.

F stays upper triangular, so axis 1 and the plane of axes 1 and 2 do not turn. The unknowns q are the logarithms of
the free stretches, and the shears that oblique fibres cause and no grip prevents. With g = dW/dq and H = d2W/dq2,
Newton's step is -H^-1 g. An incompressible solid takes its thickness from its volume.
"""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.fibres import directions_of
from ickan_export.model.mechanics.invariants import Invariants

_SQUARE = 1e-12  # a fibre with no more than this along an axis lies across it
_LONGEST_STEP, _CONVERGED = 0.5, 1e-9
_ROUNDING = 1e-11  # of the energy


@dataclass(frozen=True, eq=False)
class FreeMotion:
    """An unknown multiplies each F_jj by exp(q_k stretches[k, j]), or adds q_k shears[k]."""

    stretches: Floats
    shears: Floats

    @classmethod
    def of(cls, invariants: Invariants, free_axes: tuple[int, ...], incompressible: bool) -> "FreeMotion":
        eye, along = np.eye(3), np.abs(np.reshape(directions_of(invariants), (-1, 3))) > _SQUARE
        stretches = [eye[axis] - incompressible * eye[2] for axis in free_axes if not (incompressible and axis == 2)]
        # A free face shears unless it is a mirror plane of every family.
        pairs = [(i, j) for j in free_axes for i in range(j) if (along[:, j] & (along.sum(axis=1) > 1)).any()]
        sheared = [(i, j) for i, j in pairs if (along[:, i] & (along.sum(axis=1) > 1)).any()]
        shears = [np.outer(eye[i], eye[j]) for i, j in sheared]
        return cls(np.reshape(stretches, (-1, 3)), np.reshape(shears, (-1, 3, 3)))

    def __len__(self) -> int:
        return len(self.stretches) + len(self.shears)

    def with_stretch(self, pattern: Floats) -> "FreeMotion":
        """With one more unknown before the others."""
        return FreeMotion(np.vstack([pattern, self.stretches]), self.shears)

    def rates(self, F: Floats) -> Floats:
        """dF/dq, of shape (n, unknowns, 3, 3)."""
        diagonal = F[:, None] * (self.stretches[:, None] * np.eye(3))
        return np.concatenate([diagonal, np.broadcast_to(self.shears, (len(F), *self.shears.shape))], axis=1)

    def slopes(self, law: Law, F: Floats) -> tuple[Floats, Floats]:
        """g (n, unknowns) and H (n, unknowns, unknowns)."""
        rates, P, count = self.rates(F).reshape(len(F), -1, 9), hyperelastic.piola(law, F), len(self.stretches)
        H = rates @ hyperelastic.tangent(law, F).reshape(-1, 9, 9) @ rates.mT
        H[:, :count, :count] += np.einsum("nii,ki,li->nkl", P * F, self.stretches, self.stretches)
        return (rates @ P.reshape(-1, 9, 1))[..., 0], H

    def relaxed(self, law: Law, F: Floats) -> Floats:
        F, moving = F.copy(), np.arange(len(F) if len(self) else 0)
        for _ in range(200):
            if not len(moving):
                return F
            with np.errstate(all="ignore"):
                g, H = self.slopes(law, F[moving])
                if not np.isfinite(H).all():
                    break
                step = _downhill(g, H)
                F[moving] = self._shortened(law, F[moving], step)
            moving = moving[np.abs(step).max(axis=1) > _CONVERGED]
        raise InputError("the law has no stress-free shape at these stretches; it is too far outside its data")

    def moved(self, F: Floats, q: Floats) -> Floats:
        count = len(self.stretches)
        return F * np.exp((q[:, :count] @ self.stretches)[:, None] * np.eye(3)) + np.tensordot(
            q[:, count:], self.shears, 1
        )

    def _shortened(self, law: Law, F: Floats, step: Floats) -> Floats:
        """After the step, halved wherever it would raise the energy. A tiny one is below what the energy can show."""
        W, size = hyperelastic.derivatives_at(law, F).W, np.abs(step).max(axis=1)
        share = np.ones(len(F))
        while True:
            moved = self.moved(F, share[:, None] * step)
            lower = hyperelastic.derivatives_at(law, moved).W <= W + _ROUNDING * np.abs(W)
            if (done := lower | (share * size < np.sqrt(_ROUNDING))).all():
                return moved
            share[~done] /= 2


def _downhill(g: Floats, H: Floats) -> Floats:
    """Newton's step, with the sign turned along any direction in which the energy is concave."""
    stiffness, modes = np.linalg.eigh(H)
    stiffness = np.maximum(
        np.abs(stiffness), 1e-14 * np.abs(stiffness).max(axis=1, keepdims=True) + np.finfo(float).tiny
    )
    step = -(modes @ ((g[:, None] @ modes)[:, 0] / stiffness)[..., None])[..., 0]
    return step * (_LONGEST_STEP / np.maximum(np.abs(step).max(axis=1, keepdims=True), _LONGEST_STEP))
