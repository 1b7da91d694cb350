"""Verifying a source: compile it, call it as its solver would, and compare it with the model."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.progress import CHECKING, COMPILING, Progress, Step
from ickan_export.model.material import Material
from ickan_export.verify.checks.edits import edit_checks
from ickan_export.verify.checks.ending import ending_checks
from ickan_export.verify.checks.pieces import Pieces, on_faces, pieces
from ickan_export.verify.checks.pointwise import pointwise_checks, two_threads
from ickan_export.verify.checks.static_memory import static_memory_check
from ickan_export.verify.checks.structure import solved_both_ways
from ickan_export.verify.comparing.case import Case, precision_suffix
from ickan_export.verify.compiling.build import ExportFault
from ickan_export.verify.compiling.compiled import CompiledExport, Subject
from ickan_export.verify.compiling.compilers import Language, compiler_command
from ickan_export.verify.compiling.library import Library
from ickan_export.verify.compiling.symbols import symbols_of
from ickan_export.verify.history.along_paths import path_checks
from ickan_export.verify.outcome import Check
from ickan_export.verify.verifier import Verifier


class CompiledVerifier(Verifier):
    language: ClassVar[Language] = "Fortran"
    has_tangent = True
    solver_routines: ClassVar[tuple[str, ...]] = ()
    """Those with which its solver lets a routine report an error and end the job."""

    @abstractmethod
    def cases(self, subject: Subject) -> Iterator[Case]:
        """Asking for them compiles the export."""

    @abstractmethod
    def interface_checks(self, subject: Subject, stretches: Floats) -> Iterator[Check]:
        """Those that only this target needs. `stretches` are those that reach the pieces of the law."""

    def in_own_host(self, export: CompiledExport, progress: Progress) -> Iterator[Check]:
        compiler = Path(compiler_command(self.language)[0]).name
        progress(COMPILING)
        progress(f"Compiling {export.sources[0].name} with {compiler}")
        try:
            first, *_ = self.cases(export.subjects[0])
        except ExportFault as fault:
            yield Check.condition(f"compiles with {compiler}", False, note=str(fault))
            yield Check.not_run("every other check in our own host", "the source does not compile")
            return
        yield Check.condition(f"compiles with {compiler}", True)
        yield from edit_checks(export)
        if self.language == "Fortran":
            yield from _surviving("the symbols", self._of_symbols(export, first.library))
        progress(CHECKING)
        for number, subject in enumerate(export.subjects):
            progress(Step.of(f"Checking {subject.entry.solver_name}", number / len(export.subjects)))
            yield from (replace(check, material=subject.entry.name) for check in self._of_material(subject))

    def _of_symbols(self, export: CompiledExport, library: Library) -> Iterator[Check]:
        source = export.sources[0]
        if (symbols := symbols_of(source)) is None:
            yield Check.not_run("static memory, and how a job is ended", "they need nm: install binutils")
            return
        yield static_memory_check(symbols, source.read_text(errors="replace"))
        yield from ending_checks(export, symbols, library, set(self.solver_routines))

    def _of_material(self, subject: Subject) -> Iterator[Check]:
        cases, reach = list(self.cases(subject)), _reach(subject.material)
        tensors = np.concatenate([reach.tensors, on_faces(subject.material.region)])
        stretches = np.linalg.eigvalsh(tensors)
        for case in cases:
            for check in _surviving("answers every call", pointwise_checks(case, tensors)):
                yield replace(check, name=check.name + precision_suffix(case.single), case=case.label)
            if subject.material.history and case.advance:
                for check in _surviving("answers every call", path_checks(case)):
                    yield replace(check, name=check.name + precision_suffix(case.single), case=case.label)
        yield from _unreached(reach, bool(subject.material.fibres))
        yield from _surviving("two threads", two_threads(cases[0]))
        yield from _surviving("the interface", self.interface_checks(subject, stretches))
        if self.has_tangent:
            yield from _surviving("twisted block", solved_both_ways(cases[0]))


def _surviving(name: str, checks: Iterator[Check]) -> Iterator[Check]:
    """A routine that stops, crashes or hangs fails this group of checks, and the next group still runs."""
    try:
        yield from checks
    except ExportFault as fault:
        yield Check.condition(name, False, note=str(fault))


def _reach(material: Material) -> Pieces:
    """Those of the law, and of each arm that has any."""
    found = [
        pieces(law) for law in (material.law, *(arm.law for arm in material.history.arms if not arm.is_neo_hookean))
    ]
    return Pieces(
        stretches=np.concatenate([one.stretches for one in found]),
        tensors=np.concatenate([one.tensors for one in found]),
        reached=sum(one.reached for one in found),
        total=sum(one.total for one in found),
    )


def _unreached(reach: Pieces, has_fibres: bool) -> Iterator[Check]:
    if reach.reached < reach.total:
        name = f"{reach.total - reach.reached} of the {reach.total} pieces of the splines"
        yield Check.not_run(
            name, "no stretch from 1e-4 to 1e4 reaches them" + ", nor one below 10 along a fibre" * has_fibres
        )
