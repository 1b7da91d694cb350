"""The UMAT of a material with a history, against the model's own steps, differences and closed forms."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.linalg import polar
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import ickan_export as ie
from ickan_export.export.targets.umat import Umat as UmatTarget
from ickan_export.model.history.stepping import State, step, steps_along
from tests.export.history_tools import (
    ARMS,
    COLUMNS,
    FIBRES,
    FOAM,
    MATERIALS,
    ROWS,
    RUBBER,
    SOFT,
    Umat,
    cauchy,
    differences,
    error,
    variables,
)
from tests.export.tools import export
from tests.support import random_path

PATH, TIME = random_path(9)
# The same times, with a shear and a turn in the plane 1-2.
PLANAR = Rotation.from_rotvec(np.outer(TIME, [0, 0, 1])).as_matrix()[:, None] @ np.linalg.cholesky(PATH.mT @ PATH)
PLANAR[..., 2, :2] = 0
INCREMENTS = list(zip(PATH, np.diff(TIME, prepend=0), strict=True))


@pytest.fixture(scope="module")
def umat(tmp_path_factory):
    return Umat.of(MATERIALS, tmp_path_factory.mktemp("history"))


@pytest.fixture
def loaded(umat):
    return umat(RUBBER, PATH[2], 0.1)


def assert_tangent(call, material, F, dt, before, **options):
    def kirchhoff(F):
        return call(material, F, dt, before, **options).stress * np.linalg.det(F)[:, None]

    tangent = call(material, F, dt, before, **options).tangent
    assert error(tangent * np.linalg.det(F)[:, None, None], differences(kirchhoff, F, range(len(tangent[0])))) < 1e-7


@pytest.mark.parametrize("size", [6, 4])
@pytest.mark.parametrize("material", MATERIALS, ids=lambda one: one.name)
def test_a_solid_follows_the_model(umat, material, size):
    path = PATH if size == 6 else PLANAR
    answer, relaxed = None, 0
    for F, (_, dt), one in zip(path, INCREMENTS, steps_along(material, material.history, path, TIME), strict=True):
        assert_tangent(umat, material, F, dt, answer, size=size)
        answer, relaxed = umat(material, F, dt, answer, size), relaxed + one.relaxed
        assert error(answer.stress, cauchy(one.piola, F)[:, :size]) < 1e-11
        assert error(answer.energies, np.column_stack([one.stored, one.softened, relaxed])) < 1e-11
        assert not material.history or error(answer.state[:, 1:], variables(material, one.state)) < 1e-11


@pytest.mark.parametrize("material", [RUBBER, FIBRES], ids=lambda one: one.name)
def test_a_solid_under_an_orientation(umat, material):
    answer = None
    for (F, dt), one in zip(INCREMENTS, steps_along(material, material.history, PATH, TIME), strict=True):
        R, U = map(np.array, zip(*map(polar, F), strict=True))
        turned, straight = umat(material, U @ R, dt, answer, constant=2), umat(material, U, dt, answer)
        assert error(turned.stress, cauchy(R.mT @ one.piola, U)) < 1e-11
        assert error(turned.state[:, 1:], variables(material, one.state)) < 1e-11
        assert error(turned.tangent, straight.tangent) < 1e-11
        answer = turned


def sheet(F, thickness):
    return F * [[1, 1, 0], [1, 1, 0], [0, 0, 0]] + np.diag([0, 0, thickness])


@pytest.mark.parametrize("material", [RUBBER, FOAM], ids=lambda one: one.name)
def test_the_thickness_is_solved_with_the_state(umat, material):
    answer, state = None, State.new(material.history, 1)
    for F, dt in zip(PLANAR[:6, :1], np.diff(TIME, prepend=0), strict=False):

        def stepped(t, F=F, dt=dt, state=state):
            return step(material, material.history, sheet(F, t), state, dt)

        t = brentq(lambda t: stepped(t).piola[0, 2, 2], 0.1, 5, xtol=1e-14)

        def kirchhoff(F, dt=dt, before=answer, state=state, t=t):
            new = brentq(lambda t: stepped(t, F).piola[0, 2, 2], 0.999 * t, 1.001 * t, xtol=1e-15)
            return umat(material, F, dt, before, 3).stress * np.linalg.det(sheet(F, new))

        answer, one = umat(material, F, dt, answer, 3), stepped(t)
        assert error(answer.stress, cauchy(one.piola, sheet(F, t))[:, [0, 1, 3]]) < 1e-10
        assert error(answer.state[:, 1:], variables(material, one.state)) < 1e-10
        state = one.state
    assert error(answer.tangent * np.linalg.det(sheet(F, t)), differences(kirchhoff, F, (0, 1, 3))) < 1e-7


@pytest.mark.parametrize("hybrid", ["total", "incompressible"])
def test_a_hybrid_element_has_the_same_history(umat, tmp_path, hybrid):
    mixed, answer, plain = Umat.of(RUBBER, tmp_path, hybrid=hybrid), None, None
    deviator = np.eye(6) - np.outer(*2 * [np.arange(6) < 3]) / 3
    for F, dt in INCREMENTS:
        answer, plain = mixed(RUBBER, F, dt, answer, J_hat=1.02), umat(RUBBER, F, dt, plain)
        pressure = RUBBER.derivatives(np.array([[3, 3, 1.02]])).dW[0, 2] * (hybrid == "total")
        assert error(answer.stress, plain.stress @ deviator + pressure * (np.arange(6) < 3)) < 1e-12
        assert error(deviator @ answer.tangent, deviator @ plain.tangent) < 1e-12
        assert error(answer.state[:, 1:], plain.state[:, 1:]) < 1e-12
        assert error(answer.energies[:, 1:], plain.energies[:, 1:]) < 1e-12
    shell = mixed(RUBBER, PLANAR[0], 0.2, answer, 3)
    if hybrid == "total":
        assert error(shell.stress, umat(RUBBER, PLANAR[0], 0.2, answer, 3).stress) < 1e-12
    else:
        F = np.array([sheet(one, 1 / np.linalg.det(one[:2, :2])) for one in PLANAR[0]])
        s = umat(RUBBER, F, 0.2, answer).stress
        assert error(shell.stress, s[:, [0, 1, 3]] - s[:, 2:3] * [1, 1, 0]) < 1e-12


def test_the_table_is_erf_to_the_last_digits(umat):
    F = np.tile(PATH[3, :1], (2000, 1, 1))
    first, mullins = umat(SOFT, F, 0), SOFT.history.mullins
    W, z = first.state[:, 1], np.linspace(0, 3.3, len(F))
    largest = np.append(((W + z * mullins.m) / (1 - z * mullins.beta))[:-1], 1e150)
    answer = umat(SOFT, F, 0, first._replace(state=np.column_stack([0 * W, largest])))
    assert error(answer.stress[:, 3] / first.stress[:, 3], mullins.factor(W, largest)) < 2e-15
    np.testing.assert_allclose(answer.energies[:, 1], mullins.dissipated(largest), rtol=1e-14)


@pytest.mark.parametrize("dt", [1e20, 1e308, np.inf])
def test_a_huge_increment_relaxes_every_arm(umat, dt):
    answer = umat(ARMS, PATH[3], dt, umat(ARMS, PATH[6], 0.0))
    assert error(answer.stress, cauchy(ARMS.piola(PATH[3]), PATH[3])) < 1e-13
    assert np.abs(answer.energies[:, 2]).max() < 1e-11


def test_small_strains_keep_their_digits(umat):
    """The linear limit: an arm keeps 1 / (1 + dt / tau) of its stress in each increment."""
    strain = 2.0**-40 * np.array([[[3.0, 1, -2], [1, -1, 4], [-2, 4, -2]]])
    answer, kept, six = None, 1 / (1 + 0.5 / ARMS.history.times), strain[:, ROWS, COLUMNS]
    for n in (1, 2, 3):
        answer = umat(ARMS, np.eye(3) + strain, 0.5, answer)
        assert error(answer.stress, 2 * (1 + ARMS.history.shear_moduli @ kept**n) * six) < 1e-9
        assert error(answer.state[0, 1:], np.outer(1 - kept**n, 2 * six).ravel()) < 1e-9


@pytest.mark.parametrize("size", [6, 3])
@pytest.mark.parametrize(
    ("factor", "dt"), [([-1, 1, 1], 0.1), (np.nan, 0.1), ([1e4, 1e-4, 1], 0.1), (1, -1.0), (1, np.nan)]
)
def test_a_refused_increment_changes_nothing(umat, loaded, size, factor, dt):
    answer = umat(RUBBER, PLANAR[1] * factor, dt, loaded, size)
    assert (answer.pnewdt < 1).all()
    assert np.array_equal(answer.state, loaded.state)
    assert np.array_equal(answer.energies, loaded.energies)
    assert np.isfinite(answer.tangent).all()


@pytest.mark.parametrize(
    ("state", "constant", "cause"),
    [
        ([0.0] * 13, 0, "needs 14 state variables"),
        ([0.0, -1.0] + [0.0] * 12, 0, "no state of this material"),
        ([0.0] * 13 + [np.nan], 0, "no state of this material"),
        ([0.0] * 8 + [-2.0, -2.0] + [0.0] * 4, 0, "no state of this material"),
        ([0.0] * 14, 3, "one constant, 1 or 2"),
    ],
)
def test_what_no_smaller_increment_cures_stops(umat, state, constant, cause):
    script = """
import array, ctypes, sys
constant, *state = map(float, sys.argv[2:])
sizes = array.array("i", [1, 3, 6, len(state), constant > 0])
reals = [array.array("d", one) for one in ([constant], [0.1], [1, 0, 0, 0] * 3, [0] * 9, [0] * 36, state, [0] * 3, [1])]
arrays = [sizes, array.array("B", b"RUBBER".ljust(80)), *reals]
ctypes.CDLL(sys.argv[1]).increment(*(ctypes.c_void_p(one.buffer_info()[0]) for one in arrays))
"""
    command = [sys.executable, "-S", "-c", script, umat.path, *map(str, (constant, *state))]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ended.returncode == 1
    assert cause in ended.stdout


def test_a_target_must_declare_that_it_keeps_state(tmp_path, monkeypatch):
    monkeypatch.setattr(UmatTarget, "keeps_state", False)
    with pytest.raises(ie.InputError, match=r"has a history, which a UMAT cannot carry\. Use --target .*calculix"):
        export(SOFT, "umat", tmp_path)
