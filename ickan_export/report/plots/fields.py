"""A model against a full-field test: its reaction forces, parity, and maps of what is left."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ickan_export.common.arrays import Bools, Floats
from ickan_export.data.measurements import Snapshot
from ickan_export.model.material_plot import label_axes, shared_legend, with_unit
from ickan_export.report.plots.canvas import WIDTH, colour, panels
from ickan_export.report.plots.mesh_view import MeshView
from ickan_export.report.plots.parity import draw_parity
from ickan_export.train.assessment.assess import SnapshotFit

_MOST_MAPS = 3  # snapshots of one field
_LONGEST_LABEL = 22  # frames are numbered at the end of their names


def forces_figure(fits: Sequence[SnapshotFit]) -> Figure:
    """The reactions snapshot by snapshot, then parity plots of the forces and of the displacements."""
    forces = [(one.snapshot.reactions, one.reactions) for one in fits if len(one.reactions)]
    moves = [
        (one.snapshot.displacements[_compared(one)], one.displacements[_compared(one)])
        for one in fits
        if one.displacements is not None
    ]
    parities = {name: pairs for name, pairs in (("force", forces), ("displacement", moves)) if pairs}
    figure, (history, *others) = panels(1 + len(parities), height=3.0)
    _draw_reactions(history, fits)
    for axes, (name, pairs) in zip(others, parities.items(), strict=True):
        draw_parity(axes, *(np.concatenate(side) for side in zip(*pairs, strict=True)))
        label_axes(axes, f"parity of {name}", "measured", "model")
    shared_legend(figure)
    return figure


def residual_maps(fits: Sequence[SnapshotFit], length_unit: str) -> Figure:
    """A row for each component, and a column for the first, the worst and the last snapshot, all on one scale."""
    fits = [one for one in fits if one.displacements is not None] or fits
    residuals = [_residual(one) for one in fits]
    worst = int(np.argmax([np.nansum(residual**2) for residual in residuals]))
    shown = sorted({0, worst if 0 < worst < len(fits) - 1 else len(fits) // 2, len(fits) - 1})
    limit = np.nanquantile(np.abs(np.vstack([residuals[k] for k in shown])), 0.99)
    components = "xyz"[: residuals[0].shape[1]]
    figure = Figure(figsize=_size(fits[0].snapshot, len(components), len(shown)), layout="constrained")
    grid = figure.subplots(len(components), len(shown), squeeze=False)
    colours = colormaps["RdBu_r"].with_extremes(bad="0.6")
    for k, column in zip(shown, grid.T, strict=True):
        snapshot = fits[k].snapshot
        view = MeshView(snapshot, length_unit)
        name = "snapshot " * snapshot.label.isdigit() + snapshot.label[-_LONGEST_LABEL:]
        for axes, component, values in zip(column, components, residuals[k].T, strict=True):
            faces = view.draw(axes, f"{name}: along {component}", snapshot.mesh.points)
            faces.set(array=values[view.faces].mean(axis=1), cmap=colours, clim=(-limit, limit), edgecolor="face")
    label = "unbalanced force" if fits[0].displacements is None else with_unit("simulated - measured", length_unit)
    bar = figure.colorbar(faces, ax=grid, shrink=0.6, extend="both")
    bar.set_label(label, fontsize=9, parse_math=False)
    bar.ax.tick_params(labelsize=8)
    return figure


def _size(snapshot: Snapshot, rows: int, columns: int) -> tuple[float, float]:
    width, height = np.ptp(snapshot.mesh.points[:, MeshView(snapshot, "").axes], axis=0)
    return WIDTH * (columns + 0.5) / (_MOST_MAPS + 0.5), rows * float(np.clip(0.8 + 2.2 * height / width, 1.4, 3.2))


def _compared(fit: SnapshotFit) -> Bools:
    """The simulation is given the motion of the grips, so agreement there would show nothing."""
    return fit.snapshot.measured[:, None] & (fit.snapshot.constraints == 0)


def _residual(fit: SnapshotFit) -> Floats:
    values = fit.imbalance if fit.displacements is None else fit.displacements - fit.snapshot.displacements
    return np.where(fit.snapshot.measured[:, None], values, np.nan)


def _draw_reactions(axes: Axes, fits: Sequence[SnapshotFit]) -> None:
    for k in range(max(len(one.reactions) for one in fits)):
        steps = [
            (n, one.snapshot.reactions[k], one.reactions[k]) for n, one in enumerate(fits, 1) if k < len(one.reactions)
        ]
        number, measured, predicted = np.transpose(steps)
        axes.plot(number, measured, "o", color=colour(k), markerfacecolor="none", label=f"reaction {k + 1}, measured")
        axes.plot(number, predicted, "+-", color=colour(k), linewidth=1.2, markersize=4)
    axes.plot([], [], "+-", color="0.3", linewidth=1.2, markersize=4, label="model")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    label_axes(axes, "reaction forces", "snapshot, in order", "force")
