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
from ickan_export.fem.materials.oriented import Oriented
from ickan_export.fem.solvers.load_steps import increment
from ickan_export.fem.specimens.grids import grid
from ickan_export.model.material import Material
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.verify.comparing.orientation import Orientation

_TWIST = np.radians(45)
_SHIFT = (0.1, 0.05, 0.2)
_MOST_ITERATIONS = 5  # of an easy increment
_FOR_THE_CORNER = 3  # more of them, where points go from loading to unloading
_HELD = 2  # increments
# Gently at first, since softening sets in steeply. At rest a solver would have no force to judge its residual by.
_RELEASE = (0.98, 0.9, 0.7, 0.45, 0.2, 0.05)


class Run(NamedTuple):
    """What a solver found: nodal displacements and forces, and how many Newton iterations it took.

    They are those at the end, or with a history those of every increment.
    """

    solver: str
    displacements: Floats
    forces: Floats
    iterations: int


@dataclass(frozen=True)
class TwistedBlock:
    """The held nodes move along straight lines in equal increments. `severity` scales the twist and the shift.

    A rectangular `orientation` gives the material's axes. With a history the block is then held and released.
    """

    material: Material
    divisions: int = 4
    increments: int = 4
    severity: float = 1.0
    orientation: Orientation | None = None

    @cached_property
    def constitutive(self) -> Constitutive:
        frame = self.orientation.frame() if self.orientation else None
        if self.material.history and frame is not None:
            return Oriented(from_law(self.material), np.tile(frame.T, (8 * self.divisions**3, 1, 1)))
        return from_law(in_axes(self.material, frame))

    @property
    def shares(self) -> list[float]:
        """Of the target, at the end of each increment."""
        rising = [k / self.increments for k in range(self.increments + 1)]
        return rising[1:] + [1.0] * _HELD + list(_RELEASE) if self.material.history else rising[1:]

    @property
    def time_step(self) -> float:
        """With arms, a third of their middle time, in few digits."""
        times = self.material.history.times
        return float(f"{np.exp(np.log(times).mean()) / 3:.1e}") if len(times) else 1 / self.increments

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
        steps, most = [], _MOST_ITERATIONS + _FOR_THE_CORNER * bool(self.material.history.mullins)
        for share in self.shares:
            step, law = increment(body, law, self.held, self.target * share, u, self.time_step)
            if step.iterations > most or not step.stable:
                raise NotConverged("the block buckles, or needs smaller increments")
            u = step.displacements
            steps.append(step)
        found = np.array([(step.displacements, step.forces) for step in steps]).swapaxes(0, 1)
        displacements, forces = found if self.material.history else found[:, -1]
        return Run("the reference solver", displacements, forces, sum(step.iterations for step in steps))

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
