"""How each deck moves its element."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.export.companions.fibre_decks import ORIENTATION, taut_stretch
from ickan_export.export.companions.shapes import CORNERS, QUADRATIC_BRICK, RING, SQUARE
from ickan_export.model.material import Material

_COS, _SIN = np.cos(np.radians(30)), np.sin(np.radians(30))
_TURN = np.array([[_COS, -_SIN, 0], [_SIN, _COS, 0], [0, 0, 1]])
_STRAINS = tuple(0.5 / 2**halvings for halvings in range(8))
_MOST_STIFFENING = 10.0  # beyond this, a failed run would say more about the solver's step size than about the link
_THERMAL_STRAIN = 1e-3  # so small that it does not matter how a solver measures it


class Loading(NamedTuple):
    """`F` keeps the volume. The solver finds the stretch along `free_axes`."""

    description: str
    nodes: Floats
    F: Floats
    free_axes: tuple[int, ...]
    thermal_strain: float = 0.0
    axes: Floats | None = None  # of an orientation, as columns


def loadings(material: Material) -> dict[str, Loading]:
    """The order gives the elements their numbers, so a new kind goes last."""
    strain = _mild_strain(material, lambda strain: [_tension(strain), _turned_shear(strain)])
    shear, heat = "shear on three planes, turned by 30 degrees", _THERMAL_STRAIN
    found = {
        "tension": Loading(f"uniaxial tension to a stretch of {1 + strain:g}", CORNERS, _tension(strain), (1, 2)),
        "shear": Loading(shear, CORNERS, _turned_shear(strain), (2,)),
        "axisymmetric": Loading("axisymmetric widening and shear", RING, _widened_ring(strain), (1,)),
        "shell": Loading("plane stress, as a shell that is stretched and sheared", SQUARE, _sheet(strain), (2,)),
        "heated": Loading(
            f"compression by {heat:.1%} while heat expands it by as much",
            CORNERS,
            _tension((1 - heat) / (1 + heat) - 1),
            (1, 2),
            heat,
        ),
        "quadratic": Loading(f"{shear}, with 20 nodes", QUADRATIC_BRICK, _turned_shear(strain), (2,)),
    }
    if material.fibres:
        strain = _mild_strain(material, lambda strain: [taut_stretch(material, strain, np.eye(3))])
        plain, oriented = (_TURN @ taut_stretch(material, strain, axes) for axes in (np.eye(3), ORIENTATION))
        taut = "a stretch of its fibres, turned by 30 degrees"
        found["turned"] = Loading(taut, CORNERS, plain, (2,))
        found["oriented"] = Loading(f"{taut}, in tilted axes", CORNERS, oriented, (2,), axes=ORIENTATION)
        if material.history:  # free sides would shear by amounts that no one amplitude describes
            found["tension"] = found["tension"]._replace(description="tension, with its width given", free_axes=(2,))
            found["heated"] = found["heated"]._replace(free_axes=(2,))
    elif material.history.arms:  # Ci has axes too
        found["oriented"] = found["shear"]._replace(description=f"{shear}, in tilted axes", axes=ORIENTATION)
    return found


def _tension(strain: float) -> Floats:
    return np.diag((1 + strain) ** np.array([1, -0.5, -0.5]))


def _turned_shear(strain: float) -> Floats:
    """All six stress components differ, so that a wrong order or frame shows."""
    shear = np.eye(3) + strain * np.array([[0, 1, 0.2], [0, 0, -0.4], [0, 0, 0]])
    return _TURN @ shear


def _widened_ring(strain: float) -> Floats:
    """In r, z and hoop. Only equal radial and hoop stretches are the same at every radius."""
    wider = 1 + strain / 4
    return np.array([[wider, 0, 0], [strain / 2, wider**-2, 0], [0, 0, wider]])


def _sheet(strain: float) -> Floats:
    """Symmetric, so that the axes in which a shell gives its stress do not turn."""
    F = np.eye(3) + strain * np.array([[0.6, 0.2, 0], [0.2, 0, 0], [0, 0, 0]])
    F[2, 2] = 1 / np.linalg.det(F)
    return F


def _mild_strain(material: Material, motions: Callable[[float], list[Floats]]) -> float:
    for strain in _STRAINS:
        if np.abs(material.cauchy(motions(strain))).max() <= _MOST_STIFFENING * material.shear_modulus * strain:
            break
    return strain
