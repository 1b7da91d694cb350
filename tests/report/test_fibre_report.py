"""What a person is told of a material with fibres."""

import numpy as np
import pytest

from ickan_export.data.measurements import Curve, Fibre, Study
from ickan_export.model import summary
from ickan_export.model.built_in.holzapfel import Holzapfel
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.material import Material
from ickan_export.model.mechanics import hyperelastic, loadings
from ickan_export.model.mechanics.fibres import FibreStretch, in_plane, with_fibres
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.record import Record
from ickan_export.model.trust import bands
from ickan_export.model.trust.directional_stiffness import planes_of, rose
from ickan_export.model.trust.directions import frame
from ickan_export.model.trust.fibre_tests import directed_tests
from ickan_export.model.trust.limits import trained_limits
from ickan_export.model.trust.region import Region
from ickan_export.report.evidence import Evidence, _states
from ickan_export.report.export_check import ExportCheck
from ickan_export.report.findings.listing import findings_of
from ickan_export.report.pictures import pictures_of
from ickan_export.report.plots import canvas
from ickan_export.train.assessment.assess import assess, simulated_sources
from ickan_export.train.assessment.built_in_rival import compare_with_built_in, holzapfel_of
from tests.support import OBLIQUE, central_difference, linear_formula, random_F, relative_error

FIBRE, ACROSS, ONSET = in_plane(30), in_plane(120), 0.002
ALONG_AXES, ACROSS_AXES = frame(FIBRE, ACROSS), frame(ACROSS, FIBRE)


def reinforced(stiffness=20.0):
    """Neo-Hooke with a shear modulus of 1, and one family."""
    inputs = (input_set("paper")[0], FibreStrain(FibreStretch.of(1, FIBRE), onset=ONSET))
    return linear_formula(inputs, 0.5, stiffness)


def stress_along(stretch):
    x = stretch - 1
    return stretch - stretch**-2 + 20 * x**2 * (2 * x + 3 * ONSET) / (x + ONSET) ** 2


def trained(*paths, **changes):
    law = reinforced()
    F = np.vstack([loadings.nominal_deformation("uniaxial", np.linspace(1, end, 50)) @ axes for axes, end in paths])
    return Material(law, region=Region.around(law.invariants.values(F), law.invariants, incompressible=True), **changes)


def curve_of(law, mode, axes, end, incompressible=True):
    law, stretch = in_axes(law, axes), np.linspace(mode != "simple-shear", end, 9)[1:]
    stress = loadings.measured_stress(law, mode, loadings.deformation(law, mode, stretch, None, incompressible))
    return Curve(f"{mode} to {end}", mode, stretch, stress, axes=axes)


def test_each_standard_test_runs_in_the_direction_that_it_names():
    material, stretch = Material(reinforced()), 1.2
    stress = {test.name: test.stress(material, np.log([stretch]), True)[0] for test in directed_tests(material)}
    shear = stretch - 1 / stretch
    assert stress["uniaxial tension along fibre 1"] == pytest.approx(stress_along(stretch))
    assert stress["uniaxial tension across fibre 1"] == pytest.approx(stretch - stretch**-2)
    assert stress["simple shear along fibre 1"] == pytest.approx(shear)
    assert stress["simple shear that stretches fibre 1"] > 2 * shear


def test_the_limits_are_where_the_data_ended_in_each_direction():
    ends = dict(trained_limits(trained((ALONG_AXES, 1.2), (ACROSS_AXES, 1.5))))
    along, across = (float(ends[f"uniaxial tension {way} fibre 1"].split()[-1]) for way in ("along", "across"))
    assert (along, across) == pytest.approx((1.2, 1.5), abs=0.02)


def test_the_stiffness_by_direction_peaks_at_the_fibre_and_is_marked_where_nothing_was_measured():
    material = trained((ALONG_AXES, 1.2))
    (plane,) = planes_of(material)
    angles, modulus, flag = rose(material, plane, np.array([0.1]))
    assert np.degrees(angles[modulus.argmax()]) == pytest.approx(30)
    assert modulus.max() == pytest.approx(stress_along(1.1) / 0.1)
    assert modulus.min() == pytest.approx((1.1 - 1.1**-2) / 0.1)
    assert flag[modulus.argmax()] < 1 < flag[modulus.argmin()]


