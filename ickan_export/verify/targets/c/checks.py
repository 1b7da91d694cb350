"""The C library."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.verify.checks import samples
from ickan_export.verify.checks.interface_probes import BAD_F, INVERTED, NOT_FINITE, SHEARED, same, unless
from ickan_export.verify.comparing.case import VALUE_LIMIT, Case
from ickan_export.verify.comparing.layouts import SOLID
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import Response, from_piola, jaumann_terms
from ickan_export.verify.compiled_verifier import CompiledVerifier
from ickan_export.verify.compiling.build import ExportFault, run_compiler
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.compiling.compilers import compiler_command
from ickan_export.verify.outcome import Check
from ickan_export.verify.targets.c.host import DRIVER, OUTPUTS, CHost
from ickan_export.verify.targets.c.stepping import stepping_cases, stepping_checks

_OK, _INVERTED, _NOT_FINITE, _NULL = range(4)
# C++ refuses these lines if the header gave the functions other types, or no C linkage.
_DECLARATIONS = """
#define OUTPUTS double *, double *, double *, double *, double *, double *
static const bool declared = sizeof(&{0}) + sizeof(&{0}_batch);
extern "C" int {0}(const double *, OUTPUTS);
extern "C" int {0}_batch(size_t, const double *, OUTPUTS, int *);
"""


class CVerifier(CompiledVerifier):
    language = "C"

    def cases(self, subject: Subject) -> Iterator[Case]:
        relaxed = Reference(subject.material, relaxed=True)
        if subject.material.history:
            yield from stepping_cases(subject, _hosts(subject)["point"].library)
        for label, host in _hosts(subject).items():
            yield Case(label, host.library, partial(_spatial, host), relaxed)
            yield Case(f"{label} in Piola form", host.library, partial(_piola, host), relaxed)

    def interface_checks(self, subject: Subject, stretches: Floats) -> Iterator[Check]:
        F = samples.gradients(Reference(subject.material), samples.large_stretches())
        for label, host in _hosts(subject).items():
            together = tuple(host.call(F).arrays.values())
            alone = tuple(host.call(F, [name], null=["status"]).arrays[name] for name in OUTPUTS)
            yield Check.condition("each output alone, the others NULL", same(together, alone, VALUE_LIMIT), case=label)
            yield Check.condition("status codes, and zeros for a bad F", _reports_bad_points(host), case=label)
        if subject.material.history:
            yield from stepping_checks(subject, host.library)
        yield _header_as_cpp(subject)


VERIFIER = CVerifier()


def _hosts(subject: Subject) -> dict[str, CHost]:
    library, symbol = subject.export.library(DRIVER, flags=["-std=c99"]), subject.entry.symbol
    return {"point": CHost(library, symbol), "batch": CHost(library, symbol, batch=True)}


def _spatial(host: CHost, F: Floats) -> Response:
    arrays, status, _ = host.call(F, ["energy", "cauchy", "spatial", "extrapolation"])
    stress = unless(status != _OK, SOLID.tensor(arrays["cauchy"]))
    tangent = SOLID.moduli(arrays["spatial"]) + jaumann_terms(stress)
    return Response(arrays["energy"], stress, tangent, arrays["extrapolation"])


def _piola(host: CHost, F: Floats) -> Response:
    arrays, status, _ = host.call(F, ["piola", "dPdF"])
    return from_piola(F, None, unless(status != _OK, arrays["piola"]), arrays["dPdF"])


def _reports_bad_points(host: CHost) -> bool:
    """And the good points on both sides of the bad ones are served."""
    arrays, status, returned = host.call(np.concatenate([SHEARED, BAD_F, SHEARED]))
    good = tuple(host.call(SHEARED.repeat(2, axis=0)).arrays.values())
    return (
        status.tolist() == [_OK, *[_INVERTED] * len(INVERTED), *[_NOT_FINITE] * len(NOT_FINITE), _OK]
        and returned == _NOT_FINITE
        and all((array[1:-1] == 0).all() for array in arrays.values())
        and same(good, tuple(array[[0, -1]] for array in arrays.values()), VALUE_LIMIT)
        and host.call(SHEARED, null=["F"]).returned == _NULL
        and host.call(SHEARED[:0]).returned == _OK
    )


def _header_as_cpp(subject: Subject) -> Check:
    name, command = "C++ can include the header", [*compiler_command("C"), "-x", "c++", "-fsyntax-only", "user.cpp"]
    header = b"".join(source.read_bytes() for source in subject.export.sources if source.suffix == ".h")
    with tempfile.TemporaryDirectory(prefix="ickan-header-") as scratch:
        user = Path(scratch) / "user.cpp"
        user.write_text("int main() {}\n")
        try:
            run_compiler(command, user.parent)
        except ExportFault:
            return Check.not_run(name, f"{Path(command[0]).name} cannot compile C++ here; install g++")
        user.with_name("export.h").write_bytes(header)
        user.write_text('#include "export.h"\n' * 2 + _DECLARATIONS.format(subject.entry.symbol))
        try:
            run_compiler(command, user.parent)
        except ExportFault as fault:
            return Check.condition(name, False, note=str(fault))
    return Check.condition(name, True)
