"""The standard tests of a material: with fibres, each in the few directions in which it tells something new."""

from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.mechanics.fibres import Direction, unit
from ickan_export.model.mechanics.standard_tests import StandardTest, laboratory_tests, standard_tests
from ickan_export.model.trust.directions import bisector_frame, family_frame, is_planar, written

THROUGH_THE_SHEET = "across the fibres"
_SECOND_FIRST, _THIRD_FIRST = [1, 0, 2], [2, 0, 1]
_LEAST_STRETCH = 1.005  # a few onsets: below it a family has hardly shown its stiffness


def directed_tests(material: BareMaterial, *, laboratory: bool = True) -> list[StandardTest]:
    """Unless `laboratory`, also the compressions in which a real sheet buckles."""
    tests = (laboratory_tests if laboratory else standard_tests)(material.incompressible)
    if not material.fibres:
        return tests
    return [turned for test in tests for turned in _in_directions(test, material.fibres)]


def unstretched_families(material: BareMaterial) -> list[int]:
    """Those, from 1, that the data left slack."""
    if material.region is None:
        return []
    return [n for n, high in enumerate(material.region.longest_fibres, 1) if high < _LEAST_STRETCH]


def _in_directions(test: StandardTest, fibres: tuple[Direction, ...]) -> list[StandardTest]:
    if test.mode == "volumetric":
        return [test]
    along = {f"fibre {n}": family_frame(fibres, n) for n in range(1, len(fibres) + 1)}
    first, between = along["fibre 1"], bisector_frame(fibres)
    sheet = {"along fibre 1": first, "across fibre 1": first[_SECOND_FIRST]}
    if between is not None and abs(np.dot(fibres[0], fibres[1])) > 0.1:
        sheet = {f"along {written(axes[0])}": axes for axes in (between, between[_SECOND_FIRST])}
    elif between is not None:
        sheet = {f"along {name}": along[name] for name in ("fibre 1", "fibre 2")}
    if test.mode == "uniaxial" and test.sign > 0:
        frames = {f"along {name}": axes for name, axes in along.items()} | sheet
        if between is not None and is_planar(fibres):
            frames[THROUGH_THE_SHEET] = first[_THIRD_FIRST]
    elif test.mode == "uniaxial":
        frames = {"along fibre 1": first, f"along {written(first[2])}": first[_THIRD_FIRST]}
    elif test.mode == "equibiaxial":
        frames = {f"in the plane across {written(first[2])}": first if between is None else between}
    elif test.mode == "planar":
        frames = sheet
    else:  # a shear stretches what lies along axis 2, and leaves axis 1 its length
        frames = {f"that stretches {name}": axes[_SECOND_FIRST] for name, axes in along.items()}
        frames["along fibre 1"] = first[[0, 2, 1]]
    return [_turned(test, where, axes) for where, axes in frames.items()]


def _turned(test: StandardTest, where: str, axes: Floats) -> StandardTest:
    rows = (axes[0], axes[1], np.cross(axes[0], axes[1]))
    return replace(test, name=f"{test.name} {where}", where=where, frame=tuple(map(unit, rows)))
