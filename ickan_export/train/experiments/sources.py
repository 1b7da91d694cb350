"""The tests of a study as sources of experiments: by the balance of forces, or by simulation where affordable."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ickan_export.common.errors import InputError
from ickan_export.common.progress import Progress
from ickan_export.data.measurements import Curve, Fibre, Field, Study
from ickan_export.fem.elements.body import Body
from ickan_export.fem.errors import NotConverged
from ickan_export.fem.solvers.load_steps import could_lock
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.invariants import ISOTROPIC, Invariants
from ickan_export.model.mechanics.loadings import moves_freely
from ickan_export.train.experiments.balance import balance_experiment
from ickan_export.train.experiments.curve_experiment import curve_experiment, measures_lateral, stress_scales
from ickan_export.train.experiments.dense_curves import binned
from ickan_export.train.experiments.experiment import Experiment, Source, fixed
from ickan_export.train.experiments.lists import list_for
from ickan_export.train.experiments.simulated import Simulation
from ickan_export.train.snapshots.force_operator import Specimen
from ickan_export.train.snapshots.frames import Frame, frames_of

MOST_SIMULATED = 12  # snapshots of one field
# Over a field's simulated snapshots, by dimension. Each keeps a factorised stiffness, and 4 GB must hold them all.
MOST_UNKNOWNS = {2: 400_000, 3: 120_000}
_CONSISTENT = 0.02  # of the largest force


@dataclass(eq=False)
class Sources:
    """`simulations` are those that `simulate` has chosen, and `failures` say which snapshots it had to give up.

    A simulated field is `biased` if its strains had to be smoothed, or if the law that balances them does not give the
    measured forces in a simulation. Its balance is then left out. `mesh_allowance` is that of `mesh_error.py`.
    """

    incompressible: bool
    curves: tuple[Curve, ...]
    frames: list[Frame]
    invariants: Invariants = ISOTROPIC
    fibres: tuple[Fibre, ...] = ()
    unbinned: tuple[Curve, ...] = ()  # the `curves` with all their rows
    simulations: dict[Frame, Simulation] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)
    biased: set[Field] = field(default_factory=set)
    mesh_allowance: str | None = None
    _bodies: dict[tuple[Specimen, bool], Body] = field(default_factory=dict)

    @classmethod
    def of(cls, study: Study, progress: Progress, invariants: Invariants | None = None) -> "Sources":
        """By default with the invariants of the study's fibres. An incompressible law has no volumetric curve."""
        frames, invariants = [], invariants or list_for([one.direction for one in study.fibres])
        for test in study.fields:
            _check_pressure_is_known(study, test)
            _check_stays_plane(study, test)
            progress(f"{test.name}: estimating the noise of {len(test.snapshots)} snapshots")
            frames += frames_of(test, invariants)
        curves = tuple(curve for curve in study.curves if not (study.incompressible and curve.mode == "volumetric"))
        return cls(study.incompressible, tuple(map(binned, curves)), frames, invariants, study.fibres, curves)

    @property
    def frames_by_field(self) -> dict[Field, list[Frame]]:
        tests = dict.fromkeys(frame.field for frame in self.frames)
        return {test: [frame for frame in self.frames if frame.field is test] for test in tests}

    @property
    def has_lateral(self) -> bool:
        return any(map(measures_lateral, self.curves))

    @property
    def are_linear(self) -> bool:
        """Whether the experiments are the same for every law."""
        return self.incompressible and not self.frames and not any(map(self._moves_freely, self.curves))

    @property
    def sees_volume(self) -> bool:
        """Whether any test tells how the volume changes."""
        return bool(self.frames) or self.has_lateral or any(curve.mode == "volumetric" for curve in self.curves)

    def first_experiments(self) -> list[Experiment]:
        """Those that need no law, because free faces keep the volume or were measured."""
        balances = [balance_experiment(frame, None, True) for frame in self.frames if frame.largest_force]
        return [*(experiment_at(None) for experiment_at in self._curve_experiments()), *balances]

    def simulate(self, law: Law, progress: Progress) -> None:
        """Choose the snapshots to simulate: evenly spread, with the last among them. A later call retries failures."""
        self.failures.clear()
        for frames in self.frames_by_field.values():
            for frame in _affordable(frames):
                if frame not in self.simulations:
                    progress(f"Simulating {frame.name}")
                    self._try(Simulation(frame, self._body(frame, law)), law)

    def unlock(self, law: Law) -> None:
        """Go over to the mixed element, if this law turns out to need it."""
        for frame, simulation in self.simulations.items():
            if could_lock(law, frame.field.kinematics) and (body := self._body(frame, law)) is not simulation.body:
                self.simulations[frame] = Simulation(frame, body)

    def relisted(self, invariants: Invariants) -> "Sources":
        """The same tests and simulations, with another list of invariants."""
        specimens = {one.specimen: replace(one.specimen, invariants=invariants) for one in self.frames}
        frames = {one: replace(one, specimen=specimens[one.specimen]) for one in self.frames}
        simulations = {frames[one]: simulation.of_frame(frames[one]) for one, simulation in self.simulations.items()}
        return replace(self, frames=list(frames.values()), invariants=invariants, simulations=simulations)

    def note_failure(self, frame: Frame, error: NotConverged) -> None:
        self.failures.append(f"{frame.name} could not be simulated ({error})")

    def _try(self, simulation: Simulation, law: Law) -> None:
        frame = simulation.frame
        try:
            experiment = simulation(law)
        except NotConverged as error:
            self.note_failure(frame, error)
            return
        self.simulations[frame] = simulation
        gap = experiment.residual(law)[len(experiment.measured) - experiment.forces :]
        if frame.smoothed or np.abs(gap).max(initial=0) > _CONSISTENT * frame.largest_force:
            self.biased.add(frame.field)

    def _body(self, frame: Frame, law: Law) -> Body:
        specimen, mixed = key = frame.specimen, could_lock(law, frame.field.kinematics)
        if key not in self._bodies:
            self._bodies[key] = Body(specimen.mesh, specimen.kinematics, specimen.thickness, mixed, self.incompressible)
        return self._bodies[key]

    def near(self, law: Law) -> list[Source]:
        """The best source of each test, with the element that suits this law."""
        sources = list(map(self._source, self._curve_experiments(), map(self._moves_freely, self.curves)))
        for frame in self.frames:
            kinematics, simulation = frame.field.kinematics, self.simulations.get(frame)
            sources += [simulation] if simulation else []
            if frame.largest_force and frame.field not in self.biased:
                mixed = could_lock(law, kinematics)
                balance = partial(balance_experiment, frame, mixed=mixed, with_reactions=not simulation)
                sources.append(self._source(balance, kinematics == "plane-stress" and not self.incompressible))
        return sources

    def _curve_experiments(self) -> list[partial[Experiment]]:
        shared: dict[str, Any] = {"listed": self.invariants, "incompressible": self.incompressible}
        scaled = zip(self.curves, stress_scales(self.curves), strict=True)
        return [partial(curve_experiment, curve, scale=scale, **shared) for curve, scale in scaled]

    def _source(self, experiment_at: partial[Experiment], depends_on_law: bool) -> Source:
        return experiment_at if depends_on_law else fixed([experiment_at(None)])[0]

    def _moves_freely(self, curve: Curve) -> bool:
        return not self.incompressible or moves_freely(self.invariants.turned(curve.axes), curve.mode, True)


