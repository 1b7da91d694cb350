"""The text of a card export's files."""

import re

import numpy as np

from ickan_export.common.errors import InputError
from ickan_export.common.text import wrapped
from ickan_export.export.companions.history_notes import softening_text
from ickan_export.export.manifest import Manifest
from ickan_export.export.names import comment_text
from ickan_export.export.targets.card import fitted_file
from ickan_export.export.targets.card.choice import Card
from ickan_export.export.targets.card.fixed_format import DENSITY, lsdyna_lines, radioss_lines
from ickan_export.export.targets.card.free_format import (
    abaqus_lines,
    ansys_lines,
    calculix_lines,
    febio_lines,
    mullins_lines,
)
from ickan_export.export.targets.card.solvers import SOLVERS
from ickan_export.model.facts import trained_range
from ickan_export.model.history.logged_test import Log, stress_along
from ickan_export.model.laws.law import initial_moduli
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.standard_tests import amount_name, laboratory_tests, stress_name

_WRITERS = {
    "abaqus": abaqus_lines,
    "ansys": ansys_lines,
    "lsdyna": lsdyna_lines,
    "calculix": calculix_lines,
    "radioss": radioss_lines,
    "febio": febio_lines,
}
_USE = {
    "abaqus": "Every *STEP needs NLGEOM. Abaqus/Explicit also needs *DENSITY.",
    "ansys": "The number after TB,HYPER is the material's. The analysis needs NLGEOM,ON.",
    "lsdyna": f"Put your density in place of {DENSITY}, within its ten columns, and your material's number under mid.",
    "calculix": "Every *STEP needs NLGEOM. A D of 1e30 leaves its term out: do not make it 0.",
    "radioss": f"Put your density in place of {DENSITY}. The last number after /MAT is the material's.",
    "febio": "Paste this into the Material section, with an id of your own.",
}
_NEARLY_INCOMPRESSIBLE = {
    "abaqus": "Solids in Abaqus/Standard need hybrid elements, such as C3D8H.",
    "ansys": "Solids need the mixed formulation, KEYOPT(6) = 1.",
    "calculix": "C3D8 and C3D4 lock. Use C3D20R.",
}
_STIFF = 100  # shear moduli. Abaqus/Standard wants hybrid elements above this, and it is the most advised for Explicit
_EXPLICIT = ("abaqus", "lsdyna", "radioss")
_WIDTH = 70  # LS-DYNA reads 80 columns


def keywords_text(manifest: Manifest, cards: list[Card]) -> str:
    solver = manifest.options["solver"]
    opening = f"Written by ickan-export {manifest.version} for {SOLVERS[solver].title}."
    lines = _comments(solver, [opening, "Check it with: ickan verify FOLDER"])
    for card in cards:
        lines += [*_comments(solver, ["", *_description(card)]), *_WRITERS[solver](card.entry, card.law)]
        lines += mullins_lines(solver, card.entry, card.material.history.mullins)
    return "\n".join(lines) + "\n"


def fitted_text(cards: list[Card]) -> str:
    return fitted_file.to_text([fitted_file.FittedLaw(one.law, one.distance.worst, one.sentence) for one in cards])


def expected_text(cards: list[Card]) -> str:
    """A solver that reads a card by another convention than ours shows it in one element."""
    lines = ["What one element with each card must give, beside the learned law. Some rows may lie outside the data."]
    for card in cards:
        lines += ["", f"{card.entry.solver_name}, {card.law.title}; units: {comment_text(str(card.material.units))}"]
        lines.append(f"{'Test':<24}{'At':<26}{'Stress':<18}{'Card':>14}{'Learned law':>14}")
        for test in laboratory_tests(card.material.incompressible):
            if test.mode == "simple-shear":
                continue
            for strain in test.reach(card.material.region) * np.array([0.5, 1.0]):
                stretch = np.array([float(f"{test.stretch(np.array(strain)):.3g}")])
                try:
                    stresses = [
                        loadings.measured_stress(
                            law, test.mode, loadings.deformation(law, test.mode, stretch, None, False)
                        )
                        for law in (card.law, card.material)
                    ]
                except InputError:  # no stress-free thickness
                    continue
                at, figures = f"{amount_name(test.mode)} {stretch[0]:g}", "".join(f"{s[0]:>14.6g}" for s in stresses)
                lines.append(f"{test.name:<24}{at:<26}{stress_name(test.mode):<18}{figures}")
        lines += _unloading_rows(card) if card.material.history else []
    return "\n".join(lines) + "\n"


def _unloading_rows(card: Card) -> list[str]:
    """Only these show the softening."""
    rows, material = [], card.material
    for test in laboratory_tests(material.incompressible):
        if test.mode != "uniaxial":
            continue
        strains = test.reach(material.region) * np.array([1.0, 0.75])
        log = Log(test.mode, np.array([float(f"{one:.3g}") for one in test.stretch(strains)]))
        try:
            stresses = [stress_along(law, material.history, log, False)[1][1] for law in (card.law, material)]
        except InputError:  # no stress-free thickness
            continue
        at, figures = "{:g}, then back to {:g}".format(*log.stretch), "".join(f"{s:>14.6g}" for s in stresses)
        rows.append(f"{test.name:<24}{at:<26}{stress_name(test.mode):<18}{figures}")
    return rows


def _description(card: Card) -> list[str]:
    material, (shear_modulus, bulk_modulus) = card.material, initial_moduli(card.law)
    assumed = material.incompressible and material.given_bulk_modulus is None
    lines = [
        f"Material {card.entry.solver_name}: {material.name}",
        card.sentence,
        f"Trained range: {trained_range(material)}. Outside it the card is a guess, and nothing flags that.",
        f"Units: {material.units}.",
        f"At rest: shear modulus {shear_modulus:.6g}, bulk modulus {bulk_modulus:.6g}"
        + (", a default: no test measured it." if assumed else "."),
        *(f"Warning: {warning}" for warning in (*card.warnings, *material.record.warnings)),
        _USE[card.solver],
    ]
    if material.history:
        number = " It has the same material number after TB,CDM." * (card.solver == "ansys")
        lines.append(f"Softening: {softening_text(material)}. The figures above are of the first loading.{number}")
    if card.solver == "calculix" and card.law.form.law in ("ogden", "hyperfoam"):
        lines.append("Keep the default *CONTROLS: tighter ones may not converge where two stretches are equal.")
    if bulk_modulus > 1.01 * _STIFF * shear_modulus:
        lines.append(f"It is nearly incompressible. {_NEARLY_INCOMPRESSIBLE.get(card.solver, '')}")
        if assumed and card.solver in _EXPLICIT:
            lines.append(
                "An explicit run takes a very small time step with this bulk modulus. Unless the part is confined, "
                f"export again with a bulk modulus of {_STIFF * shear_modulus:.3g}."
            )
    return lines


def _comments(solver: str, paragraphs: list[str]) -> list[str]:
    """XML allows no two hyphens in a comment, and a dollar sign starts a new command in Ansys."""
    safe = [comment_text(text).replace("$", "<U+0024>") for text in paragraphs]
    if solver == "febio":
        safe = [re.sub("-(?=-)", "- ", text) for text in safe]
    lines = [line for text in safe for line in wrapped(text, _WIDTH) or [""]]
    return [SOLVERS[solver].comment.format(line).rstrip() for line in lines]
