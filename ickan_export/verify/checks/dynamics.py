"""A slow explicit run: the block is twisted while all of it turns a quarter turn, and then it comes to rest."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

from ickan_export.common.arrays import Floats
from ickan_export.fem.elements.body import Body
from ickan_export.fem.errors import NotConverged
from ickan_export.fem.materials.constitutive import first_loading
from ickan_export.fem.solvers import explicit
from ickan_export.fem.solvers.newton import Solution
from ickan_export.model.material import Material
from ickan_export.verify.checks.structure import solved_blocks
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import relative_error
from ickan_export.verify.outcome import Check
from ickan_export.verify.solvers.block import TwistedBlock

EXPLICIT_LIMIT = 0.01
_LOADING, _SETTLING = 25.0, 10.0  # in radians of the slowest vibration
_MOST_INCREMENTS = 15_000
_TURN = np.radians(90) * np.array([2, 1, 2]) / 3
_NAMES = ("displacements", "reactions", "energy balance")


def explicit_checks(material: Material, start: Callable[[float], explicit.StressUpdate]) -> Iterator[Check]:
    """Against the implicit solution. `start` gives, for a density, the update of a body at rest."""
    law = first_loading(Reference(material).law)
    for block, body, static in solved_blocks(material, divisions=2):
        run = _SlowRun(material, block, body, static)
        if run.duration > _MOST_INCREMENTS * run.time_step:
            continue
        figures = run.figures(start(run.density))
        # A run that is too violent for the model itself says nothing about the export.
        if _are_within_limit(figures) or _are_within_limit(run.figures(lambda F, dt: law(F)[:2])):
            for name, figure in zip(_NAMES, figures, strict=True):
                yield Check.measured(f"explicit run: {name}", figure, EXPLICIT_LIMIT)
            return
    yield Check.not_run("explicit run", f"the model is too stiff for a slow run of {_MOST_INCREMENTS:,} increments")


def _are_within_limit(figures: tuple[float, ...]) -> bool:
    return all(figure <= EXPLICIT_LIMIT for figure in figures)


@dataclass(frozen=True)
class _SlowRun:
    material: Material
    block: TwistedBlock
    body: Body
    static: Solution

    @property
    def density(self) -> float:
        """Shear waves travel at speed 1, whatever the units."""
        return self.material.shear_modulus

    @cached_property
    def frequencies(self) -> tuple[float, float]:
        """The lowest and the highest, of the block at rest and twisted."""
        free, law = np.flatnonzero(~self.block.held), first_loading(Reference(self.material).law)
        weights = explicit.lumped_masses(self.body, self.density).repeat(3)[free] ** -0.5
        states = (0 * self.static.displacements, self.static.displacements)
        stiffnesses = np.array([self.body.stiffness(law, u)[1].toarray()[np.ix_(free, free)] for u in states])
        squares = np.linalg.eigvalsh(stiffnesses * np.outer(weights, weights))
        return float(np.sqrt(np.abs(squares).min())), float(np.sqrt(squares.max()))

    @property
    def duration(self) -> float:
        return (_LOADING + _SETTLING) / self.frequencies[0]

    @property
    def time_step(self) -> float:
        return 0.7 * 2 / self.frequencies[1]

    def figures(self, update: explicit.StressUpdate) -> tuple[float, ...]:
        """The errors, in the order of `_NAMES`. That of the balance is relative to the largest stored energy."""
        slowest, turn = self.frequencies[0], Rotation.from_rotvec(_TURN).as_matrix()
        arms, target = self.block.mesh.points - 0.5, self.block.target

        def grips(time: float) -> Floats:
            share = explicit.smooth_step(time * slowest / _LOADING)
            return (arms + share * target) @ Rotation.from_rotvec(share * _TURN).as_matrix().T - arms

        try:
            with np.errstate(all="ignore"):
                u, forces, energy = explicit.integrate(
                    self.body, update, self.density, self.block.held, grips, self.duration, self.time_step, 2 * slowest
                )
        except NotConverged:
            return (np.inf,) * len(_NAMES)
        return (
            relative_error((arms + u) @ turn - arms, self.static.displacements),
            relative_error(forces @ turn, self.static.forces),
            energy.imbalance * float(energy.external.max() / np.abs(energy.stored).max()),
        )
