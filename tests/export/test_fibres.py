"""Fibres in the UMAT, against the model's own total Lagrangian route. tests/verify drives the other interfaces."""

import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import polar

from ickan_export.common.errors import InputError
from ickan_export.export.companions.cases import cases
from ickan_export.export.manifest import Entry, Manifest
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.mechanics.fibres import FibreArea, FibreStretch, in_plane
from ickan_export.verify.compiling.build import run_compiler, write_includes
from tests.export.tools import diagonal, export
from tests.support import (
    OBLIQUE,
    RUBBER_INPUTS,
    fibre_inputs,
    fibre_material,
    material_of,
    mooney_rivlin,
    random_F,
    random_network,
    relative_error,
    rotations,
)
from tests.verify.tools import compiler_for

ROWS, COLUMNS = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
_FLAT = (FibreStrain(FibreStretch.of(1, in_plane(25))), FibreStrain(FibreArea.of(2, (0, 0, 1)), 0.1, 0.7))
MATERIALS = {
    "OBLIQUE": fibre_material(random_network(inputs=(*input_set("wide"), *fibre_inputs(OBLIQUE))), "oblique"),
    "FLAT": fibre_material(random_network(hidden=(), inputs=(*input_set("wide"), *_FLAT)), "flat"),
    "PLAIN": material_of(mooney_rivlin(), "plain"),
}


@pytest.fixture(scope="module")
def umat(tmp_path_factory):
    compiler_for("umat")
    folder = tmp_path_factory.mktemp("fibres")
    source = export(list(MATERIALS.values()), "umat", folder)[0]
    write_includes(folder)
    driver = Path(__file__).with_name("fibre_driver.f90")
    run_compiler(["gfortran", "-fcheck=bounds", "-I.", str(driver), str(source), "-o", "driver"], folder)

    def call(name, constants, F, ndi=3, ntens=6):
        lines = [[name, ndi, ntens, len(constants), *constants], *F.reshape(-1, 9).tolist()]
        text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
        done = subprocess.run([folder / "driver"], input=text, capture_output=True, text=True, check=False)
        if done.returncode:
            return done.stdout
        rows = np.loadtxt(done.stdout.splitlines(), ndmin=2)
        return rows[:, 0], rows[:, 1], rows[:, 2 : 2 + ntens], rows[:, 2 + ntens :].reshape(-1, ntens, ntens)

    return call


def jaumann(material, F):
    """(F dP/dF F - d_ik tau_jl + the Jaumann terms) / J, as a full tensor."""
    s, eye = material.cauchy(F), np.eye(3)
    c = np.einsum("njJ,niJkL,nlL->nijkl", F, material.tangent(F), F) / np.linalg.det(F)[:, None, None, None, None]
    spin = sum(
        np.einsum(f"{a},n{b}->nijkl", eye, s) for a, b in (("ik", "jl"), ("jl", "ik"), ("il", "jk"), ("jk", "il"))
    )
    return c - np.einsum("ik,njl->nijkl", eye, s) + spin / 2


@pytest.mark.parametrize(("name", "constants"), [("OBLIQUE", [1]), ("FLAT", [1]), ("PLAIN", [])])
def test_each_material_of_a_source_has_its_own_fibres(umat, name, constants):
    material, F = MATERIALS[name], random_F(40, spread=0.7)
    W, flag, stress, tangent = umat(name, constants, F)
    np.testing.assert_allclose(W, material.energy(F), rtol=1e-11)
    np.testing.assert_allclose(flag, material.extrapolation(F), rtol=1e-11)
    assert relative_error(stress, material.cauchy(F)[:, ROWS, COLUMNS]) < 1e-11
    assert relative_error(tangent, jaumann(material, F)[:, ROWS, COLUMNS][:, :, ROWS, COLUMNS]) < 1e-11


def test_under_an_orientation_the_global_answer_comes_in_the_turning_axes(umat):
    extreme = diagonal([[30, 0.2, 0.2], [8, 8, 0.02], [20, 1, 0.05], [1.001, 1, 1]]) @ rotations(4)
    material, F = MATERIALS["OBLIQUE"], np.vstack([random_F(40, spread=0.7), extreme])
    R = np.array([polar(one)[0] for one in F])
    _, _, stress, tangent = umat("OBLIQUE", [2], R.mT @ F @ R)
    expected = (R.mT @ material.cauchy(F) @ R)[:, ROWS, COLUMNS]
    turned = np.einsum("nijkl,nia,njb,nkc,nld->nabcd", jaumann(material, F), R, R, R, R, optimize=True)
    assert relative_error(stress, expected) < 1e-10
    assert relative_error(tangent, turned[:, ROWS, COLUMNS][:, :, ROWS, COLUMNS]) < 1e-10
    assert relative_error(umat("OBLIQUE", [1], R.mT @ F @ R)[2], expected) > 0.01


def test_the_oriented_deck_expects_what_the_routine_returns(umat):
    manifest = Manifest("umat", (), (Entry("oblique", "OBLIQUE", "umat", 1, ""),))
    (case,) = cases(manifest, [MATERIALS["OBLIQUE"]], ["oriented"])
    turned = polar(case.F)[0] @ case.axes
    assert relative_error(umat("OBLIQUE", [2], turned.T @ case.F @ turned)[2], case.stress[None]) < 1e-9


@pytest.mark.parametrize("constant", [1, 2])
def test_there_is_no_stress_at_rest(umat, constant):
    _, flag, stress, _ = umat("OBLIQUE", [constant], np.eye(3))
    assert not np.any([*flag, *stress[0]])


@pytest.mark.parametrize("constants", [[], [0], [3], [1.5], [1, 1], ["NaN"]])
def test_any_other_constant_stops(umat, constants):
    assert "needs one constant, 1 or 2" in umat("FLAT", constants, np.eye(3))


def test_plane_stress_stops_for_an_oblique_family_alone(umat):
    F = np.array([[[1.3, 0.2, 0], [-0.1, 1.1, 0], [0, 0, 1]]])
    assert "oblique to the plane" in umat("OBLIQUE", [1], F, ndi=2, ntens=3)
    assert umat("FLAT", [1], F, ndi=2, ntens=3)[2].all()


@pytest.mark.parametrize(("target", "other"), [("uhyper", "uanisohyper"), ("ansys", "--target c"), ("card", "umat")])
def test_a_target_that_cannot_carry_fibres_names_one_that_can(tmp_path, target, other):
    with pytest.raises(InputError, match=f"'flat' has fibres.*{other}"):
        export([MATERIALS["PLAIN"], MATERIALS["FLAT"]], target, tmp_path)


def test_families_that_share_an_edge_share_its_table(tmp_path):
    pair = [FibreStrain(FibreStretch.of(n, in_plane(angle))) for n, angle in ((1, 30), (2, -30))]
    law = random_network(hidden=(), inputs=(*RUBBER_INPUTS, *pair))
    (layer,), same = law.layers, [0, 1, 2, 2]
    shared = replace(layer, low=layer.low[same], high=layer.high[same], coefficients=layer.coefficients[same])
    for one, tables in ((law, 4), (replace(law, layers=(shared,)), 3)):
        assert export(fibre_material(one), "c", tmp_path)[0].read_text().count("double tab1_") == tables
