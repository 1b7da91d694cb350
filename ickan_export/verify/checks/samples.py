"""The deformation gradients at which an export is checked. They are the same in every run."""

from itertools import combinations_with_replacement

import numpy as np
from scipy.spatial.transform import Rotation

from ickan_export.common.arrays import Bools, Floats
from ickan_export.model.mechanics import hyperelastic
from ickan_export.verify.comparing.layouts import PLANE_STRAIN, Layout
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import largest

_WIDEST_ROTATED = 30.0  # a rotated F whose stretches differ by more has lost the digits of its smallest one
_WIDEST_IN_PLANE_STRESS = 8.0
_MOST_IN_TWO_DIMENSIONS = 300


def large_stretches() -> Floats:
    """From 0.5 to 2, with J from 0.15 to 7; some with J = 1, and some with two or three equal stretches."""
    logarithms = np.random.default_rng(0).uniform(-0.7, 0.7, (120, 3))
    logarithms[:30] -= logarithms[:30].mean(axis=1, keepdims=True)
    logarithms[20:40, 1] = logarithms[20:40, 0]
    logarithms[20:30, 2] = -2 * logarithms[20:30, 0]
    logarithms[35:40, 2] = logarithms[35:40, 0]
    return np.exp(logarithms)


def extreme_stretches() -> Floats:
    """Rest, and every choice of 0.1, 1 and 10; then 0.1 and 10 with two equal stretches that keep the volume."""
    exponents = [*combinations_with_replacement((-1, 0, 1), 3), (1, -0.5, -0.5), (-1, 0.5, 0.5)]
    return np.asarray(10.0 ** np.array(exponents))


def small_stretches() -> Floats:
    """Strains from 0.1 down to none."""
    sizes = np.repeat([1e-1, 1e-2, 1e-3, 1e-5, 1e-8, 0], 3)
    return 1 + sizes[:, None] * np.random.default_rng(1).uniform(-1, 1, (len(sizes), 3))


def off_the_knots(stretches: Floats) -> Floats:
    """The large stretches, and those of the pieces moved a little: on a knot a third derivative has two values."""
    return np.concatenate([large_stretches(), stretches**1.001])


def rotations(count: int, layout: Layout, seed: int) -> Floats:
    """Any rotation for a solid; otherwise those in the plane."""
    generator = np.random.default_rng(seed)
    if layout.kinematics == "3d":
        return np.asarray(Rotation.from_quat(generator.normal(size=(count, 4))).as_matrix())
    return np.asarray(Rotation.from_rotvec(generator.uniform(-np.pi, np.pi, (count, 1)) * [0, 0, 1]).as_matrix())


def gradients(reference: Reference, stretches: Floats) -> Floats:
    """Rotated, unsymmetric and completed F, as near to these principal stretches as the kind of element allows."""
    layout = reference.layout
    stretches = np.random.default_rng(2).permuted(stretches, axis=1)
    if layout.kinematics != "3d":
        stretches = stretches[:: -(-len(stretches) // _MOST_IN_TWO_DIMENSIONS)]
    if layout.kinematics == "plane-strain":
        stretches[:, 2] = 1
    F = stretches[:, :, None] * np.eye(3)
    return _served(reference, F, rotations(len(F), layout, 3) @ F @ rotations(len(F), layout, 4))


def directed_gradients(reference: Reference, U: Floats) -> Floats:
    """R U for these stretch tensors in the material's axes, less the components that the kind of element lacks."""
    layout, frame = reference.layout, reference.frame
    if frame is not None:
        U = frame @ U[_is_moderate(U)] @ frame.T
    if layout.kinematics != "3d":
        U = U[:: -(-len(U) // _MOST_IN_TWO_DIMENSIONS)] * PLANE_STRAIN.tensor(np.ones(4))
    if layout.kinematics == "plane-strain":
        U[:, 2, 2] = 1
    return _served(reference, U, rotations(len(U), layout, 3) @ U)


def _served(reference: Reference, U: Floats, rotated: Floats) -> Floats:
    """Each F completed, and rotated if it can bear that. Plane stress leaves some out."""
    F = np.where(_is_moderate(U)[:, None, None], rotated, U)
    if reference.layout.is_plane_stress:
        F = F[np.abs(np.log(np.linalg.eigvalsh(U[:, :2, :2]))).max(axis=1) < np.log(_WIDEST_IN_PLANE_STRESS)]
        F = F[has_one_thickness(reference, F)]
    return reference.completed(F)


def _is_moderate(U: Floats) -> Bools:
    stretches = np.linalg.eigvalsh(U)
    return np.asarray(stretches[:, 2] < _WIDEST_ROTATED * stretches[:, 0])


def within_range(reference: Reference, F: Floats, single: bool) -> Floats:
    """Leave out the points at which the answer itself is near the largest number of the precision."""
    invariants = reference.law.invariants.values(F)
    with np.errstate(all="ignore"):
        _, dW, d2W = reference.law.derivatives(invariants)
        size = (largest(dW) + largest(d2W) * largest(invariants)) * largest(invariants) / invariants[:, 2]
    return F[size < (1e30 if single else 1e150)]


def has_one_thickness(reference: Reference, F: Floats) -> Bools:
    """A law that is polyconvex only at J = 1 can be free of stress at several thicknesses, far from its data.

    One with two-sided inputs and nothing to resist collapse can be free of stress at none.
    """
    is_sure = reference.material.guarantee == "polyconvex" and not reference.material.law.is_two_sided
    if reference.isochoric or is_sure or not len(F):
        return np.ones(len(F), bool)
    volumes = np.geomspace(1e-3, 10, 41)
    trials = np.repeat(F[:, None], len(volumes), axis=1)
    trials[..., 2, 2] = volumes / np.linalg.det(F[:, None, :2, :2])
    stress = hyperelastic.piola(reference.law, trials.reshape(-1, 3, 3))[:, 2, 2]
    return np.asarray(np.diff(stress.reshape(len(trials), -1) > 0).sum(axis=1) == 1)
