"""The tangent of an increment, against differences of the export's own stress from the same old state."""

import numpy as np

from ickan_export.common.arrays import Bools, Floats
from ickan_export.model.history.stepping import State, softening_energy
from ickan_export.model.mechanics import kinematics
from ickan_export.verify.checks.onsets import is_off_the_corners
from ickan_export.verify.comparing.case import DIFFERENCE_LIMIT, Case
from ickan_export.verify.comparing.memory import Memory
from ickan_export.verify.comparing.rounding import LAST_PLACES
from ickan_export.verify.comparing.spatial_response import deviator, largest, worst_ratio
from ickan_export.verify.history.expected import completed

_STEPS = np.array([3e-5, 1e-6, 1e-7])  # a kink can spoil one step and rounding another; a wrong tangent fails at all
_NEAR_THE_PEAK = 1e-3


def tangent_error(case: Case, F: Floats, tangent: Floats, old: Memory, state: State, dt: float) -> float:
    """F moves to (I + h D) F, for each component D of the strain. `state` is the model's, for the thickness alone.

    The deviator of the stress rate is also held to its own size, or a stiff volume would hide the history's part.
    """
    assert case.advance
    layout, count = case.reference.layout, len(F)
    rates = layout.strain_rates
    moves = np.eye(3) + np.multiply.outer(np.outer([1, -1], _STEPS), rates).reshape(-1, 3, 3)
    before = State(*(part.repeat(len(moves), axis=0) for part in state))
    moved = completed(case.reference, (moves @ F[:, None]).reshape(-1, 3, 3), before, dt)
    kirchhoff = (
        case.advance(moved, old.repeated(len(moves)), dt)[0].stress * kinematics.determinant(moved)[:, None, None]
    )
    ahead, behind = kirchhoff.reshape(count, 2, len(_STEPS), len(rates), 3, 3).transpose(1, 2, 0, 3, 4, 5)
    found = (ahead - behind) / (2 * np.outer(_STEPS, kinematics.determinant(F)))[..., None, None, None]
    if case.symmetric:
        duals = rates / np.sum(rates**2, axis=(1, 2), keepdims=True)
        found = (found + np.einsum("sneij,dij,ekl->sndkl", found, rates, duals)) / 2
    exact, smooth = np.einsum("nijkl,dkl->ndij", tangent, rates), _off_the_peak(case, F, state)
    smooth &= is_off_the_corners(case.reference, F)
    if not smooth.any():
        return 0.0
    pairs = [(found - exact, exact), (deviator(found - exact), deviator(exact))]
    if case.symmetric:  # the pressure's rounding is now in the columns of a change of volume too
        of_shape = np.einsum("dij,eij->de", deviator(rates), duals)
        pairs[1] = np.einsum("de,snekl->sndkl", of_shape, pairs[1][0]), pairs[1][1]
    # The last digits of a high pressure can swamp the rest. The paths with a low one then do the judging.
    digits = LAST_PLACES * np.finfo(float).eps * np.abs(ahead).max(axis=(2, 3, 4))
    noise, figures = digits / np.outer(_STEPS, kinematics.determinant(F)), []
    for errors, values in pairs:
        error, size = np.abs(errors).max(axis=(2, 3, 4)), largest(values)
        error[(error <= noise) & (noise > DIFFERENCE_LIMIT * size)] = 0
        figures.append(worst_ratio(error.min(axis=0)[smooth], size[smooth]))
    return float(np.max(figures))


def _off_the_peak(case: Case, F: Floats, state: State) -> Bools:
    """Where W is Wm, loading and unloading have different tangents."""
    law, mullins = case.reference.relaxed_law, case.reference.material.history.mullins
    if not mullins:
        return np.ones(len(F), bool)
    W = softening_energy(law, mullins.whole, law.invariants.values(F))
    return np.abs(W - state.largest) > _NEAR_THE_PEAK * state.largest
