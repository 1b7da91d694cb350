"""The pictures that only a material with fibres has: its stiffness by direction, and how far each was stretched."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ickan_export.common.arrays import Floats
from ickan_export.model.material import Material
from ickan_export.model.material_plot import MODEL_COLOUR, draw_flagged, label_axes, shared_legend, with_unit
from ickan_export.model.mechanics.fibres import FibreStretch
from ickan_export.model.trust.directional_stiffness import planes_of, rose, shown_strains
from ickan_export.model.trust.directions import written
from ickan_export.model.trust.region import Region
from ickan_export.report.plots.canvas import WIDTH, colour, panels
from ickan_export.report.plots.coverage import REGION_STYLE, thinned


def stiffness_figure(material: Material) -> Figure:
    """A row for each plane and a panel for each strain, since the modulus can grow a hundredfold."""
    planes, strains = planes_of(material), shown_strains(material)
    figure = Figure(figsize=(WIDTH, 3.3 * len(planes) + 0.6), layout="constrained")
    figure.suptitle(with_unit("secant modulus", material.units.stress), fontsize=11, parse_math=False)
    grid = figure.subplots(len(planes), len(strains), squeeze=False, subplot_kw={"projection": "polar"})
    for plane, row in zip(planes, grid, strict=True):
        found = rose(material, plane, strains)
        angles = np.concatenate([found.angles, found.angles + np.pi, [2 * np.pi]])
        modulus, flag = (np.vstack([one, one, one[:1]]).T for one in (found.modulus, found.flag))
        for number, axes in enumerate(row):
            draw_flagged(axes, angles, modulus[number], flag[number], MODEL_COLOUR)
            _draw_families(axes, plane @ np.transpose(material.fibres))
            least, most = modulus[number].min(), modulus[number].max()
            axes.set_title(f"strain {100 * strains[number]:g} %: {least:.3g} to {most:.3g}", fontsize=10)
            axes.set_ylim(0, 1.05 * most or 1)
            axes.yaxis.set_major_locator(MaxNLocator(3, prune="lower"))
            axes.tick_params(labelsize=8)
            axes.grid(alpha=0.3, linewidth=0.6)
        row[0].set_ylabel(f"0°: {written(plane[0])}\n90°: {written(plane[1])}", fontsize=9, labelpad=30)
    shared_legend(figure)
    return figure


def fibre_coverage_figure(material: Material, states: Mapping[str, Floats]) -> Figure:
    """`states` are named sets with the material's invariants, in the order of the other coverage figure."""
    invariants, region = material.invariants, material.region
    columns = invariants.columns(one for one in invariants if isinstance(one, FibreStretch))
    everything = np.vstack([invariants.at_rest, *states.values(), *([region.low, region.high] if region else [])])
    most = 3 + 1.1 * (everything[:, 0].max() - 3) + 1e-4
    figure, grid = panels(len(columns), height=3.1)
    figure.set_figwidth(max(figure.get_figwidth(), 0.7 * WIDTH))
    for family, (column, axes) in enumerate(zip(columns, grid, strict=True), 1):
        label_axes(axes, f"fibre {family}", "I1bar", "isochoric stretch of the fibre")
        for number, (label, points) in enumerate(states.items()):
            x, y = points[thinned(points, region)][:, [0, column]].T
            size = 14 if len(x) < 200 else 2
            axes.scatter(
                x, y**0.5, size, colour(number + 1), linewidths=0, label=label, rasterized=len(x) > 500, zorder=3
            )
        _draw_bounds(axes, most, region, column)
    shared_legend(figure)
    return figure


def _draw_families(axes: Axes, components: Floats) -> None:
    """Those that lie in the plane."""
    for family, (x, y, z) in enumerate(components.T, 1):
        for angle in np.arctan2(y, x) + np.array([0, np.pi]) if abs(z) < 0.02 else ():
            axes.axvline(angle % (2 * np.pi), color=colour(family), linewidth=0.9, label=f"fibre {family}", zorder=1)


def _draw_bounds(axes: Axes, most: float, region: Region | None, column: int) -> None:
    """Uniaxial load along a fibre gives it the most and the least stretch s that I1bar allows: I1bar = s^2 + 2 / s."""
    stretch = np.geomspace(2 / most, most**0.5, 801)
    stretch = stretch[stretch**2 + 2 / stretch <= most]
    I1 = stretch**2 + 2 / stretch
    axes.plot(I1, stretch, ":", color="0.35", linewidth=0.9, label="uniaxial along the fibre")
    if region is not None:
        x, y = I1 + np.linspace(0, 1, 120)[:, None] ** 2 * (most - I1), np.tile(stretch, (120, 1))
        own = region.faces[region.faces[:, column] != 0]
        distortion = np.sqrt(np.maximum(x - 3, 0))
        flag = (distortion[..., None] * own[:, 0] + (y[..., None] ** 2 - 1) * own[:, column]).max(axis=-1, initial=0)
        flag = np.maximum(flag, distortion / np.sqrt(max(region.high[0] - 3, 1e-12)))
        axes.contourf(x, y, flag, [-1, 1], colors=[MODEL_COLOUR], alpha=REGION_STYLE["alpha"])
        axes.fill([], [], label="trained region", **REGION_STYLE)
