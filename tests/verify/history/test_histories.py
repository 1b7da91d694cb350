"""`ickan verify` passes each correct export with a history, and fails each planted fault in the check meant for it."""

import re
import shutil
from dataclasses import replace
from functools import cache

import pytest

import ickan_export as ie
from ickan_export.export.companions import time_step
from ickan_export.verify import compiled_verifier
from ickan_export.verify.comparing.layouts import CYCLIC_SOLID, EXPLICIT_PLANE_STRESS, PLANE_STRESS, SOLID
from ickan_export.verify.compiling.compiled import CompiledExport
from ickan_export.verify.outcome import Check
from ickan_export.verify.targets.umat import checks as umat_checks
from ickan_export.verify.targets.vumat import checks as vumat_checks
from ickan_export.verify.targets.vumat.data_check import data_checks
from ickan_export.verify.targets.vumat.host import DRIVER, VumatHost
from tests.export.tools import export
from tests.verify.fibre_materials import with_fibres
from tests.verify.history.materials import remembering
from tests.verify.tools import UMAT, compiler_for, failed, source_in, wrap

pytestmark = pytest.mark.usefixtures("unoptimised")
STRESS, STATE, TANGENT = (
    f"3D: along paths: {name}" for name in ("stress", "state variables", "tangent against finite differences")
)
SOFTENING = "the solver's softening is the model's"
WITH_OLD = (*UMAT[:2], UMAT[2] + "; dimension old(99), t1(6), c1(36)")


@pytest.fixture
def points_only(monkeypatch):
    """Without the slow checks that know nothing of a history, and with one kind of 2D element."""
    for module in (umat_checks, vumat_checks):
        monkeypatch.setattr(module, "stops", lambda what, call: Check.not_run(what, "to save time"))
    monkeypatch.setattr(compiled_verifier, "two_threads", lambda case: iter(()))
    monkeypatch.setattr(umat_checks, "_LAYOUTS", (SOLID, PLANE_STRESS))
    monkeypatch.setattr(vumat_checks, "_layouts", lambda subject: [CYCLIC_SOLID, EXPLICIT_PLANE_STRESS])
    monkeypatch.setattr(compiled_verifier, "solved_both_ways", lambda case: iter(()))
    monkeypatch.setattr(vumat_checks, "explicit_checks", lambda *_: iter(()))


@pytest.fixture
def solid_only(points_only, monkeypatch):
    monkeypatch.setattr(umat_checks, "_hosts", lambda subject: [umat_checks._host(subject, SOLID)])
    monkeypatch.setattr(umat_checks, "too_few_variables", lambda case: iter(()))
    monkeypatch.setattr(umat_checks, "not_hybrid_checks", lambda host: iter(()))


@pytest.fixture(scope="module")
def pristine_umat(tmp_path_factory):
    @cache
    def folder(kind):
        export(remembering(kind), "umat", path := tmp_path_factory.mktemp(kind))
        return path

    return folder


def verified(folder):
    return ie.verify(folder, solvers=False)


def substitute(path, pattern, text):
    changed, count = re.subn(pattern, text, path.read_text())
    assert count
    path.write_text(changed)


@pytest.mark.parametrize(
    ("target", "kinds", "options"),
    [
        ("umat", "foam", {}),
        ("umat", "fibres", {"hybrid": "incompressible"}),
        ("vumat", "fibres", {}),
        ("calculix", "fibres softening", {}),
        ("lsdyna", "rubber", {}),
        ("c", "soft", {}),
    ],
)
def test_a_correct_export_passes(target, kinds, options, tmp_path, points_only):
    compiler_for(target)
    export([remembering(kind) for kind in kinds.split()], target, tmp_path, **options)
    verification = verified(tmp_path)
    assert verification, str(verification)
    assert {row.material for row in verification.checks if row.name == "along paths: stress"} == set(kinds.split())


def test_the_elastic_checks_still_run(pristine_umat):
    verification = verified(pristine_umat("softening"))
    assert verification, str(verification)
    passed = {one.name for one in verification.checks if one.verdict == "passed"}
    assert {"energy", "stress", "tangent", "twisted block: reactions"} <= passed


