"""A snapshot against its simulation. Noise then sits in what is matched, not in the strains, so it adds no bias.

With K the stiffness of the free nodes and f(dW) the nodal forces at the simulated strains, a neighbouring law gives

    u = u_simulated - K^-1 f_free(dW),      reaction = sum over a grip of f(dW) + K_grip,free (u - u_simulated)
"""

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

_TOLERANCE = 1e-5  # the operator carries what is left of Newton's step, so this need not be tight
# Of the mean strain. The volume tells the bulk modulus even where the specimen is too uneven for its field to.
_VOLUME_ERROR = (0.01, 0.02)


class MeshError(NamedTuple):
    """What an exact solution has more than the simulation."""

    displacements: Floats
    reactions: Floats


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
        self._latest: tuple[Law, Experiment] | None = None

    def __call__(self, law: Law) -> Experiment:
        if self._latest is None or self._latest[0] is not law:
            self._latest = None  # frees its factors first
            self._latest = law, self._experiment(law)
        return self._latest[1]

    def of_frame(self, frame: Frame) -> "Simulation":
        """For the same snapshot under another list of invariants. It starts where this one stands."""
        other = Simulation(frame, self.body)
        other.displacements, other.mesh_error = self.displacements, self.mesh_error
        return other

    def allow_for(self, error: MeshError) -> None:
        self.mesh_error, self._latest = error, None

    def rows_of(self, error: MeshError) -> Floats:
        u, volume = self.displacements, self.frame.specimen.volume
        swollen = [volume(u + error.displacements) - volume(u)][: self._volumes]
        return np.concatenate([error.displacements.ravel()[self.seen], swollen, error.reactions])

    def _experiment(self, law: Law) -> Experiment:
        frame, body, listed = self.frame, self.body, self.frame.specimen.invariants
        solution = solve(body, from_law(law), self.held, frame.displacements, self.displacements, tolerance=_TOLERANCE)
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
        unsmoothed = np.where(self.held, frame.displacements, frame.snapshot.displacements)
        swollen = [frame.specimen.volume(unsmoothed) - frame.specimen.volume(u)][: self._volumes]

        def respond(dW: Floats) -> Floats:
            unbalanced = forces @ dW
            moves = np.zeros_like(unbalanced)
            moves[free] = -factor.solve(unbalanced[free])
            return np.concatenate([moves[self.seen], swelling @ moves, sums @ unbalanced + felt_by_grips @ moves])

        measured = np.concatenate(
            [(frame.snapshot.displacements - u).ravel()[self.seen], swollen, frame.snapshot.reactions]
        )
        if self.mesh_error.displacements.any():
            measured -= self.rows_of(self.mesh_error)
        operator = LinearOperator((len(measured), invariants.size), respond, matmat=respond, dtype=float)
        rows = (self._displacement_rows, self._volume_rows, frame.force_rows())
        return Experiment(
            frame.name, invariants, operator, measured, frame.field.weight, len(sums), rows, listed=listed
        )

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
