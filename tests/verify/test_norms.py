"""Norms of the stretches and two-sided inputs, in every target."""

import re
from dataclasses import replace

import numpy as np
import pytest

import ickan_export as ie
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.coupled_norm import CoupledNorm
from ickan_export.model.inputs.kinds.stretch_norm import StretchNorm
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.material import Material
from ickan_export.verify.checks import samples
from ickan_export.verify.checks.pieces import pieces
from ickan_export.verify.checks.pointwise import agreement, pointwise_checks
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.rounding import rounding
from ickan_export.verify.compiling.compiled import CompiledExport
from ickan_export.verify.compiling.library import Stopped
from ickan_export.verify.discovery import cases_of, verifier_of
from tests.export.tools import COMPILED_TARGETS, diagonal, export, subjects_of
from tests.support import RATIOS, linear_formula, material_of, norms, random_network
from tests.verify.materials import WITH_NORMS, with_norms
from tests.verify.test_compiler_matrix import GNU_WARNINGS, warnings_of
from tests.verify.tools import compiler, source_in

pytestmark = pytest.mark.usefixtures("unoptimised")


def small_foam():
    return material_of(random_network(0, (), (input_set("wide")[0], CoupledNorm(1), *RATIOS), degree=3, intervals=2))


def failures(checks):
    return [check for check in checks if check.verdict == "FAILED"]


@pytest.mark.parametrize("target", COMPILED_TARGETS)
def test_every_input_agrees_with_the_model_in_one_source(target):
    """In each kind of element and precision that has arithmetic of its own."""
    for subject in with_norms(target).values():
        stretches = [samples.extreme_stretches(), samples.small_stretches(), pieces(subject.material.law).stretches]
        for case in cases_of(subject):
            if case.reference.layout.kinematics == "3d":
                chosen = np.concatenate([samples.large_stretches(), *stretches])
            elif case.reference.layout.is_plane_stress and not case.single:
                chosen = samples.large_stretches()[::6]
            else:
                continue
            F = samples.within_range(case.reference, samples.gradients(case.reference, chosen), case.single)
            assert failures(agreement(case, F)) == [], (subject.entry.name, case.label, case.single)


def test_the_third_derivatives_and_the_deviatoric_energy_of_a_uhyper():
    for subject in with_norms("uhyper").values():
        checks = verifier_of(subject.export.manifest).interface_checks(subject, pieces(subject.material.law).stretches)
        assert failures(checks) == []


@pytest.mark.parametrize(
    ("target", "hybrid"),
    [("umat", "incremental"), ("umat", "total"), ("umat", "incompressible"), ("ansys", "incompressible")],
)
def test_hybrid_formulations_of_a_two_sided_law(target, hybrid, tmp_path):
    split = random_network(0, (), (*norms(1, -8, polyconvex=True), *RATIOS), degree=3, intervals=2)
    export(small_foam() if hybrid == "incremental" else material_of(split), target, tmp_path, hybrid=hybrid)
    verification = ie.verify(tmp_path, solvers=False)
    assert verification, str(verification)


def test_a_coupled_law_is_refused_a_split_formulation_and_its_keywords_ask_for_none(tmp_path):
    for target, hybrid in (("umat", "total"), ("umat", "incompressible"), ("ansys", "incompressible")):
        with pytest.raises(ie.InputError, match="Leave out --hybrid"):
            export(small_foam(), target, tmp_path, hybrid=hybrid)
    export(small_foam(), "umat", tmp_path)
    keywords = (tmp_path / "keywords.txt").read_text()
    assert "POISSON=" in keywords
    assert "hybrid" not in keywords


def test_plane_stress_is_checked_only_where_a_law_has_a_thickness(tmp_path):
    """Nothing in this one resists collapse."""
    law = Formula((CoupledNorm(1), RATIOS[0]), (TermLayer((((Term("linear", 1.0),),), ((Term("power", 0.5, p=2),),))),))
    case = cases_of(subjects_of(Material(law), "umat", tmp_path)[0])[-1]
    assert case.reference.layout.is_plane_stress
    assert failures(pointwise_checks(case, pieces(law).tensors)) == []


