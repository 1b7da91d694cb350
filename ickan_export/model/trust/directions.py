"""The directions that matter in a material with fibres. A frame has three orthonormal rows, in the material's axes."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from ickan_export.common.arrays import Floats
from ickan_export.model.mechanics.fibres import Direction

_PARALLEL = 0.02  # the sine of about a degree


def frame(first: ArrayLike, towards: ArrayLike) -> Floats:
    """Axis 1 along `first`, and axis 2 in its plane with `towards`."""
    third = np.cross(np.asarray(first, dtype=float), np.asarray(towards, dtype=float))
    rows = np.array([first, np.cross(third, np.asarray(first, dtype=float)), third])
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def family_frame(fibres: Sequence[Direction], family: int) -> Floats:
    """Axis 1 along this family, from 1. Axis 2 lies towards another one, or else in the x-y plane."""
    own = np.array(fibres[family - 1])
    choices = np.array([*fibres, np.cross([0, 0, 1], own), [1, 0, 0]])
    return frame(own, next(one for one in choices if np.linalg.norm(np.cross(own, one)) > _PARALLEL))


def bisector_frame(fibres: Sequence[Direction]) -> Floats | None:
    """Axis 1 halves the smaller angle between the families 1 and 2. None if they have no plane."""
    if len(fibres) < 2 or np.linalg.norm(np.cross(fibres[0], fibres[1])) <= _PARALLEL:
        return None
    first, second = np.array(fibres[:2])
    return frame(first + np.copysign(1, first @ second) * second, first)


def is_planar(fibres: Sequence[Direction]) -> bool:
    """Whether one plane holds all the families."""
    return all(abs(np.linalg.det(three)) <= _PARALLEL for three in combinations(fibres, 3))


def written(direction: ArrayLike) -> str:
    """Such as "y", "30 degrees from x towards y" or "(0.286, -0.429, 0.857)". Its sign does not matter."""
    vector = np.asarray(direction, dtype=float)
    used = np.flatnonzero(np.abs(vector) > 5e-4)
    if len(used) == 1:
        return "xyz"[used[0]]
    vector = vector * np.sign(vector[used[0]])
    if 2 not in used:
        return f"{np.degrees(np.arctan2(vector[1], vector[0])):.3g} degrees from x towards y"
    return f"({', '.join(f'{one:.3g}' for one in vector.round(3) + 0.0)})"
