"""Where states of deformation lie in invariant space, and the trained region around them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ickan_export.common.arrays import Floats, Ints
from ickan_export.model.material_plot import MODEL_COLOUR, label_axes, shared_legend
from ickan_export.model.mechanics import kinematics
from ickan_export.model.mechanics.invariants import ISOTROPIC
from ickan_export.model.trust.region import Region
from ickan_export.model.trust.stretch_grids import EQUIBIAXIAL, principal_stretches
from ickan_export.report.plots.canvas import colour, panels

_MOST_POINTS = 6000  # of a cloud
_GUIDES = {"uniaxial": (0.0, ":"), "planar": (EQUIBIAXIAL / 2, "-."), "equibiaxial": (EQUIBIAXIAL, "--")}
_VIEWS = (
    ("first and second invariant", "I1bar", "I2bar"),
    ("isochoric principal stretches", "largest stretch", "middle stretch"),
    ("distortion and volume", "I1bar", "J"),
)
REGION_STYLE: dict[str, Any] = {"color": MODEL_COLOUR, "alpha": 0.15, "linewidth": 0}


def coverage_figure(states: Mapping[str, Floats], region: Region | None = None, incompressible: bool = False) -> Figure:
    """`states` are named sets of (I1bar, I2bar, J), drawn in order. The region is projected on each panel."""
    figure, grid = panels(2 if incompressible else 3, height=3.1)
    everything = np.vstack(
        [ISOTROPIC.at_rest, *states.values(), *([] if region is None else [region.low, region.high])]
    )
    mesh = _mesh(everything, incompressible)
    seen = [] if region is None else [_draw_region(grid, mesh, region)]
    for number, (label, invariants) in enumerate(states.items()):
        seen.append(_views(invariants))
        shown = seen[-1][:, thinned(invariants, region)]
        for axes, (x, y) in zip(grid, shown.transpose(0, 2, 1), strict=False):
            size = 14 if len(x) < 200 else 2
            axes.scatter(x, y, size, colour(number + 1), linewidths=0, label=label, rasterized=len(x) > 500, zorder=3)
    for view, axes in enumerate(grid):
        label_axes(axes, *_VIEWS[view])
        _frame(axes, np.vstack([_views(ISOTROPIC.at_rest)[view], *(points[view] for points in seen)]))
    _draw_guides(grid, mesh)
    shared_legend(figure)
    return figure


def thinned(invariants: Floats, region: Region | None) -> Ints:
    """An even sample, and the outermost states, because they are the ones that set the region or lie outside it."""
    sample = np.arange(0, len(invariants), 1 + len(invariants) // _MOST_POINTS)
    return sample if region is None else np.union1d(sample, np.argsort(region.flag(invariants))[-_MOST_POINTS // 4 :])


def _views(invariants: Floats) -> Floats:
    """The two coordinates of each state in each panel, of shape (3, ..., 2).

    The squared isochoric stretches are the roots of x^3 - I1bar x^2 + I2bar x - 1.
    """
    I1, I2, J = np.moveaxis(invariants, -1, 0)
    radius = np.sqrt(np.maximum(I1**2 - 3 * I2, 1e-30))
    angle = np.arccos(np.clip((2 * I1**3 - 9 * I1 * I2 + 27) / (2 * radius**3), -1, 1)) / 3
    largest, middle = (np.sqrt(np.abs(I1 + 2 * radius * np.cos(angle - turn)) / 3) for turn in (0, 2 * np.pi / 3))
    return np.stack([np.stack(pair, axis=-1) for pair in ((I1, I2), (largest, middle), (I1, J))])


def _mesh(everything: Floats, incompressible: bool) -> Floats:
    """Invariants of shape (I1bar, mode, J, 3) that reach a little beyond `everything`."""
    angles, sizes = np.linspace(0, EQUIBIAXIAL, 41), np.append(0, np.geomspace(1e-3, 12, 600))
    I1 = 3 + (everything[:, 0].max() - 3 + 1e-4) * np.linspace(0, 1.2, 70) ** 2
    size = np.transpose([np.interp(I1, np.sum(principal_stretches(sizes, one) ** 2, axis=-1), sizes) for one in angles])
    isochoric = kinematics.invariants(principal_stretches(size, angles).reshape(-1, 3, 1) * np.eye(3))
    low, high = everything[:, 2].min(), everything[:, 2].max()
    J = np.ones(1) if incompressible else low + (high - low + 1e-4) * np.linspace(-0.1, 1.1, 100)
    mesh = np.repeat(isochoric.reshape(*size.shape, 1, 3), len(J), axis=2)
    mesh[..., 2] = J
    return mesh


def _draw_region(grid: list[Axes], mesh: Floats, region: Region) -> Floats:
    """Returns the views of the states inside."""
    flag, views = region.flag(mesh.reshape(-1, 3)).reshape(mesh.shape[:3]), _views(mesh)
    for axes, view, hidden in zip(grid, views, (2, 2, 1), strict=False):
        x, y = np.moveaxis(view.take(0, axis=hidden), -1, 0)
        axes.contourf(x, y, flag.min(axis=hidden), [-1, 1], colors=[MODEL_COLOUR], alpha=REGION_STYLE["alpha"])
    grid[0].fill([], [], label="trained region", **REGION_STYLE)
    return views[:, flag <= 1]


def _frame(axes: Axes, points: Floats) -> None:
    low, high = points.min(axis=0), points.max(axis=0)
    room = 0.07 * (high - low) + 1e-3
    axes.set(xlim=(low[0] - room[0], high[0] + room[0]), ylim=(low[1] - room[1], high[1] + room[1]))


def _draw_guides(grid: list[Axes], mesh: Floats) -> None:
    for name, (angle, dashes) in _GUIDES.items():
        line = _views(mesh[:, round(angle / EQUIBIAXIAL * (mesh.shape[1] - 1)), 0])
        for axes, view in zip(grid[:2], line, strict=False):
            axes.plot(*view.T, color="0.35", linestyle=dashes, linewidth=0.9, label=f"{name} line")
