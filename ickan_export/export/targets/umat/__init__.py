"""Abaqus/Standard's UMAT: the stress and the Jaumann tangent."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ickan_export.export.companions.solver import ABAQUS_DECKS, Solver
from ickan_export.export.companions.stiff_volume import umat_warnings
from ickan_export.export.fortran_target import FortranTarget

if TYPE_CHECKING:
    from ickan_export.export.manifest import Manifest
    from ickan_export.export.routines import Routines
    from ickan_export.model.material import Material


class Umat(FortranTarget):
    noun = "a UMAT"
    solver_exit = "STDB_ABQERR and XIT"
    keeps_state = True
    hybrids = ("incremental", "total", "incompressible")

    def routines(self, materials: list[Material], hybrid: str | None) -> Routines:
        from ickan_export.export.routines import implicit

        return implicit(materials, third=hybrid == "total")

    def warnings(self, manifest: Manifest, materials: list[Material]) -> list[str]:
        return umat_warnings(materials) if manifest.hybrid in (None, "incremental") else []


TARGET = Umat(
    __name__,
    Solver(
        "Abaqus/Standard", deck_suffix=".inp", output="{job}.dat", tolerance=1e-3, decks=ABAQUS_DECKS, turns_axes=True
    ),
)
