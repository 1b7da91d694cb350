"""The twisted block: a unit cube of bricks, clamped below, whose top face is turned, shifted and lifted.

Homogeneous tests let a wrong tangent through. This one does not.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Bools, Floats
from ickan_export.data.measurements import Mesh
from ickan_export.fem.elements.body import Body
from ickan_export.fem.errors import NotConverged
from ickan_export.fem.materials.constitutive import Constitutive, from_law
from ickan_export.fem.solvers import newton
from ickan_export.fem.specimens.grids import grid
from ickan_export.model.material import Material
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.verify.comparing.orientation import Orientation

_TWIST = np.radians(45)
_SHIFT = (0.1, 0.05, 0.2)
_MOST_ITERATIONS = 5  # of an easy increment


class Run(NamedTuple):
    """What a solver found at the end: nodal displacements and forces, and how many Newton iterations it took."""

    solver: str
    displacements: Floats
    forces: Floats
    iterations: int


@dataclass(frozen=True)
class TwistedBlock:
    """The held nodes move along straight lines in equal increments. `severity` scales the twist and the shift.

    A rectangular `orientation` gives the material's axes.
    """

    material: Material
    divisions: int = 4
    increments: int = 4
    severity: float = 1.0
    orientation: Orientation | None = None

    @cached_property
    def constitutive(self) -> Constitutive:
        return from_law(in_axes(self.material, self.orientation.frame() if self.orientation else None))

    @cached_property
    def mesh(self) -> Mesh:
        return grid([self.divisions] * 3, "hex8")

    @property
    def body(self) -> Body:
        return Body(self.mesh, "3d")

    @property
    def held(self) -> Bools:
        return np.repeat(np.isin(self.mesh.points[:, 2:], (0, 1)), 3, axis=1)

    @property
    def target(self) -> Floats:
        x, y, z = self.mesh.points.T
        move = (x - 0.5 + 1j * (y - 0.5)) * (np.exp(1j * _TWIST * self.severity) - 1)
        top = np.column_stack([move.real, move.imag, 0 * z]) + self.severity * np.array(_SHIFT)
        return np.where(z[:, None] == 1, top, 0.0)

    @cached_property
    def reference(self) -> Run:
        """The reference solver's run. Raises `NotConverged` unless plain Newton steps lead to stable states."""
        body, law = self.body, self.constitutive
        u: Floats = np.zeros(self.held.shape)
        iterations = 0
        for increment in range(1, self.increments + 1):
            step = newton.solve(body, law, self.held, self.target * increment / self.increments, u)
            if step.iterations > _MOST_ITERATIONS or not step.stable:
                raise NotConverged("the block buckles, or needs smaller increments")
            u, iterations = step.displacements, iterations + step.iterations
        return Run("the reference solver", u, step.forces, iterations)

    @property
    def reference_stiffness(self) -> Floats:
        return self.body.stiffness(self.constitutive, self.reference.displacements)[1].toarray()


def hardest_block(material: Material, orientation: Orientation | None = None) -> TwistedBlock | None:
    """The block, with its motion halved until the reference solver finds it easy: any solver must then agree.

    These bricks lock, so a nearly incompressible block builds up a pressure under which it buckles.
    """
    for severity in 0.5 ** np.arange(12):
        with suppress(NotConverged):
            block = TwistedBlock(material, severity=severity, orientation=orientation)
            if block.reference.iterations:
                return block
    return None
