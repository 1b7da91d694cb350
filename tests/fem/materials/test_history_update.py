"""The solver's own increment, against the model's and against finite differences."""

import numpy as np
import pytest

from ickan_export.fem.materials.constitutive import first_loading, from_law
from ickan_export.fem.materials.through_time import committed, lasting, memory_of
from ickan_export.model.history.stepping import steps_along
from tests.model.history.test_history import MATERIALS
from tests.support import random_path


@pytest.mark.parametrize("kind", MATERIALS)
def test_stress_state_energies_and_tangent_along_a_path(kind):
    material, (path, time) = MATERIALS[kind], random_path(12)
    law, relaxed, nudges = from_law(material), 0, 1e-6 * np.eye(9).reshape(9, 3, 3)
    expected = steps_along(material, material.history, path, time)
    for F, dt, P, step in zip(path, np.diff(time, prepend=0), material.piola_along(path, time), expected, strict=True):
        law = lasting(law, dt)
        _, found, A = law(F)
        assert found == pytest.approx(P, abs=1e-11 * np.abs(P).max())
        differences = np.stack([law(F + one)[1] - law(F - one)[1] for one in nudges], axis=-1) / 2e-6
        assert A.reshape(differences.shape) == pytest.approx(differences, abs=1e-7 * np.abs(A).max())
        law, relaxed = committed(law, F), relaxed + step.relaxed
        memory = memory_of(law)
        assert np.array(memory[1:4]) == pytest.approx(np.array([step.stored, step.softened, relaxed]), abs=1e-10)
        arms = (step.state.viscous - np.eye(3))[..., [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]].reshape(len(F), -1)
        assert memory.state == pytest.approx(np.column_stack([step.state.largest, arms]), abs=1e-11)


def test_a_history_is_never_dropped_in_silence():
    material, F = MATERIALS["rubber"], random_path(4)[0][0]
    with pytest.raises(ValueError, match="has a history"):
        from_law(material)(F)
    assert first_loading(material)(F)[1] == pytest.approx(material.piola(F))
    assert lasting(from_law(material), np.inf)(F)[1] == pytest.approx(material.piola(F))
