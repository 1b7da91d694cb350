"""Softening and relaxation on random paths, against closed forms and felupe."""

from dataclasses import replace

import numpy as np
import pytest

import ickan_export as ie
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.history.logged_test import Log, piola_of_test, stress_along
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.history.stepping import step, steps_along
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.material import Material
from tests.support import (
    RUBBER_INPUTS,
    fibre_inputs,
    foam_formula,
    linear_formula,
    mooney_rivlin,
    random_network,
    random_path,
    relative_error,
    rotations,
    rubber,
    sample_history,
)

RUBBER = Material(random_network(hidden=()), history=sample_history())
MATERIALS = {
    "rubber": RUBBER,
    "foam": Material(foam_formula(), history=sample_history(whole=True)),
    "fibres": Material(
        linear_formula((*input_set("wide"), *fibre_inputs()), 1, 0.1, 2, 3, 2, 1), history=sample_history()
    ),
}
each_material = pytest.mark.parametrize("material", MATERIALS.values(), ids=list(MATERIALS))


def error(found, expected):
    return np.abs(found - expected).max() / np.abs(expected).max()


@each_material
@pytest.mark.parametrize("pace", [1e-4, 1.0, 1e4])
def test_nothing_is_gained_at_any_step(material, pace):
    F, time = random_path(12, points=40, seed=1)
    steps = steps_along(material, material.history, F, pace * time)
    assert min(one.relaxed.min() for one in steps) >= 0
    assert np.diff([one.softened for one in steps], axis=0, prepend=0).min() >= 0
    # However long a step is, letting the arms flow at its end never raises the energy.
    for before, after, now in zip(steps, steps[1:], F[1:], strict=False):
        held = step(material, material.history, now, before.state, 0.0)
        assert (after.stored <= held.stored + 1e-12).all()


@each_material
def test_the_work_is_stored_or_lost(material):
    F, _ = random_path(400, spread=0.5)
    steps = steps_along(material, material.history, F, np.linspace(0, 2, 401)[1:])
    P, moves = (
        np.array([0 * F[0], *(one.piola for one in steps)]),
        np.diff(F, axis=0, prepend=np.tile(np.eye(3), (1, 3, 1, 1))),
    )
    work = np.sum((P[1:] + P[:-1]) / 2 * moves, axis=(0, 2, 3))
    assert steps[-1].stored + steps[-1].softened + sum(one.relaxed for one in steps) == pytest.approx(work, rel=0.01)


@each_material
def test_a_turn_in_mid_path_only_turns_the_stress(material):
    F, time = random_path(10)
    Q = np.vstack([np.tile(np.eye(3), (4, 1, 1)), rotations(6)])[:, None]
    assert error(material.piola_along(Q @ F, time), Q @ material.piola_along(F, time)) < 1e-12


def test_very_slow_and_very_fast_loading_are_elastic():
    (F, _), history = random_path(8), sample_history(mullins=False)
    material, time = replace(RUBBER, history=history), np.arange(1.0, 9)
    assert error(material.piola_along(F, 1e12 * time), material.piola(F)) < 1e-9
    arms = sum(Material(arm.law, given_bulk_modulus=1e-300).piola(F) for arm in history.arms)
    assert error(material.piola_along(F, 1e-12 * time), material.piola(F) + arms) < 1e-9


def test_steps_converge_to_the_path_of_a_test_at_first_order():
    F, _ = random_path(512, points=1, spread=0.5)
    time = np.linspace(0, 6, 513)[1:]
    exact = piola_of_test(RUBBER, RUBBER.history, F[:, 0], time)
    errors = [error(RUBBER.piola_along(F[k - 1 :: k, 0], time[k - 1 :: k])[-1], exact[-1]) for k in (8, 4, 2)]
    assert np.all(np.divide(errors[:-1], errors[1:]) > 1.8)
    assert error(piola_of_test(RUBBER, RUBBER.history, F[7::8, 0], time[7::8]), exact[7::8]) < errors[0] / 3


