"""Every deliberate fault fails, and in the check that is meant to find it."""

import re

import pytest

import ickan_export as ie
from ickan_export.verify import compiled_verifier
from ickan_export.verify.checks.pieces import pieces
from ickan_export.verify.checks.pointwise import pointwise_checks
from ickan_export.verify.compiling import library
from ickan_export.verify.compiling.buffers import integers
from ickan_export.verify.compiling.build import ExportFault
from ickan_export.verify.compiling.compiled import CompiledExport
from ickan_export.verify.discovery import cases_of
from tests.verify.tools import UMAT, compiler, failed, source_in, wrap

VUMAT = (
    "vumat",
    "n,ndir,nshr,nv,nf,np,l,t,tt,dt,name,a1,a2,a3,rho,de,a4,a5,u0,f0,a6,s0,v0,w0,d0,a7,u,f,a8,s,v,w,d",
    "include 'vaba_param.inc'; character*80 name; dimension s(n,*), w(n), rho(n), de(n,*), old(n)",
)
UHYPER = (
    "uhyper",
    "b1,b2,aj,u,u1,u2,u3,t,noel,name,inc,nv,v,nf,f,df,np,p",
    "implicit real*8 (a-h,o-z); character*80 name; dimension u2(6), u3(6)",
)
DETERMINANT = (
    "d = f(1,1)*(f(2,2)*f(3,3)-f(2,3)*f(3,2)) - f(1,2)*(f(2,1)*f(3,3)-f(2,3)*f(3,1))"
    " + f(1,3)*(f(2,1)*f(3,2)-f(2,2)*f(3,1))"
)
JAUMANN_TERMS = "do i = 1, ndi; c(i,i) = c(i,i) - 2*s(i); end do; c(ndi+1,ndi+1) = c(ndi+1,ndi+1) - (s(1) + s(2))/2"
FAULTS = {
    "no 1/J": (UMAT, "", f"{DETERMINANT}; s(:n) = d*s(:n); c = d*c", ["3D: stress", "twisted block: reactions"]),
    "no Jaumann terms": (
        UMAT,
        "",
        JAUMANN_TERMS,
        ["3D: tangent", "3D: tangent against finite differences", "twisted block: difference in Newton iterations"],
    ),
    "swapped shears": (UMAT, "", "if (n == 6) s(5:6) = s(6:5:-1)", ["3D: stress", "3D: objectivity and isotropy"]),
    "transposed F": (UMAT, "f = transpose(f)", "f = transpose(f)", ["3D: stress", "plane stress: stress"]),
    "single-precision stress": (UMAT, "", "s(:n) = real(s(:n))", ["3D: stress", "axisymmetric: stress"]),
    "NaN at one point": (UMAT, "", "if (i1 == 70) c(1,1) = sqrt(-1 - w)", ["3D: tangent"]),
    "no cutback, no stop, no flag": (
        UMAT,
        "de = 0",
        "pnewdt = 1d36; if (nv > 0) v(1) = 0",
        [
            "a bad F asks for a smaller increment, with finite numbers",
            "stops with a message: a step without NLGEOM",
            "3D: extrapolation flag",
        ],
    ),
    "a state variable that does not exist": (UMAT, "", "v(1) = v(1) + 1d-15*w + (1 - min(nv, 1))", ["the interface"]),
    "the energy, thickness and data check of a VUMAT": (
        VUMAT,
        "old = de(:,3)",
        "w = 1.1*w; de(:,3) = old; if (tt == 0) s(:,4) = s(:,4)/2",
        [
            "3D: energy, in single precision",
            "explicit run: energy balance",
            "thickness strain in plane stress, in single precision",
            "3D: linear elasticity in the data check",
        ],
    ),
    "the order of UHYPER's derivatives": (
        UHYPER,
        "",
        "u2([2, 4]) = u2([4, 2]); u3(2:3) = u3(3:2:-1)",
        ["compressible: tangent", "third derivatives against finite differences"],
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_fails_its_checks(fault, scratch_export, monkeypatch):
    routine, before, after, checks = FAULTS[fault]
    if not any(check.startswith("twisted block") for check in checks):  # a wrong law can take long to diverge
        monkeypatch.setattr(compiled_verifier, "solved_both_ways", lambda case: iter(()))
    folder = scratch_export(routine[0])
    wrap(folder, *routine, before, after)
    verification = ie.verify(folder)
    assert not verification
    assert set(checks) <= set(failed(verification)), str(verification)


def test_a_harmless_edit_passes_and_a_later_one_is_not_hidden_by_the_old_library(scratch_export):
    folder = scratch_export("umat")
    wrap(folder, *UMAT, after="w = 1*w")
    assert ie.verify(folder, solvers=False)
    source = source_in(folder)
    source.write_text(source.read_text().replace("w = 1*w", "w = 2*w"))
    assert "3D: energy" in failed(ie.verify(folder, solvers=False))


def test_calls_alone_find_a_changed_entry_in_any_piece_of_any_spline(scratch_export, small_material):
    """One entry of each row, by turns."""
    folder = scratch_export("ansys")
    source, tensors = source_in(folder), pieces(small_material.law).tensors
    text = source.read_text()
    rows = [row for row in re.finditer(r"data tab\S+ /([^/]*)/", text) if not re.match(r"data tab1_4_1\(0,:", row[0])]
    assert len(rows) == 4 * 3
    for turn, row in enumerate(rows):
        entries = [float(one.replace("d", "e")) for one in row[1].replace("&", "").split(",")]
        entries[turn % len(entries)] += 1e-8
        changed = ",".join(f"\n     & {entry:.17e}".replace("e", "d") for entry in entries)
        source.write_text(text[: row.start(1)] + changed + text[row.end(1) :])
        case = cases_of(CompiledExport(folder).subjects[0])[0]
        assert any(check.verdict == "FAILED" for check in pointwise_checks(case, tensors)), row[0]


@pytest.mark.parametrize(("target", "row"), [("umat", "3D: stress"), ("c", "point: stress")])
def test_one_changed_table_entry_fails(target, row, scratch_export):
    folder = scratch_export(target)
    source = source_in(folder)
    text = source.read_text()
    table = text.index("data tab" if target == "umat" else "static const double tab")
    number = re.findall(r"\d\.\d{12,}", text[table:])[3]
    source.write_text(text[:table] + text[table:].replace(number, f"{float(number) * 1.000001:.10f}", 1))
    assert {"edited since its export, but holds every exported number", row} <= set(failed(ie.verify(folder)))


def test_a_change_in_the_last_digits_of_a_number_is_found_in_the_text(scratch_export):
    folder = scratch_export("c")
    source = source_in(folder)
    number = re.findall(r"0\.\d{16,}", source.read_text())[-1]
    source.write_text(source.read_text().replace(number, repr(float(number) * (1 + 1e-15))))
    assert failed(ie.verify(folder)) == ["edited since its export, but holds every exported number"]


@pytest.mark.parametrize(
    ("statements", "note"),
    [
        ("print *, 'gave up'; stop", "stopped the job:\n gave up"),
        ("call xit", "stopped the job"),
        ("call abort", "crashed"),
        ("do; end do", "had not returned"),
        ("call absent", "undefined symbol: absent_"),
    ],
)
def test_a_routine_that_never_returns_is_a_failed_check(statements, note, scratch_export, monkeypatch):
    if note == "had not returned":
        monkeypatch.setattr(library, "LONGEST_CALL", 2.0)
    folder = scratch_export("uhyper")
    wrap(folder, *UHYPER, before=statements)
    assert note in ie.verify(folder).failures[0].note


def test_two_threads_show_shared_storage(tmp_path):
    compiler("gcc", "clang")
    source = tmp_path / "counter.c"
    source.write_text("static _Atomic int calls;\nvoid count(int *n) { *n = ++calls; }\n")
    counter, n = library.Library([source]), integers(0)
    counter.call("count", n)
    assert n[0] == 1
    with counter.in_two_threads(), pytest.raises(ExportFault, match="two threads got different results"):
        counter.call("count", n)


def test_a_header_without_c_linkage_fails(scratch_export):
    compiler("g++")
    folder = scratch_export("c")
    (header,) = folder.glob("*.h")
    header.write_text(header.read_text().replace("__cplusplus", "NEVER"))
    assert failed(ie.verify(folder)) == ["C++ can include the header"]
