"""The rotations that take a material with fibres into itself."""

from itertools import combinations

import numpy as np
from scipy.spatial.transform import Rotation

from ickan_export.common.arrays import Floats
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.fibres import directions_of
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.rounding import rounding
from ickan_export.verify.comparing.spatial_response import largest

_PARALLEL = 1e-6


def symmetries(reference: Reference, F: Floats) -> Floats:
    """The Q, other than the identity, with P(F Q) = P(F) Q at these F, that the kind of element allows.

    Those tried are turns about a fibre, and half turns about an axis, a normal or the bisector of a pair. Which of
    them hold depends on the edges as well as the directions, so the model is asked.
    """
    fibres = np.array(directions_of(reference.law.invariants))
    lines = [*fibres, *np.eye(3), *np.cross(fibres, [0, 0, 1])]
    lines += [line for a, b in combinations(fibres, 2) for line in (np.cross(a, b), a + b, a - b)]
    units = [line / length for line in lines if (length := np.linalg.norm(line)) > _PARALLEL]
    turns = [2 * np.outer(line, line) - np.eye(3) for line in units]
    turns += [Rotation.from_rotvec(angle * fibre).as_matrix() for fibre in fibres for angle in (0.7, 2.0)]
    if reference.layout.kinematics != "3d":
        turns = [Q for Q in turns if not Q[2, :2].any()]
    P, doubt = hyperelastic.piola(reference.law, F), rounding(reference, F).stress * np.linalg.det(F)

    def holds(Q: Floats) -> bool:
        return bool((largest((hyperelastic.piola(reference.law, F @ Q) @ Q.T - P) @ F.mT) <= doubt).all())

    return np.array([Q for Q in turns if holds(Q)])
