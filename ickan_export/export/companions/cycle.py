"""The decks of a material with a history: each loads, holds, unloads half of the way and holds again.

One amplitude a(t) scales every displacement, so F = I + a (F_peak - I) also turns to and fro. The free axes share one
stretch, which is solved for in each increment.
"""

from collections.abc import Sequence
from math import log10
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.export.companions.motions import Loading
from ickan_export.model.history.stepping import State, step
from ickan_export.model.material import Material

KNOTS = ((0.0, 0.0), (0.4, 1.0), (0.6, 1.0), (0.85, 0.5), (1.0, 0.5))  # the share of the time, and a
INCREMENTS = 40
_NUDGE, _CONVERGED, _LONGEST_STEP = 1e-7, 1e-10, 0.1


class Cycle(NamedTuple):
    """`F` at rest and after each of the INCREMENTS, without any thermal strain, and the last Cauchy `stress`."""

    F: Floats
    stress: Floats


def duration(material: Material) -> float:
    """A power of ten, which every solver prints exactly, in which the stiffest arm relaxes only in part."""
    arms = material.history.arms
    return 10.0 ** round(log10(2 * max(arms, key=lambda arm: arm.shear_modulus).time)) if arms else 1.0


def cycles(material: Material, loadings: Sequence[Loading], *, keep_volume: bool, explicit: bool) -> list[Cycle]:
    """An explicit solver takes countless steps. The error is of first order, so two sizes of step give their limit."""
    F, stress = _follow(material, loadings, INCREMENTS, keep_volume, explicit)
    if explicit and material.history.arms:
        finer_F, finer_stress = _follow(material, loadings, 2 * INCREMENTS, keep_volume, explicit)
        F, stress = 2 * finer_F[:, ::2] - F, 2 * finer_stress - stress
    return [Cycle(*pair) for pair in zip(F, stress, strict=True)]


def _amplitudes(increments: int, smooth: bool) -> Floats:
    """After each increment. `smooth` is Abaqus's SMOOTH STEP between the knots."""
    times, values = np.transpose(KNOTS)
    share, knot = np.modf(np.interp(np.linspace(0, 1, increments + 1)[1:], times, np.arange(len(times))))
    share = share**3 * (10 - 15 * share + 6 * share**2) if smooth else share
    return np.interp(knot + share, np.arange(len(times)), values)


def _follow(
    material: Material, loadings: Sequence[Loading], increments: int, keep_volume: bool, smooth: bool
) -> tuple[Floats, Floats]:
    """All the decks at once. Each comes twice, the second time nudged, for the slope in Newton's method."""
    twice, count, one = [*loadings, *loadings], len(loadings), np.eye(3)
    heat = np.array([loading.thermal_strain for loading in twice])[:, None, None]
    peak = (1 + heat) * np.array([loading.F for loading in twice])
    axes = np.array([one if loading.axes is None else loading.axes for loading in twice])
    free = np.array([np.diag(np.isin(range(3), loading.free_axes)) for loading in twice])
    face = [loading.free_axes[-1] for loading in twice]
    state, q, path = State.new(material.history, 2 * count), np.zeros(count), [np.tile(one, (count, 1, 1))]
    for a in _amplitudes(increments, smooth):
        nominal = (one + a * (peak - one)) / (1 + a * heat)
        isochoric = -np.log(np.linalg.det(nominal)) / free.sum(axis=(1, 2))
        longest, last = np.full(count, _LONGEST_STEP), np.zeros(count)
        for _ in range(200):
            F = nominal * np.exp(free * (isochoric + np.append(q, q + _NUDGE))[:, None, None])
            after = step(material, material.history, F @ axes, state, duration(material) / increments)
            P = after.piola @ axes.mT
            force, nudged = P[range(2 * count), face, face].reshape(2, count)
            move = np.clip(-force * _NUDGE / np.abs(nudged - force), -longest, longest)
            if keep_volume or np.abs(move).max() < _CONVERGED:
                break
            longest = np.where(move * last < 0, longest / 2, longest)  # the stress has a corner where unloading starts
            q, last = q + move, move
        else:
            raise InputError(f"{material.name!r} has no stress-free shape in a cycle of one element. Fit it again.")
        state = State(*(np.concatenate([part[:count]] * 2) for part in after.state))
        path.append(F[:count])
    return np.stack(path, axis=1), (P @ F.mT / np.linalg.det(F)[:, None, None])[:count]
