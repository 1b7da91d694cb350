"""A C library and its header, for any program."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ickan_export.export.target import Target

if TYPE_CHECKING:
    from ickan_export.export.manifest import Manifest
    from ickan_export.model.material import Material


class CLibrary(Target):
    noun = "a C library"
    keeps_state = True

    def symbol(self, solver_name: str, number: int) -> str:
        return f"ickan_{solver_name.lower()}_evaluate"

    def source_names(self, stem: str) -> tuple[str, ...]:
        return f"ickan_{stem}.c", f"ickan_{stem}.h"

    def sources(self, manifest: Manifest, materials: list[Material]) -> dict[str, str]:
        from ickan_export.export.printing.rendering import render_c
        from ickan_export.export.routines import common_values, library

        values = common_values(manifest, materials) | library(materials)
        source, header = manifest.sources
        return {source: render_c("material.c.j2", **values), header: render_c("material.h.j2", **values)}

    def companions(self, manifest: Manifest, materials: list[Material]) -> dict[str, str]:
        from ickan_export.export.companions.files import target_templates

        return {"how-to-run.txt": target_templates(__name__, manifest).get_template("how-to-use.jinja").render()}


TARGET = CLibrary()
