"""Fits with fibres, against laws that share no code with the package."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.accuracy import fibre_laws as laws
from benchmarks.accuracy import tissue
from benchmarks.accuracy.simulated_tissue import CASES, errors, noisy_study
from ickan_export.common.errors import InputError
from ickan_export.data.measurements import Curve, Fibre, Study
from ickan_export.fem.specimens.built_in import plate_with_hole
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.material import Material
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.fibres import in_plane, unit
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.record import ANGLE_SETTING
from ickan_export.train.assessment.assess import curve_stress
from ickan_export.train.experiments.curve_experiment import curve_experiment
from tests.support import RUBBER_INPUTS, fibre_inputs, linear_formula, public_data, random_F, relative_error, rotations
from tests.train.studies import field, fit

ONE_CUT = laws.biaxial_paths(0.2, count=10)
LEARNED = (Fibre(None),)


def learned(material):
    return [(one["degrees"], one["error"]) for one in material.record.settings[ANGLE_SETTING]]


def pulled(law, axes, incompressible=True, last=1.4):
    stretch, turned = np.linspace(1.02, last, 12), in_axes(law, axes)
    F = loadings.deformation(turned, "uniaxial", stretch, None, incompressible)
    stress = loadings.measured_stress(turned, "uniaxial", F)
    return Curve(str(axes[0]), "uniaxial", stretch, stress, lateral=F[:, 1, 1], axes=axes)


def test_an_orthotropic_tissue_from_six_shears_and_five_paths():
    energy, curves, fibres = CASES["Pig heart, three families"]
    assert errors(fit(noisy_study(energy, curves, fibres, 11)), energy, curves)[0] < 0.03


@pytest.mark.parametrize("incompressible", [True, False])
def test_an_experiment_is_right_to_first_order_where_the_specimen_shears(incompressible):
    inputs, axes = (*input_set("wide", volumetric=not incompressible), *fibre_inputs()), rotations(1, 3)[0]
    constants = np.array([0.5, 0.1, *[2.0] * (len(inputs) - 2)])
    law, neighbour = (linear_formula(inputs, *c) for c in (constants, constants * np.linspace(0.99, 1.01, len(inputs))))
    curve = pulled(neighbour, axes, incompressible)
    experiment = curve_experiment(curve, law, listed=law.invariants, incompressible=incompressible)
    before, after = (np.abs(experiment.residual(one)).reshape(2, -1).max(axis=1) for one in (law, neighbour))
    assert (after < 0.03 * before).all()


def test_oblique_strips_with_their_widths():
    truth = linear_formula((*RUBBER_INPUTS, *fibre_inputs([in_plane(30)], polyconvex=True, onset=1e-3)[:1]), 1, 0.1, 5)
    curves = [pulled(truth, laws.biaxial_paths(1, degrees)[0].axes) for degrees in (0, 45, 90)]
    material = fit(Study("strips", True, tuple(curves), fibres=(Fibre(in_plane(30)),)))
    assert max(one.relative for one in material.record.misfits) < 0.005


def test_an_angle_is_found_from_two_cuts_and_the_members_share_its_doubt():
    curves = [*ONE_CUT[:6], *laws.biaxial_paths(0.2, 45, count=10)[:6]]
    material = fit(noisy_study(laws.gasser(10, 100, 8, 0.1, -62), curves, LEARNED, 0), ensemble=4)
    ((degrees, error),) = learned(material)
    assert abs(degrees + 62) < error < 2
    turns = [np.degrees(np.arccos(np.dot(Material(one).fibres[0], material.fibres[0]))) for one in material.members]
    assert 0 < max(turns) < 2


def test_one_cut_gives_a_mirrored_pair_with_one_edge_and_says_so():
    material = fit(noisy_study(laws.gasser(8, 30, 5, 0.0, 30, -30), ONE_CUT, LEARNED * 2, 0), ensemble=2)
    assert [degrees for degrees, _ in learned(material)] == pytest.approx([30, -30], abs=2)
    assert any("a mirrored pair is assumed" in one for one in material.record.warnings)
    F = random_F(10, spread=0.4)
    for one in (material, *map(Material, material.members)):
        assert one.energy(F @ np.diag([-1, 1, -1])) == pytest.approx(one.energy(F), rel=1e-9)


def test_an_isotropic_sheet_does_not_fix_an_angle():
    material = fit(noisy_study(laws.gasser(8, 0, 1, 0.0, 0), ONE_CUT, LEARNED, 0))
    assert learned(material)[0][1] is None
    assert any("the data do not fix that" in one for one in material.record.warnings)


def test_families_that_no_test_tells_apart_share_their_edges_and_an_idle_one_is_named():
    fibres = (Fibre(in_plane(40)), Fibre(in_plane(-40)), Fibre(unit([0, 0, 1])))
    material = fit(noisy_study(laws.gasser(8, 30, 5, 0.1, 40, -40), ONE_CUT, fibres, 0))
    F = random_F(10, spread=0.2)
    assert material.energy(F @ np.diag([-1, 1, -1])) == pytest.approx(material.energy(F), rel=1e-9)
    assert any("along fibre family 3: no test stretches it" in one for one in material.record.warnings)
    stress = max(np.abs(curve_stress(material, one)).max() for one in ONE_CUT)
    assert material.bulk_modulus > 300 * stress


def test_a_plate_gives_its_angle_and_a_slanted_family_is_refused():
    fibres = fibre_inputs([in_plane(65)], polyconvex=True, onset=1e-3)[:1]
    truth = linear_formula((*input_set("paper"), *fibres), 0.5, 0.0, 1.5, 2.0)
    study = Study("plate", False, fields=(field(truth, plate_with_hole(120), "plane-strain", 0.3, 2),), fibres=LEARNED)
    material, F = fit(study), np.array([[[1.1, 0.05, 0], [0, 1.2, 0], [0, 0, 1]]])
    assert learned(material)[0][0] == pytest.approx(65, abs=0.3)
    assert relative_error(material.piola(F), Material(truth).piola(F)) < 0.02
    with pytest.raises(InputError, match="at a slant"):
        fit(replace(study, fibres=(Fibre(unit([1, 0, 1])),)))


def test_pig_skin_and_a_calendered_rubber():
    public_data("curves")
    for name, least in (("tac_p12ac1", 0.953), ("tac_p12bc2", 0.955)):
        study = tissue.study_of(name)
        assert tissue.pooled_r2(tissue.stresses(fit(study).law, study.curves), study) > least
    assert max(one.relative for one in fit(tissue.study_of("diani")).record.misfits) < 0.03