def _check_pressure_is_known(study: Study, test: Field) -> None:
    if study.incompressible and test.kinematics != "plane-stress":
        raise InputError(
            f"{study.source or study.name}: the field {test.name!r} is {test.kinematics}, where the displacements of "
            "an incompressible solid do not tell its pressure. Set `incompressible = false`, and the bulk modulus is "
            'learned too. For a thin sheet, set `kinematics = "plane-stress"`.'
        )


def _affordable(frames: list[Frame]) -> list[Frame]:
    unknowns = max(frame.displacements.size for frame in frames)
    count = min(len(frames), MOST_SIMULATED, MOST_UNKNOWNS[frames[0].specimen.dimension] // unknowns)
    if count < min(len(frames), 2):
        return []
    by_strain = sorted(frames, key=lambda frame: float(np.ptp(frame.displacements, axis=0).max()))
    return [by_strain[len(frames) * (k + 1) // count - 1] for k in range(count)]


def _check_stays_plane(study: Study, test: Field) -> None:
    """A plane field has no shear out of its plane, so a slanted family needs its mirror image."""
    slanted = [np.array(one.direction) for one in study.fibres if one.direction and 0 < abs(one.direction[2]) < 1]
    if test.kinematics != "3d" and not all(
        any(np.isclose(abs(one * [1, 1, -1] @ other), 1) for other in slanted) for one in slanted
    ):
        raise InputError(
            f"{study.source or study.name}: a [[fibre]] crosses the plane of the field {test.name!r} at a slant, so "
            "the specimen would shear out of that plane. A plane field needs fibres in its plane, normal to it, or in "
            "mirrored pairs."
        )
