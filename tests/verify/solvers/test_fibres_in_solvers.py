"""Fibres in CalculiX, fedoo and MTest."""

import re

import numpy as np
import pytest

from benchmarks.accuracy.elastic_fiber import reaction_errors
from benchmarks.accuracy.elastic_fiber.closed_form import ElasticFiber
from ickan_export.export.companions.cases import cases
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.material import Material
from ickan_export.verify.comparing.layouts import SOLID
from ickan_export.verify.comparing.spatial_response import polar_rotation
from ickan_export.verify.compiling.build import build_library
from ickan_export.verify.run import real_solver_checks
from ickan_export.verify.solvers import calculix
from ickan_export.verify.solvers.printouts import read_printout
from ickan_export.verify.solvers.process import run_solver
from tests.verify.fibre_materials import with_fibres
from tests.verify.solvers.support import exported, ran


@pytest.fixture(scope="module")
def umat(ccx, tmp_path_factory):
    folder = tmp_path_factory.mktemp("umat")
    manifest = exported(with_fibres("oblique"), "umat", folder)
    build_library([folder / manifest.sources[0], calculix.UMAT_ADAPTER], folder / calculix.LIBRARY, flags=["-O0"])
    return folder, manifest


def test_elastic_fiber_as_a_formula_gives_the_reactions_of_the_built_in_law_in_any_orientation(ccx, tmp_path):
    """With the exponent 1 and next to no onset, the input of a family is (I4bar - 1)^2 / 4."""
    law, (first, _, volume) = ElasticFiber(), input_set("paper")
    fibres = [FibreStrain(one, exponent=1.0, onset=1e-9) for one in law.invariants.structural]
    exponential = Term("exp", law.k1 / (2 * law.k2), 4 * law.k2)
    terms = [Term("linear", law.c10), Term("linear", 1 / law.d1), exponential, exponential]
    formula = Formula((first, volume, *fibres), (TermLayer(tuple(((term,),) for term in terms)),))
    errors = reaction_errors(ccx, tmp_path, Material(formula), law)
    assert max(built_in for built_in, _ in errors.values()) < 1e-6
    assert max(errors[name][1] for name in ("none", "rectangular")) < 1e-6


def test_the_umat_solves_the_twisted_block_with_and_without_an_orientation(umat, fedoo, unoptimised):
    rows = [row for row in real_solver_checks(*umat) if "Abaqus" not in row.name]
    assert [row.verdict for row in rows] == ["passed"] * 10
    assert {row.ran_in.split()[0] for row in rows if "orientation" in row.name} == {"CalculiX"}
    assert not any(row.note for row in rows), "the block was eased"


def run_deck(ccx, folder, job, constant=None):
    text = re.sub("=OBLIQUE\\b", f"={calculix.adapted_material('OBLIQUE')}", (folder / f"{job}.inp").read_text())
    (folder / "run.inp").write_text(re.sub(r"(CONSTANTS=1\n).*", rf"\g<1>{constant}", text) if constant else text)
    run_solver("CalculiX", [ccx, "run"], folder)
    return folder / "run.dat"


def test_the_abaqus_deck_that_turns_the_element_gives_its_stress(ccx, umat):
    assert ran(*umat, run_deck(ccx, umat[0], "oblique_turned")) == ["passed"]


def test_the_oriented_abaqus_deck_gives_its_stress_with_its_own_constant_alone(ccx, umat):
    """CalculiX prints in the local axes at rest, and Abaqus in those that have turned with the element."""
    (case,) = cases(umat[1], [with_fibres("oblique")], ["oriented"])
    R = polar_rotation(case.axes.T @ case.F @ case.axes)

    def error(constant):
        stress = SOLID.tensor(np.array(read_printout(run_deck(ccx, umat[0], case.job, constant))[-1].stress))
        return np.abs(SOLID.vector((R.T @ stress @ R)[None]) - case.stress).max() / np.abs(case.stress).max()

    assert error(None) < 1e-5
    assert error(1.0) > 2 * case.tolerance(1e-3)
