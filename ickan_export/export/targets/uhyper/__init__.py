"""Abaqus/Standard's UHYPER: W and its derivatives, up to the third."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ickan_export.export.companions.solver import ABAQUS_DECKS, Solver
from ickan_export.export.fortran_target import FortranTarget

if TYPE_CHECKING:
    from ickan_export.export.routines import Routines
    from ickan_export.model.material import Material


class Uhyper(FortranTarget):
    noun = "a UHYPER"
    solver_exit = "STDB_ABQERR and XIT"
    instead_for_fibres = "uanisohyper or umat"
    instead_for_arms = "umat"
    softens_foams = False
    hybrids = ("incompressible",)

    def routines(self, materials: list[Material], hybrid: str | None) -> Routines:
        from ickan_export.export.routines import energy_only

        return energy_only(materials, third=True)


TARGET = Uhyper(
    __name__, Solver("Abaqus/Standard", deck_suffix=".inp", output="{job}.dat", tolerance=1e-3, decks=ABAQUS_DECKS)
)
