"""A material against the measurements of a study."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.progress import Progress, silent
from ickan_export.data.curves.replicates import at_points_of
from ickan_export.data.measurements import Curve, Field, Snapshot, Study
from ickan_export.fem.errors import NotConverged
from ickan_export.model.history.logged_test import deformation_along, stress_along
from ickan_export.model.laws.law import Law
from ickan_export.model.material import Material
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.record import Misfit
from ickan_export.train.experiments.curve_experiment import lateral_stretch, measures_lateral
from ickan_export.train.experiments.dense_curves import DENSE, prediction
from ickan_export.train.experiments.lists import law_slopes, states_in
from ickan_export.train.experiments.mesh_error import allow_as_recorded
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.history.thinning import path_rows
from ickan_export.train.snapshots.frames import Frame
from ickan_export.train.snapshots.smoothing import MEDIAN_OF_NORMAL

POOR_FIT = 0.05
_NAMED = 2  # poor tests in a warning, beside the worst
# The relative error, how many times the noise it must be, and the advice. A field shows a wrong law only faintly.
_POOR_LOADS = (
    POOR_FIT,
    1.5,
    "Check the data and their units, and whether the specimens are alike.",
)
_POOR_FIELD = (
    0.01,
    3.0,
    "That is more than its noise, and the stress may be off by several times as much. Check `kinematics` and the "
    "grips, and whether the specimen is uniform.",
)
_POOR_LATERAL = (0.01, 1.5, "Check that column, and whether the material is isotropic: many foams are not.")
_POOR = {"displacement": _POOR_FIELD, "lateral stretch": _POOR_LATERAL}


@dataclass(frozen=True, eq=False)
class CurveFit:
    """What the law predicts. `lateral` is None unless the curve has one to compare with."""

    curve: Curve
    stress: Floats
    lateral: Floats | None = None

    @property
    def noise(self) -> float:
        return self._scatter(self.stress - self.curve.stress)

    @property
    def lateral_noise(self) -> float:
        return (
            0.0
            if self.lateral is None or self.curve.lateral is None
            else self._scatter(self.lateral - self.curve.lateral)
        )

    def for_drawing(self) -> "CurveFit":
        """Of very many rows, the first of each run of them and those that err most either way: no outlier is hidden."""
        count = len(self.stress)
        if count <= DENSE:
            return self
        runs = np.minimum(np.arange(0, count, size := 4 * count // DENSE)[:, None] + np.arange(size), count - 1)
        pairs = [(self.stress, self.curve.stress), (self.lateral, self.curve.lateral)]
        errors = [(ours - measured)[runs] for ours, measured in pairs if ours is not None and measured is not None]
        worst = [runs[:, 0] + pick(one, axis=1) for one in errors for pick in (np.argmin, np.argmax)]
        rows = np.unique(np.concatenate([runs[:, 0], *worst, [count - 1]]))
        return CurveFit(self.curve.at(rows), self.stress[rows], None if self.lateral is None else self.lateral[rows])

    def _scatter(self, misfit: Floats) -> float:
        """The part of a misfit that changes from one point to the next."""
        stretches = [one for one in (self.curve.stretch, self.curve.stretch2) if one is not None]
        steps = np.diff(misfit if self.curve.is_log else misfit[np.lexsort(stretches)])
        return float(np.median(np.abs(steps))) / (MEDIAN_OF_NORMAL * np.sqrt(2)) if len(steps) >= 10 else 0.0


@dataclass(frozen=True, eq=False)
class SnapshotFit:
    """`displacements` and `reactions` are those of a simulation with the measured motion of the grips.

    Without a simulation `displacements` is None, and the reactions follow from the measured strains. `imbalance`,
    shaped like the displacements, is the force that those strains leave on each free degree of freedom. `noise` is the
    estimated standard deviation of a displacement, and `invariants` are the states that the law was judged on.
    """

    field: Field
    snapshot: Snapshot
    reactions: Floats
    displacements: Floats | None
    imbalance: Floats
    noise: float
    invariants: Floats


@dataclass(frozen=True, eq=False)
class Assessment:
    curves: tuple[CurveFit, ...]
    snapshots: tuple[SnapshotFit, ...]
    failures: tuple[str, ...] = ()

    @property
    def misfits(self) -> tuple[Misfit, ...]:
        return tuple(misfit for misfit, _ in self._misfits_and_noise)

    @property
    def warnings(self) -> list[str]:
        if not self.failures:
            return self.poor_fits
        first, *others = self.failures
        rest = f" Likewise: {', '.join(one.partition(' could not')[0] for one in others)}."
        return [*self.poor_fits, f"{first}, so it is left out of the errors.{rest * bool(others)}"]

    @property
    def poor_fits(self) -> list[str]:
        """One warning for each kind of quantity, with the worst test first."""
        poor: dict[str, list[Misfit]] = {}
        for misfit, noise in self._misfits_and_noise:
            limit, times_noise, _ = _POOR.get(misfit.quantity, _POOR_LOADS)
            if misfit.relative > limit and misfit.rmse > times_noise * noise:
                poor.setdefault(misfit.quantity, []).append(misfit)
        warnings = []
        for quantity, misfits in poor.items():
            worst, *others = sorted(misfits, key=lambda one: -one.relative)
            found = f"{worst.experiment} is {100 * worst.relative:.3g} % off in {quantity}"
            found += "".join(f"; {one.experiment} is {100 * one.relative:.3g} % off" for one in others[:_NAMED])
            found += f"; and {len(others[_NAMED:])} more are over the limit" * bool(others[_NAMED:])
            warnings.append(f"The fit is poor: {found}. {_POOR.get(quantity, _POOR_LOADS)[2]}")
        return warnings

    @property
    def _tests(self) -> list[list[CurveFit]]:
        tests: dict[object, list[CurveFit]] = {}
        for one in self.curves:
            tests.setdefault(one.curve.test if one.curve.replicate else one, []).append(one)
        return list(tests.values())

    @cached_property
    def _misfits_and_noise(self) -> list[tuple[Misfit, float]]:
        tests = self._tests
        found = [
            (
                _curve_misfit(test, "stress", [(one.stress, one.curve.stress) for one in test]),
                _rms([one.noise for one in test]),
            )
            for test in tests
        ]
        for test in tests:
            if pairs := [
                (one.lateral, one.curve.lateral)
                for one in test
                if one.lateral is not None and one.curve.lateral is not None
            ]:
                found.append((_curve_misfit(test, "lateral stretch", pairs), _rms([one.lateral_noise for one in test])))
        for field in dict.fromkeys(one.field for one in self.snapshots):
            fits = [one for one in self.snapshots if one.field is field]
            simulated = [(one, one.displacements) for one in fits if one.displacements is not None]
            fits = [one for one, _ in simulated] or fits
            measured = [one.snapshot.reactions for one in fits]
            found.append((_misfit(field.name, "force", [one.reactions for one in fits], measured), 0.0))
            # Rigid motion must not make the error look small.
            seen = [one.snapshot.displacements[one.snapshot.measured] for one, _ in simulated]
            moved = [u[one.snapshot.measured] - v.mean(axis=0) for (one, u), v in zip(simulated, seen, strict=True)]
            misfit = _misfit(field.name, "displacement", moved, [u - u.mean(axis=0) for u in seen])
            found.append((misfit, max(one.noise for one in fits)))
        return [(misfit, noise) for misfit, noise in found if misfit]


def assess(material: Material, study: Study, progress: Progress = silent, sources: Sources | None = None) -> Assessment:
    """`sources` are those of the fit, if they are still at hand."""
    law = material.law if study.incompressible and material.incompressible else material
    sources = sources or simulated_sources(material, study, progress)
    curves = tuple(curve_fit(material, curve) for curve in study.curves)
    snapshots = tuple(_snapshot_fit(law, sources, frame) for frame in sources.frames)
    return Assessment(curves, snapshots, tuple(sources.failures))


def simulated_sources(material: Material, study: Study, progress: Progress = silent) -> Sources:
    sources = Sources.of(study, progress, material.invariants)
    sources.incompressible &= material.incompressible
    law = material.law if sources.incompressible else material
    sources.simulate(law, progress)
    allow_as_recorded(sources, law, material.record, study)
    return sources


def curve_deformation(material: Material, curve: Curve) -> Floats:
    """F along the curve, in the test's axes, with the free motion that the law predicts."""
    if material.history and curve.is_log:
        return deformation_along(in_axes(material, curve.axes), material.history, curve.log, material.incompressible)
    return loadings.deformation(
        in_axes(material, curve.axes), curve.mode, curve.stretch, curve.stretch2, material.incompressible, curve.lateral
    )


