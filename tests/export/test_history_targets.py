"""A history in the VUMAT, in LS-DYNA's routines and in the C library, against the model's own steps."""

import ctypes
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import polar

from ickan_export.model.history.stepping import State, step, steps_along
from ickan_export.verify.compiling.build import run_compiler
from ickan_export.verify.compiling.library import Library, Stopped
from tests import support
from tests.export.tools import export
from tests.support import central_difference, material_of, mooney_rivlin, random_path, sample_history
from tests.verify.tools import compiler

HERE, POINTS = Path(__file__).parent, 19  # a whole block and a short one
OURS, EXPLICIT = ((0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2)), ((0, 1, 2, 0, 1, 0), (0, 1, 2, 1, 2, 2))
_RUBBER, _FIBRE = mooney_rivlin(0.5, 20.0, 0.02), support.fibre_inputs()[0]
MATERIALS = [
    replace(
        support.fibre_material(support.linear_formula((*_RUBBER.inputs, _FIBRE), 0.5, 0.02, 10.0, 0.7), "tissue"),
        history=sample_history(),
    ),
    replace(
        material_of(support.linear_formula(support.FOAM_INPUTS[1:4], 0.2, 0.3, 0.4), "foam"),
        history=sample_history(arms=0, whole=True),
    ),
    replace(material_of(_RUBBER, "viscous"), history=sample_history(mullins=False, arms=1)),
    material_of(_RUBBER, "elastic"),
]
COUNTS = dict(zip(MATERIALS, (14, 2, 7, 1), strict=True))


def increments(material, F, time):
    """Each F and dt, with the model's state before it and its step."""
    steps = steps_along(material, material.history, F, time)
    states = [State.new(material.history, F.shape[1]), *(one.state for one in steps[:-1])]
    return zip(F, np.diff(time, prepend=0), states, steps, strict=True)


def packed(material, F, state):
    arms = (state.viscous - np.eye(3))[..., *OURS].reshape(len(F), -1)
    return np.column_stack([material.extrapolation(F), *[state.largest] * bool(material.history.mullins), arms])


def cauchy(P, F):
    return P @ F.mT / np.linalg.det(F)[:, None, None]


def tangents(material, F, state, dt):
    """dP/dF by differences, and from it the Truesdell tangent."""
    A = central_difference(lambda F: step(material, material.history, F, state, dt).piola, F)
    stress = cauchy(step(material, material.history, F, state, dt).piola, F)
    pushed = np.einsum("niJkL,njJ,nlL,n->nijkl", A, F, F, 1 / np.linalg.det(F))
    return A, pushed - np.einsum("ik,njl->nijkl", np.eye(3), stress)


def assert_close(found, expected, tolerance=1e-10):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * max(np.abs(expected).max(), 1))


@pytest.fixture(scope="module")
def vumat(tmp_path_factory):
    compiler("gfortran")
    source = export(MATERIALS, "vumat", tmp_path_factory.mktemp("vumat"))[0]
    library = Library([source, HERE / "vumat_driver.f90"], flags=["-O0"])

    def call(material, old_U, U, dt, state, energies, *, thin=False, time=1.0, strain=None):
        """`state` and `energies` (internal, inelastic, the density) have the points last, and change."""
        rows = [np.ascontiguousarray(one[:, *EXPLICIT].T[: 4 if thin else 6]) for one in (old_U, U)]
        strain, stress = np.zeros_like(rows[0]) if strain is None else strain, np.zeros_like(rows[0])
        sizes = np.array([len(U), 1 if thin else 3, len(state), 1], np.intc)
        name = np.frombuffer(bytearray(material.name.ljust(80), "ascii"), np.uint8)
        library.call("explicit", sizes, name, np.array([time, dt]), strain, *rows, state, energies, stress)
        return stress.T, strain.T

    return call


