"""The secant modulus in uniaxial tension, nominal stress over strain, as the load turns in a plane."""

from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.trust.directions import bisector_frame, family_frame, is_planar

_STEP = 6  # degrees
_SHARES = (0.25, 0.5, 1.0)  # of the largest strain of a fibre in the data
_USUAL_STRAIN, _LEAST_STRAIN = 0.2, 0.02


class Rose(NamedTuple):
    """`angles` run from axis 1 of the plane towards axis 2, up to pi. The others are (angles, strains)."""

    angles: Floats
    modulus: Floats
    flag: Floats


def planes_of(material: BareMaterial) -> list[Floats]:
    """Frames whose axes 1 and 2 span the planes that matter. One family is alike in all planes that hold it."""
    fibres = material.fibres
    first = np.eye(3) if np.abs(fibres)[:2, 2].max() < 1e-9 else family_frame(fibres, 1)
    if len(fibres) == 1:
        return [first]
    own, between = family_frame(fibres, 1), bisector_frame(fibres)
    if between is None:
        return [own]
    return [first, own[[2, 0, 1]]] if is_planar(fibres) else [first, own[[2, 0, 1]], own[[1, 2, 0]]]


def shown_strains(material: BareMaterial) -> Floats:
    """Rounded down to two digits, so that the largest is still one that the data reached."""
    largest = _USUAL_STRAIN if material.region is None else max(material.region.longest_fibres.max() - 1, _LEAST_STRAIN)
    strains = largest * np.array(_SHARES)
    digit = 10 ** (np.floor(np.log10(strains)) - 1)
    return np.floor(strains / digit + 1e-9) * digit


def rose(material: BareMaterial, plane: Floats, strains: Floats) -> Rose:
    """The peak at a stiff fibre is narrow, so its own angle is among those taken."""
    x, y, _ = plane @ np.transpose(material.fibres)
    angles = np.union1d(np.radians(np.arange(0, 180, _STEP)), np.arctan2(y, x) % np.pi)
    modulus, flag = np.zeros((2, len(angles), len(strains)))
    for row, (cos, sin) in enumerate(zip(np.cos(angles), np.sin(angles), strict=True)):
        axes = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) @ plane
        law = in_axes(material, axes)
        F = loadings.deformation(law, "uniaxial", 1 + strains, None, material.incompressible)
        modulus[row] = loadings.measured_stress(law, "uniaxial", F) / strains
        flag[row] = material.extrapolation(F @ axes) if material.region else 0
    return Rose(angles, modulus, flag)
