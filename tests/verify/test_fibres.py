"""`ickan verify` passes a correct export with fibres, and fails a wrong frame or a missing family."""

import shutil

import numpy as np
import pytest

import ickan_export as ie
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.verify.checks import samples
from ickan_export.verify.checks.onsets import across_onsets, in_onsets
from ickan_export.verify.checks.pieces import pieces
from ickan_export.verify.checks.pointwise import agreement
from ickan_export.verify.checks.symmetry import symmetries
from ickan_export.verify.comparing.layouts import AXISYMMETRIC, PLANE_STRAIN, PLANE_STRESS, SOLID
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.compiling.compiled import CompiledExport
from ickan_export.verify.discovery import cases_of
from tests.export.tools import export
from tests.support import random_F
from tests.verify.fibre_materials import with_fibres
from tests.verify.tools import UMAT, full_name, source_in, wrap

pytestmark = pytest.mark.usefixtures("unoptimised")
SYMMETRIC = ("axial", "pair")
OBLIQUE_STOPS = "stops with a message: plane stress, with fibres oblique to the plane"


def rows(verification, verdict, material):
    return {full_name(one) for one in verification.checks if one.verdict == verdict and one.material == material}


@pytest.mark.parametrize(
    ("target", "hybrid", "name", "expected"),
    [
        ("umat", None, "oblique", [OBLIQUE_STOPS, "stops with a message: a constant that is not 1 or 2"]),
        ("umat", "total", "axial", ["axisymmetric under an orientation: stress, with J_hat apart from J"]),
        ("umat", "incompressible", "rubber", ["plane stress under an orientation: tangent"]),
        ("vumat", None, "axial", ["plane stress: the material's own symmetry", "explicit run: reactions"]),
        (
            "calculix",
            None,
            "rubber",
            ["cylindrical orientation: tangent", "rectangular orientation: no stress at rest"],
        ),
        ("lsdyna", None, "deep", ["solid: tangent, in single precision"]),
        ("c", None, "axial", ["batch in Piola form: tangent"]),
        ("uanisohyper", None, "sheet", ["stops with a message: local directions at another angle"]),
    ],
)
def test_a_correct_export_passes(target, hybrid, name, expected, tmp_path):
    export(with_fibres(name), target, tmp_path, hybrid=hybrid)
    verification = ie.verify(tmp_path, solvers=False)
    assert verification, str(verification)
    assert rows(verification, "passed", name) >= set(expected)
    assert not any("isotropy" in one.name for one in verification.checks)


def failures(folder):
    verification = ie.verify(folder, solvers=False)
    return [rows(verification, "FAILED", name) for name in SYMMETRIC]


def test_dfgrd1_times_the_fibre_fails_under_an_orientation_and_nowhere_else(tmp_path):
    export([*map(with_fibres, SYMMETRIC)], "umat", tmp_path)
    wrap(tmp_path, *UMAT, before="if (abs(b2(1) - 2) < 0.1) b2(1) = 1")
    for failed in failures(tmp_path):
        assert {f"{one.label} under an orientation: stress" for one in (SOLID, PLANE_STRAIN, PLANE_STRESS)} <= failed
        assert all("under an orientation" in name for name in failed)


def test_a_transposed_frame_fails_under_each_orientation_and_nowhere_else(tmp_path):
    export([*map(with_fibres, SYMMETRIC)], "calculix", tmp_path)
    source = source_in(tmp_path)
    source.write_text(source.read_text().replace("matmul(F, Q)", "matmul(F, transpose(Q))"))
    for failed in failures(tmp_path):
        assert {"rectangular orientation: stress", "cylindrical orientation: stress"} <= failed
        assert all("orientation" in name for name in failed)


def test_a_family_left_out_fails(tmp_path):
    export([*map(with_fibres, SYMMETRIC)], "uanisohyper", tmp_path / "whole")
    export([with_fibres(name, 0.0) for name in SYMMETRIC], "uanisohyper", tmp_path / "less")
    shutil.copy(source_in(tmp_path / "less"), source_in(tmp_path / "whole"))
    axial, pair = failures(tmp_path / "whole")
    assert "compressible: stress" in axial
    assert {"compressible: stress", "compressible: the material's own symmetry"} <= pair


def test_a_umat_that_takes_the_root_of_the_wrong_square_fails_in_every_element(tmp_path):
    export([*map(with_fibres, SYMMETRIC)], "umat", tmp_path)
    wrap(tmp_path, *UMAT, before="if (b2(1) > 1.5) f = transpose(f)")
    for subject in CompiledExport(tmp_path).subjects:
        for case in cases_of(subject):
            F = samples.gradients(case.reference, samples.large_stretches()[:10])
            verdicts = {check.name: check.verdict for check in agreement(case, F)}
            assert (verdicts["stress"] == "FAILED") == ("orientation" in case.label)


@pytest.mark.parametrize("layout", [SOLID, PLANE_STRAIN, AXISYMMETRIC, PLANE_STRESS], ids=lambda one: one.label)
def test_the_samples_stretch_and_slacken_each_family_and_cross_its_onset(layout):
    reference = Reference(with_fibres("sheet"), layout)
    large = samples.gradients(reference, samples.large_stretches())
    F = across_onsets(reference, large)
    for one in reference.material.law.inputs:
        if isinstance(one, FibreStrain):
            far, near = in_onsets(reference, one, large), in_onsets(reference, one, F)
            assert far.min() < -3 < 10 < far.max()
            assert np.histogram(near, [-2, -0.5, -1e-3, 1e-3, 0.1, 0.5, 2, 4])[0].all()


def test_the_samples_sit_on_the_knots_of_the_fibres_too():
    law = with_fibres("oblique").law
    reach, (layer,) = pieces(law), law.layers
    F = samples.directed_gradients(Reference(with_fibres("oblique")), reach.tensors)
    places = (law.activations(law.invariants.values(F))[0] - layer.low) / layer.spacing
    assert reach.reached == reach.total
    assert np.abs(places[:, :, None] - [1, 2]).min(axis=0).max() < 1e-9


@pytest.mark.parametrize(("name", "has"), [("axial", "xyz"), ("pair", "xyz"), ("sheet", "z"), ("oblique", "")])
def test_the_symmetries_are_those_of_the_material(name, has):
    found = symmetries(Reference(with_fibres(name)), random_F(20))
    half_turns = {axis: np.diag(2 * row - 1) for axis, row in zip("xyz", np.eye(3), strict=True)}
    present = {axis for axis, turn in half_turns.items() if any(np.allclose(Q, turn) for Q in found)}
    assert present == set(has)
    assert len(found) > 0
