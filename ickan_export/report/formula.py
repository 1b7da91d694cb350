"""The formula in a report: the law itself, or the closed form nearest to a spline network. It has no history."""

import re
from dataclasses import replace
from typing import NamedTuple

from markupsafe import Markup, escape

from ickan_export.common.errors import InputError
from ickan_export.common.progress import SHORTENING, Progress
from ickan_export.model.history.history import History
from ickan_export.model.inputs.notation import legend
from ickan_export.model.laws.formula_text import as_latex, as_text, text_terms
from ickan_export.model.laws.network import Formula
from ickan_export.model.material import Material
from ickan_export.train.symbolic.distil import distil

_MOST_EDGES = 10  # the search takes seconds up to here, and many minutes on a network of 45
# Plain HTML needs no script or font, and can break across lines.
_TEXT_TO_HTML = (
    (r"(\d)e([-+]?\d+)", r"\1*10**\2"),
    (r"\*\*(-?[\d.]+)", r"<sup>\1</sup>"),
    (r"\*", "\N{THIN SPACE}\N{MIDDLE DOT}\N{THIN SPACE}"),
    (r"([IA])4bar_(\d)", "<i>\\1\N{COMBINING MACRON}</i><sub>4,\\2</sub>"),
    (r"I(\d)bar", "<i>\N{LATIN CAPITAL LETTER I WITH MACRON}</i><sub>\\1</sub>"),
    (r"\bl(\d)bar", "<i>\N{GREEK SMALL LETTER LAMDA}\N{COMBINING MACRON}</i><sub>\\1</sub>"),
    (r"\bl(\d)", "<i>\N{GREEK SMALL LETTER LAMDA}</i><sub>\\1</sub>"),
    (r"J", "<i>J</i>"),
    (r"log", "ln"),
    (r"-", "\N{MINUS SIGN}"),
)


class ShownFormula(NamedTuple):
    """`distance` says how far it is from a spline network, and is empty if the formula is the law."""

    terms: list[Markup]
    text: str
    latex: str
    distance: str
    legend: list[str]


def shown_formula(material: Material, progress: Progress) -> ShownFormula | None:
    law, distance = material.law, ""
    if not isinstance(law, Formula):
        if sum(layer.active.sum() for layer in law.layers) > _MOST_EDGES:
            return None
        progress(SHORTENING)
        try:
            elastic = replace(material, history=History(), member_histories=())
            nearest = distil(elastic, progress=progress)
        except InputError:
            return None
        law, distance = nearest.law, " ".join(nearest.record.decisions[len(material.record.decisions) :])
    assert isinstance(law, Formula)
    return ShownFormula([*map(_as_html, text_terms(law))], as_text(law), as_latex(law), distance, legend(as_text(law)))


def _as_html(term: str) -> Markup:
    html = str(escape(term))
    for pattern, replacement in _TEXT_TO_HTML:
        html = re.sub(pattern, replacement, html)
    return Markup(html)
