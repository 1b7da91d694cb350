"""A snapshot against its simulation. Noise then sits in what is matched, not in the strains, so it adds no bias.

With K the stiffness of the free nodes and f(dW) the nodal forces at the simulated strains, a neighbouring law gives

    u = u_simulated - K^-1 f_free(dW),      reaction = sum over a grip of f(dW) + K_grip,free (u - u_simulated)
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator

from ickan_export.common.arrays import Floats
from ickan_export.fem.elements.body import Body
from ickan_export.fem.errors import NotConverged
from ickan_export.fem.materials.constitutive import from_law
from ickan_export.fem.solvers.linear import factorise
from ickan_export.fem.solvers.newton import solve
from ickan_export.model.laws.law import Law
from ickan_export.train.experiments.experiment import Experiment, Rows
from ickan_export.train.snapshots.force_operator import reaction_sums
from ickan_export.train.snapshots.frames import Frame
from ickan_export.train.snapshots.virtual_fields import coarse_grid

_NEAR = 0.01  # of the largest motion: so far a first-order guess is a safe start for Newton
# Shares of the largest motion and of the largest dW. What the first order leaves out is about their product.
_TINY_MOVE, _TINY_CHANGE = 2e-4, 5e-3
_TOLERANCE = 1e-5  # the operator carries what is left of Newton's step, so this need not be tight
# Of the mean strain. The volume tells the bulk modulus even where the specimen is too uneven for its field to.
_VOLUME_ERROR = (0.01, 0.02)


class MeshError(NamedTuple):
    """What an exact solution has more than the simulation."""

    displacements: Floats
    reactions: Floats


class _Solved(NamedTuple):
    """An equilibrium, its law's dW, and the map from a neighbour's dW to the change of the displacements."""

    experiment: Experiment
    displacements: Floats
    slopes: Floats
    moves: Callable[[Floats], Floats]


class Simulation:
    """A source whose rows are the measured free displacements, the volume, and then the reactions.

    A change of the stresses leaves forces f on the free nodes, which move them by -K^-1 f. So the rows are linear in
    dW, through the stiffness that the reference solver has factorised. Raises NotConverged if the law has no solution.
    """

    def __init__(self, frame: Frame, body: Body) -> None:
        self.frame, self.body = frame, body
        self.held = frame.snapshot.constraints != 0
        self.displacements = frame.displacements
        self.seen = np.flatnonzero(~self.held & frame.snapshot.measured[:, None])
        self._volumes = int(body.kinematics != "plane-stress")  # a sheet does not show its volume
        self.mesh_error = MeshError(np.zeros(self.held.shape), np.zeros(len(frame.snapshot.reactions)))
        self._law: Law | None = None
        self._solved: _Solved | None = None

    def __call__(self, law: Law) -> Experiment:
        """A law that is all but the last one solved for gets the same experiment, which holds to first order."""
        if self._solved is None or law is not self._law:
            start, suffices = self._first_order(law)
            if self._solved is None or not suffices:
                self._solved = None  # frees its factors first
                self._solved = self._solve(law, start)
                start = self._solved.displacements
            self._law, self.displacements = law, start
        return self._solved.experiment

    def of_frame(self, frame: Frame) -> "Simulation":
        """For the same snapshot under another list of invariants. It starts where this one stands."""
        other = Simulation(frame, self.body)
        other.displacements, other.mesh_error = self.displacements, self.mesh_error
        return other

    def allow_for(self, error: MeshError) -> None:
        if solved := self._solved:
            measured = solved.experiment.measured + self.rows_of(self.mesh_error) - self.rows_of(error)
            self._solved = solved._replace(experiment=replace(solved.experiment, measured=measured))
        self.mesh_error = error

    def rows_of(self, error: MeshError) -> Floats:
        u, volume = self.displacements, self.frame.specimen.volume
        swollen = [volume(u + error.displacements) - volume(u) if error.displacements.any() else 0][: self._volumes]
        return np.concatenate([error.displacements.ravel()[self.seen], swollen, error.reactions])

    def _first_order(self, law: Law) -> tuple[Floats, bool]:
        """A guess at the displacements under this law, and whether it needs no correction."""
        if self._solved is None:
            return self.displacements, False
        experiment, displacements, before, moves_of = self._solved
        slopes = experiment.slopes(law)
        moves, motion = moves_of(slopes.ravel()).reshape(self.held.shape), self.frame.largest_motion
        if not np.abs(moves).max() < _NEAR * motion:
            return self.displacements, False
        is_alike = np.abs(slopes - before).max() < _TINY_CHANGE * np.abs(before).max()
        return displacements + moves, bool(is_alike and np.abs(moves).max() < _TINY_MOVE * motion)

    def _solve(self, law: Law, start: Floats) -> _Solved:
        frame, body, listed = self.frame, self.body, self.frame.specimen.invariants
        solution = solve(body, from_law(law), self.held, frame.displacements, start, tolerance=_TOLERANCE)
        u = self.displacements = solution.displacements
        free, sums = np.flatnonzero(~self.held), reaction_sums(frame.snapshot)
        stiffness = solution.response.stiffness
        try:
            factor = factorise(stiffness[free][:, free])
        except np.linalg.LinAlgError as error:
            raise NotConverged("the specimen is not held against rigid motion") from error
        invariants, forces = frame.specimen.force_operator(u, None if body.incompressible else law, body.mixed)
        felt_by_grips = sums @ stiffness
        # The forces of a unit pressure are the gradient of the volume.
        swelling = (forces @ np.tile(listed.unit_volume, len(invariants)))[None][: self._volumes]
        swollen = [self._measured_volume - frame.specimen.volume(u)][: self._volumes]

        seen, totals = np.searchsorted(free, self.seen), np.vstack([swelling, felt_by_grips])[:, free]
        on_free, on_grips = (
            -forces.tocsr()[free],
            np.vstack([np.zeros((self._volumes, invariants.size)), sums @ forces]),
        )

        def respond(dW: Floats) -> Floats:
            moves = factor.solve(on_free @ dW)
            return np.concatenate([moves.take(seen, axis=0), totals @ moves + on_grips @ dW])

        def moves_of(dW: Floats) -> Floats:
            return np.asarray(np.bincount(free, factor.solve(on_free @ dW), u.size), float)

        measured = np.concatenate(
            [(frame.snapshot.displacements - u).ravel()[self.seen], swollen, frame.snapshot.reactions]
        )
        if self.mesh_error.displacements.any():
            measured -= self.rows_of(self.mesh_error)
        operator = LinearOperator((len(measured), invariants.size), respond, matmat=respond, dtype=float)
        rows = (self._displacement_rows, self._volume_rows, frame.force_rows())
        experiment = Experiment(
            frame.name, invariants, operator, measured, frame.field.weight, len(sums), rows, listed=listed
        )
        return _Solved(experiment, u, experiment.slopes(law), moves_of)

    @cached_property
    def _measured_volume(self) -> float:
        frame = self.frame
        return frame.specimen.volume(np.where(self.held, frame.displacements, frame.snapshot.displacements))

    @cached_property
    def _displacement_rows(self) -> Rows:
        points = self.frame.specimen.mesh.points
        node, axis = np.divmod(self.seen, points.shape[1])
        places = np.column_stack([coarse_grid(points)[0].astype(int)[node], axis])
        patches = np.unique(places, axis=0, return_inverse=True)[1].ravel()
        return Rows(
            self.frame.field,
            "displacement",
            np.full(len(node), self.frame.largest_motion),
            patches,
            (1e-6, np.inf),
            True,
        )

    @cached_property
    def _volume_rows(self) -> Rows:
        specimen = self.frame.specimen
        strain = self.frame.largest_motion / np.ptp(specimen.mesh.points, axis=0).max()
        scatter = np.full(self._volumes, strain * specimen.volume(np.zeros(self.held.shape)))
        return Rows(self.frame.field, "volume", scatter, np.arange(self._volumes), _VOLUME_ERROR)
