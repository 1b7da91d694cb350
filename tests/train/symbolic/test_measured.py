"""`--data`, against measurements that come from closed forms."""

from dataclasses import replace

import numpy as np
import pytest

import ickan_export as ie
from ickan_export.model.inputs.kinds.invariant_power import InvariantPower
from ickan_export.model.inputs.kinds.stretch_norm import StretchNorm
from ickan_export.model.laws.classical import classical_law
from ickan_export.model.laws.formula_text import text_terms
from ickan_export.model.material import Material
from ickan_export.model.mechanics.invariants import I1BAR, I2BAR
from ickan_export.model.mechanics.paper_paths import score
from ickan_export.model.record import Units
from ickan_export.model.trust.region import Region
from tests.support import ROOT, linear_formula, material_of, mooney_rivlin, public_data
from tests.train.studies import mooney_stress, write_curves
from tests.verify.materials import learned_isihara


def incompressible_rubber(c10, c01):
    inputs = (InvariantPower(I1BAR), InvariantPower(I2BAR))
    return material_of(linear_formula(inputs, c10, c01))


def study_of_rubber(folder, c10, c01, head=""):
    s = np.linspace(1, 3, 21)
    return write_curves(
        folder, {mode: (s, mooney_stress(mode, s, c10, c01)) for mode in ("uniaxial", "equibiaxial")}, head
    )


def constants_of(material):
    return [term.c for row in material.law.layers[0].terms for term in row[0]]


@pytest.mark.parametrize("unit", [1.0, 1e6])
def test_another_batch_gets_its_own_constants_record_and_region(tmp_path, unit):
    study = study_of_rubber(tmp_path, 0.42 * unit, 0.03 * unit)
    formula = ie.symbolic(incompressible_rubber(0.3 * unit, 0.1 * unit), study)
    np.testing.assert_allclose(constants_of(formula), [0.42 * unit, 0.03 * unit], rtol=1e-3)
    assert formula.record.data == "study.toml"
    assert [misfit.relative < 1e-3 for misfit in formula.record.misfits] == [True, True]
    assert formula.region.high[0] == pytest.approx(2 * 3**2 + 3**-4)
    assert "differs from the network" in formula.record.warnings[0]


def test_a_constant_that_the_data_want_negative_is_dropped(tmp_path):
    formula = ie.symbolic(incompressible_rubber(0.3, 0.1), study_of_rubber(tmp_path, 0.4, -0.002))
    assert [one.label for one in formula.law.inputs] == ["I1bar - 3"]
    assert constants_of(formula) == [pytest.approx(0.39, rel=0.03)]


def test_stability_is_judged_in_the_region_of_the_new_data(tmp_path):
    """(J - 1)^2 fails Drucker's condition below J = 0.5, which only these data reach."""
    network = Material(mooney_rivlin(0.5, 100.0), region=Region.around(np.array([[3.5, 3.5, 1.0], [3.0, 3.0, 0.9]])))
    J, shear = np.linspace(0.95, 0.3, 14), np.linspace(0.1, 1, 10)
    tables = {"volumetric": (J, 100 * (J - 1)), "simple-shear": (shear, shear)}
    assert not ie.symbolic(network).record.warnings
    assert any("Drucker" in warning for warning in ie.symbolic(network, write_curves(tmp_path, tables)).record.warnings)


def test_data_of_another_kind_or_unit_are_refused(tmp_path):
    study = study_of_rubber(tmp_path, 0.4, 0.1, '[units]\nstress = "kPa"\n')
    with pytest.raises(ie.InputError, match="incompressible = false"):
        ie.symbolic(material_of(mooney_rivlin()), study)
    with pytest.raises(ie.InputError, match="in kPa, but the model has it in MPa"):
        ie.symbolic(replace(incompressible_rubber(0.3, 0.1), units=Units("MPa")), study)


def test_a_field_corrects_a_law_that_is_far_off():
    formula = ie.symbolic(material_of(mooney_rivlin(0.9, 2.0)), public_data("nn_euclid") / "NeoHookean")
    np.testing.assert_allclose(constants_of(formula), [0.5, 1.5], rtol=0.03)


def test_treloars_rubber_gets_a_short_formula_that_beats_the_extended_tube_law():
    public_data("curves")
    study = ROOT / "examples" / "studies" / "treloar.toml"
    formula = ie.symbolic(ie.fit(study, depth=1), study)
    assert len(text_terms(formula.law)) <= 4
    points = {"uniaxial": 24, "equibiaxial": 16, "planar": 13}
    assert np.sqrt(sum(points[one.experiment] * one.rmse**2 for one in formula.record.misfits) / 53) < 0.055


def test_the_default_fit_of_isiharas_data_keeps_its_score_as_a_formula():
    public_data("nn_euclid")
    network, truth = learned_isihara(), classical_law("Isihara")
    assert score(ie.symbolic(network), truth) == pytest.approx(score(network, truth), abs=1)


def test_ogdens_terms_are_refitted(tmp_path):
    s = np.linspace(0.7, 1.5, 21)
    thickness = {"uniaxial": s**-0.5, "equibiaxial": s**-2}
    curves = {mode: (s, (0.6 * (s - t) - 0.08 * (s**-8 - t**-8)) / s) for mode, t in thickness.items()}
    start = material_of(linear_formula((StretchNorm(1), StretchNorm(-8, 8.0)), 0.4, 0.02))
    np.testing.assert_allclose(constants_of(ie.symbolic(start, write_curves(tmp_path, curves))), [0.6, 0.01], rtol=1e-3)
