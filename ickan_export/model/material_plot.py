"""A material's standard curves, with its bands and with the extrapolated part shaded."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D

from ickan_export.common.arrays import Floats
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.history_summary import scope_of_law
from ickan_export.model.mechanics.standard_tests import StandardTest, amount_name, stress_name
from ickan_export.model.trust.bands import stress_band
from ickan_export.model.trust.fibre_tests import directed_tests
from ickan_export.model.trust.limits import drawn_strain

MODEL_COLOUR = "#0b62a4"
WARNING_COLOUR = "#e69f00"
COLOURS = (MODEL_COLOUR, "#d55e00", "#009e73", "#cc79a7", "#222222", "#56b4e9", "#7a5195", "#8c6d31")
SIZE = (10.0, 5.6)


def draw_standard_curves(figure: FigureBase, material: BareMaterial) -> None:
    panels: dict[str, Axes] = {}
    if scope := scope_of_law(material):
        figure.suptitle(scope, fontsize=11)
    for test in directed_tests(material):
        title = test.mode if test.mode == "volumetric" else test.kind
        if title not in panels:
            panels[title] = figure.add_subplot(2, 3, len(panels) + 1)
            stress = with_unit(stress_name(test.mode), material.units.stress)
            label_axes(panels[title], title, amount_name(test.mode), stress)
        (_draw_direction if test.where else draw_test)(panels[title], material, test)
    shared_legend(figure)


def label_axes(axes: Axes, title: str, x: str, y: str) -> None:
    """The look of every plot. The labels may hold users' text, so none is read as mathematics."""
    axes.set_title(title, fontsize=10, parse_math=False)
    axes.set_xlabel(x, fontsize=9, parse_math=False)
    axes.set_ylabel(y, fontsize=9, parse_math=False)
    axes.tick_params(labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25, linewidth=0.6)
    axes.set_axisbelow(True)


def shared_legend(figure: FigureBase) -> None:
    """One entry for each label on any of the axes."""
    panels = [axes.get_legend_handles_labels() for axes in figure.get_children() if isinstance(axes, Axes)]
    handles = {label: handle for panel in panels for handle, label in zip(*panel, strict=True)}
    if not handles:
        return
    legend = figure.legend(handles.values(), handles, loc="outside lower center", ncols=5, frameon=False, fontsize=9)
    for text in legend.get_texts():
        text.set_parse_math(False)
    for handle in legend.legend_handles:
        if isinstance(handle, PathCollection):
            handle.set_sizes([20])


def shade_extrapolated(axes: Axes, x: Floats, flag: Floats) -> None:
    outside = flag > 1
    outside[:-1] |= outside[1:]  # the step that crosses the boundary counts as outside
    style: dict[str, Any] = {"color": WARNING_COLOUR, "alpha": 0.16, "linewidth": 0, "zorder": 0}
    axes.fill_between(x, 0, 1, outside.tolist(), transform=axes.get_xaxis_transform(), label="extrapolated", **style)


def with_unit(quantity: str, unit: str) -> str:
    return f"{quantity} [{unit}]" if unit else quantity


def draw_flagged(axes: Axes, x: Floats, y: Floats, flag: Floats, colour: str) -> Line2D:
    """A line that is dotted where it is extrapolated, for a panel whose curves leave the region at different places."""
    outside = flag > 1
    near = outside | np.append(outside[1:], False) | np.append(False, outside[:-1])
    axes.plot(x, np.where(near, y, np.nan), ":", color=colour)
    if outside.any():
        axes.plot([], [], ":", color="0.3", label="extrapolated")
    return axes.plot(x, np.where(outside, np.nan, y), color=colour)[0]


def _draw_direction(axes: Axes, material: BareMaterial, test: StandardTest) -> None:
    """The panel's own legend names the directions."""
    earlier = axes.get_legend()
    lines = [one for one in earlier.legend_handles if one] if earlier else []
    names = [text.get_text() for text in earlier.get_texts()] if earlier else []
    strain, colour = np.linspace(0, drawn_strain(material, test), 61), COLOURS[len(lines)]
    stretch, band = test.stretch(strain), stress_band(material, test, strain)
    F = test.deformation(material, strain, material.incompressible)
    line = draw_flagged(axes, stretch, band.value, material.extrapolation(F) if material.region else 0 * strain, colour)
    if material.members:
        axes.fill_between(stretch, band.low, band.high, color=colour, alpha=0.2, linewidth=0)
        axes.fill_between([], [], color="0.3", alpha=0.2, linewidth=0, label="90 % band")
    axes.legend([*lines, line], [*names, test.where], fontsize=7, frameon=False)
    axes.margins(x=0)


def draw_test(axes: Axes, material: BareMaterial, test: StandardTest) -> None:
    strain = np.linspace(0, drawn_strain(material, test), 81)
    stretch, band = test.stretch(strain), stress_band(material, test, strain)
    axes.plot(stretch, band.value, color=MODEL_COLOUR, label="model")
    if material.members:
        axes.fill_between(stretch, band.low, band.high, color=MODEL_COLOUR, alpha=0.25, linewidth=0, label="90 % band")
    if material.region is not None:
        strain = np.linspace(0, strain[-1], 401)  # finer, so that the shade starts where the data end
        F = test.deformation(material, strain, material.incompressible)
        shade_extrapolated(axes, test.stretch(strain), material.extrapolation(F))
    axes.margins(x=0)
