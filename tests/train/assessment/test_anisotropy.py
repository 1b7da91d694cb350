import re
from dataclasses import replace

import pytest

import ickan_export
from benchmarks.accuracy import fibre_laws as laws
from benchmarks.accuracy.simulated_tissue import HUMAN, noisy_study
from ickan_export.data.measurements import Study
from tests.support import ROOT
from tests.train.studies import curve, fit, yeoh

CASE = ROOT / "tests" / "files" / "cases" / "anisotropy-not-named"
TWO_CUTS = [*laws.biaxial_paths(0.15, count=8)[:4], *laws.biaxial_paths(0.15, 45, count=8)[:4]]


def on_fibres(material):
    return [one for one in material.record.warnings if "[[fibre]]" in one]


def test_the_poor_fit_of_a_strip_that_shears_names_the_direction():
    (warning,) = on_fibres(ickan_export.fit(CASE, depth=1))
    assert "may not be isotropic" in warning
    assert -90 < float(re.search(r"Fibres at about (\S+) degrees", warning)[1]) < -20


@pytest.mark.parametrize(
    ("energy", "curves", "found"),
    [
        (laws.gasser(10, 100, 8, 0.1, -25), TWO_CUTS, "about -25 degrees"),
        (laws.gasser(10, 100, 8, 0.0, 90), laws.biaxial_paths(0.15, count=8), "about 90 degrees"),
        (lambda F: HUMAN(F @ laws.AXES[:, [2, 0, 1]]), laws.six_shears(0.4, count=8), "along x and z"),
    ],
)
def test_curves_that_differ_by_direction_name_it(energy, curves, found):
    material = fit(noisy_study(energy, curves, (), 0))
    assert found in on_fibres(material)[0]
    assert sum("The fit is poor" in one for one in material.record.warnings) == 1


def test_modes_that_disagree_are_not_blamed_on_fibres():
    pulled, planar = curve(yeoh(), "uniaxial", 2), curve(yeoh(), "planar", 2)
    material = fit(Study("rubber", True, (pulled, replace(planar, stress=planar.stress / 2))))
    assert any("The fit is poor" in one for one in material.record.warnings)
    assert not on_fibres(material)


def test_two_tensile_curves_that_disagree_get_a_hint():
    pulled = curve(yeoh(), "uniaxial", 2)
    material = fit(Study("rubber", True, (pulled, replace(pulled, name="across", stress=0.7 * pulled.stress))))
    assert "different directions" in on_fibres(material)[0]
