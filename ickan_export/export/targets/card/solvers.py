"""The built-in laws of each solver."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ickan_export.model.built_in.form import Form

if TYPE_CHECKING:
    from ickan_export.model.history.mullins import Mullins


@dataclass(frozen=True)
class CardSolver:
    """`comment` is a comment line, with {} for its text.

    `softens` are the laws that take Ogden and Roxburgh's softening there, and `instead` the target that has it anyway.
    """

    title: str
    comment: str
    forms: tuple[Form, ...]
    softens: tuple[str, ...] = ()
    instead: str = "c, and call that library from a user material of your own"

    def forms_for(self, incompressible: bool) -> list[Form]:
        return [form for form in self.forms if not (incompressible and form.law == "hyperfoam")]

    def forms_with(self, incompressible: bool, mullins: Mullins | None) -> list[Form]:
        """A hyperfoam softens as a whole, and any other law in its deviatoric part."""
        return [
            form
            for form in self.forms_for(incompressible)
            if not mullins or (form.law in self.softens and (form.law == "hyperfoam") == mullins.whole)
        ]


_ALL = (Form("ogden", 6), Form("yeoh"), Form("polynomial"), Form("hyperfoam", 6))
_RUBBERS = ("ogden", "yeoh", "polynomial")
SOLVERS = {
    "abaqus": CardSolver("Abaqus", "** {}", _ALL, (*_RUBBERS, "hyperfoam"), "umat or vumat"),
    "ansys": CardSolver("Ansys", "! {}", _ALL, _RUBBERS),
    "lsdyna": CardSolver(
        "LS-DYNA",
        "$ {}",
        (
            Form("ogden", 6, logarithmic=True),
            Form("yeoh", logarithmic=True),
            Form("polynomial", logarithmic=True, lacks=((2, 1), (1, 2), (0, 3))),
            Form("hyperfoam", 6, one_ratio=True),
        ),
        instead="lsdyna",
    ),
    "calculix": CardSolver(
        "CalculiX", "** {}", (Form("ogden"), Form("yeoh"), Form("polynomial"), Form("hyperfoam")), instead="calculix"
    ),
    "radioss": CardSolver("Radioss", "# {}", (Form("ogden", 5), Form("yeoh"), Form("hyperfoam", 5, one_ratio=True))),
    "febio": CardSolver(
        "FEBio",
        "<!-- {} -->",
        (Form("ogden", 6, volume_terms=1), Form("yeoh", volume_terms=1), Form("polynomial", 2)),
    ),
}
