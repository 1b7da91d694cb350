"""The best built-in law beside the learned one, on the measurements."""

import numpy as np
import pytest

from ickan_export.fem.specimens.built_in import plate_with_hole
from ickan_export.model.built_in.comparison import recorded_comparison
from ickan_export.model.material import Material
from ickan_export.report.evidence import gather
from ickan_export.report.export_check import ExportCheck
from ickan_export.report.findings.listing import findings_of
from ickan_export.train.assessment.assess import assess, simulated_sources
from ickan_export.train.assessment.built_in_rival import compare_with_built_in
from tests.support import foam_formula, mooney_rivlin, rubber
from tests.train.studies import curve, field, fit, mooney_stress, study_of, write_curves

MODES = ("uniaxial", "equibiaxial", "planar")


def compared(material, study):
    return compare_with_built_in(material, simulated_sources(material, study))


def test_it_is_fitted_to_the_data_and_not_to_the_learned_law():
    study = study_of(*(curve(rubber(0.5), mode, 2.5) for mode in MODES), incompressible=True)
    wrong = Material(rubber(0.6))
    comparison = compared(wrong, study)
    assert [pair.learned for pair in comparison.pairs] == pytest.approx(
        [one.relative for one in assess(wrong, study).misfits]
    )
    assert max(pair.built_in for pair in comparison.pairs) < 0.02
    assert comparison.as_good


def test_a_foam_that_no_built_in_law_follows_is_worth_a_user_material():
    foam = Material(foam_formula())
    tests = [
        curve(foam, mode, last, False) for mode, last in (("uniaxial", 0.3), ("uniaxial", 1.8), ("volumetric", 0.3))
    ]
    comparison = compared(foam, study_of(*tests, curve(foam, "equibiaxial", 1.6, False)))
    assert max(pair.learned for pair in comparison.pairs) < 1e-6
    assert "The user material fits better" in comparison.lines()[-1]


def test_a_field_is_compared_in_force_and_displacement():
    study = study_of(field(Material(mooney_rivlin()), plate_with_hole(400), "plane-strain", 0.3, steps=2))
    comparison = compared(Material(mooney_rivlin(0.55)), study)
    assert [pair.quantity for pair in comparison.pairs] == ["force", "displacement"]
    assert all(pair.built_in < pair.learned / 5 for pair in comparison.pairs)


def test_a_fit_records_it_for_show_and_the_report(ickan, tmp_path, monkeypatch):
    material = fit(study_of(*(curve(rubber(0.5), mode, 2.5) for mode in MODES), incompressible=True))
    material.save(model := tmp_path / "model.json")
    shown = ickan("show", model).out
    assert "fitted to the same data" in shown
    assert "The built-in card is as good" in shown
    monkeypatch.setattr("ickan_export.report.evidence.check_export", lambda *_: ExportCheck("none"))
    assert gather(model).comparison == recorded_comparison(material)
    stretch = np.linspace(1, 2, 15)
    other = write_curves(tmp_path, {"uniaxial": (stretch, mooney_stress("uniaxial", stretch, 0.5, 0.0))})
    [text] = [one.text for one in findings_of(gather(model, other)) if one.topic == "Built-in law"]
    assert "fitted to the data of this report and the learned law was not" in text