@pytest.mark.parametrize("material", MATERIALS, ids=lambda one: one.name)
@pytest.mark.parametrize("thin", [False, True])
def test_the_vumat_follows_the_model(vumat, material, thin):
    F, time = random_path(8, POINTS)
    if thin:
        F[..., 2, :2] = F[..., :2, 2] = 0
    U = np.reshape([polar(one)[1] for one in F.reshape(-1, 3, 3)], F.shape)
    state, energies, old_U = np.zeros((COUNTS[material], POINTS)), np.zeros((3, POINTS)), 0 * U[0] + np.eye(3)
    own, relaxed = State.new(material.history, POINTS), 0
    for now, dt in zip(U, np.diff(time, prepend=0), strict=True):
        if thin:  # the density needs the thickness
            strain = vumat(material, old_U, now, dt, state.copy(), np.ones((3, POINTS)), thin=True)[1]
            now[:, 2, 2] = old_U[:, 2, 2] * np.exp(strain[:, 2])
        energies[2] = 2 / np.linalg.det(now)
        stress = vumat(material, old_U, now, dt, state, energies, thin=thin)[0]
        expected = step(material, material.history, now, own, dt)
        own, relaxed, old_U = expected.state, relaxed + expected.relaxed, now
        assert_close(stress, cauchy(expected.piola, now)[:, *EXPLICIT][:, : stress.shape[1]])
        assert_close(state.T, packed(material, now, own))
        lost = expected.softened + relaxed
        assert_close(2 * energies[:2], np.array([expected.stored + lost, lost]))


def test_the_data_check_is_instantaneous_and_leaves_the_state(vumat):
    rest, state, strain = np.eye(3)[None], np.full((7, 1), 0.25), np.eye(6)[:, 3:4].copy()
    stress = vumat(MATERIALS[2], rest, rest, 1.0, state, np.ones((3, 1)), time=0.0, strain=strain)[0]
    assert stress[0, 3] == pytest.approx(2 * (MATERIALS[2].shear_modulus + 0.6))
    assert (state == 0.25).all()


@pytest.mark.parametrize(("count", "value", "message"), [(13, 0, "needs 14 state"), (14, -2, "hold no state")])
def test_the_vumat_stops_on_a_state_that_it_cannot_use(vumat, count, value, message):
    rest, state = np.eye(3)[None], np.zeros((count, 1))
    state[8] = value
    with pytest.raises(Stopped, match=message):
        vumat(MATERIALS[0], rest, rest, 1.0, state, np.ones((3, 1)))


@pytest.fixture(scope="module")
def lsdyna_source(tmp_path_factory):
    compiler("gfortran")
    return export(MATERIALS, "lsdyna", tmp_path_factory.mktemp("lsdyna"))[0]


@pytest.fixture(scope="module", params=[np.float64, np.float32])
def lsdyna(request, lsdyna_source):
    real = request.param
    library = Library([lsdyna_source, HERE / "lsdyna_driver.f90"], wide=real is np.float64, flags=["-O0"])

    def call(material, F, dt, state):
        number, flags = 43 + MATERIALS.index(material), np.zeros(2, np.intc)
        hsv, sig, es = np.append(state, F.T).astype(real), np.zeros(6, real), np.zeros((6, 6), real)
        given = np.array([dt], real), np.array([1, 1, len(state)], real)
        library.call("increment", *given, hsv, sig, es, flags, routines=[f"umat{number}_", f"utan{number}_"])
        return hsv[: len(state)], sig, es.T, flags.tolist()

    return call, 1e-7 if real is np.float64 else 1e-4


@pytest.mark.parametrize(
    ("material", "slower"), [*((one, 1) for one in MATERIALS), (MATERIALS[2], 1e3), (MATERIALS[2], 1e9)]
)
def test_lsdyna_gets_the_tangent_of_the_step_from_the_state_after_it(lsdyna, material, slower):
    (call, tolerance), (path, time), state = lsdyna, random_path(7, 1), np.zeros(COUNTS[material])
    for F, dt, before, expected in increments(material, path, slower * time):
        state, sig, es, flags = call(material, F[0], dt, state)
        assert flags == [0, material.name == "tissue"]
        assert_close(state, packed(material, F, expected.state)[0], tolerance)
        assert_close(sig, cauchy(expected.piola, F)[0][EXPLICIT], tolerance)
        assert_close(es, tangents(material, F, before, dt)[1][0][EXPLICIT][:, *EXPLICIT], tolerance)


