"""The invariants of fibres, and how a specimen with fibres moves, against closed forms and finite differences."""

import numpy as np
import pytest

import ickan_export as ie
from ickan_export.fem.materials.constitutive import from_law
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.material import Material
from ickan_export.model.mechanics import hyperelastic, loadings
from ickan_export.model.mechanics.fibres import FibreArea, FibreStretch, in_plane
from ickan_export.model.mechanics.turned import in_axes
from tests.support import (
    OBLIQUE,
    RUBBER_INPUTS,
    central_difference,
    fibre_inputs,
    fibre_material,
    linear_formula,
    random_F,
    random_network,
    relative_error,
    rotations,
)

F = random_F(30)
COUPLED = random_network(inputs=(*input_set("wide"), *fibre_inputs(OBLIQUE, polyconvex=True)))


@pytest.mark.parametrize(("kind", "power"), [(FibreStretch, 1), (FibreArea, -1)])
def test_an_invariant_and_its_derivatives(kind, power):
    one, a = kind.of(2, [2, -3, 6]), np.array([2, -3, 6]) / 7
    Cbar = F.mT @ F / np.linalg.det(F)[:, None, None] ** (2 / 3)
    np.testing.assert_allclose(one.value(F), a @ np.linalg.matrix_power(Cbar, power) @ a, rtol=1e-12)
    assert relative_error(one.gradient(F), central_difference(one.value, F)) < 1e-7
    assert relative_error(one.hessian(F), central_difference(one.gradient, F)) < 1e-7


def test_the_stress_and_tangent_on_both_routes():
    material = Material(COUPLED)
    assert relative_error(material.piola(F), central_difference(material.energy, F)) < 1e-6
    assert relative_error(material.tangent(F), central_difference(material.piola, F)) < 1e-6
    assert not material.piola(np.eye(3)).any()
    _, P, A = from_law(COUPLED)(F)
    assert relative_error(P, material.piola(F)) < 1e-12
    assert relative_error(A, material.tangent(F)) < 1e-12


def test_a_slack_fibre_carries_nothing_and_the_tangent_has_no_jump():
    law = linear_formula(fibre_inputs([(1, 0, 0)])[:1], 1.0)
    along = loadings.nominal_deformation("uniaxial", np.array([0.5, 1 - 1e-7, 1 + 1e-7, 1.2]))
    stiffness = hyperelastic.tangent(law, along)[:, 0, 0, 0, 0]
    assert not hyperelastic.piola(law, along[:2]).any()
    assert 0 < stiffness[2] < 1e-4 * stiffness[3]


def test_the_law_in_other_axes():
    Q = rotations(1)[0]
    assert relative_error(hyperelastic.piola(in_axes(COUPLED, Q), F) @ Q, hyperelastic.piola(COUPLED, F @ Q)) < 1e-12


@pytest.mark.parametrize("incompressible", [True, False])
@pytest.mark.parametrize("directions", [[(0, 1, 0)], [in_plane(30)], [in_plane(40), (0, 0.6, 0.8)], OBLIQUE])
@pytest.mark.parametrize("mode", ["uniaxial", "planar", "equibiaxial"])
def test_the_free_faces_of_a_specimen_carry_nothing(mode, directions, incompressible):
    base = RUBBER_INPUTS if incompressible else input_set("wide")
    fibres = fibre_inputs(directions)
    law = linear_formula((*base, *fibres), *[0.5] * len(base), *[20.0] * len(fibres))
    stretch = np.array([0.6, 0.95, 1, 1.001, 1.3, 2.5])
    found = loadings.deformation(law, mode, stretch, None, incompressible)
    kirchhoff = hyperelastic.piola(law, found) @ found.mT
    kirchhoff -= incompressible * kirchhoff[:, 2:, 2:] * np.eye(3)
    assert np.abs(kirchhoff[:, :, loadings.FREE_AXES[mode]]).max() < 1e-9
    np.testing.assert_allclose(loadings.measured_stress(law, mode, found), kirchhoff[:, 0, 0] / stretch, atol=1e-9)
    np.testing.assert_allclose(found[:, :, 0], np.outer(stretch, [1, 0, 0]))
    assert not incompressible or np.allclose(np.linalg.det(found), 1)


def test_the_model_file_keeps_the_fibres_to_the_bit(tmp_path):
    material = fibre_material(random_network(inputs=(*RUBBER_INPUTS, *fibre_inputs([(1, 2, 3), in_plane(17)]))))
    material.save(tmp_path / "model.json")
    loaded = ie.load(tmp_path / "model.json")
    assert loaded.fibres == material.fibres
    assert np.array_equal(loaded.piola(F), material.piola(F))
    assert np.array_equal(loaded.extrapolation(F), material.extrapolation(F))
