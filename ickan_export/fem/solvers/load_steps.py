"""Loading a specimen step by step, with an element that suits its material."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Bools, Floats
from ickan_export.common.errors import InputError
from ickan_export.data.measurements import Mesh
from ickan_export.fem.elements.body import Body
from ickan_export.fem.errors import Inadmissible, NotConverged
from ickan_export.fem.materials.constitutive import Constitutive
from ickan_export.fem.materials.tensors import turns_over
from ickan_export.fem.materials.through_time import committed, lasting, memory_of, remembering_parts
from ickan_export.fem.solvers.newton import Solution, solve
from ickan_export.fem.specimens.built_in import Specimen
from ickan_export.model.laws.law import Law, initial_moduli
from ickan_export.model.material import Material

LOCKING_RATIO = 10.0  # of the bulk to the shear modulus, from which plain elements are too stiff: Poisson's ratio 0.45


def equal_steps(last: float, count: int) -> list[float]:
    """Rounded, so that a table shows 0.3 and not 0.30000000000000004."""
    return [float(f"{last * step / count:.14g}") for step in range(1, count + 1)]


def load_steps(
    body: Body,
    constitutive: Constitutive,
    specimen: Specimen,
    deltas: Iterable[float],
    tolerance: float = 1e-10,
    times: Sequence[float] | None = None,
) -> Iterator[Solution]:
    """The equilibrium at each delta in turn. Raises `NotConverged` at the first that has none.

    A material that relaxes needs the `times` of the deltas. It is new and at rest at time 0.
    """
    if times is None and any(part.relaxes for part in remembering_parts(constitutive)):
        raise InputError("this material relaxes, so a simulation needs the time of each step")
    past: dict[float, Floats] = {0.0: np.zeros(specimen.held.shape)}
    for k, delta in enumerate(deltas):
        target, last = specimen.target(delta), next(reversed(past))
        start = past[last]
        if (delta - last) * (last - next(iter(past))) <= 0:  # after a turn or a hold the way so far is no guide
            past = {last: start}
        # A mixed element starts better from the tangent: an extrapolated volume would give wild pressures.
        if len(past) > 1 and not body.mixed:
            start = _if_reachable(body, start, np.where(specimen.held, target, _extrapolated(past, delta)))
        dt = 0.0 if times is None else times[k] - (times[k - 1] if k else 0.0)
        try:
            solution, constitutive = increment(body, constitutive, specimen.held, target, start, dt, tolerance)
        except NotConverged as error:
            when = "" if times is None else f" at time {times[k]:g}"
            raise NotConverged(f"from delta = {last:g} to {delta:g}{when}, {error}") from error
        past = {old: u for old, u in list(past.items())[-2:] if old != delta} | {delta: solution.displacements}
        yield solution


def increment(
    body: Body,
    constitutive: Constitutive,
    held: Bools,
    target: Floats,
    start: Floats | None,
    dt: float,
    tolerance: float = 1e-10,
) -> tuple[Solution, Constitutive]:
    """The equilibrium after the time `dt`, and the material for the next increment.

    The steps into which Newton's method cuts the way all start from the same state, so they leave no trace.
    """
    during = lasting(constitutive, dt)
    solution = solve(body, during, held, target, start, tolerance=tolerance)
    after = committed(during, solution.response.F)
    return replace(solution, memory=memory_of(after)), after


def _extrapolated(past: dict[float, Floats], delta: float) -> Floats:
    """Lagrange's polynomial through the last solutions."""
    weights = [np.prod([(delta - b) / (a - b) for b in past if b != a]) for a in past]
    return np.tensordot(weights, list(past.values()), axes=1)


def _if_reachable(body: Body, last: Floats, guess: Floats) -> Floats:
    """The guess, or the last solution if an element would be inverted on the way."""
    with suppress(Inadmissible):
        if not turns_over(body.assembly.deformation(last), body.assembly.deformation(guess)):
            return guess
    return last


def bulk_over_shear(law: Law) -> float:
    shear, bulk = initial_moduli(law)
    return bulk / shear if shear > 0 else np.inf


def is_incompressible(law: Law) -> bool:
    """Whether it has no bulk modulus of its own, learned or given."""
    return isinstance(law, Material) and law.incompressible and law.given_bulk_modulus is None


def could_lock(law: Law, kinematics: str) -> bool:
    return kinematics != "plane-stress" and bulk_over_shear(law) > LOCKING_RATIO


def suitable_body(mesh: Mesh, law: Law, kinematics: str, thickness: float = 1.0, mixed: bool | None = None) -> Body:
    """With the mixed element wherever the plain one could lock, unless `mixed` says otherwise."""
    mixed = could_lock(law, kinematics) if mixed is None else mixed
    return Body(
        mesh, kinematics, thickness, mixed, incompressible=is_incompressible(law) and kinematics == "plane-stress"
    )
