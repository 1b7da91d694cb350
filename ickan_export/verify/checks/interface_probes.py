"""Inputs that try an interface, good and bad, and judging what a routine does with them."""

from collections.abc import Callable

import numpy as np

from ickan_export.common.arrays import Bools, Floats
from ickan_export.verify.comparing.spatial_response import largest, worst_ratio
from ickan_export.verify.compiling.build import ExportFault
from ickan_export.verify.compiling.library import Stopped
from ickan_export.verify.outcome import Check

UNKNOWN_NAME = "NO_MATERIAL_OF_THIS_EXPORT_HAS_SO_LONG_A_NAME"
OBLIQUE_IN_PLANE_STRESS = "plane stress, with fibres oblique to the plane"
SHEARED = np.array([[[1.2, 0.3, 0.0], [-0.1, 0.9, 0.0], [0.0, 0.0, 1.0]]])  # an F that suits every element
INVERTED = np.array([np.diag([-1.0, 1, 1]), np.diag([1.0, 0, 1]), [[1.0, 2, 0], [2, 1, 0], [0, 0, 1]]])
NOT_FINITE = np.array([np.diag([value, 1, 1]) for value in (np.nan, np.inf, -np.inf)] + [1e200 * np.eye(3)])
BAD_F = np.concatenate([INVERTED, NOT_FINITE])


def stops(what: str, call: Callable[[], object]) -> Check:
    name = f"stops with a message: {what}"
    try:
        call()
    except Stopped as stop:
        said = [
            line for line in stop.message.splitlines() if line.strip(" 0123456789") and "STOP" not in line.split()[:3]
        ]
        return Check.condition(name, bool(said), note="" if said else "the routine stopped without a word")
    except ExportFault as fault:
        return Check.condition(name, False, note=str(fault))
    return Check.condition(name, False, note="the routine went on")


def unless(refused: Bools, stress: Floats) -> Floats:
    """NaN at the points that the routine refused."""
    return np.where(refused[:, None, None], np.nan, stress)


def same(first: tuple[Floats, ...], second: tuple[Floats, ...], limit: float) -> bool:
    return all(worst_ratio(a - b, largest(a)) <= limit for a, b in zip(first, second, strict=True))
