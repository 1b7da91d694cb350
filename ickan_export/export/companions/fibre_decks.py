"""What the decks of a material with fibres need: a motion that pulls them taut, and the axes of an orientation."""

from itertools import product

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.material import Material
from ickan_export.model.mechanics.free_motion import FreeMotion
from ickan_export.model.mechanics.turned import in_axes

# Its columns are the material's axes. It is far from its transpose, and three times it has whole numbers.
ORIENTATION = np.array([[2, -2, 1], [2, 1, -2], [1, 2, 2]]) / 3


def taut_stretch(material: Material, strain: float, axes: Floats) -> Floats:
    """An upper triangular F with J = 1 that stretches the slackest family most. The material lies in `axes`."""
    steps = np.array([[[a, d, e], [d, b, f], [e, f, -a - b]] for a, b, d, e, f in product((1, 0, -1), repeat=5)])
    steps = steps[steps.any(axis=(1, 2))]
    values, vectors = np.linalg.eigh(steps)
    squares = (1 + strain) ** (2 * values / np.abs(values).max(axis=1, keepdims=True))
    C, a = vectors * squares[:, None] @ vectors.mT, np.array(material.fibres)
    # Rounded, so that every machine breaks a tie in the same way.
    best = np.einsum("fi,nij,fj->nf", a, C, a).min(axis=1).round(9).argmax()
    return np.linalg.cholesky(axes @ C[best] @ axes.T).T


def relaxed(material: Material, F: Floats, free_axes: tuple[int, ...], axes: Floats, *, keep_volume: bool) -> Floats:
    """In tension the two free stretches differ, and oblique fibres shear the cube. Otherwise one stretch is free."""
    if len(free_axes) > 1:
        return FreeMotion.of(material.invariants, free_axes, keep_volume).relaxed(material, F[None])[0]
    if keep_volume:
        return F
    motion = FreeMotion(np.eye(3)[list(free_axes)], np.zeros((0, 3, 3)))
    return motion.relaxed(in_axes(material, axes), F[None])[0]


def in_turning_axes(stress: Floats, F: Floats, axes: Floats) -> Floats:
    """Its components in `axes` that have turned with the R of F = R U."""
    left, _, right = np.linalg.svd(F)
    turned = left @ right @ axes
    return turned.T @ stress @ turned
