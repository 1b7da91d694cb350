"""Where the load of a standard test peaks and then falls, at a strain that a part may well see."""

from typing import NamedTuple

import numpy as np

from ickan_export.common.errors import InputError
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.mechanics.standard_tests import StandardTest
from ickan_export.model.trust.fibre_tests import directed_tests
from ickan_export.model.trust.limits import drawn_strain

_STEPS = 80
_LEAST_FALL = 0.02  # of the peak: less is a plateau


class LoadPeak(NamedTuple):
    """The load peaks at `strain`, and by the strain `trough` it has lost the share `fall`."""

    test: StandardTest
    strain: float
    trough: float
    fall: float
    trained: bool


def load_peaks(material: BareMaterial) -> list[LoadPeak]:
    """To a stretch of 2 or 0.5, or a volume ratio of 1.25 or 0.8, or as far as the test is drawn. Deepest first."""
    peaks = (_peak(material, test) for test in directed_tests(material))
    return sorted((one for one in peaks if one), key=lambda one: -one.fall)


def _peak(material: BareMaterial, test: StandardTest) -> LoadPeak | None:
    strain = np.linspace(0, max(test.reach(None), drawn_strain(material, test)), _STEPS + 1)[1:]
    while len(strain):
        try:
            load = test.sign * test.stress(material, strain, material.incompressible)
            break
        except InputError:  # no stress-free thickness so far out
            strain = strain[: len(strain) * 7 // 8]
    else:
        return None
    highest = np.fmax.accumulate(load)
    falls = np.nan_to_num(1 - load / np.where(highest > 0, highest, np.nan))
    trough = int(falls.argmax())
    if falls[trough] < _LEAST_FALL:
        return None
    top = strain[[np.nanargmax(load[:trough])]]
    F = test.deformation(material, top, material.incompressible)
    trained = material.region is not None and bool(material.extrapolation(F)[0] <= 1)
    return LoadPeak(test, float(top[0]), float(strain[trough]), float(falls[trough]), trained)
