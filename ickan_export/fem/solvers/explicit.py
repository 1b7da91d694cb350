"""Explicit dynamics: central differences with lumped masses, and an account of the energy."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Bools, Floats
from ickan_export.fem.elements.body import Body
from ickan_export.fem.elements.mean_dilatation import MeanDilatation
from ickan_export.fem.errors import Inadmissible
from ickan_export.fem.materials.constitutive import Constitutive
from ickan_export.fem.materials.through_time import committed, lasting

# Called once an increment, in order, with the new F (n, 3, 3) and the time step, so it may keep a state as a VUMAT's
# host does. It gives W (n,) and P (n, 3, 3), both per reference volume. In plane stress it finds F33 itself.
StressUpdate = Callable[[Floats, float], tuple[Floats, Floats]]


class Energies(NamedTuple):
    """At the end of each increment: the sum of the material's own W, and the work done so far."""

    stored: Floats
    kinetic: Floats
    damped: Floats
    external: Floats

    @property
    def imbalance(self) -> float:
        """The largest gap between the work done on the body and where it went, over the largest work."""
        return float(np.abs(self.stored + self.kinetic + self.damped - self.external).max() / self.external.max())


class Motion(NamedTuple):
    """The last displacements and internal forces, and the history of the energies."""

    displacements: Floats
    forces: Floats
    energies: Energies


def integrate(
    body: Body,
    update: StressUpdate,
    density: float,
    held: Bools,
    grips: Callable[[float], Floats],
    duration: float,
    time_step: float,
    damping: float = 0.0,
) -> Motion:
    """From rest, with the displacements `grips(t)` where `held`, in equal increments no longer than `time_step`.

    Where the body is free, a force of `damping` times its momentum holds it back. A time step that is not stable ends
    in `Inadmissible`, or shows in the energies' imbalance.
    """
    count = int(np.ceil(duration / time_step))
    dt, mass = duration / count, lumped_masses(body, density)
    drag = damping * dt / 2 * ~held
    u, energies = np.zeros(held.shape), np.zeros((count, 4))
    velocity = np.where(held, grips(dt) / dt, 0.0)  # at the middle of the coming increment
    last_resistance, last_pull = np.zeros(held.shape), np.where(held, mass * velocity / dt, 0.0)
    damped, external = 0.0, 0.0
    for n in range(1, count + 1):
        move = dt * velocity
        u = u + move
        stored, forces = _internal_forces(body, update, u, dt)
        coming = np.where(
            held, (grips((n + 1) * dt) - u) / dt, ((1 - drag) * velocity - dt * forces / mass) / (1 + drag)
        )
        resistance = drag * mass * (velocity + coming) / dt
        pull = np.where(held, forces + mass * (coming - velocity) / dt, 0.0)
        damped += np.vdot(move, last_resistance + resistance) / 2
        external += np.vdot(move, last_pull + pull) / 2
        energies[n - 1] = stored, np.vdot(mass * velocity, coming) / 2, damped, external
        velocity, last_resistance, last_pull = coming, resistance, pull
    return Motion(u, forces, Energies(*energies.T))


def stress_update(body: Body, constitutive: Constitutive) -> StressUpdate:
    """For one run from rest. With a history, W is the energy stored and dissipated, so the balance still holds."""

    def update(F: Floats, dt: float) -> tuple[Floats, Floats]:
        nonlocal constitutive
        during = lasting(constitutive, dt)
        W, P, _ = body.at_points(during, F)
        constitutive = committed(during, F)
        return W, P

    return update


def lumped_masses(body: Body, density: float) -> Floats:
    """Of shape (nodes, 1)."""
    shares = body.assembly.volumes @ body.assembly.values
    return density * np.bincount(body.mesh.cells.ravel(), shares.ravel())[:, None]


def smooth_step(x: float) -> float:
    """From 0 at x <= 0 to 1 at x >= 1, with no velocity and no acceleration at either end."""
    x = min(max(x, 0.0), 1.0)
    return x**3 * (10 - 15 * x + 6 * x**2)


def _internal_forces(body: Body, update: StressUpdate, u: Floats, dt: float) -> tuple[float, Floats]:
    assembly = body.assembly
    F = assembly.deformation(u)
    if body.mixed:
        state = MeanDilatation(assembly, F)
        W, P = update(state.Fbar, dt)
        P = state.stress(P)
    else:
        W, P = update(F, dt)
    if not np.isfinite(P).all():
        raise Inadmissible("the material gives no finite stress")
    return float(assembly.volumes.ravel() @ W), assembly.vector(assembly.cell_forces(P))
