"""Stability by numbers, along the standard tests and over invariant space.

Where the acoustic tensor is not positive definite, strain localises and a solution depends on the mesh. Drucker's
condition is that of Abaqus, d(Kirchhoff stress) : d(logarithmic strain) > 0. Neither implies the other.
"""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Bools, Floats
from ickan_export.common.errors import InputError
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.standard_tests import LARGEST_STRAIN, StandardTest
from ickan_export.model.trust.bands import modulus_name
from ickan_export.model.trust.directional_margins import directional_margins
from ickan_export.model.trust.directions import written
from ickan_export.model.trust.fibre_tests import directed_tests
from ickan_export.model.trust.oriented_states import oriented, trained_deformations
from ickan_export.model.trust.responses import Instantaneous, Softened
from ickan_export.model.trust.stability_margins import margins
from ickan_export.model.trust.stretch_grids import WIDE_VOLUME_RATIOS, wide_states

CONDITIONS = ("the acoustic tensor", "Drucker's condition")
_STEPS = 230  # of 0.01 in the logarithmic strain


@dataclass(frozen=True)
class Loss:
    """The mildest checked state at which a condition fails, and whether it fails anywhere in the trained region."""

    where: str
    trained: bool


@dataclass(frozen=True)
class Scan:
    """`losses` has one entry for each of `CONDITIONS`: None where it holds at every state."""

    name: str
    extent: str
    losses: tuple[Loss | None, ...]


def check_stability(material: BareMaterial) -> list[Scan]:
    """Each standard test from rest to a stretch of 10 or 0.1, then invariant space inside the data and far beyond."""
    along = [_along(material, test) for test in directed_tests(material, laboratory=False)]
    grids = [_over_trained_region] * bool(material.region) + [_over_wide_space]
    return [*along, *(grid(material, *one) for one in _responses(material).items() for grid in grids)]


def moduli_warnings(material: BareMaterial) -> list[str]:
    whose = " of the matrix" * bool(material.fibres)
    return [
        f"The initial {modulus_name(material, name)}{whose} is {modulus:.3g}; a solver needs a positive one."
        for name, modulus in (("shear", material.shear_modulus), ("bulk", material.bulk_modulus))
        if not modulus > 0
    ]


def stability_warnings(material: BareMaterial) -> list[str]:
    """What fails inside the trained region, or anywhere if there is none. `check_stability` looks further."""
    grid = _over_trained_region if material.region else _over_wide_space
    scans = {name: grid(material, name, law) for name, law in _responses(material).items()}
    inside = "" if material.region is None else " inside the trained region"
    effects = (
        "Strain can localise there, and results then depend on the mesh.",
        "An implicit solver may not converge there.",
    )
    warnings = moduli_warnings(material)
    for number, (condition, effect) in enumerate(zip(CONDITIONS, effects, strict=True)):
        if losses := [(name, loss) for name, scan in scans.items() if (loss := scan.losses[number])]:
            (name, loss), *others = losses
            also = "".join(f" So is the law when {other}, at {its.where}." for other, its in others)
            law = "The law" + f", {name}," * bool(name)
            warnings.append(f"{law} is unstable by {condition}{inside}, at {loss.where}.{also} {effect}")
    return warnings


def _responses(material: BareMaterial) -> dict[str, Law]:
    """The law itself has no name.

    Softening scales both where it acts on a whole law, and Drucker's at constant volume. It can lose a condition only
    by weakening the distortion beside a volumetric energy that was learned.
    """
    mullins, arms = material.history.mullins, material.history.arms
    found: dict[str, Law] = {"": material}
    if mullins and not (mullins.whole or material.incompressible):
        found["fully softened"] = Softened(material, mullins)
    return found | ({"instantaneous": Instantaneous(material, arms)} if arms else {})


def _along(material: BareMaterial, test: StandardTest) -> Scan:
    strain = np.linspace(0, LARGEST_STRAIN, _STEPS + 1)
    if material.fibres:  # there are more tests and each state costs more, so the steps grow
        strain = LARGEST_STRAIN * np.linspace(0, 1, _STEPS // 4) ** 2
    while True:
        try:
            F = test.deformation(material, strain, material.incompressible)
            break
        except InputError:  # no stress-free thickness so far out; the extent says where the scan ended
            strain = strain[: len(strain) * 3 // 4]
    if not material.fibres:
        F = np.linalg.svd(F, compute_uv=False)[:, :, None] * np.eye(3)
    losses = _losses(material, material, F, [test.at(one) for one in strain])
    return Scan(test.name, f"to {test.at(strain[-1])}", losses)


def _over_trained_region(material: BareMaterial, name: str, law: Law) -> Scan:
    assert material.region
    F = trained_deformations(material.region, material.incompressible)
    return Scan("the trained region" + f", {name}" * bool(name), _counted(material, F), _losses(material, law, F))


def _over_wide_space(material: BareMaterial, name: str, law: Law) -> Scan:
    F = oriented(wide_states(material.incompressible, LARGEST_STRAIN), material.invariants)
    volumes = "" if material.incompressible else ", J from {:g} to {:g}".format(*WIDE_VOLUME_RATIOS)
    extent = f"{_counted(material, F)}, isochoric stretches from 0.1 to 10{volumes}"
    return Scan("invariant space" + f", {name}" * bool(name), extent, _losses(material, law, F))


def _counted(material: BareMaterial, F: Floats) -> str:
    return f"{len(F)} states" + " at all angles to the fibres" * bool(material.fibres)


def _losses(material: BareMaterial, law: Law, F: Floats, places: list[str] | None = None) -> tuple[Loss | None, ...]:
    """Without fibres, F is diagonal."""
    trained = material.extrapolation(F) <= 1 if material.region else np.zeros(len(F), dtype=bool)

    def first(failed: Bools) -> Loss | None:
        if not failed.any():
            return None
        state = int(failed.argmax())
        return Loss(places[state] if places else _describe(material, F[state]), bool((failed & trained).any()))

    if material.fibres:
        found = directional_margins(law, F, material.incompressible)
    else:
        found = margins(law, np.einsum("nii->ni", F), material.incompressible)
    return tuple(first(~(margin >= 0)) for margin in found)


def _describe(material: BareMaterial, F: Floats) -> str:
    """The rows of F are the principal axes, times their stretches."""
    stretches = np.linalg.norm(F, axis=1)
    text = f"the principal stretches {', '.join(f'{one:.3g}' for one in stretches)} (J = {stretches.prod():.3g})"
    if not material.fibres:
        return text
    fibres = ", ".join(f"fibre {n} at {np.linalg.norm(F @ one):.3g}" for n, one in enumerate(material.fibres, 1))
    return f"{text}, the largest along {written(F[stretches.argmax()] / stretches.max())}, with {fibres}"
