"""Ansys' UserHyper: W and its derivatives. The first constant chooses the material."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ickan_export.export.companions.solver import Solver
from ickan_export.export.fortran_target import FortranTarget

if TYPE_CHECKING:
    from ickan_export.export.routines import Routines
    from ickan_export.model.material import Material


class Ansys(FortranTarget):
    noun = "a UserHyper for Ansys"
    solver_exit = "erhandler"
    instead_for_fibres = "c, and call that library from a UserMat of your own"
    instead_for_arms = "c, and call that library from a UserMat of your own"
    softens_foams = False
    hybrids = ("incompressible",)

    def symbol(self, solver_name: str, number: int) -> str:
        return "userhyper"

    def routines(self, materials: list[Material], hybrid: str | None) -> Routines:
        from ickan_export.export.routines import energy_only

        return energy_only(materials)


TARGET = Ansys(__name__, Solver("Ansys Mechanical APDL", deck_suffix=".inp", output="{job}.csv", tolerance=1e-3))
