"""A solver's own law, fitted to the learned one: lines to paste, and nothing to compile."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ickan_export.common.errors import unknown_name
from ickan_export.export.target import Target
from ickan_export.export.targets.card.solvers import SOLVERS
from ickan_export.model.built_in.form import TITLES

if TYPE_CHECKING:
    from ickan_export.export.manifest import Manifest
    from ickan_export.model.material import Material


class BuiltInCard(Target):
    noun = "a built-in card"
    is_compiled = False
    instead_for_fibres = "umat, uanisohyper, vumat, calculix, lsdyna or c"
    instead_for_arms = "umat, vumat, calculix, lsdyna or c"

    def options(self) -> dict[str, str]:
        return {
            "solver": f"one of {', '.join(SOLVERS)}.",
            "law": f"one of {', '.join(TITLES)}. Default: the nearest that the solver has.",
        }

    def refusal(self, materials: list[Material], options: Mapping[str, str]) -> str | None:
        from ickan_export.model.mechanics.invariants import ISOTROPIC

        name, law = options.get("solver"), options.get("law")
        if name is None:
            return f"a card is written for one solver. Give --solver, with one of: {', '.join(SOLVERS)}."
        if name not in SOLVERS:
            return unknown_name("solver", name, SOLVERS)
        if law is not None and law not in TITLES:
            return unknown_name("law", law, TITLES)
        for material in materials:
            if material.invariants.names != ISOTROPIC.names:
                return f"{material.name!r} is not isotropic, and the built-in cards are. Export a user material."
            offered = [form.law for form in SOLVERS[name].forms_for(material.incompressible)]
            cure = f"Give --law {', '.join(offered[:-1])} or {offered[-1]}, or leave it out for the nearest."
            if law is not None and law not in (form.law for form in SOLVERS[name].forms):
                return f"there is no {law} card for {SOLVERS[name].title}. {cure}"
            if law is not None and law not in offered:
                return f"{material.name!r} is incompressible, and a {law} cannot be. {cure}"
            softening = [one.law for one in SOLVERS[name].forms_with(material.incompressible, material.history.mullins)]
            if not softening:
                return (
                    f"{material.name!r} softens, and no card that is written for {SOLVERS[name].title} has the same "
                    f"softening. Use --target {SOLVERS[name].instead}."
                )
            if law is not None and law not in softening:
                return f"a {law} card softens in another way than {material.name!r}. Leave out --law."
        return None

    def source_names(self, stem: str) -> tuple[str, ...]:
        return "keywords.txt", "fitted.json"

    def sources(self, manifest: Manifest, materials: list[Material]) -> dict[str, str]:
        from ickan_export.export.targets.card.choice import cards_of
        from ickan_export.export.targets.card.files import fitted_text, keywords_text

        cards = cards_of(manifest, materials)
        return dict(zip(manifest.sources, (keywords_text(manifest, cards), fitted_text(cards)), strict=True))

    def companions(self, manifest: Manifest, materials: list[Material]) -> dict[str, str]:
        from ickan_export.export.targets.card.choice import cards_of
        from ickan_export.export.targets.card.files import expected_text

        return {"expected.txt": expected_text(cards_of(manifest, materials))}

    def warnings(self, manifest: Manifest, materials: list[Material]) -> list[str]:
        from ickan_export.export.targets.card.choice import cards_of

        cards = cards_of(manifest, materials)
        return [f"{card.entry.solver_name}: {warning}" for card in cards for warning in card.warnings]

    def summary(self, directory: Path, manifest: Manifest) -> list[str]:
        from ickan_export.export.targets.card.fitted_file import read_fitted

        fitted = read_fitted(directory / manifest.sources[1])
        return [f"{entry.solver_name}: {one.sentence}" for entry, one in zip(manifest.materials, fitted, strict=True)]


TARGET = BuiltInCard()
