"""A correct export of any legitimate model passes, at the limits that the manual states."""

from dataclasses import replace

import numpy as np
import pytest

import ickan_export as ie
from ickan_export.fem.materials.constitutive import from_law
from ickan_export.model.mechanics import kinematics
from ickan_export.verify.checks.pieces import pieces
from ickan_export.verify.comparing.export_constitutive import export_constitutive
from ickan_export.verify.comparing.layouts import PLANE_STRAIN
from ickan_export.verify.comparing.spatial_response import largest, worst_ratio
from ickan_export.verify.compiling.compiled import CompiledExport
from ickan_export.verify.discovery import cases_of
from ickan_export.verify.targets.vumat.host import DRIVER, Kinematics, VumatHost, VumatState
from tests.export.tools import COMPILED_TARGETS
from tests.support import ROOT, public_data, random_F, random_network
from tests.verify.materials import HARD, in_units, learned_isihara
from tests.verify.tools import full_name

LAYOUTS = ("3D", "plane strain", "axisymmetric", "plane stress")
PRECISIONS = ("", ", in single precision")
EXPECTED_ROWS = {
    "umat": [
        *(f"{layout}: tangent" for layout in LAYOUTS),
        "an axisymmetric shell is plane stress without shear",
        "stops with a message: a step without NLGEOM",
    ],
    "vumat": [
        *(f"{layout}: stress{precision}" for layout in LAYOUTS for precision in PRECISIONS),
        *(f"explicit run: {what}{precision}" for what in ("reactions", "energy balance") for precision in PRECISIONS),
        "stops with a message: a 2D element with the constant for 3D",
        "stops with a message: an unknown name",
    ],
    "c": ["point: extrapolation flag", "batch in Piola form: tangent", "batch: status codes, and zeros for a bad F"],
    "uhyper": ["incompressible: tangent", "third derivatives against finite differences"],
    "uanisohyper": ["incompressible: tangent", "third derivatives against finite differences"],
    "calculix": ["linked in: tangent", "shared library: tangent", "stops with a message: an unknown name"],
    "ansys": ["compressible: tangent", "stops with a message: an unknown number"],
    "lsdyna": ["solid: tangent", "solid: extrapolation flag, in single precision"],
}


@pytest.fixture(scope="module")
def vumat_library(pristine):
    return CompiledExport(pristine("vumat")).library(DRIVER, flags=["-O0"])


def passed(verification, material):
    assert verification, str(verification)
    return {full_name(one) for one in verification.checks if one.verdict == "passed" and one.material == material}


@pytest.mark.parametrize("target", COMPILED_TARGETS)
def test_a_network_and_a_formula_in_one_file(target, pristine):
    verification = ie.verify(pristine(target, both=True), solvers=False)
    for material in ("Seal 7", "hose"):
        assert passed(verification, material) >= set(EXPECTED_ROWS[target])
        assert ("twisted block: difference in Newton iterations" in passed(verification, material)) == (
            target != "vumat"
        )


@pytest.mark.parametrize(
    ("target", "hybrid", "name", "row"),
    [
        ("umat", "total", "barrier", "axisymmetric: derivative of K_hat, with J_hat apart from J"),
        ("umat", "incompressible", "rubber", "plane stress: tangent against finite differences"),
        ("ansys", "incompressible", "rubber", "sets incomp to true"),
    ],
)
def test_hybrid_formulations(target, hybrid, name, row, tmp_path, unoptimised):
    ie.export(HARD[name](), target, tmp_path, hybrid=hybrid, warn=print)
    assert row in passed(ie.verify(tmp_path, solvers=False), "sample")


def test_an_explicit_run_of_nearly_incompressible_rubber(tmp_path, unoptimised):
    rubber = HARD["rubber"]()
    ie.export(rubber, "vumat", tmp_path, bulk_modulus=100 * rubber.shear_modulus, warn=print)
    assert "explicit run: reactions, in single precision" in passed(ie.verify(tmp_path, solvers=False), "sample")


