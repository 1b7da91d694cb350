"""The demo in one picture: what was measured, and what was learned from it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ickan_export.data.measurements import Snapshot, Study
from ickan_export.model.laws.law import Law
from ickan_export.model.material import Material
from ickan_export.model.material_plot import draw_test, label_axes, shared_legend, with_unit
from ickan_export.model.mechanics.paper_paths import LAST_GAMMA
from ickan_export.model.mechanics.standard_tests import amount_name, laboratory_tests, stress_name
from ickan_export.model.trust.limits import drawn_strain
from ickan_export.report.plots.canvas import TRUTH_STYLE, WIDTH
from ickan_export.report.plots.mesh_view import MeshView, cell_deformation, largest_stretch
from ickan_export.report.plots.paths import draw_path

_DOTS: dict[str, Any] = {"marker": "o", "markersize": 3, "linestyle": "", "color": "#d55e00", "label": "measured"}
_PLACES = {  # what was measured comes first
    "equibiaxial tension": (1, 1),
    "uniaxial tension": (0, 2),
    "uniaxial compression": (1, 2),
    "planar tension": (0, 3),
    "simple shear": (1, 3),
}


def sheet_figure(study: Study, material: Material, truth: Law) -> Figure:
    figure = Figure(figsize=(WIDTH, 4.6), layout="constrained")
    grid = figure.add_gridspec(2, 4, width_ratios=(0.8, 1, 1, 1))
    snapshots, (curve,) = study.fields[0].snapshots, study.curves
    _draw_specimen(figure, figure.add_subplot(grid[:, 0]), snapshots[-1])
    force = figure.add_subplot(grid[0, 1])
    force.plot([one.displacements[:, 1].max() for one in snapshots], [one.reactions[0] for one in snapshots], **_DOTS)
    force.set(xlim=(0, None), ylim=(0, None))
    label_axes(force, "force on the sheet", "travel of the clamp [mm]", "force [N]")
    for test in laboratory_tests(incompressible=True):
        axes = figure.add_subplot(grid[_PLACES[test.name]])
        strain = np.linspace(0, drawn_strain(material, test), 81)
        axes.plot(test.stretch(strain), test.stress(truth, strain, incompressible=True), **TRUTH_STYLE)
        draw_test(axes, material, test)
        if test.mode == curve.mode:
            axes.plot(curve.stretch, curve.stress, **_DOTS)
        label_axes(axes, test.name, amount_name(test.mode), with_unit(stress_name(test.mode), material.units.stress))
    shared_legend(figure)
    return figure


def plate_figure(snapshot: Snapshot, material: Material, truth: Law) -> Figure:
    figure = Figure(figsize=(WIDTH, 4.2), layout="constrained")
    grid = figure.add_gridspec(2, 4, width_ratios=(1.6, 1, 1, 1))
    _draw_specimen(figure, figure.add_subplot(grid[:, 0]), snapshot)
    for number, name in enumerate(LAST_GAMMA):
        axes = figure.add_subplot(grid[number % 2, 1 + number // 2])
        draw_path(axes, name, "P12" if name == "SS" else "P11", {"learned law": material}, truth, material.region)
    figure.suptitle("Plane-strain paths: no side contracts freely", x=0.67, fontsize=9, color="0.35")
    shared_legend(figure)
    return figure


def _draw_specimen(figure: Figure, axes: Axes, snapshot: Snapshot) -> None:
    stretch = largest_stretch(cell_deformation(snapshot))
    faces = MeshView(snapshot, "").draw(axes, "measured, with noise", snapshot.mesh.points + snapshot.displacements)
    faces.set(array=stretch, edgecolor="face", linewidth=0.5, clim=tuple(np.quantile(stretch, [0.005, 0.98])))
    axes.set_axis_off()
    bar = figure.colorbar(faces, ax=axes, shrink=0.6, extend="both")
    bar.set_label("largest stretch", fontsize=9)
    bar.ax.tick_params(labelsize=8)
