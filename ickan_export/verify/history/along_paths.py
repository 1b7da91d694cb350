"""The export and the model side by side along paths, each from a new material and with its own state."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.stepping import State
from ickan_export.verify.checks import samples
from ickan_export.verify.comparing.case import DIFFERENCE_LIMIT, FLAG_LIMIT, SINGLE_LIMIT, Case
from ickan_export.verify.comparing.memory import Memory, state_count
from ickan_export.verify.comparing.rounding import LAST_PLACES, error_figure
from ickan_export.verify.comparing.spatial_response import Response, deviator, largest
from ickan_export.verify.history.expected import Expected, expected_after
from ickan_export.verify.history.paths import MID_PATH, paths, steps_of_time
from ickan_export.verify.history.tangent import tangent_error
from ickan_export.verify.outcome import Check

PATH_LIMIT = 1e-10


class _Increment(NamedTuple):
    answer: Response
    memory: Memory
    expected: Expected


def path_checks(case: Case) -> Iterator[Check]:
    """Each path is run twice, the second time with a further turn from its middle on."""
    reference, history, F = case.reference, case.reference.material.history, paths(case.reference)
    count = F.shape[1]
    if not count:
        yield Check.not_run("paths in plane stress", "the law has no single stress-free thickness along them")
        return
    turns = np.tile(np.eye(3), (len(F), count, 1, 1))
    turns[MID_PATH:] = samples.rotations(count, reference.layout, 8)
    assert case.advance
    memory, state = Memory.new(2 * count, state_count(history)), State.new(history, 2 * count)
    run, tangents = [], []
    for now, dt in zip(np.concatenate([F, turns @ F], axis=1), steps_of_time(history), strict=True):
        expected = expected_after(reference, now, state, dt)
        answer, after = case.advance(expected.F, memory, dt)
        if answer.tangent is not None and not case.single:
            tangents.append(tangent_error(case, expected.F, answer.tangent, memory, state, dt))
        memory, state = after, expected.step.state
        run.append(_Increment(answer, memory, expected))
    yield from _compared(case, run, turns)
    if tangents:
        yield Check.measured("along paths: tangent against finite differences", np.max(tangents), DIFFERENCE_LIMIT)


def _compared(case: Case, run: list[_Increment], turns: Floats) -> Iterator[Check]:
    """Arrays are (steps, paths, ...). An error is relative to the largest value along its own path."""
    limit, history = SINGLE_LIMIT if case.single else PATH_LIMIT, case.reference.material.history
    answers, memories, expected = zip(*run, strict=True)
    stress, wanted = np.array([one.stress for one in answers]), np.array([one.stress for one in expected])
    variables, lost = np.array([one.variables for one in memories]), np.array([one.lost for one in memories])
    steps = [one.step for one in expected]
    rounding = case.rounding(np.concatenate([one.F for one in expected]))
    digits = LAST_PLACES * np.finfo(np.float32 if case.single else float).eps
    is_solid = not case.reference.layout.is_plane_stress

    def figure(error: Floats, values: Floats, doubt: Floats | float = 0.0, limit: float = limit) -> float:
        sizes = np.tile(largest(values.swapaxes(0, 1)), len(run))
        return error_figure(error.reshape(len(sizes), -1), sizes, doubt + np.zeros(len(sizes)), limit)

    def row(name: str, *figures: float, limit: float = limit) -> Check:
        return Check.measured(f"along paths: {name}", float(np.max(figures)), limit)

    # A stiff volume must not hide an error in the rest of the stress.
    of_shape = figure(deviator(stress - wanted), deviator(wanted), digits * largest(wanted.reshape(-1, 9)))
    yield row("stress", figure(stress - wanted, wanted, rounding.stress * is_solid), of_shape)
    peaks, viscous = np.array([one.state.largest for one in steps]), np.array([one.viscous for one in expected])
    of_state = [figure(variables[..., 1] - peaks, peaks, rounding.energy)] if history.mullins else []
    of_state += [figure(variables[..., -viscous.shape[2] :] - viscous, viscous)] if history.arms else []
    yield row("state variables", *of_state)
    flags, flag_limit = np.array([one.flag for one in expected]), max(limit, FLAG_LIMIT)
    of_flag = figure(variables[..., 0] - flags, np.maximum(np.abs(flags), 1), rounding.flag, flag_limit)
    yield row("extrapolation flag", of_flag, limit=flag_limit)
    stored = np.array([one.stored for one in steps])
    losses = np.stack([[one.softened for one in steps], np.cumsum([one.relaxed for one in steps], axis=0)], axis=2)
    work = stored + losses.sum(axis=2)
    if answers[0].energy is not None:
        yield row("stored energy", figure(np.array([one.energy for one in answers]) - stored, work, rounding.energy))
    if lost.shape[2]:
        losses = losses if lost.shape[2] == 2 else losses.sum(axis=2, keepdims=True)
        yield row("dissipated energy", figure(lost - losses, work, rounding.energy))
        falls = np.minimum(np.diff(lost, axis=0, prepend=0), 0)
        yield row("no negative dissipation", figure(falls, work, rounding.energy))
    (plain, turned), (kept, moved) = np.split(stress, 2, axis=1), np.split(variables[..., 1:], 2, axis=1)
    doubt = rounding.stress.reshape(len(run), 2, -1).sum(axis=1).ravel() * is_solid
    yield row(
        "objectivity under a turn in mid-path",
        figure(turned - turns @ plain @ turns.mT, plain, doubt),
        figure(moved - kept, kept, rounding.energy.reshape(len(run), 2, -1).sum(axis=1).ravel()),
    )
