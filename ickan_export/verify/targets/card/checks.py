"""A card, read back by its solver's formula, against the law that was fitted and against the learned one."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.common.progress import CHECKING, Progress
from ickan_export.data.decoding import decode
from ickan_export.export.manifest import FILE_NAME, Manifest
from ickan_export.export.targets.card.fitted_file import FittedLaw, read_fitted
from ickan_export.export.targets.card.solvers import SOLVERS
from ickan_export.model.built_in.nearest import FAR, compared_stretches
from ickan_export.model.laws.law import Law
from ickan_export.model.material import Material
from ickan_export.model.mechanics import hyperelastic
from ickan_export.verify.compiling.compiled import CompiledExport
from ickan_export.verify.history.keywords import ansys_materials, softening_check, starred_materials
from ickan_export.verify.outcome import Check
from ickan_export.verify.targets.card.energies import Energy, principal_stresses
from ickan_export.verify.targets.card.fixed_format import read_lsdyna, read_radioss
from ickan_export.verify.targets.card.free_format import (
    read_abaqus,
    read_ansys,
    read_calculix,
    read_febio,
    starred_laws,
)
from ickan_export.verify.targets.card.in_calculix import calculix_checks
from ickan_export.verify.verifier import Verifier

READERS = {
    "abaqus": read_abaqus,
    "ansys": read_ansys,
    "lsdyna": read_lsdyna,
    "calculix": read_calculix,
    "radioss": read_radioss,
    "febio": read_febio,
}
_LIMIT, _TEN_COLUMNS = 1e-6, 1e-3
_SQUEEZES = (0.8, 0.98, 1.02, 1.2)


class CardVerifier(Verifier):
    def in_own_host(self, export: CompiledExport, progress: Progress) -> Iterator[Check]:
        solver, (keywords, fitted_file) = export.manifest.options.get("solver", ""), export.sources
        fitted = read_fitted(fitted_file)
        if solver not in READERS or len(fitted) != len(export.materials):
            raise InputError(f"{fitted_file.name} and {FILE_NAME} do not describe the same cards. Export again.")
        name = f"reads as {SOLVERS[solver].title}'s input"
        progress(CHECKING)
        progress(f"Reading {keywords.name} back")
        try:
            read = READERS[solver](_text(keywords))
            if len(read) != len(fitted):
                raise ValueError(f"it holds {len(read)} materials, not {len(fitted)}")
        except (ValueError, IndexError, ArithmeticError) as fault:
            yield Check.condition(name, False, note=str(fault) if isinstance(fault, ValueError) else repr(fault))
            return
        yield Check.condition(name, True)
        own_lines = {"abaqus": starred_materials, "ansys": ansys_materials}.get(solver, lambda _: [""] * len(read))
        for energy, one, material, lines in zip(
            read, fitted, export.materials, own_lines(_text(keywords)), strict=True
        ):
            checks = list(_of_material(energy, one, material, _TEN_COLUMNS if solver == "lsdyna" else _LIMIT))
            softening = softening_check(lines, material.history, whole="*HYPERFOAM" in lines)
            checks += [softening] * bool(material.history or softening.verdict == "FAILED")
            yield from (replace(check, material=material.name) for check in checks)

    def in_real_solvers(self, directory: Path, manifest: Manifest) -> list[Check]:
        solver = manifest.options["solver"]
        if solver != "calculix":
            reason = "run one there, and compare its stress with expected.txt"
            return [Check.not_run(f"one element in {SOLVERS[solver].title}", reason)]
        text = _text(directory / manifest.sources[0])
        cards = zip(starred_laws(text), read_calculix(text), manifest.load_materials(directory), strict=True)
        return [
            replace(check, material=material.name)
            for lines, energy, material in cards
            for check in calculix_checks(lines, energy, _with_pressure(material), material.shear_modulus)
        ]


def _of_material(energy: Energy, fitted: FittedLaw, material: Material, limit: float) -> Iterator[Check]:
    stretches, squeezed = compared_stretches(material), np.cbrt(_SQUEEZES)[:, None] * np.ones(3)
    for name, states in (("stress of the fitted law", stretches), ("pressure of the fitted law", squeezed)):
        yield Check.measured(name, _difference(energy, fitted.law, states), limit)
    apart = _difference(energy, material, stretches)
    note = fitted.sentence + f"\nThat is more than {100 * FAR:g} %." * (fitted.distance > FAR)
    allowed = fitted.distance + limit * (1 + fitted.distance)
    yield Check.measured("distance from the learned law, as stated", apart, allowed, note=note)
    yield Check.condition("Drucker's condition at constant volume", _is_stable(energy, stretches))


def _difference(energy: Energy, law: Law, stretches: Floats) -> float:
    """The largest, with each state against its own stress."""
    piola = np.einsum("nii->ni", hyperelastic.piola(law, stretches[:, :, None] * np.eye(3)))
    expected = piola * stretches / stretches.prod(axis=1, keepdims=True)
    errors = np.linalg.norm(principal_stresses(energy, stretches) - expected, axis=1)
    return float((errors / np.linalg.norm(expected, axis=1)).max())


def _is_stable(energy: Energy, stretches: Floats) -> bool:
    """Stress must rise with logarithmic strain, in every direction that keeps the volume."""
    plane = np.array([[1, -1, 0], [1, 1, -2]])
    rises = [
        principal_stresses(energy, stretches * np.exp(step)) - principal_stresses(energy, stretches / np.exp(step))
        for step in 1e-4 * plane
    ]
    (a, b), (c, d) = np.einsum("jni,ki->jkn", rises, plane)
    return bool(np.all((a > 0) & (a * d > b * c)))


def _with_pressure(material: Material) -> Floats:
    """An incompressible solid is also squeezed, by about its shear modulus, so that its bulk modulus shows."""
    squeeze = min(material.shear_modulus / material.bulk_modulus, 0.1) * material.incompressible
    return compared_stretches(material) * np.cbrt(1 - squeeze)


def _text(path: Path) -> str:
    return decode(path.read_bytes(), path)[0]


VERIFIER = CardVerifier()
