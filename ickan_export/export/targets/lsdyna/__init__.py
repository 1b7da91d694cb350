"""LS-DYNA's umat and utan: the stress and the Truesdell tangent. MT chooses the material."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ickan_export.export.companions.solver import Solver
from ickan_export.export.companions.stiff_volume import explicit_warnings
from ickan_export.export.fortran_target import FortranTarget

if TYPE_CHECKING:
    from ickan_export.export.manifest import Manifest
    from ickan_export.export.routines import Routines
    from ickan_export.model.material import Material

_NUMBERS = (43, 44, 45, 46, 47, 48, 49, 50, 41, 42)


class Lsdyna(FortranTarget):
    noun = "a user material for LS-DYNA"
    keeps_state = True
    solver_exit = "cstop"

    def refusal(self, materials: list[Material], options: Mapping[str, str]) -> str | None:
        if len(materials) > len(_NUMBERS):
            return f"LS-DYNA has room for {len(_NUMBERS)} user materials. Export fewer models."
        return super().refusal(materials, options)

    def number(self, place: int) -> int:
        return _NUMBERS[place]

    def symbol(self, solver_name: str, number: int) -> str:
        return f"umat{number}"

    def routines(self, materials: list[Material], hybrid: str | None) -> Routines:
        from ickan_export.export.routines import implicit

        return implicit(materials, truesdell=True)

    def warnings(self, manifest: Manifest, materials: list[Material]) -> list[str]:
        return explicit_warnings(materials)


TARGET = Lsdyna(__name__, Solver("LS-DYNA", deck_suffix=".k", output="{job}.elout", tolerance=1e-2, is_explicit=True))
