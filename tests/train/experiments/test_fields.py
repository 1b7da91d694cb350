"""The default recipe on full-field tests of known laws."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.accuracy.bands import YEOH
from ickan_export.common.errors import InputError
from ickan_export.fem.specimens.built_in import block, plate_with_hole, sheet_with_holes, two_ellipses
from ickan_export.fem.specimens.synthetic import plate_experiment
from ickan_export.model import model_file
from ickan_export.model.laws.classical import classical_law
from ickan_export.model.material import Material
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.paper_paths import score
from ickan_export.train.experiments import sources
from tests.support import random_F, rubber
from tests.train.studies import curve, field, fit, stress_error, study_of, with_snapshots, yeoh


@pytest.fixture(scope="module")
def plate():
    return field(yeoh(), plate_with_hole(400), "plane-strain", 0.6, noise=1e-5)


@pytest.fixture(scope="module")
def fitted(plate):
    return fit(study_of(plate))


def test_a_plate_gives_its_law_back(fitted):
    assert stress_error(fitted, yeoh()) < 0.002
    assert fitted.shear_modulus == pytest.approx(0.8, rel=0.005)
    assert fitted.bulk_modulus == pytest.approx(3, rel=0.005)
    assert fitted.guarantee == "polyconvex"
    assert not fitted.record.warnings


def test_the_flag_is_below_one_on_all_training_points(fitted, plate):
    for snapshot in plate.snapshots:
        corners = snapshot.mesh.points[snapshot.mesh.cells]
        moved = corners + snapshot.displacements[snapshot.mesh.cells]
        F = np.tile(np.eye(3), (len(corners), 1, 1))
        F[:, :2, :2] = np.linalg.solve(corners[:, 1:] - corners[:, :1], moved[:, 1:] - moved[:, :1]).mT
        assert fitted.extrapolation(F).max() < 1


def test_the_same_data_give_the_same_file(fitted, plate):
    assert model_file.to_text(fit(study_of(plate))) == model_file.to_text(fitted)


@pytest.mark.parametrize(("length", "stress"), [(1e-3, 1e6), (250.0, 1e-3)])
def test_the_law_does_not_depend_on_the_units(fitted, plate, length, stress):
    mesh = replace(plate.snapshots[0].mesh, points=plate.snapshots[0].mesh.points * length)
    scaled = with_snapshots(
        plate,
        lambda one: {
            "mesh": mesh,
            "displacements": one.displacements * length,
            "reactions": one.reactions * stress * length,
        },
    )
    F = random_F(50)
    np.testing.assert_allclose(fit(study_of(scaled)).piola(F) / stress, fitted.piola(F), rtol=1e-5, atol=1e-6)


def test_raw_noise_and_outliers_do_not_bias_the_law():
    noisy, chance = field(yeoh(), plate_with_hole(900), "plane-strain", 0.6, noise=1e-3), np.random.default_rng(1)

    def spoil(one):
        wild = chance.random(len(one.displacements)) < 0.02
        return {"displacements": one.displacements + wild[:, None] * chance.normal(0, 0.05, one.displacements.shape)}

    material = fit(study_of(with_snapshots(noisy, spoil)))
    assert stress_error(material, yeoh()) < 0.01
    said = " ".join(material.record.decisions)
    assert "noise in the displacements is about 0.001" in said
    assert "outliers" in said


def test_a_steep_rim_is_not_smoothed_away():
    truth = yeoh(bulk_modulus=8.0)
    material = fit(study_of(field(truth, plate_with_hole(900), "plane-strain", 0.6, steps=4, noise=1e-3, seed=3)))
    assert score(material, truth) < 3


def test_a_stiffening_law_keeps_its_initial_moduli_under_noise():
    material = fit(study_of(field(classical_law("isihara"), plate_with_hole(800), "plane-strain", 0.8, 8, 5e-4)))
    assert material.shear_modulus == pytest.approx(3, rel=0.02)
    assert material.bulk_modulus == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize("cell_type", ["tri3", "quad4"])
def test_a_thin_incompressible_sheet(cell_type):
    truth = Material(rubber(0.5))
    sheet = field(truth, sheet_with_holes(500, cell_type), "plane-stress", 45, noise=0.02, thickness=2.5)
    material = fit(study_of(sheet, incompressible=True))
    assert material.incompressible
    assert material.guarantee == "polyconvex in the incompressible limit"
    assert stress_error(material, truth) < 0.01


def test_a_thin_compressible_sheet():
    material = fit(study_of(field(yeoh(), sheet_with_holes(300), "plane-stress", 30, noise=1e-3, thickness=2.0)))
    assert stress_error(material, yeoh()) < 0.01
    assert material.bulk_modulus == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize("cell_type", ["hex8", "tet4"])
def test_a_solid_in_three_dimensions(cell_type):
    material = fit(study_of(field(yeoh(), block(5, cell_type), "3d", 0.8, noise=1e-4)))
    assert stress_error(material, yeoh()) < 0.01


@pytest.mark.parametrize("noise", [0, 3e-4, 2e-3])
def test_a_nearly_incompressible_solid_in_plane_strain(noise):
    truth = yeoh(bulk_modulus=400.0)
    material = fit(study_of(field(truth, two_ellipses(250, "quad4"), "plane-strain", 0.3, noise=noise)))
    assert material.shear_modulus == pytest.approx(0.8, rel=0.02)
    doubted = any("bulk modulus" in warning for warning in material.record.warnings)
    assert material.bulk_modulus == pytest.approx(400, rel=0.2) or (noise and doubted)


def test_a_field_without_forces_needs_a_curve(plate):
    blind = with_snapshots(plate, lambda one: {"reactions": np.zeros(0), "constraints": -np.abs(one.constraints)})
    with pytest.raises(InputError, match="no force or stress was measured"):
        fit(study_of(blind))
    material = fit(study_of(blind, curve(yeoh(), "uniaxial", 2.5, incompressible=False)))
    assert stress_error(material, yeoh()) < 0.01


def test_one_snapshot_is_enough(plate):
    assert stress_error(fit(study_of(replace(plate, snapshots=plate.snapshots[-1:])), depth=None), yeoh()) < 0.01


def test_a_mesh_too_large_to_simulate_is_balanced_and_the_model_says_so(monkeypatch):
    monkeypatch.setitem(sources.MOST_UNKNOWNS, 2, 100)
    material = fit(study_of(field(yeoh(), plate_with_hole(900), "plane-strain", 0.6, noise=5e-4)))
    assert stress_error(material, yeoh()) < 0.03
    assert any("was not simulated" in warning for warning in material.record.warnings)


def test_forces_of_the_wrong_sign_are_refused(plate):
    with pytest.raises(InputError, match="positive in tension"):
        fit(study_of(with_snapshots(plate, lambda one: {"reactions": -one.reactions})))


def test_an_incompressible_solid_in_plane_strain_is_refused(plate):
    with pytest.raises(InputError, match="do not tell its pressure"):
        fit(study_of(plate, incompressible=True))


def test_forces_that_no_elastic_law_gives_are_called_a_poor_fit():
    plate, falling = field(yeoh(), plate_with_hole(100), "plane-strain", 0.3), iter((2.0, 1.0, 0.6))
    material = fit(study_of(with_snapshots(plate, lambda one: {"reactions": one.reactions * next(falling)})))
    assert any("The fit is poor" in warning for warning in material.record.warnings)
    assert material.shear_modulus > 0
    assert material.bulk_modulus > 0


def test_the_learned_law_is_free_of_stress_at_rest(fitted):
    assert fitted.energy(np.eye(3)) == 0
    assert not hyperelastic.piola(fitted, np.eye(3)[None]).any()


def test_a_sheet_taken_for_plane_strain_is_called_a_poor_fit():
    sheet = field(yeoh(bulk_modulus=500.0), sheet_with_holes(300), "plane-stress", 45)
    material = fit(study_of(replace(sheet, kinematics="plane-strain")))
    assert any("`kinematics`" in warning for warning in material.record.warnings)


def test_strains_so_wild_that_their_balance_shows_no_shear_stiffness():
    plate = plate_experiment(YEOH, [0.2, 0.4, 0.6], 400, 1e-3, seed=39)
    assert fit(study_of(plate)).shear_modulus == pytest.approx(0.4, rel=0.02)
