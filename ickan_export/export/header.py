"""What a person must know about an export before using it: the comment at the top of its source, and its warnings."""

from math import isclose

from ickan_export.export.companions.history_notes import relaxation_text, softening_text, state_layout
from ickan_export.export.manifest import Entry, Manifest
from ickan_export.export.names import comment_text, flag_of
from ickan_export.model.bare_material import DEFAULT_BULK_OVER_SHEAR
from ickan_export.model.facts import describe_law, trained_range
from ickan_export.model.material import Material

_BY_SOLVER = ". It is NOT IN THIS FILE: the solver adds it, by the lines in keywords.txt"


def header_lines(manifest: Manifest, materials: list[Material]) -> list[str]:
    """Lines of any length, safe inside a comment."""
    given = {"target": manifest.target, "hybrid": manifest.hybrid, **manifest.options}
    options = " ".join(f"{flag_of(option)} {value}" for option, value in given.items() if value)
    lines = [f"Written by ickan-export {manifest.version} ({options}).", "Check it with: ickan verify FOLDER"]
    for entry, material in zip(manifest.materials, materials, strict=True):
        lines += ["", f"Material {entry.solver_name}"]
        lines += [f"  {label + ':':<15}{text}" for label, text in _facts(entry, material, manifest.hybrid) if text]
    return [comment_text(line) for line in lines]


def export_warnings(material: Material, hybrid: str | None) -> list[str]:
    name = repr(material.name)
    if hybrid == "incompressible":
        lost = f"{name} was measured to be compressible; the incompressible formulation leaves that out."
        return [] if material.incompressible else [lost]
    if material.incompressible and material.given_bulk_modulus is None:
        return [f"the bulk modulus of {name} is {_bulk_modulus(material, hybrid)}. Give your own with --bulk-modulus."]
    return []


def _facts(entry: Entry, material: Material, hybrid: str | None) -> list[tuple[str, str]]:
    record = material.record
    recipe = f", recipe {record.recipe}" if record.recipe else ""
    return [
        ("Name", material.name),
        ("Model file", f"{entry.model} (ickan-export {record.version}{recipe})"),
        ("Data", record.data),
        ("Law", f"{describe_law(material)}, {material.guarantee}"),
        *(
            (f"Fibre {n}", "({:.9g}, {:.9g}, {:.9g}) in the material's axes".format(*a))
            for n, a in enumerate(material.fibres, 1)
        ),
        ("Softening", softening_text(material) + _BY_SOLVER * bool(material.history and not entry.state)),
        ("Relaxation", relaxation_text(material)),
        ("State", state_layout(material) if entry.state else ""),
        ("Units", str(material.units)),
        ("Shear modulus", f"{material.shear_modulus:.6g}" + ", relaxed" * bool(material.history.arms)),
        ("Bulk modulus", _bulk_modulus(material, hybrid)),
        ("Trained range", trained_range(material)),
        *(("Warning", warning) for warning in record.warnings),
    ]


def _bulk_modulus(material: Material, hybrid: str | None) -> str:
    if hybrid == "incompressible":
        return "none: the solver keeps J = 1"
    value = f"{material.bulk_modulus:.6g}"
    if not material.incompressible:
        return value
    if material.given_bulk_modulus is None:
        is_usual = isclose(material.bulk_modulus, DEFAULT_BULK_OVER_SHEAR * material.shear_modulus)
        usual = f"the default of {DEFAULT_BULK_OVER_SHEAR:g} times the shear modulus"
        return (
            f"{value}, {usual if is_usual else 'a default that is high enough to keep the volume'}: no test measured it"
        )
    return f"{value}, as given"
