"""Checking what an export was asked for, and applying it to the materials."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import isfinite

from ickan_export.common.errors import InputError, unknown_name
from ickan_export.export.discovery import target_named, targets_by_hybrid, targets_by_option
from ickan_export.export.manifest import HYBRID_FORMULATIONS
from ickan_export.export.names import flag_of, solver_name
from ickan_export.export.target import Target
from ickan_export.export.targets import TARGETS
from ickan_export.model.material import Material


def check_options(materials: list[Material], target: str, hybrid: str | None, options: Mapping[str, str]) -> None:
    declared = target_named(target)
    for option in options:
        if option not in declared.options():
            raise InputError(_misplaced(option, target))
    if not materials or not all(isinstance(material, Material) for material in materials):
        raise InputError("an export needs one material or a list of them, as `fit` and `load` return.")
    for material in materials:
        if material.fibres and declared.instead_for_fibres:
            raise InputError(
                f"{material.name!r} has fibres, which {declared.noun} cannot carry. "
                f"Use --target {declared.instead_for_fibres}."
            )
        _check_history(material, declared)
    if refusal := declared.refusal(materials, options):
        raise InputError(refusal)
    for material in materials:
        if not all(isfinite(modulus) and modulus > 0 for modulus in (material.shear_modulus, material.bulk_modulus)):
            raise InputError(
                f"{material.name!r} has no stiffness at rest (shear modulus {material.shear_modulus:g}, bulk modulus "
                f"{material.bulk_modulus:g}), so no solver could start. Fit it again, with data at small strain."
            )
    if hybrid is not None:
        _check_hybrid(materials, target, hybrid)


def with_names(materials: list[Material], name: str | Sequence[str] | None) -> list[Material]:
    if name is not None:
        names = [name] if isinstance(name, str) else list(name)
        if len(names) != len(materials):
            raise InputError(f"{len(materials)} model(s) but {len(names)} name(s). Give --name once for each model.")
        materials = [replace(material, name=new) for material, new in zip(materials, names, strict=True)]
    taken: dict[str, str] = {}
    for material in materials:
        legal = solver_name(material.name)
        if legal in taken:
            raise InputError(
                f"the models {taken[legal]!r} and {material.name!r} would both be {legal} in the solver. "
                "Give --name once for each model, with different names."
            )
        taken[legal] = material.name
    return materials


def with_bulk_modulus(materials: list[Material], bulk_modulus: float | None) -> list[Material]:
    if bulk_modulus is None:
        return materials
    if not any(material.incompressible for material in materials):
        raise InputError(f"the bulk modulus of {materials[0].name!r} was learned from data. Leave out --bulk-modulus.")
    return [one.with_bulk_modulus(float(bulk_modulus)) if one.incompressible else one for one in materials]


def _check_history(material: Material, declared: Target) -> None:
    history, cure = material.history, f"Use --target {declared.instead_for_arms}."
    if history and not (declared.keeps_state or declared.instead_for_arms):
        takers = " or ".join(name for name in TARGETS if target_named(name).keeps_state)
        raise InputError(f"{material.name!r} has a history, which {declared.noun} cannot carry. Use --target {takers}.")
    if history.arms and declared.instead_for_arms:
        raise InputError(
            f"{material.name!r} relaxes, which {declared.noun} cannot carry: a solver's own viscoelasticity is "
            f"another law at large strain. {cure}"
        )
    if history.mullins and history.mullins.whole and not declared.softens_foams:
        raise InputError(
            f"{material.name!r} softens as a whole, as a foam does, and with {declared.noun} the solver softens only "
            f"the deviatoric stress. {cure}"
        )


def _misplaced(option: str, target: str) -> str:
    if takers := targets_by_option().get(option):
        return f"{flag_of(option)} is for {', '.join(takers)}. Leave it out for {target}."
    return unknown_name("option", option, ["name", "bulk_modulus", "hybrid", *target_named(target).options()])


def _check_hybrid(materials: list[Material], target: str, hybrid: str) -> None:
    if hybrid not in HYBRID_FORMULATIONS:
        raise InputError(unknown_name("hybrid formulation", str(hybrid), HYBRID_FORMULATIONS))
    if hybrid not in target_named(target).hybrids:
        takers = ", ".join(targets_by_hybrid()[hybrid])
        raise InputError(f"--hybrid {hybrid} is for {takers}. Leave it out for {target}.")
    for material in materials:
        if hybrid != "incremental" and material.history.mullins and material.history.mullins.whole:
            raise InputError(
                f"{material.name!r} softens as a whole, its pressure too, which the {hybrid} formulation cannot "
                "carry. Leave out --hybrid."
            )
        if hybrid != "incremental" and not material.law.is_split:
            raise InputError(
                f"the {hybrid} formulation needs an isochoric energy plus a volumetric one, and {material.name!r} "
                "couples the two. Leave out --hybrid: a foam needs no hybrid elements. For a material that does, "
                "use --target uhyper (with fibres, uanisohyper) without --hybrid, "
                "or fit it with `--depth 1 --inputs wide`."
            )