# With no time the arms' state stands still, so this tangent lacks its part. Softening keeps its own.
FROZEN = "old(:nv) = v(:nv); p1 = 0; p2 = 0; p3 = 1d36; call Xmat({}); if (p3 > 1) c = reshape(c1, [n,n])".format(
    UMAT[1].replace("s,v,c,w,a1,a2,", "t1,old,c1,w1,p1,p2,").replace(",dt,", ",0d0,").replace("pnewdt", "p3")
)
FAULTS = {
    "state not saved": ("softening", "old(:nv) = v(:nv)", "if (nv > 1) v(2:nv) = old(2:nv)", [STRESS, STATE]),
    "a tangent without the arms' update": ("relaxing", "", FROZEN, [TANGENT]),
    "state that turns with the body": (
        "relaxing",
        "",
        "if (nv > 6) v(5) = v(5) + 1d-6*(f(1,2) - f(2,1))",
        ["3D: along paths: objectivity under a turn in mid-path"],
    ),
    "energy that comes back, and a cutback that wipes the state": (
        "softening",
        "",
        "a1 = a1*w/(w + 1d-3); if (pnewdt < 1) v(:nv) = 0",
        [
            "3D: along paths: no negative dissipation",
            "3D: along paths: dissipated energy",
            "3D: a refused increment leaves the state as it was",
        ],
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_around_the_routine_fails(fault, pristine_umat, tmp_path, solid_only):
    kind, before, after, checks = FAULTS[fault]
    folder = shutil.copytree(pristine_umat(kind), tmp_path / "faulty")
    wrap(folder, *WITH_OLD, before, after)
    failures = failed(verified(folder))
    assert set(checks) <= set(failures)
    assert checks != [TANGENT] or STRESS not in failures


def test_a_tangent_without_the_change_of_eta_fails_under_a_stiff_volume(tmp_path, solid_only):
    material = replace(remembering("rubber"), history=remembering("softening").history).with_bulk_modulus(1e7)
    export(material, "umat", tmp_path, hybrid="total")
    substitute(source_in(tmp_path), r"slope = d2g1", "slope = 0*d2g1")
    failures = failed(verified(tmp_path))
    assert TANGENT in failures
    assert not [name for name in failures if "along paths: tangent" not in name]


def test_a_softened_pressure_fails_though_the_state_and_a_first_loading_are_right(pristine_umat, tmp_path, solid_only):
    folder = shutil.copytree(pristine_umat("softening"), tmp_path / "faulty")
    substitute(source_in(folder), r"\n      dW\(1\) = dW\(1\)\*eta", r"\g<0>; dW(3) = dW(3)*eta")
    failures = failed(verified(folder))
    assert STRESS in failures
    assert STATE not in failures
    assert "3D: stress" not in failures


def test_keywords_without_enough_state_or_unsymm_fail(pristine_umat, tmp_path, solid_only):
    folder = shutil.copytree(pristine_umat("rubber"), tmp_path / "faulty")
    substitute(folder / "keywords.txt", r", UNSYMM|(?<=\*DEPVAR\n1)4", "")
    wanted = ["keywords.txt has enough state variables", "keywords.txt has UNSYMM, which the tangent needs"]
    assert failed(verified(folder)) == wanted


@pytest.mark.parametrize(
    ("target", "options", "pattern", "text"),
    [
        ("uhyper", {}, r"(?<=EFFECT\n)(.*),(.*),(.*)", r"\1,\3,\2"),
        ("uanisohyper", {}, r"\*MULLINS EFFECT\n.*", ""),
        ("ansys", {}, "TB,CDM,1", "TB,CDM,2"),
        ("card", {"solver": "abaqus", "law": "yeoh"}, r"\n2\.2", "\n2.3"),
        ("card", {"solver": "ansys", "law": "yeoh"}, r"\nTB,CDM.*\n.*", ""),
    ],
)
def test_the_solvers_own_softening_is_read_back(target, options, pattern, text, tmp_path, points_only):
    export(remembering("softening"), target, tmp_path, **options)
    verification = verified(tmp_path)
    assert verification, str(verification)
    substitute(tmp_path / "keywords.txt", pattern, text)
    assert failed(verified(tmp_path)) == [SOFTENING]


def test_a_data_check_that_forgets_the_fibres_fails(tmp_path, monkeypatch):
    """The export's own estimate is spoiled, so the check cannot be leaning on it."""
    monkeypatch.setattr(time_step, "_MARGIN", 0.0)
    export(with_fibres("axial"), "vumat", tmp_path)
    (subject,) = CompiledExport(tmp_path).subjects
    rows = data_checks(VumatHost(subject.export.library(DRIVER), "AXIAL"), subject.material, 1e-12)
    assert [row.name for row in rows if row.verdict == "FAILED"] == ["the data check's modulus covers the stiffening"]
