"""Abaqus/Explicit's VUMAT: the stress of a block of points."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ickan_export.export.companions.solver import ABAQUS_DECKS, Solver
from ickan_export.export.companions.stiff_volume import explicit_warnings
from ickan_export.export.fortran_target import FortranTarget

if TYPE_CHECKING:
    from ickan_export.export.manifest import Manifest
    from ickan_export.export.routines import Routines
    from ickan_export.model.material import Material


class Vumat(FortranTarget):
    noun = "a VUMAT"
    keeps_state = True
    solver_exit = "XPLB_ABQERR and XPLB_EXIT"

    def routines(self, materials: list[Material], hybrid: str | None) -> Routines:
        from ickan_export.export.routines import explicit

        return explicit(materials)

    def warnings(self, manifest: Manifest, materials: list[Material]) -> list[str]:
        return explicit_warnings(materials)


TARGET = Vumat(
    __name__,
    Solver(
        "Abaqus/Explicit",
        deck_suffix=".inp",
        output="{job}.csv",
        tolerance=1e-2,
        extra_files=("print_stress.py",),
        decks=ABAQUS_DECKS,
        turns_axes=True,
        is_explicit=True,
    ),
)
