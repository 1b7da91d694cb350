"""An export: the source for one solver interface, the files that go beside it, and a copy of each model."""

from collections.abc import Callable, Sequence
from pathlib import Path
from warnings import warn as python_warning

from ickan_export.export.companions.history_notes import state_names
from ickan_export.export.discovery import target_named
from ickan_export.export.folder import write_folder
from ickan_export.export.header import export_warnings
from ickan_export.export.manifest import Entry, Manifest
from ickan_export.export.names import solver_name
from ickan_export.export.options import check_options, with_bulk_modulus, with_names
from ickan_export.export.target import Target
from ickan_export.model import model_file
from ickan_export.model.material import Material


def write_export(
    material: Material | Sequence[Material],
    target: str,
    directory: Path,
    *,
    name: str | Sequence[str] | None = None,
    bulk_modulus: float | None = None,
    hybrid: str | None = None,
    warn: Callable[[str], None] = python_warning,
    **options: str | None,
) -> list[Path]:
    """Write the export and return its files, the source first.

    `name` renames the materials, one name each. `bulk_modulus` goes to those that are incompressible.
    `hybrid` is Abaqus's hybrid formulation. `warn` is told what the user should know.
    `options` are those that the target declares for itself.
    """
    materials = list(material) if isinstance(material, Sequence) else [material]
    given = {option: str(value) for option, value in sorted(options.items()) if value is not None}
    check_options(materials, target, hybrid, given)
    materials = with_bulk_modulus(with_names(materials, name), bulk_modulus)
    declared, manifest = target_named(target), _manifest(materials, target, hybrid, given)
    models = {entry.model: model_file.to_text(one) for entry, one in zip(manifest.materials, materials, strict=True)}
    texts = {**declared.sources(manifest, materials), **declared.companions(manifest, materials), **models}
    files = write_folder(directory, manifest, texts, warn)
    for one in materials:
        for warning in export_warnings(one, hybrid):
            warn(warning)
    for warning in declared.warnings(manifest, materials):
        warn(warning)
    return files


def _manifest(materials: list[Material], target: str, hybrid: str | None, options: dict[str, str]) -> Manifest:
    declared = target_named(target)
    entries = tuple(_entry(material, declared, place) for place, material in enumerate(materials))
    stem = entries[0].solver_name.lower() if len(entries) == 1 else "materials"
    return Manifest(target, declared.source_names(stem), entries, hybrid, options=options)


def _entry(material: Material, target: Target, place: int) -> Entry:
    legal, number = solver_name(material.name), target.number(place)
    history, state = material.history, () if target.instead_for_arms else state_names(material)
    identity = material.name, legal, target.symbol(legal, number), number, f"models/{legal.lower()}.json"
    return Entry(*identity, material.fibres, history.behaviours, state, tuple(history.times.tolist()))
