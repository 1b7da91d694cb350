"""How far each standard test can go before it leaves the trained region."""

from typing import NamedTuple

import numpy as np

from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.mechanics.standard_tests import StandardTest
from ickan_export.model.trust.fibre_tests import directed_tests

_LEAST_STRAIN, _MOST_STRAIN = 1e-4, 5.0
_BEYOND, _MOST_BEYOND = 1.2, 0.1  # times and plus the strain of the data, so that a curve shows where it goes next


class Limit(NamedTuple):
    test: str
    end: str  # such as "a stretch of 2.5"


def trained_limits(material: BareMaterial) -> list[Limit]:
    if material.region is None:
        return []
    return [Limit(test.name, test.at(last_trained_strain(material, test))) for test in directed_tests(material)]


def drawn_strain(material: BareMaterial, test: StandardTest) -> float:
    """Where a standard curve ends."""
    reach = test.reach(material.region)
    if material.region and material.law.is_two_sided and not test.where:  # a foam is crushed further than a rubber
        reach = max(reach, last_trained_strain(material, test))
    return min(_BEYOND * reach, reach + _MOST_BEYOND)


def last_trained_strain(material: BareMaterial, test: StandardTest) -> float:
    """Where the flag first reaches 1. The search walks outwards, since a law may have no state far from its data."""

    if material.fibres:
        return _by_grids(material, test)

    def inside(strain: float) -> bool:
        return material.extrapolation(test.deformation(material, np.array([strain]), material.incompressible))[0] < 1

    low, high = 0.0, _LEAST_STRAIN
    while high < _MOST_STRAIN and inside(high):
        low, high = high, min(4 * high, high + 0.1)
    while high - low > _LEAST_STRAIN:
        middle = (low + high) / 2
        low, high = (middle, high) if inside(middle) else (low, middle)
    return low


def _by_grids(material: BareMaterial, test: StandardTest) -> float:
    """With fibres, to solve for one state costs nearly as much as for forty."""
    low, span = 0.0, test.reach(material.region)
    while span > _LEAST_STRAIN and low < _MOST_STRAIN:
        strain = low + np.linspace(0, span, 41)
        outside = material.extrapolation(test.deformation(material, strain[1:], material.incompressible)) >= 1
        low, span = (strain[outside.argmax()], span / 40) if outside.any() else (strain[-1], span)
    return float(low)
