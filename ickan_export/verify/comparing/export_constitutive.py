"""A compiled export as a material of the reference solver."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ickan_export.common.errors import InputError, unknown_name
from ickan_export.export.discovery import target_named
from ickan_export.fem.materials.constitutive import Constitutive
from ickan_export.model.material import Material
from ickan_export.verify.comparing.case_constitutive import constitutive_of, remembering_of
from ickan_export.verify.compiling.build import ExportFault
from ickan_export.verify.compiling.compiled import CompiledExport, Subject
from ickan_export.verify.discovery import cases_of, verifier_of


def export_constitutive(directory: Path, name: str | None = None) -> tuple[Material, Constitutive]:
    """A material of the export in `directory`, and its compiled code. `name` chooses one of several."""
    subject = _choose(CompiledExport(directory), name)
    source, manifest = subject.export.sources[0], subject.export.manifest
    if not verifier_of(manifest).has_tangent:
        noun = target_named(manifest.target).noun
        raise InputError(f"{source} is {noun}, which gives no tangent. Export the model for another target.")

    def explained(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            try:
                return function(*arguments)
            except ExportFault as error:
                cure = "Export it again, and run `ickan verify`"
                raise InputError(f"{source} does not work. {cure}. The cause: {error}") from error

        return call

    case = explained(cases_of)(subject)[0]
    if not subject.material.history:
        return subject.material, explained(constitutive_of(case))
    if not case.advance:
        raise InputError(f"{source} leaves the softening to its solver. Give the model file, or an export as umat.")
    remembering = remembering_of(case)
    return subject.material, replace(remembering, update=explained(remembering.update))


def _choose(export: CompiledExport, name: str | None) -> Subject:
    subjects = export.subjects
    names = [subject.entry.solver_name for subject in subjects]
    if name is None and len(subjects) > 1:
        raise InputError(f"{export.sources[0]} holds several materials. Choose one of: {', '.join(names)}.")
    for subject in subjects:
        if name is None or name == subject.entry.name or name.upper() == subject.entry.solver_name:
            return subject
    raise InputError(f"{export.sources[0]}: {unknown_name('material', str(name), names)}")
