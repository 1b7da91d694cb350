"""Whether a sheet that was fitted as incompressible narrows too little for that.

Pulled to a stretch l, a sheet of Poisson's ratio nu has l^(1 - nu) times its area. So the logarithm of the measured
area over the simulated one, divided by ln l, is about 0.5 - nu. That costs nothing, but wrong edges or forces raise it
too, so a compressible fit has to confirm it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ickan_export.common.errors import InputError
from ickan_export.common.progress import Progress, Stage
from ickan_export.data.measurements import Field, Study
from ickan_export.model.material import Material
from ickan_export.model.mechanics import loadings
from ickan_export.train.assessment.assess import POOR_FIT, Assessment, SnapshotFit, assess
from ickan_export.train.snapshots.force_operator import Specimen

_SUSPECT = 0.015  # of the excess area
_COMPRESSIBLE = 0.485  # Poisson's ratio
_CURED = 0.8  # the most that may be left of the smooth misfit
_SMOOTH_DEGREE = 3


def narrowing_warnings(
    material: Material, study: Study, assessment: Assessment, refit: Callable[[Study], Material], progress: Progress
) -> list[str]:
    """`refit` fits a study as `material` was fitted. It is called only if a field has gained too much area."""
    fields = study.fields if study.incompressible else ()
    excesses = {field: _excess_area(material, _simulated(assessment, field)) for field in fields}
    stretches = {field: stretch for field, (excess, stretch) in excesses.items() if excess > _SUSPECT}
    if not stretches:
        return []
    progress(Stage("The sheet narrows too little for a constant volume: trying a compressible law"))
    study = replace(study, incompressible=False)
    try:
        other = refit(study)
        after = assess(other, study)
        ratios = {field: _poisson_ratio(other, stretch) for field, stretch in stretches.items()}
    except InputError:  # a cure that fails is not advised
        return []
    return [
        f"{field.name} narrows too little for a constant volume. With `incompressible = false` in the study file, it "
        f"is {_gains(field, assessment, after)}, and Poisson's ratio is {nu:.2f} at a stretch of "
        f"{stretches[field]:.3g}. An anisotropic sheet, or one that moves towards a single camera, can look the same."
        for field, nu in ratios.items()
        if nu < _COMPRESSIBLE and _is_cured(field, assessment, after)
    ]


def _simulated(assessment: Assessment, field: Field) -> list[SnapshotFit]:
    return [fit for fit in assessment.snapshots if fit.field is field and fit.displacements is not None]


def _excess_area(material: Material, fits: Sequence[SnapshotFit]) -> tuple[float, float]:
    """The estimate of 0.5 - nu by least squares over the snapshots, and the largest of their mean stretches."""
    excess, squares, largest = 0.0, 0.0, 0.0
    for fit in fits:
        assert fit.displacements is not None
        snapshot = fit.snapshot
        specimen = Specimen(snapshot.mesh, fit.field.kinematics, fit.field.thickness, material.invariants)
        areas = (specimen.quadrature.volumes * snapshot.measured[snapshot.mesh.cells].all(1, keepdims=True)).ravel()
        measured, simulated = (
            np.eye(2) + specimen.displacement_gradients(u) for u in (snapshot.displacements, fit.displacements)
        )
        if (area := areas @ np.linalg.det(measured)) > 0:
            strain = float(areas @ np.log(np.linalg.norm(simulated, 2, axis=(1, 2))) / areas.sum())
            excess += strain * np.log(area / (areas @ np.linalg.det(simulated)))
            squares, largest = squares + strain**2, max(largest, strain)
    return (excess / squares if largest else 0.0), float(np.exp(largest))


def _poisson_ratio(material: Material, stretch: float) -> float:
    """Of logarithmic strains, at a stretch that was measured: the data say less about the ratio at rest."""
    F = loadings.deformation(material, "uniaxial", np.array([stretch]), None, False)
    return float(-np.log(F[0, 1, 1]) / np.log(stretch))


def _is_cured(field: Field, before: Assessment, after: Assessment) -> bool:
    """A free volume absorbs a little of any fault, but most only of this one."""
    old, new = _simulated(before, field), _simulated(after, field)
    if not {fit.snapshot for fit in old} <= {fit.snapshot for fit in new}:
        return False
    forces = [_errors(field, one).get("force", 0.0) for one in (before, after)]
    return _smooth_misfit(new) < _CURED * _smooth_misfit(old) and forces[1] <= max(forces[0], POOR_FIT)


def _smooth_misfit(fits: Sequence[SnapshotFit]) -> float:
    """The size of the polynomial part of the misfit in displacement, which noise and outliers hardly add to."""
    squares = []
    for fit in fits:
        assert fit.displacements is not None
        seen = fit.snapshot.measured
        points, misfit = fit.snapshot.mesh.points[seen], (fit.displacements - fit.snapshot.displacements)[seen]
        x, y = ((points - points.mean(axis=0)) / np.ptp(points, axis=0)).T
        basis = np.column_stack([x**i * y**j for i in range(_SMOOTH_DEGREE + 1) for j in range(_SMOOTH_DEGREE + 1 - i)])
        squares.append(np.mean((basis @ np.linalg.lstsq(basis, misfit - misfit.mean(axis=0))[0]) ** 2))
    return float(np.sqrt(np.mean(squares)))


def _errors(field: Field, assessment: Assessment) -> dict[str, float]:
    return {one.quantity: one.relative for one in assessment.misfits if one.experiment == field.name}


def _gains(field: Field, before: Assessment, after: Assessment) -> str:
    old, new = _errors(field, before), _errors(field, after)
    return " and ".join(f"{100 * new[name]:.2f} % off in {name} instead of {100 * old[name]:.2f} %" for name in old)
