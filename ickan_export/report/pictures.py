"""The figures of each section of the report, with their captions."""

from base64 import b64encode
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from matplotlib.figure import Figure

from ickan_export.model.history_plot import ROW_HEIGHT, draw_cycles, draw_relaxation
from ickan_export.model.history_summary import scope_of_law
from ickan_export.model.material import Material
from ickan_export.model.material_plot import SIZE, draw_standard_curves
from ickan_export.report.evidence import Evidence
from ickan_export.report.plots import canvas
from ickan_export.report.plots.coverage import coverage_figure
from ickan_export.report.plots.curves import curve_residuals_figure, curves_figure, lateral_figure
from ickan_export.report.plots.fibres import fibre_coverage_figure, stiffness_figure
from ickan_export.report.plots.fields import forces_figure, residual_maps
from ickan_export.report.plots.logs import logs_figure, shown_logs
from ickan_export.report.plots.network import arms_figure, network_figure
from ickan_export.train.assessment.assess import Assessment, CurveFit, SnapshotFit

_PIXELS_AN_INCH = 96


class Picture(NamedTuple):
    source: str
    width: int
    title: str
    caption: str


def pictures_of(evidence: Evidence) -> dict[str, list[Picture]]:
    material, assessment = evidence.material, evidence.assessment or Assessment((), ())
    assessment = replace(assessment, curves=tuple(fit.for_drawing() for fit in assessment.curves))
    return {
        "fit": list(_fit(material, assessment)),
        "residuals": list(_residuals(material, assessment)),
        "curves": [_standard_curves(material), *_stiffness(material)],
        "history": list(_history(material)),
        "coverage": list(_coverage(evidence)),
        "network": [_network(material), *_spline_arms(material)],
    }


def _fit(material: Material, assessment: Assessment) -> Iterator[Picture]:
    if logs := [fit for fit in assessment.curves if fit.curve.is_log]:
        yield from _logs(material, logs)
    elif assessment.curves:
        caption = "Circles are measured. The model is a line, or crosses where one table holds several paths."
        if any(fit.curve.replicate for fit in assessment.curves):
            caption += " The shade spans the replicates of a test."
        yield _picture(curves_figure(assessment.curves, material.units.stress), "Test curves", caption)
    if with_lateral := [fit for fit in assessment.curves if fit.lateral is not None]:
        caption = (
            "Circles are measured, or follow from a stated Poisson's ratio. "
            "The model's is the stretch at which it leaves the free faces without stress."
        )
        yield _picture(lateral_figure(with_lateral), "Lateral stretch", caption)
    for name, fits in _by_field(assessment):
        caption = (
            "The model's values come from a simulation with the measured motion of the grips. "
            "For a snapshot that was not simulated, its forces come from the measured strains."
        )
        yield _picture(forces_figure(fits), name, caption)


def _logs(material: Material, fits: list[CurveFit]) -> Iterator[Picture]:
    logs, unit = shown_logs(material, fits), material.units.stress
    which = f" These are the {len(logs)} of the {len(fits)} tests that are fitted worst." * (len(logs) < len(fits))
    caption = f"The model follows each test in its order, from a new specimen at rest.{which}"
    yield _picture(logs_figure(logs, unit), "Loops", caption)
    if timed := [one for one in logs if one.fit.curve.time is not None]:
        yield _picture(logs_figure(timed, unit, against_time=True), "Stress against time", "The same tests.")


def _history(material: Material) -> Iterator[Picture]:
    def row(draw: Callable[[Figure, Material], None]) -> Figure:
        figure = Figure(figsize=(SIZE[0], ROW_HEIGHT), layout="constrained")
        draw(figure, material)
        return figure

    if material.history.mullins:
        caption = "Unloading from three peaks. A reloading follows the same curve back to the first loading."
        yield _picture(row(draw_cycles), "Standard cycles", caption)
    if material.history.arms:
        caption = "A sudden step that is held, and the storage and loss moduli of a new material at small strain."
        yield _picture(row(draw_relaxation), "Relaxation", caption)


def _spline_arms(material: Material) -> Iterator[Picture]:
    if not all(arm.is_neo_hookean for arm in material.history.arms):
        caption = "Their stiffness, up to the largest I1bar of the data. A plain arm's is constant."
        yield _picture(arms_figure(material), "Arms with a spline", caption)


def _residuals(material: Material, assessment: Assessment) -> Iterator[Picture]:
    if assessment.curves:
        figure = curve_residuals_figure(assessment.curves, material.units.stress)
        yield _picture(figure, "Test curves", "The model's stress minus the measured one.")
    for name, fits in _by_field(assessment):
        if any(one.displacements is not None for one in fits):
            caption = "Simulated minus measured displacement, on the undeformed specimen."
        else:
            caption = "The force that the measured strains leave unbalanced at each node. Noise inflates it."
        solid = " Only the surface shows." if fits[0].field.kinematics == "3d" else ""
        yield _picture(
            residual_maps(fits, material.units.length),
            name,
            f"{caption} A column is a snapshot. Grey was not measured.{solid}",
        )


def _standard_curves(material: Material) -> Picture:
    figure = Figure(figsize=SIZE, layout="constrained")
    draw_standard_curves(figure, material)
    return _picture(figure, "Standard tests", f"What a homogeneous test of this law would measure{_scope(material)}.")


def _scope(material: Material) -> str:
    return f" ({scope_of_law(material)})" * bool(material.history)


def _stiffness(material: Material) -> Iterator[Picture]:
    if material.fibres:
        caption = (
            f"Nominal stress over strain in uniaxial tension{_scope(material)}, as the load turns. "
            "The strip is free to shear, so oblique fibres turn with it; a short, clamped one is stiffer."
        )
        yield _picture(stiffness_figure(material), "Stiffness by direction", caption)


def _coverage(evidence: Evidence) -> Iterator[Picture]:
    material = evidence.material
    if material.region or evidence.states:
        caption = "Every state lies between the uniaxial and the equibiaxial line."
        if not material.incompressible:
            caption += " Each panel is a projection, so a state can look covered and still lie outside."
        states = {name: one[:, :3] for name, one in evidence.states.items()}
        figure = coverage_figure(states, material.region and material.region.isotropic, material.incompressible)
        yield _picture(figure, "Invariant space", caption)
        if material.fibres:
            caption = "A state is in the trained region only if it is inside in every panel, here and above."
            yield _picture(fibre_coverage_figure(material, evidence.states), "Stretch of the fibres", caption)


def _network(material: Material) -> Picture:
    caption = "Each panel shows the learned functions of one input or node, and any arrows lead to where they add up."
    caption += " All are convex and non-decreasing."
    caption += " A dotted one is not used." * (not all(layer.active.all() for layer in material.law.layers))
    if material.law.is_two_sided:
        caption += " A dot marks rest. The law takes away the energy and the pressure that are left there."
    return _picture(network_figure(material), "Activations", caption)


def _by_field(assessment: Assessment) -> Iterator[tuple[str, list[SnapshotFit]]]:
    for field in dict.fromkeys(one.field for one in assessment.snapshots):
        yield field.name, [one for one in assessment.snapshots if one.field is field]


def _picture(figure: Figure, title: str, caption: str) -> Picture:
    source = "data:image/svg+xml;base64," + b64encode(canvas.picture(figure, "svg")).decode()
    return Picture(source, round(_PIXELS_AN_INCH * figure.get_figwidth()), title, caption)
