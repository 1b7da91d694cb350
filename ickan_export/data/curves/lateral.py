"""The stretch along the free axes of a test, and Poisson's ratio.

The ratio nu is that of logarithmic strains, as in Abaqus's hyperfoam. With l1 and l2 the imposed stretches,

    width = l1^-nu  (uniaxial),      thickness = (l1 l2)^(-nu / (1 - nu))  (planar, equibiaxial, biaxial)
"""

from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Curve
from ickan_export.model.mechanics.loadings import FREE_AXES

_TWO_LATERAL_AXES = ("uniaxial", "simple-shear")


def with_poisson_ratio(curve: Curve, nu: float) -> Curve:
    """The curve with the lateral stretch of this ratio. One that has its own, or no free axis, is returned as it is."""
    if curve.lateral is not None or not FREE_AXES[curve.mode]:
        return curve
    exponent = nu if curve.mode == "uniaxial" else nu / (1 - nu)
    return replace(curve, lateral=imposed_stretch(curve) ** -exponent)


def imposed_stretch(curve: Curve) -> Floats:
    """The product of the stretches along the axes that are not lateral."""
    second = np.ones_like(curve.stretch) if curve.stretch2 is None else curve.stretch2
    if curve.mode == "simple-shear":
        return second
    return curve.stretch * (curve.stretch if curve.mode == "equibiaxial" else second)


def measures_volume(curve: Curve, has_fibres: bool) -> bool:
    """Whether it has a lateral stretch that gives J. With fibres, the width of a strip does not tell its thickness."""
    return curve.lateral is not None and not (has_fibres and curve.mode == "uniaxial")


def volume_ratio(curve: Curve) -> Floats:
    """J, which is taken to be 1 where the lateral stretch is not known."""
    if curve.lateral is None:
        return np.ones_like(curve.stretch)
    return imposed_stretch(curve) * curve.lateral ** (2 if curve.mode in _TWO_LATERAL_AXES else 1)


def poisson_ratio(curve: Curve) -> tuple[float, float] | None:
    """The constant ratio that fits the lateral stretch best, and its standard error. None if the curve shows none."""
    imposed = np.log(imposed_stretch(curve))
    if curve.lateral is None or np.abs(imposed).max() < 1e-3:
        return None
    narrowing = -np.log(curve.lateral)
    slope = float(imposed @ narrowing / (imposed @ imposed))
    error = float(np.sqrt(np.mean((narrowing - slope * imposed) ** 2) / (imposed @ imposed)))
    if curve.mode in _TWO_LATERAL_AXES:
        return slope, error
    slope = max(slope, -0.9)  # far beyond a ratio of -1, and short of the pole
    return slope / (1 + slope), error / (1 + max(slope, 0)) ** 2