def test_a_small_step_relaxes_exponentially():
    material = Material(mooney_rivlin(0.5), history=History(arms=(Arm.neo_hookean(2.0, 3.0),)))
    time = np.append(0, np.geomspace(0.01, 20, 12))
    stress = stress_along(material, material.history, Log("simple-shear", np.full(13, 1e-4), time), True)[1]
    np.testing.assert_allclose(stress / 1e-4, 1 + 3 * np.exp(-time / 2), rtol=1e-6)


def in_felupe(law, state, F):
    found = []
    for now in F:
        P, state = law.gradient([now.transpose(1, 2, 0)[..., None], state])
        found.append(P[..., 0].transpose(2, 0, 1))
    return np.array(found), state


def test_the_softening_is_felupes():
    felupe, (F, _) = pytest.importorskip("felupe"), random_path(12)
    expected, _ = in_felupe(
        felupe.OgdenRoxburgh(felupe.NeoHooke(mu=1.0), r=2.2, m=0.15, beta=0.3), np.zeros((1, 3, 1)), F
    )
    material = Material(rubber(0.5), history=History(Mullins(2.2, 0.15, 0.3)), given_bulk_modulus=1e-300)
    assert error(material.piola_along(F), expected) < 1e-12


def test_an_arm_is_felupes():
    """felupe differentiates its energy through the step, which changes its stress by about dt / tau."""
    felupe, (F, _) = pytest.importorskip("felupe"), random_path(100)
    arm = felupe.Hyperelastic(felupe.finite_strain_viscoelastic, mu=3.0, eta=6.0, dtime=0.02, nstatevars=6)
    expected, state = in_felupe(arm, np.array([1.0, 0, 0, 1, 0, 1])[:, None, None] * np.ones((3, 1)), F)
    steps = steps_along(rubber(0.0), History(arms=(Arm.neo_hookean(2.0, 3.0),)), F, 0.02 * np.arange(1, 101))
    assert error(steps[-1].state.viscous[:, 0][:, *np.triu_indices(3)], state[..., 0].T) < 1e-12
    assert error(np.array([one.piola for one in steps]), expected) < 0.03


@pytest.mark.parametrize("name", ["rubber", "foam", "fibres"])
def test_the_free_faces_of_a_cycled_specimen_carry_nothing(name):
    material, time = MATERIALS[name], np.linspace(0.2, 8, 40)
    F, stress = stress_along(material, material.history, Log("uniaxial", 1 + 0.5 * np.sin(time), time), False)
    kirchhoff = material.piola_along(F, time) @ F.mT
    assert np.abs(kirchhoff[:, :, 1:]).max() < 1e-3 * np.abs(kirchhoff).max()
    assert error(stress, kirchhoff[:, 0, 0] / F[:, 0, 0]) < 0.05


def test_an_incompressible_law_keeps_its_pressure():
    material = Material(linear_formula(RUBBER_INPUTS, 1.0, 0.2), history=sample_history(), given_bulk_modulus=7.0)
    F, time = random_path(10)
    J = np.linalg.det(F)
    np.testing.assert_allclose(np.einsum("snij,snij->sn", material.piola_along(F, time), F) / (3 * J), 7 * (J - 1))


def test_the_model_file_keeps_the_history(tmp_path):
    material = replace(RUBBER, members=(RUBBER.law,), member_histories=(sample_history(False, 3),))
    material.save(tmp_path / "model.json")
    loaded, (F, time) = ie.load(tmp_path / "model.json"), random_path(5)
    assert np.array_equal(loaded.piola_along(F, time), material.piola_along(F, time))
    assert list(loaded.member_histories[0].times) == [0.3, 3.0, 30.0]


@pytest.mark.parametrize(
    ("time", "cause"),
    [(None, "give the `time`"), ([1, 2], "each of the 3"), ([1, 3, 2], "back"), ([-1, 0, 1], "start")],
)
def test_a_wrong_clock_is_refused(time, cause):
    with pytest.raises(ie.InputError, match=cause):
        RUBBER.piola_along(random_path(3)[0], time)


def test_an_elastic_material_has_a_path_too():
    F, material = random_path(3)[0], Material(RUBBER.law)
    assert relative_error(material.piola_along(F), material.piola(F)) == 0
