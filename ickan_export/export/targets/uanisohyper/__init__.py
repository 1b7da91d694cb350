"""Abaqus/Standard's UANISOHYPER_INV: W and its derivatives in Abaqus's own invariants, which include the fibres'."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ickan_export.export.companions.solver import ABAQUS_DECKS, Solver
from ickan_export.export.fortran_target import FortranTarget

if TYPE_CHECKING:
    from ickan_export.export.routines import Routines
    from ickan_export.model.material import Material


class Uanisohyper(FortranTarget):
    noun = "a UANISOHYPER_INV"
    solver_exit = "STDB_ABQERR and XIT"
    instead_for_arms = "umat"
    softens_foams = False
    hybrids = ("incompressible",)

    def symbol(self, solver_name: str, number: int) -> str:
        return "uanisohyper_inv"

    def routines(self, materials: list[Material], hybrid: str | None) -> Routines:
        from ickan_export.export.core.arguments import Arguments
        from ickan_export.export.printing.listing import listing
        from ickan_export.export.printing.printers import FortranPrinter
        from ickan_export.export.routines import energy_only
        from ickan_export.export.targets.uanisohyper.packing import derive_packing, derive_state

        routines, arguments = energy_only(materials, third=True), Arguments.shared_by(m.invariants for m in materials)
        return routines | {
            "state": listing(derive_state(arguments), FortranPrinter),
            "packing": listing(derive_packing(arguments), FortranPrinter),
        }


TARGET = Uanisohyper(
    __name__,
    Solver(
        "Abaqus/Standard",
        deck_suffix=".inp",
        output="{job}.dat",
        tolerance=1e-3,
        decks=ABAQUS_DECKS,
        turns_axes=True,
        needs_orientation=True,
    ),
)
