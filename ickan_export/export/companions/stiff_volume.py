"""What a bulk modulus far above the shear modulus costs in each kind of solver, and the cure."""

from __future__ import annotations

from math import floor, log10, sqrt
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ickan_export.model.material import Material

# Above this K/G, Abaqus/Standard wants hybrid elements, and Abaqus/Explicit warns of noise and cost.
_MOST_BULK_OVER_SHEAR = 100


def is_nearly_incompressible(material: Material) -> bool:
    return material.bulk_modulus > (1 + 1e-9) * _MOST_BULK_OVER_SHEAR * material.shear_modulus


def explicit_advice(material: Material) -> str:
    """The time step is an element's size over the speed of pressure waves, sqrt((K + 4 G / 3) / density)."""
    from ickan_export.export.companions.time_step import step_modulus

    ratio, taut = material.bulk_modulus / material.shear_modulus, step_modulus(material) / material.shear_modulus
    shrinks = sqrt((ratio + 4 / 3 * taut) / (_MOST_BULK_OVER_SHEAR + 4 / 3 * taut))
    cost = (
        f"bulk modulus is {ratio:.0f} times the shear modulus. Abaqus advises at most {_MOST_BULK_OVER_SHEAR} for "
        f"explicit runs; against that, it adds noise and makes the time step of solids {shrinks:.2g} times smaller."
    )
    if material.fibres and material.incompressible:
        least = taut * material.shear_modulus
        return f"{cost} If you lower --bulk-modulus, keep it well above {least:.3g}, the modulus with taut fibres."
    if not material.incompressible:
        return f"{cost} It was learned from data, so it stays."
    most = _rounded_down(_MOST_BULK_OVER_SHEAR * material.shear_modulus)
    return f"{cost} Unless the part is tightly confined, export with --bulk-modulus {most:g}"


def explicit_warnings(materials: list[Material]) -> list[str]:
    """For those whose bulk modulus the user can choose, and those with fibres."""
    from ickan_export.export.companions.time_step import step_advice

    stiff = [one for one in materials if one.incompressible and is_nearly_incompressible(one)]
    warnings = [f"{one.name!r}: its {explicit_advice(one)}" for one in stiff]
    return warnings + [f"{one.name!r}: its {step_advice(one)}" for one in materials if one.fibres]


def hybrid_export(materials: list[Material]) -> str:
    """The options that suit hybrid elements. The total formulation takes only split laws."""
    is_split = all(one.law.is_split for one in materials)
    if any(one.history.arms or (one.history.mullins and one.history.mullins.whole) for one in materials):
        return "--target umat --hybrid total" if is_split else "--target umat and no --hybrid"
    other = "--target uanisohyper" if any(one.fibres for one in materials) else "--target uhyper"
    return f"--target umat --hybrid total, or with {other}" if is_split else f"{other} and no --hybrid"


def umat_warnings(materials: list[Material]) -> list[str]:
    return [
        f"{one.name!r} is nearly incompressible (its bulk modulus is {one.bulk_modulus / one.shear_modulus:.0f} times "
        "its shear modulus), so solid, plane-strain and axisymmetric elements should be hybrid (C3D8H, CAX4H). For "
        f"those, export with {hybrid_export(materials)}. This file suits shells, membranes and plane stress."
        for one in materials
        if is_nearly_incompressible(one)
    ]


def _rounded_down(value: float) -> float:
    """To three digits."""
    unit = 10.0 ** (floor(log10(value)) - 2)
    return floor(value / unit + 1e-9) * unit
