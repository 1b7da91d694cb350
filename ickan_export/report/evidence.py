"""All that a report says about a material, found before any of it is judged or drawn."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from ickan_export.common.arrays import Floats
from ickan_export.common.progress import COMPARING, READING, SCANNING, Progress, silent
from ickan_export.data.decks.deck_materials import material_of_model
from ickan_export.data.measurements import Study
from ickan_export.data.study import read_study
from ickan_export.model.built_in.comparison import Comparison, recorded_comparison
from ickan_export.model.material import Material
from ickan_export.model.record import Misfit
from ickan_export.model.trust.limits import Limit, trained_limits
from ickan_export.model.trust.stability import Scan, check_stability
from ickan_export.report.export_check import ExportCheck, as_exported, check_export
from ickan_export.report.load_peaks import LoadPeak, load_peaks
from ickan_export.report.plots.logs import at_rows, corners
from ickan_export.train.assessment.assess import Assessment, assess, curve_deformation, simulated_sources
from ickan_export.train.assessment.built_in_rival import compare_with_built_in
from ickan_export.train.experiments.dense_curves import outline

_MOST_ROWS = 500


@dataclass(frozen=True, eq=False)
class Evidence:
    """Without data there is no `study` and no `assessment`. `states` are the invariants of each experiment.

    The `comparison` with the built-in laws is on the study, or without one it is that of the model file.
    """

    material: Material
    model_name: str
    model_sha256: str
    scans: list[Scan]
    limits: list[Limit]
    export: ExportCheck
    study: Study | None
    assessment: Assessment | None
    states: dict[str, Floats]
    comparison: Comparison | None = None
    peaks: tuple[LoadPeak, ...] = ()

    @property
    def misfits(self) -> tuple[Misfit, ...]:
        return self.assessment.misfits if self.assessment else self.material.record.misfits


def gather(
    model: Path,
    data: Path | None = None,
    export: Path | None = None,
    solvers: bool = True,
    progress: Progress = silent,
) -> Evidence:
    """`export` is the folder to verify, in place of a fresh UMAT. `solvers` = False skips the real ones."""
    material, study, assessment = Material.load(model), None, None
    fitted_name = material.name
    comparison = recorded_comparison(material)
    if export is not None:
        material = as_exported(material, export)
    if data is not None:
        progress(READING)
        study = read_study(data, material_of_model(data, fitted_name))
        material.units.check_data(study.units, data)
        progress(COMPARING)
        with threadpool_limits(1):  # as in the fit, so that the figures agree with the recorded ones
            sources = simulated_sources(material, study, progress)
            assessment = assess(material, study, sources=sources)
            progress("Fitting the built-in laws")
            comparison = compare_with_built_in(material, sources)
    progress(SCANNING)
    return Evidence(
        material=material,
        model_name=model.name,
        model_sha256=hashlib.sha256(model.read_bytes()).hexdigest(),
        scans=check_stability(material),
        peaks=tuple(load_peaks(material)),
        limits=trained_limits(material),
        export=check_export(material, export, solvers, progress),
        study=study,
        assessment=assessment,
        states=_states(material, assessment) if assessment else {},
        comparison=comparison,
    )


def _states(material: Material, assessment: Assessment) -> dict[str, Floats]:
    """Curves are named by their mode, because a study may hold dozens."""
    parts: dict[str, list[Floats]] = {}
    for snapshot in assessment.snapshots:
        parts.setdefault(snapshot.field.name, []).append(snapshot.invariants)
    for fit in (one.for_drawing() if one.curve.is_log else one for one in assessment.curves):
        curve = fit.curve
        if curve.is_log and len(curve.stress) > _MOST_ROWS:  # to find its free motion again would be slow
            even = np.linspace(0, len(curve.stress) - 1, _MOST_ROWS // 5).astype(int)
            curve = at_rows(curve, np.union1d(corners(fit), even))
        if not (material.incompressible and curve.mode == "volumetric"):
            F = curve_deformation(material, outline(curve))
            parts.setdefault(f"{curve.mode} data", []).append(material.invariants.turned(curve.axes).values(F))
    return {name: states for name, arrays in parts.items() if len(states := np.vstack(arrays))}
