"""What an export with a history should answer in one increment, in the form of one kind of element."""

from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.stepping import State, Step, step
from ickan_export.model.mechanics import kinematics
from ickan_export.verify.comparing.layouts import SOLID
from ickan_export.verify.comparing.reference import Reference

_NUDGE, _LONGEST_MOVE = 1e-8, 0.3


class Expected(NamedTuple):
    """`F` is completed, and `stress` is Cauchy's. `viscous` is Ci - I as the state variables hold it."""

    F: Floats
    step: Step
    stress: Floats
    flag: Floats
    viscous: Floats


def expected_after(reference: Reference, F: Floats, state: State, dt: float) -> Expected:
    layout, F = reference.layout, completed(reference, F, state, dt)
    after = step(reference.relaxed_law, reference.material.history, F, state, dt)
    stress = after.piola @ F.mT / kinematics.determinant(F)[:, None, None]
    if layout.is_plane_stress:
        stress = stress - stress[:, 2:, 2:] * np.eye(3)
    axes = np.eye(3) if reference.frame is None else reference.frame
    viscous = (axes.T @ after.state.viscous @ axes - np.eye(3))[..., *SOLID.indices].reshape(len(F), -1)
    flag = reference.flag(reference.law.invariants.values(F))
    return Expected(F, after, stress * layout.tensor(np.ones(layout.size)), flag, viscous)


def completed(reference: Reference, F: Floats, state: State, dt: float) -> Floats:
    """F, in plane stress with the thickness at which the faces are free at the end of the increment."""
    if not reference.layout.is_plane_stress:
        return F
    F = F.copy()
    if reference.isochoric or reference.material.incompressible:
        F[:, 2, 2] = 1 / np.linalg.det(F[:, :2, :2])
    if reference.isochoric:
        return F
    thickness, twice = np.log(F[:, 2, 2]), State(*(np.concatenate([part, part]) for part in state))
    low, high = thickness - 8, thickness + 8
    for _ in range(100):
        both = np.concatenate([F, F])
        both[:, 2, 2] = np.exp(np.concatenate([thickness, thickness + _NUDGE]))
        piola = step(reference.relaxed_law, reference.material.history, both, twice, dt).piola
        stress, more = piola[:, 2, 2].reshape(2, -1)
        low, high = np.where(stress < 0, thickness, low), np.where(stress > 0, thickness, high)
        move = stress * _NUDGE / np.where(more > stress, more - stress, np.nan)
        newton = thickness - np.clip(move, -_LONGEST_MOVE, _LONGEST_MOVE)
        last, thickness = thickness, np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        if np.abs(thickness - last).max() < 1e-11:
            break
    F[:, 2, 2] = np.exp(thickness)
    return F