@pytest.mark.parametrize(("ndir", "constant", "thin"), [(3, 1, True), (2, None, True), (3, 0, False), (3, 2, False)])
def test_what_makes_a_vumat_solve_for_the_thickness(ndir, constant, thin, vumat_library):
    host = VumatHost(vumat_library, "SAMPLE", PLANE_STRAIN, constant=constant, ndir=ndir)
    old, new = Kinematics.at_rest(1), Kinematics.of(np.diag([1.3, 1.2, 1.0])[None])
    state, strain = host.call(old, new, new.U - old.U, np.ones(1), VumatState.at_rest(1))
    assert (state.stress[0, 2, 2] == 0) == (strain[0, 2, 2] != 0) == thin


def test_hard_models_pass(tmp_path, unoptimised):
    names = ["deep rubber in Pa", "gel in GPa", "cubic with linear tails", "stiff tails", "tiny range", "large offset"]
    names += ["exponential rubber", "neo-hooke without a region", "sparse"]
    ie.export([HARD[name]() for name in names], "umat", tmp_path, name=names, warn=print)
    verification = ie.verify(tmp_path, solvers=False)
    for name in names:
        assert "twisted block: reactions" in passed(verification, name)


@pytest.mark.parametrize("study", ["Isihara", "treloar"])
def test_a_fitted_model_passes_in_any_units_and_as_a_formula(study, tmp_path, unoptimised):
    if study == "treloar":
        public_data("curves/treloar_1944")
    fitted = learned_isihara() if study == "Isihara" else ie.fit(ROOT / "examples/studies/treloar.toml", depth=1)
    materials = {"MPa": fitted, "Pa": replace(fitted, law=in_units(fitted.law, 1e6)), "formula": ie.symbolic(fitted)}
    ie.export(list(materials.values()), "umat", tmp_path, name=list(materials), warn=print)
    verification = ie.verify(tmp_path, solvers=False)
    for name in materials:
        assert {"plane stress: extrapolation flag", "twisted block: reactions"} <= passed(verification, name)


@pytest.mark.parametrize("target", ["umat", "c"])
def test_the_limits_hold_at_large_strain_with_no_allowance_for_rounding(target, pristine):
    F = random_F(500, seed=11)
    for subject in CompiledExport(pristine(target, both=True)).subjects:
        case = cases_of(subject)[0]
        answer, stress = case.respond(F), subject.material.cauchy(F)
        tangent = case.reference.respond(F).tangent
        assert worst_ratio(answer.stress - stress, largest(stress)) < 1e-12
        assert worst_ratio(answer.tangent - tangent, largest(tangent)) < 1e-12
        assert answer.flag == pytest.approx(subject.material.extrapolation(F), rel=1e-10)


def test_the_samples_reach_every_piece_and_sit_on_the_knots():
    law = random_network(hidden=(3, 2), intervals=9)
    reach = pieces(law)
    assert reach.reached == reach.total >= 8 * 10
    F = reach.stretches[:, :, None] * np.eye(3)
    for layer, nodes in zip(law.layers, law.activations(kinematics.invariants(F)), strict=False):
        places = (nodes - layer.low) / layer.spacing
        assert np.abs(places[:, :, None] - np.arange(1, 10)).min(axis=0).max() < 1e-12


@pytest.mark.parametrize("target", ["umat", "calculix"])
def test_an_export_serves_the_reference_solver(target, pristine, unoptimised):
    material, constitutive = export_constitutive(pristine(target, both=True), "HOSE")
    F = random_F(20)
    assert material.name == "hose"
    for found, expected in zip(constitutive(F), from_law(material)(F), strict=True):
        assert worst_ratio(found - expected, largest(expected)) < 1e-11
    assert np.isnan(constitutive(-F[:1])[1]).all()


@pytest.mark.parametrize(
    ("target", "name", "message"),
    [("c", None, "Choose one of: SEAL_7, HOSE"), ("c", "hoze", "Did you mean 'HOSE'"), ("vumat", "hose", "no tangent")],
)
def test_the_reference_solver_is_told_why_it_cannot_have_an_export(target, name, message, pristine):
    with pytest.raises(ie.InputError, match=message):
        export_constitutive(pristine(target, both=True), name)
