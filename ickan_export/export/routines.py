"""The cores that a target chooses from, as the values that its template prints."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from math import isfinite
from typing import Any

import sympy as sp

from ickan_export.common.errors import InputError
from ickan_export.export.companions.history_notes import is_unsymmetric
from ickan_export.export.companions.time_step import step_modulus
from ickan_export.export.core import arms, law
from ickan_export.export.core.arguments import WIDE_EXPONENTS, Arguments
from ickan_export.export.core.invariants import LARGEST_F, SMALLEST_J, derive_invariants, symmetric
from ickan_export.export.core.nominal import derive_nominal_tangent, derive_piola
from ickan_export.export.core.program import Program, matrix, vector
from ickan_export.export.core.softening import LARGEST, SOFTENED, derive_softening
from ickan_export.export.core.spatial import STRESS, TANGENT, derive_response
from ickan_export.export.fibres import faces_of, fibre_values
from ickan_export.export.header import header_lines
from ickan_export.export.history import history_values
from ickan_export.export.manifest import Manifest
from ickan_export.export.printing.listing import listing
from ickan_export.export.printing.printers import CPrinter, FortranPrinter
from ickan_export.model.inputs.kinds.invariant_power import InvariantPower
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import FibreInvariant

LARGEST_W = 1e200  # below it no stress or tangent overflows
Routines = dict[str, Any]


def common_values(manifest: Manifest, materials: list[Material]) -> dict[str, Any]:
    """What every source template sees, whichever core it has."""
    largest_I = min(one.largest_invariant for material in materials for one in material.law.inputs)
    arguments = _arguments(materials)
    return (
        fibre_values(materials, arguments)
        | history_values(materials)
        | {
            "header": header_lines(manifest, materials),
            "entries": manifest.materials,
            "materials": materials,
            "faces": [faces_of(one, arguments) for one in materials],
            "size": arguments.sizes,
            "pairs": arguments.pairs,
            "letters": list(arguments.letters),
            "triples": [name for name in arguments.third if len(name) == 3],
            "hybrid": manifest.hybrid,
            "sources": manifest.sources,
            "smallest_J": SMALLEST_J,
            "largest_F": LARGEST_F,
            "largest_W": LARGEST_W,
            "largest_I": largest_I if isfinite(largest_I) else None,
        }
    )


def _arguments(materials: list[Material]) -> Arguments:
    """The materials of one source share their routines, and so their list of invariants."""
    for material in materials:
        if unknown := [one.name for one in material.invariants.structural if not isinstance(one, FibreInvariant)]:
            raise InputError(f"{material.name!r} depends on {', '.join(unknown)}, which no export can carry.")
    powers = [one for material in materials for one in material.law.inputs if isinstance(one, InvariantPower)]
    is_wide = any(one.exponent == WIDE_EXPONENTS.get(one.invariant) for one in powers)
    return replace(Arguments.shared_by(one.invariants for one in materials), has_wide_powers=is_wide)


def _laws(
    materials: list[Material], results: Mapping[str, sp.Symbol], *, one_point: bool = False, softens: bool = True
) -> list[Program]:
    arguments = _arguments(materials)
    return [
        law.derive_law(one, arguments, results, f"tab{n}_", one_point=one_point, softens=softens)
        for n, one in enumerate(materials, 1)
    ]


def _history(
    materials: list[Material],
    laws: list[Program],
    F: sp.Matrix,
    lay_out: Callable[[Program], Any],
    *,
    staged: bool = False,
) -> tuple[Routines, frozenset[sp.Symbol]]:
    """Its routines, and the derivatives of W that still vanish. If `staged`, what only a tangent needs comes last."""
    arguments, zeros, found = _arguments(materials), law.vanishing(laws), dict[str, Any]()
    if wholes := [one.history.mullins.whole for one in materials if one.history.mullins]:
        program = derive_softening(arguments, zeros, wholes)
        zeros -= program.results
        early = [*arguments.first.values(), LARGEST, SOFTENED]
        found["softening"] = lay_out(program.in_two_parts(early) if staged else program)
        found["size"] = arguments.sizes | {"dW": arguments.sizes["dW"] + 1}
    if every := [arm for one in materials for arm in one.history.arms]:
        program = _arm_response(materials)
        early = [arguments.first[""], arms.RELAXED, *arms.SUMS[:6]]
        found |= {
            "soundness": lay_out(arms.derive_soundness()),
            "distortion": lay_out(arms.derive_distortion(F)),
            "flow": lay_out(arms.derive_flow(F)),
            "springs": [lay_out(arms.derive_spring(arm, f"arm{n}_")) for n, arm in enumerate(every, 1)],
            "arm_response": lay_out(program.in_two_parts(early) if staged else program),
            "longest_step": arms.LONGEST_STEP,
            "largest_condition": arms.LARGEST_CONDITION,
        }
    return found, zeros


def _arm_response(materials: list[Material]) -> Program:
    return arms.derive_arm(curved=any(map(is_unsymmetric, materials)))


def _cannot_overflow(material: Material) -> bool:
    """One layer of splines grows as the square of its inputs, and these stay below 1e130 at any F that is accepted."""
    first, *later = material.law.layers
    exponents = [
        (getattr(one, "exponent", 1), any(isinstance(read, FibreInvariant) for read in one.reads))
        for one in material.law.inputs
    ]
    is_low = all(abs(exponent) <= (1 if of_fibre else 3) for exponent, of_fibre in exponents)
    return is_low and isinstance(first, SplineLayer) and not later


def energy_only(materials: list[Material], *, third: bool = False) -> Routines:
    """For a solver that does its own tensor algebra."""
    arguments = _arguments(materials)
    laws = _laws(materials, arguments.third if third else arguments.second, softens=False)
    return {"laws": [listing(program, FortranPrinter) for program in laws], "third": third}


def implicit(materials: list[Material], *, third: bool = False, truesdell: bool = False) -> Routines:
    """The stress and the Jaumann or Truesdell tangent of one point. `third` adds the third derivatives of W."""
    arguments = _arguments(materials)
    laws = _laws(materials, arguments.third if third else arguments.second, one_point=True)
    history, zeros = _history(materials, laws, matrix("F", 3), partial(listing, language=FortranPrinter))
    if "flow" in history:
        stages = {"flow": arms.derive_flow(matrix("F", 3)), "arm_response": _arm_response(materials)}
        history |= {name: listing(arms.across_arms(one), FortranPrinter, block=True) for name, one in stages.items()}
    return history | {
        "laws": [listing(program, FortranPrinter) for program in laws],
        "unbroken": all(not one.history.arms and _cannot_overflow(one) for one in materials),
        "powers": ", ".join(f"({one.name}/3)^{exponent}" for one, exponent in arguments.exponents.items()),
        "third": third,
        "truesdell": truesdell,
        "invariants": listing(derive_invariants(matrix("F", 3), arguments, powers=True), FortranPrinter),
        "response": listing(
            derive_response(arguments, zeros, truesdell=truesdell, arms="flow" in history), FortranPrinter
        ),
    }


def explicit(materials: list[Material]) -> Routines:
    """Only plane stress needs second derivatives, and only for the stiffness through the thickness."""
    in_block = partial(listing, language=FortranPrinter, block=True)
    arguments = _arguments(materials)
    laws = _laws(materials, arguments.second)
    history, zeros = _history(materials, laws, symmetric(vector("U", 6)), in_block, staged=True)
    response = derive_response(arguments, zeros, arms="flow" in history)
    values, by_thickness = {step.target: step.value for step in response.steps}, vector("c3", 4)
    for k, result in enumerate(by_thickness):
        response.put(result, values[TANGENT[min(k, 2), max(k, 2)]])
    return history | {
        "third": False,
        "step_moduli": [step_modulus(one) for one in materials],
        "laws": [in_block(program.in_two_parts([*arguments.first.values(), arguments.softening])) for program in laws],
        "invariants": in_block(derive_invariants(symmetric(vector("U", 6)), arguments)),
        "stress": in_block(response.pruned(STRESS)),
        "stiffness": in_block(response.pruned(by_thickness)),
    }


def library(materials: list[Material]) -> Routines:
    """Each routine twice: for one point, and for a block."""

    def both(program: Program) -> list[Any]:
        return [listing(program, CPrinter, block=block) for block in (False, True)]

    arguments = _arguments(materials)
    laws = _laws(materials, arguments.second)
    history, zeros = _history(materials, laws, matrix("F", 3), both)
    response = derive_response(arguments, zeros, truesdell=True, arms="flow" in history)
    routines = {
        "invariants": derive_invariants(matrix("F", 3), arguments),
        "stress": response.pruned(STRESS),
        "tangent": response.pruned(TANGENT),
        "piola": derive_piola(),
        "nominal_tangent": derive_nominal_tangent(is_symmetric=not any(map(is_unsymmetric, materials))),
    }
    return history | {
        "laws": [both(one) for one in laws],
        "routines": {name: both(one) for name, one in routines.items()},
    }