def test_lsdyna_keeps_a_refused_state_and_stops_on_a_short_one(lsdyna):
    state, _, es, flags = lsdyna[0](MATERIALS[0], -np.eye(3), 1.0, np.full(14, 0.25))
    assert (state == 0.25).all()
    assert flags[0] == 1
    assert np.linalg.eigvalsh(es).min() > 0
    with pytest.raises(Stopped, match="needs 14 state"):
        lsdyna[0](MATERIALS[0], np.eye(3), 1.0, np.zeros(13))


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c")
    flags = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-shared", "-fPIC", "-o", "own.so"]
    run_compiler([compiler("gcc", "clang"), *flags, str(export(MATERIALS, "c", folder / "out")[0]), "-lm"], folder)
    return ctypes.CDLL(str(folder / "own.so"))


def stepped(library, material, F, dt, state, *, batch=True):
    """The status, energies, P, dP/dF, Cauchy stress and spatial tangent. `state` changes in place."""
    results = [np.full((len(F), *shape), 7.0) for shape in ((3,), (3, 3), (3, 3, 3, 3), (6,), (6, 6))]
    arguments = F.ctypes, ctypes.c_double(dt), ctypes.c_size_t(state.shape[1]), state.ctypes, state.ctypes
    arguments += tuple(one.ctypes for one in results)
    function = library[f"ickan_{material.name}_step" + "_batch" * batch]
    return function(ctypes.c_size_t(len(F)), *arguments, None) if batch else function(*arguments), *results


@pytest.mark.parametrize("material", MATERIALS[:3], ids=lambda one: one.name)
def test_the_c_library_follows_the_model(library, material):
    state = np.zeros((POINTS, COUNTS[material] + 1))
    state[:, -1] = 5  # the caller's own
    for F, dt, before, expected in increments(material, *random_path(7, POINTS)):
        alone = stepped(library, material, F[:1], dt, state[:1].copy(), batch=False)
        status, energies, P, A, stress, spatial = stepped(library, material, F, dt, state)
        assert status == alone[0] == 0
        assert_close(alone[3][0], A[0])
        assert_close(state, np.column_stack([packed(material, F, expected.state), np.full(POINTS, 5)]))
        assert_close(energies.T, np.array(expected[2:]))
        assert_close(P, expected.piola)
        assert_close(stress, cauchy(expected.piola, F)[:, *OURS])
        nominal, truesdell = tangents(material, F, before, dt)
        assert_close(A, nominal, 1e-7)
        assert_close(spatial, truesdell[:, *OURS][..., *OURS], 1e-7)
    library[f"ickan_{material.name}_evaluate_batch"](ctypes.c_size_t(POINTS), F.ctypes, None, P.ctypes, *[None] * 5)
    assert_close(P, material.piola(F))


def test_the_c_library_keeps_a_refused_state(library):
    F, state = support.random_F(POINTS), np.zeros((POINTS, 14))
    F[3] *= -1
    state[3, 1], state[5, 9], state[6, 1], state[17, 2] = 0.5, np.nan, -1, -3
    given, bad = state.copy(), np.isin(range(POINTS), (3, 5, 6, 17))
    for dt in (-1, np.nan):
        assert stepped(library, MATERIALS[0], F, dt, state)[0] == 4
    assert stepped(library, MATERIALS[0], F, 1.0, np.zeros((POINTS, 13)))[0] == 5
    np.testing.assert_array_equal(state, given)
    status, *results = stepped(library, MATERIALS[0], F, 1.0, state)
    assert status == 2
    np.testing.assert_array_equal(state[bad], given[bad])
    assert state[~bad].all()
    assert not any(one[bad].any() for one in results)
