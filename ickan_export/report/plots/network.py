"""The network, with every activation drawn."""

from itertools import pairwise
from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import ConnectionPatch

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.laws.term_layer import TermLayer
from ickan_export.model.material import Material
from ickan_export.model.material_plot import MODEL_COLOUR, label_axes, shade_extrapolated, shared_legend, with_unit
from ickan_export.model.trust.oriented_states import oriented, trained_deformations
from ickan_export.model.trust.stretch_grids import wide_states
from ickan_export.report.plots.canvas import WIDTH, colour, panels

_BEYOND = 1.2
_MOST_IN_A_ROW = 5


def arms_figure(material: Material) -> Figure:
    """Of those that have a spline."""
    arms = {number: arm for number, arm in enumerate(material.history.arms, 1) if not arm.is_neo_hookean}
    figure, grid = panels(len(arms), height=2.4)
    I = np.linspace(3, material.region.high[0] if material.region else 5, 100)
    for (number, arm), axes in zip(arms.items(), grid, strict=True):
        axes.plot(I, 2 * arm.energy(I)[1], color=MODEL_COLOUR)
        axes.axhline(0, color="0.4", linewidth=0.8)
        label_axes(axes, f"arm {number}, {arm.time:.3g} s", "I", with_unit("2 df/dI", material.units.stress))
    return figure


def network_figure(material: Material) -> Figure:
    """A panel for each node shows the activations that leave it; arrows of their colours lead to where they add up.

    Each is drawn from its value at rest. The layers run from the top down. One wide layer takes several rows, and
    needs no arrows.
    """
    law, trained = material.law, material.region is not None
    if material.region:
        F = trained_deformations(material.region, material.incompressible)
    else:
        F = oriented(wide_states(False, 0.7), law.invariants)
    values = law.activations(law.invariants.values(np.vstack([np.eye(3)[None], F])))
    names = [[one.label.replace(", dispersion", ",\ndispersion") for one in law.inputs]]
    names += [[f"node {depth}.{j + 1}" for j in range(width)] for depth, width in enumerate(law.widths[1:-1], 1)]
    wrapped = len(law.layers) == 1 and len(law.inputs) > _MOST_IN_A_ROW
    figure, rows = _wrapped_layout(len(law.inputs)) if wrapped else _layout(law.widths)
    for depth, (row, below) in enumerate(pairwise(rows)):
        layer = law.layers[depth]
        for i, axes in enumerate(row):
            _draw_edges(axes, layer, i, values[depth][:, i], trained)
            label_axes(axes, names[depth][i], "", "")
            if law.is_two_sided:
                axes.scatter(values[depth][0, i], 0, s=12, color="0.2", zorder=3, clip_on=False)
            for j in [] if wrapped else np.flatnonzero(layer.active[i]).tolist():
                _arrow(figure, axes, below[j], colour(j), last=below is rows[-1])
    if trained:
        shared_legend(figure)
    return figure


def _wrapped_layout(count: int) -> tuple[Figure, list[list[Axes]]]:
    figure, grid = panels(count, ceil(count / ceil(count / _MOST_IN_A_ROW)), height=2.1)
    figure.suptitle("W adds these up", fontsize=11)
    return figure, [grid, []]


def _layout(widths: tuple[int, ...]) -> tuple[Figure, list[list[Axes]]]:
    """Centred rows of equal panels, and a last one that only says W."""
    most, layers = max(widths), len(widths) - 1
    figure = Figure(figsize=(min(WIDTH, 3.2 * max(most, 2)), 2.5 * layers + 0.9), layout="constrained")
    heights = [1.0, 0.22] * layers + [0.14]  # the gaps are for the arrows
    grid = figure.add_gridspec(len(heights), 2 * most, height_ratios=heights)
    rows = [
        [figure.add_subplot(grid[2 * depth, most - width + 2 * i : most - width + 2 * i + 2]) for i in range(width)]
        for depth, width in enumerate(widths)
    ]
    rows[-1][0].set_axis_off()
    rows[-1][0].text(0.5, 0.5, "W", ha="center", va="center", fontsize=14, weight="bold")
    return figure, rows


def _draw_edges(axes: Axes, layer: SplineLayer | TermLayer, i: int, reached: Floats, trained: bool) -> None:
    """The first value `reached` is that at rest. A node that falls below it is drawn past the data there too."""
    rest, least, span = reached[0], reached.min(), np.ptp(reached) or 1.0
    falls = rest - least > 1e-9 * span
    x = np.linspace(max(least - (_BEYOND - 1) * span, least / 2) if falls else rest, least + _BEYOND * span, 121)
    edges = layer.edges(i, np.append(rest, x))[0]
    for j, edge in enumerate((edges[1:] - edges[0]).T):
        axes.plot(x, edge, color=colour(j), linestyle="-" if layer.active[i, j] else ":")
    if trained:
        shade_extrapolated(axes, x, np.where((x < least) | (x > reached.max()), np.inf, 0))
    axes.margins(x=0)
    axes.locator_params(nbins=4)


def _arrow(figure: Figure, source: Axes, target: Axes, shade: str, last: bool) -> None:
    start, end = (0.5, -0.15), (0.5, 1.0 if last else 1.16)
    arrow = ConnectionPatch(start, end, source.transAxes, target.transAxes, arrowstyle="-|>", color=shade, shrinkB=4)
    arrow.set_in_layout(False)
    figure.add_artist(arrow)
