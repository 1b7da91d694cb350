"""CalculiX's user material with a history, called as ccx calls it from a shared library."""

import ctypes

import numpy as np
import pytest

from ickan_export.model.history.stepping import steps_along
from ickan_export.verify.compiling.build import run_compiler
from tests.export.history_tools import COLUMNS, ROWS, RUBBER, error, variables
from tests.export.tools import export
from tests.support import random_path, rotations
from tests.verify.tools import compiler_for

AXES = rotations(1)[0]
ACCELERATIONS = 1.23571113e-20  # the time increment by which ccx marks the start of a dynamic step


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    compiler_for("calculix")
    folder = tmp_path_factory.mktemp("calculix")
    source = export(RUBBER, "calculix", folder)[0]
    run_compiler(
        ["gfortran", "-shared", "-fPIC", "-fcheck=bounds", "-finit-real=nan", str(source), "-o", "a.so"], folder
    )
    routine = ctypes.CDLL(folder / "a.so").USER_RUBBER

    def increment(E, dt, old, ielas=0):
        """S, dS/dE, the state and PNEWDT, under the orientation AXES. ccx may leave anything in the new state."""
        one, spare, new = np.ones(3, np.int32), np.zeros(9), np.full(14, 7.0)
        if ielas or dt == ACCELERATIONS:  # only xstate is there
            old, new = new, old.copy()
        S, stiff, pnewdt, full = np.zeros(6), np.zeros(21), np.array([-1.0]), np.zeros((6, 6))
        arrays = [spare, one, one, one, spare, E.copy(), *[spare] * 6, one, spare, np.array([dt]), spare, spare, one]
        arrays += [np.array([ielas], np.int32), one, np.array([14], np.int32), old, new, S, stiff, one, spare]
        arrays += [np.append(AXES.T[:2], 1.0), pnewdt, one]
        routine(*(ctypes.c_void_p(array.ctypes.data) for array in arrays))
        full[np.tril_indices(6)] = stiff
        return S, full + np.tril(full, -1).T, new, pnewdt[0]

    return increment


def green(F):
    return (F.T @ F - np.eye(3))[ROWS, COLUMNS] / 2


def test_it_follows_the_model_in_the_materials_axes_and_back_to_rest(call):
    path, time = random_path(6, points=1)
    path[-1], state = np.eye(3), np.zeros(14)
    steps = steps_along(RUBBER, RUBBER.history, path @ AXES, time)
    for (F,), dt, one in zip(path, np.diff(time, prepend=0), steps, strict=True):
        E, nudges = green(F), 1e-6 * np.diag([1, 1, 1, 0.5, 0.5, 0.5])
        slopes = np.array([call(E + nudge, dt, state)[0] - call(E - nudge, dt, state)[0] for nudge in nudges]) / 2e-6
        S, tangent, state, _ = call(E, dt, state)
        assert error(S, np.linalg.solve(F, one.piola[0] @ AXES.T)[ROWS, COLUMNS]) < 1e-11
        assert error(state[1:], variables(RUBBER, one.state)[0]) < 1e-11
        assert error(tangent, (slopes + slopes.T) / 2) < 1e-6


def test_a_probe_and_a_refusal_leave_the_state(call):
    E = green(random_path(3)[0][0, 0])
    state = call(E, 0.1, np.zeros(14))[2]
    S, _, probed, _ = call(1.2 * E, 1.0, state, ielas=1)
    assert np.array_equal(S, call(1.2 * E, 0.0, state)[0])
    assert np.array_equal(probed[1:], state[1:])
    assert np.array_equal(S, call(1.2 * E, ACCELERATIONS, state)[0])
    *_, refused, pnewdt = call(E - 1, 0.1, state)
    assert np.array_equal(refused, state)
    assert 0 < pnewdt < 1
