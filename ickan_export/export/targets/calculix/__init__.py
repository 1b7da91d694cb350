"""CalculiX's user material: the second Piola-Kirchhoff stress and its tangent."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ickan_export.export.companions.calculix_conventions import CALCULIX_LIBRARY, calculix_side
from ickan_export.export.companions.solver import BRICK_DECKS, Solver
from ickan_export.export.fortran_target import FortranTarget

if TYPE_CHECKING:
    from ickan_export.export.routines import Routines
    from ickan_export.model.material import Material

_IN_DECKS = {"library": CALCULIX_LIBRARY, "cube_side": calculix_side}
_DECKS = (*BRICK_DECKS, "heated", "quadratic")


class Calculix(FortranTarget):
    noun = "a user material for CalculiX"
    keeps_state = True

    def symbol(self, solver_name: str, number: int) -> str:
        return f"USER_{solver_name}"

    def routines(self, materials: list[Material], hybrid: str | None) -> Routines:
        from ickan_export.export.routines import implicit

        return implicit(materials, truesdell=True)


TARGET = Calculix(
    __name__, Solver("CalculiX", deck_suffix=".inp", output="{job}.dat", tolerance=1e-5, values=_IN_DECKS, decks=_DECKS)
)