def test_the_widest_band_is_along_the_fibre_whose_stiffness_is_open():
    material = trained((ALONG_AXES, 1.2), members=(reinforced(10.0), reinforced(30.0)))
    advice = bands.next_test(material)
    assert "along fibre 1 to a stretch of 1.2:" in advice and "I4bar_1" in advice


def test_a_slack_family_and_an_open_angle_are_said_and_drawn(monkeypatch):
    monkeypatch.setattr(canvas, "picture", lambda figure, kind: b"")  # rendering takes most of the time
    record = Record(settings={"fibre_angles": [{"family": 1, "degrees": 30.0, "error": None}]})
    material = trained((ACROSS_AXES, 1.5), record=record)
    text = summary.as_text(material)
    assert "fibre 1 along 30 degrees from x towards y; the data do not fix this angle; no test stretched it" in text
    assert "1, of the matrix alone" in text and "Measure uniaxial tension along fibre 1" in text
    study = Study("s", True, (curve_of(material, "uniaxial", ACROSS_AXES, 1.5),), fibres=(Fibre(FIBRE),))
    assessment = assess(material, study)
    states = _states(material, assessment)
    assert states["uniaxial data"][-1, 3] == pytest.approx(1 / 1.5)
    evidence = Evidence(material, "m", "", [], [], ExportCheck(""), None, None, states)
    assert ("Fibres", "caution") in [one[:2] for one in findings_of(evidence)]
    titles = {picture.title for section in pictures_of(evidence).values() for picture in section}
    assert titles >= {"Stiffness by direction", "Stretch of the fibres"}


def test_the_rival_is_the_law_of_the_abaqus_manual():
    law, F = Holzapfel(with_fibres(OBLIQUE[:2]), 0.4, 2.0, 1.5, 0.1, 8.0), random_F(20, spread=0.5)

    def energy(F):
        J = np.linalg.det(F)
        Cbar = F.mT @ F * J[:, None, None] ** (-2 / 3)
        I1 = np.trace(Cbar, axis1=1, axis2=2)
        E = np.array([0.1 * (I1 - 3) + 0.7 * (Cbar @ a @ a - 1) for a in OBLIQUE[:2]]).clip(0)
        return 0.4 * (I1 - 3) + ((J**2 - 1) / 2 - np.log(J)) / 0.25 + 2 / 3 * np.expm1(1.5 * E**2).sum(axis=0)

    assert hyperelastic.derivatives_at(law, F).W == pytest.approx(energy(F))
    assert relative_error(hyperelastic.piola(law, F), central_difference(energy, F)) < 1e-6
    assert (
        relative_error(hyperelastic.tangent(law, F), central_difference(lambda F: hyperelastic.piola(law, F), F)) < 1e-6
    )


def test_the_rival_finds_its_own_constants_in_turned_specimens_and_no_card_is_advised():
    truth = Holzapfel(with_fibres([FIBRE]), 0.5, 8.0, 3.0, 0.1)
    tests = (
        ("uniaxial", ALONG_AXES, 1.2),
        ("uniaxial", None, 1.3),
        ("planar", ACROSS_AXES, 1.4),
        ("simple-shear", None, 0.4),
    )
    curves = tuple(curve_of(truth, *one) for one in tests)
    found = holzapfel_of(curves, [FIBRE])
    assert (found.c10, found.k1, found.k2, found.kappa) == pytest.approx((0.5, 8.0, 3.0, 0.1), rel=1e-3)
    material, study = Material(reinforced()), Study("s", True, curves, fibres=(Fibre(FIBRE),))
    comparison = compare_with_built_in(material, simulated_sources(material, study))
    assert [pair.learned for pair in comparison.pairs] == pytest.approx(
        [one.relative for one in assess(material, study).misfits]
    )
    assert max(pair.built_in for pair in comparison.pairs) < 0.01
    assert "HOLZAPFEL" in comparison.lines()[-1] and "--target card" not in " ".join(comparison.lines())
