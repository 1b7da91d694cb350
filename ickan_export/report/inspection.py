"""A picture of a study as it was read: its curves, and each field's mesh, grips, strains and forces."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.lines import Line2D

from ickan_export.data.curves.lateral import measures_volume, with_poisson_ratio
from ickan_export.data.curves.replicates import by_test
from ickan_export.data.measurements import Curve, Field, Snapshot, Study
from ickan_export.data.study_summary import axes_text, fibre_lines
from ickan_export.model.material_plot import WARNING_COLOUR, label_axes, with_unit
from ickan_export.model.mechanics.standard_tests import stress_name
from ickan_export.report.plots import canvas
from ickan_export.report.plots.curve_axes import abscissa_name, shade_scatter
from ickan_export.report.plots.mesh_view import MeshView, cell_deformation, largest_stretch

_REACTION_COLOURS = ("#0b62a4", "#c1272d", "#008060", "#7b3fa0")


def save_inspection(study: Study, path: Path) -> None:
    canvas.save(draw_inspection(study), path, dpi=130)


def draw_inspection(study: Study) -> Figure:
    has_lateral = any(curve.lateral is not None for curve in study.curves)
    timed = [curve for curve in study.curves if curve.time is not None]
    count = bool(study.curves) + has_lateral + bool(timed) + len(study.fields)
    figure = Figure(figsize=(15, 5.2 * count), layout="constrained")
    rows = iter(figure.subfigures(count, squeeze=False)[:, 0])
    if study.curves:
        _draw_curves(next(rows), study)
    if has_lateral:
        _draw_lateral(next(rows), study.curves, bool(study.fibres))
    if timed:
        _draw_times(next(rows), timed, study.units.stress)
    for field, row in zip(study.fields, rows, strict=True):
        _draw_field(row, field, study)
    return figure


def _draw_curves(row: FigureBase, study: Study) -> None:
    curves, unit = study.curves, study.units.stress
    is_turned = any(curve.axes is not None for curve in curves)
    if study.fibres:
        row.suptitle("; ".join(fibre_lines(study)), fontsize=10)
    modes = list(dict.fromkeys(curve.mode for curve in curves))
    for mode, axes in zip(modes, row.subplots(1, len(modes), squeeze=False)[0], strict=True):
        label_axes(axes, mode, abscissa_name(mode), with_unit(stress_name(mode), unit))
        chosen = [curve for curve in curves if curve.mode == mode]
        for k, curve in enumerate(chosen):
            label = curve.name + axes_text(curve, is_turned)
            style = ".-" if curve.is_log else "os^"[k // 10 % 3]
            axes.plot(curve.abscissa, curve.stress, style, markersize=3, linewidth=0.8, label=label)
        for test in by_test(chosen).values():
            shade_scatter(axes, test, "0.4")
        canvas.legend(axes, list(axes.lines))


def _draw_times(row: FigureBase, logs: Sequence[Curve], unit: str) -> None:
    motion, load = row.subplots(1, 2)
    label_axes(motion, "motion", "time from rest (s)", "stretch, or amount of shear")
    label_axes(load, "load", "time from rest (s)", with_unit("stress", unit))
    for k, curve in enumerate(logs):
        assert curve.time is not None
        own = curve.stretch2 if curve.direction and curve.stretch2 is not None else curve.stretch
        for axes, values in ((motion, own), (load, curve.stress)):
            axes.plot(curve.time, values, linestyle=("-", "--", ":")[k // 10 % 3], linewidth=1, label=curve.name)
    canvas.legend(load, list(load.lines))


def _draw_lateral(row: FigureBase, curves: Sequence[Curve], has_fibres: bool) -> None:
    """Each panel lies under that of its stress, and each curve has the same colour in both."""
    modes = list(dict.fromkeys(curve.mode for curve in curves))
    for mode, axes in zip(modes, row.subplots(1, len(modes), squeeze=False)[0], strict=True):
        label_axes(axes, f"{mode}, lateral", abscissa_name(mode), "lateral stretch")
        named: dict[str, Line2D] = {}
        for k, curve in enumerate(curve for curve in curves if curve.mode == mode):
            if curve.lateral is not None:
                style = f"C{k % 10}" + "os^"[k // 10 % 3]
                (named[curve.name],) = axes.plot(curve.abscissa, curve.lateral, style, markersize=3, label=curve.name)
                kept = with_poisson_ratio(replace(curve, lateral=None), 0.5).lateral
                if kept is not None and measures_volume(curve, has_fibres):
                    (named[""],) = axes.plot(curve.abscissa, kept, ".", ms=1, color="0.6", label="constant volume")
        axes.set_visible(bool(named))
        if named:
            canvas.legend(axes, list(named.values()))


def _draw_field(row: FigureBase, field: Field, study: Study) -> None:
    """The snapshot drawn is the one that moved most."""
    snapshot = max(field.snapshots, key=lambda one: np.ptp(one.displacements, axis=0).max())
    row.suptitle(f"{field.name}: {field.kinematics}, snapshot {snapshot.label}", parse_math=False)
    grips, stretch, size, history = row.subplots(1, 4)
    view, F = MeshView(snapshot, study.units.length), cell_deformation(snapshot)
    _draw_grips(grips, snapshot, view)
    _draw_fibres(grips, snapshot, view, study)
    row.legend(handles=grips.lines, loc="outside lower left", ncols=6, fontsize=9, frameon=False, markerscale=3)
    ratio = "volume ratio" if field.kinematics != "plane-stress" else "area ratio"
    for axes, title, values in ((stretch, "largest stretch", largest_stretch(F)), (size, ratio, np.linalg.det(F))):
        faces = view.draw(axes, title, snapshot.mesh.points + snapshot.displacements)
        faces.set(array=values[view.owners], edgecolor="face", clim=tuple(np.quantile(values, [0.002, 0.998])))
        row.colorbar(faces, ax=axes, shrink=0.7, extend="both").ax.tick_params(labelsize=8)
    _draw_history(history, field, study)


def _draw_grips(axes: Axes, snapshot: Snapshot, view: MeshView) -> None:
    view.draw(axes, "mesh and grips", snapshot.mesh.points).set(facecolor="0.95", edgecolor="0.5")
    constraints = snapshot.constraints
    groups = [
        ("filled in", ~snapshot.measured, WARNING_COLOUR),
        ("held, force not measured", (constraints < 0).any(axis=1) & (constraints <= 0).all(axis=1), "0.2"),
    ]
    for k in range(len(snapshot.reactions)):
        along = "".join(axis for axis, held in zip("xyz", (constraints == k + 1).any(axis=0), strict=False) if held)
        groups.append((f"reaction {k + 1}, along {along}", (constraints == k + 1).any(axis=1), _colour(k)))
    for label, nodes, colour in groups:
        if nodes.any():
            axes.plot(*snapshot.mesh.points[nodes][:, view.axes].T, ".", markersize=3, color=colour, label=label)


def _draw_fibres(axes: Axes, snapshot: Snapshot, view: MeshView, study: Study) -> None:
    """Through the middle of the specimen at rest, as far as each lies in the plane of the picture."""
    points = snapshot.mesh.points[:, view.axes]
    middle, reach = (points.min(axis=0) + points.max(axis=0)) / 2, 0.4 * np.ptp(points, axis=0).min()
    for number, fibre in enumerate(study.fibres, 1):
        if fibre.direction:
            ends = middle + np.outer([-reach, reach], np.array(fibre.direction)[view.axes])
            axes.plot(*ends.T, color="0.1", linestyle=("-", "--", ":")[number - 1], label=f"fibre {number}")


def _draw_history(axes: Axes, field: Field, study: Study) -> None:
    force = "N" if (study.units.stress, study.units.length) == ("MPa", "mm") else ""
    travel = with_unit("largest relative displacement", study.units.length)
    label_axes(axes, "force history", travel, with_unit("reaction", force))
    for k in range(max(len(snapshot.reactions) for snapshot in field.snapshots)):
        steps = [(_travel(one), one.reactions[k]) for one in field.snapshots if k < len(one.reactions)]
        axes.plot(*np.transpose(steps), "o-", markersize=4, color=_colour(k))
    axes.plot(0, 0, "+", color="0.2")  # a curve that misses the origin shows a preload or a wrong clock


def _travel(snapshot: Snapshot) -> float:
    return float(np.diff(np.quantile(snapshot.displacements, [0.002, 0.998], axis=0), axis=0).max())


def _colour(reaction: int) -> str:
    return _REACTION_COLOURS[reaction % len(_REACTION_COLOURS)]