@pytest.mark.parametrize("target", ["umat", "vumat", "uhyper", "ansys", "c"])
def test_no_warnings_and_no_name_twice(target, tmp_path):
    """Fortran refuses a name that is declared twice, in any letter case, and -Wshadow finds one in C."""
    (source,) = (one for one in with_norms(target)["foam"].export.sources if one.suffix != ".h")
    command = [compiler("gfortran"), *GNU_WARNINGS]
    if target == "c":
        command = [compiler("gcc"), "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wshadow", "-Wconversion"]
    assert warnings_of([*command, "-O0"], source, tmp_path) == []
    for comment in ("Newton step 3 of 3", "sum the isochoric stretches", "cube root of J", "pressure at rest"):
        assert comment in " ".join(re.sub(r"(?m)^C", "", source.read_text()).split())


@pytest.mark.parametrize("target", ["umat", "vumat", "uhyper", "ansys", "c"])
def test_a_stretch_that_would_overflow_is_refused_and_a_smaller_one_is_right(target):
    """Both have their F and J within what is served."""
    subject = with_norms(target)["every input"]
    served, absurd = diagonal([[1e6, 1e-5, 1e-5], [1e6, 1e6, 1e-23]])[:, None].repeat(32, axis=1)
    for case in cases_of(subject)[::2] if target == "c" else cases_of(subject)[:1]:
        answer = case.respond(served)
        assert answer.energy == pytest.approx(subject.material.energy(served), rel=1e-12)
        assert np.isfinite(answer.stress).all()
        if target in ("umat", "c"):
            assert np.isnan(case.respond(absurd).stress).all()  # how a host passes on a refusal
        else:
            with pytest.raises(Stopped, match="distorted beyond use"):
                case.respond(absurd)


@pytest.mark.parametrize("target", ["vumat", "uhyper", "ansys"])
def test_an_energy_that_overflows_stops_a_routine_that_cannot_refuse(target, tmp_path):
    law = linear_formula((StretchNorm(32, 64.0),), 1.0)
    with pytest.raises(Stopped, match="distorted beyond use"):
        cases_of(subjects_of(Material(law), target, tmp_path)[0])[0].respond(diagonal([[1e6, 1e-3, 1e-3]]))


@pytest.mark.parametrize("name", ["foam", "deep foam"])
def test_the_samples_reach_the_left_tail_and_every_knot_of_a_two_sided_node(name):
    law = WITH_NORMS[name]()
    reach = pieces(law)
    one_sided = sum(not one.is_two_sided for one in law.inputs)
    assert reach.reached == reach.total >= len(law.inputs) * (law.layers[0].intervals + 2) - one_sided
    nodes, layer = law.activations(law.invariants.values(diagonal(reach.stretches)))[0], law.layers[0]
    places = ((nodes - layer.low) / layer.spacing)[:, one_sided:]
    assert np.abs(places[:, :, None] - np.arange(layer.intervals + 1)).min(axis=0).max() < 1e-12


def test_a_left_tail_that_no_sample_reaches_is_counted_and_one_that_is_not_there_is_not():
    law = random_network(0, (), RATIOS, intervals=2)
    for low, counts in ((1e-9, (6, 8)), (0.0, (6, 6))):
        layer = replace(law.layers[0], low=np.full(2, low))
        assert pieces(replace(law, layers=(layer,)))[1:3] == counts


def test_rounding_has_a_bound_where_it_moves_the_invariants_to_no_real_stretches():
    reference = Reference(Material(linear_formula(norms(-32), 1.0)))
    stretch = np.geomspace(10, 100, 30)[:, None]
    assert np.isfinite(rounding(reference, diagonal(stretch ** [1, -0.5, -0.5]), single=True).stress).all()


FAULTS = {
    "a Newton step dropped": (r"dn3 = .*", "dn3 = 0"),
    "c left out of the stress": (r"(?m)^( +dW\(3\) = (.|\n {5}&)*)", r"\1\n      dW(3) = dW(3) + (PRESSURE)"),
    "c left out of the energy": (r"(?m)^( +W = (.|\n {5}&)*)", r"\1\n      W = W + (PRESSURE)*x(4)"),
    "a left tail's slope": (r"(data tab1_2_1\(0,:\) /[^,]*, +\d\.\d{6})(\d)", lambda m: m[1] + str(int(m[2]) ^ 1)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_calls_alone_find_a_planted_fault(fault, tmp_path):
    foam = small_foam()
    export(foam, "ansys", tmp_path)
    source = source_in(tmp_path)
    text, count = re.subn(*FAULTS[fault], source.read_text())
    assert count == 1
    source.write_text(text.replace("PRESSURE", f"{foam.law.pressure_at_rest!r}d0"))
    case = cases_of(CompiledExport(tmp_path).subjects[0])[0]
    assert failures(pointwise_checks(case, pieces(foam.law).tensors))
