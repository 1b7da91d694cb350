"""The text of the files that go beside an exported source file. Each target has one template of macros."""

import re
from collections.abc import Sequence

from jinja2 import BaseLoader, ChoiceLoader, Environment, PackageLoader, StrictUndefined

from ickan_export.common.text import wrapped
from ickan_export.export.companions import cycle, history_notes
from ickan_export.export.companions.cases import COMPONENTS, cases
from ickan_export.export.companions.shapes import CORNERS
from ickan_export.export.companions.solver import Solver
from ickan_export.export.companions.stiff_volume import explicit_advice, hybrid_export, is_nearly_incompressible
from ickan_export.export.companions.time_step import step_advice, step_modulus
from ickan_export.export.fibres import is_oblique
from ickan_export.export.manifest import Manifest
from ickan_export.model.laws.law import poisson_ratio
from ickan_export.model.material import Material


def deck_files(package: str, solver: Solver, manifest: Manifest, materials: Sequence[Material]) -> dict[str, str]:
    """File names and their text: how to run the export, the keyword lines, the decks and their expected results.

    `package` is the target's folder, which holds the solver's macros in dialect.jinja.
    """
    templates, tests = target_templates(package, manifest), cases(manifest, materials, solver.all_decks)
    templates.globals.update(solver.values, solver=solver, cases=tests, corners=CORNERS, components=COMPONENTS)
    templates.globals.update(knots=cycle.KNOTS, increments=cycle.INCREMENTS, notes=history_notes)
    templates.globals.update(materials=list(zip(manifest.materials, materials, strict=True)))
    files = {f"{name}.txt": _render(templates, name) for name in ("keywords", "how-to-run", "expected")}
    files |= {case.job + solver.deck_suffix: _render(templates, "deck", case=case) for case in tests}
    return files | {name: _render(templates, name) for name in solver.extra_files}


def target_templates(package: str, manifest: Manifest) -> Environment:
    """Those in a target's folder, and the shared ones."""
    templates = _environment(
        ChoiceLoader([PackageLoader(package, "."), PackageLoader("ickan_export.export.companions")])
    )
    templates.globals.update(manifest=manifest, source=manifest.sources[0])
    return templates


def template_environment(package: str) -> Environment:
    """The `templates` folder of a package."""
    return _environment(PackageLoader(package))


def _environment(loader: BaseLoader) -> Environment:
    """With the filters that input decks need."""
    templates = Environment(
        loader=loader,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters["real"] = lambda value: f"{value + 0.0:.12e}"  # CalculiX reads 20 characters and drops the rest
    templates.filters["poisson_ratio"] = poisson_ratio
    templates.filters["explicit_advice"] = explicit_advice
    templates.filters["step_modulus"] = step_modulus
    templates.filters["step_advice"] = step_advice
    templates.tests["oblique"] = is_oblique
    templates.filters["hybrid_export"] = hybrid_export
    templates.filters["comment"] = lambda text, mark: "\n".join(f"{mark} {line}" for line in wrapped(text, 77))
    templates.tests["nearly_incompressible"] = is_nearly_incompressible
    templates.filters["rounded"] = lambda value: f"{value:.6g}"
    templates.filters["plain"] = lambda text: re.sub(r"[^\w ,./^()-]", "?", str(text), flags=re.ASCII)[:60]
    return templates


def _render(templates: Environment, name: str, **values: object) -> str:
    return templates.get_template(f"{name}.jinja").render(values)