def curve_stress(material: Material, curve: Curve) -> Floats:
    return curve_fit(material, curve).stress


def curve_fit(material: Material, curve: Curve) -> CurveFit:
    if material.history and curve.is_log:
        law, rows, every = in_axes(material, curve.axes), path_rows(curve), np.arange(len(curve.stress))
        F, stress = stress_along(law, material.history, curve.at(rows).log, material.incompressible, curve.direction)
        lateral = np.interp(every, rows, lateral_stretch(curve, F)) if measures_lateral(curve) else None
        return CurveFit(curve, np.interp(every, rows, stress), lateral)
    return CurveFit(curve, *prediction(material, curve, material.incompressible))


def _snapshot_fit(law: Law, sources: Sources, frame: Frame) -> SnapshotFit:
    snapshot, count = frame.snapshot, len(frame.snapshot.reactions)
    invariants, operator = frame.specimen.force_operator(frame.displacements, None if sources.incompressible else law)
    forces = operator @ law_slopes(law, sources.invariants, invariants).ravel()
    imbalance = np.where(snapshot.constraints == 0, forces.reshape(snapshot.constraints.shape), 0)
    predicted, displacements = frame.virtual_fields @ forces, None
    seen = np.repeat(snapshot.measured[snapshot.mesh.cells].all(axis=1), frame.specimen.points_a_cell)
    invariants = invariants[seen & (frame.field not in sources.biased)]
    if simulation := sources.simulations.get(frame):
        try:
            experiment = simulation(law)
            predicted = experiment.predict(law) + simulation.rows_of(simulation.mesh_error)
            displacements = simulation.displacements + simulation.mesh_error.displacements
            invariants = np.vstack([invariants, experiment.invariants[seen]])
        except NotConverged as error:
            sources.note_failure(frame, error)
    reactions = predicted[len(predicted) - count :]
    return SnapshotFit(
        frame.field,
        snapshot,
        reactions,
        displacements,
        imbalance,
        frame.noise,
        states_in(law.invariants, sources.invariants, invariants),
    )


def _curve_misfit(test: list[CurveFit], quantity: str, pairs: list[tuple[Floats, Floats]]) -> Misfit | None:
    """`pairs` are predicted and measured. No law follows each replicate, so it is judged against their mean."""
    curves, measured = [one.curve for one in test], [values for _, values in pairs]
    if len(curves) == 1:
        return _misfit(curves[0].name, quantity, [pairs[0][0]], measured)
    errors = [predicted - values for predicted, values in pairs]
    shared = [
        own + np.nanmean(at_points_of(one, curves, errors), axis=0) for one, own in zip(curves, measured, strict=True)
    ]
    return _misfit(f"{curves[0].test}, mean of {len(curves)}", quantity, shared, measured)


def _rms(values: list[float]) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def _misfit(name: str, quantity: str, predicted: list[Floats], measured: list[Floats]) -> Misfit | None:
    if not any(part.any() for part in measured):
        return None
    error, size = np.concatenate(predicted) - np.concatenate(measured), np.linalg.norm(np.concatenate(measured))
    return Misfit(name, quantity, float(np.sqrt(np.mean(error**2))), float(np.linalg.norm(error) / size))
