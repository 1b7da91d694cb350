"""What all the figures share: their grid of panels, their colours, and how they become files."""

import warnings
from collections.abc import Sequence
from io import BytesIO
from math import ceil
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ickan_export.common.atomic import replacing
from ickan_export.model.material_plot import COLOURS

WIDTH = 10.0
TRUTH_STYLE: dict[str, Any] = {"color": "0.72", "linewidth": 4.5, "solid_capstyle": "butt", "label": "true law"}
_DASHES = ("-", "--", "-.", ":")


def panels(count: int, columns: int = 3, height: float = 2.7) -> tuple[Figure, list[Axes]]:
    """`count` panels in rows of up to `columns`, each `height` inches high."""
    rows, used = ceil(count / columns), min(count, columns)
    width = WIDTH * min(1, (used + 0.5) / columns)
    figure = Figure(figsize=(width, rows * height + 0.4), layout="constrained")
    return figure, [figure.add_subplot(rows, used, number + 1) for number in range(count)]


def colour(number: int) -> str:
    return COLOURS[number % len(COLOURS)]


def line_style(number: int) -> dict[str, Any]:
    """Lines differ in their dashes too, for a grey print."""
    return {"color": colour(number), "linestyle": _DASHES[number % len(_DASHES)], "linewidth": 1.5}


def legend(axes: Axes, lines: Sequence[Line2D]) -> None:
    """The labels are users' text: one that starts with an underscore shows too, and none is read as mathematics."""
    for text, line in zip(axes.legend(lines, ["?"] * len(lines), fontsize=8).get_texts(), lines, strict=True):
        text.set(text=line.get_label(), parse_math=False)


def picture(figure: Figure, kind: str, dpi: int = 150) -> bytes:
    """An "svg", "png" or "pdf" with no date in it, so that the same figure gives the same bytes."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}[kind]
    content = BytesIO()
    with rc_context({"svg.hashsalt": "ickan"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # the name also stands in the text
        figure.savefig(content, format=kind, dpi=dpi, metadata=undated)
    return content.getvalue()


def save(figure: Figure, path: Path, dpi: int = 110) -> None:
    content = picture(figure, path.suffix[1:].lower(), dpi)
    with replacing(path) as scratch:
        scratch.write_bytes(content)
