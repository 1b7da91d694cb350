"""What a simulation keeps from one law to the next, against one that starts afresh."""

from functools import partial

import numpy as np
import pytest

from ickan_export.common.progress import silent
from ickan_export.fem.specimens.built_in import plate_with_hole
from ickan_export.model.laws.classical import ClassicalLaw, rivlin
from ickan_export.train.experiments.simulated import MeshError, Simulation
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.optimiser.tall import squared_lengths, triangle
from tests.train.studies import field, study_of, yeoh


@pytest.mark.parametrize(("change", "is_kept"), [(5e-4, True), (0.03, False), (1.0, False)])
def test_a_simulation_carried_to_another_law_is_that_of_a_fresh_start(change, is_kept):
    law = yeoh()
    sources = Sources.of(study_of(field(law, plate_with_hole(100), "plane-strain", 0.5, 1)), silent)
    sources.simulate(law, silent)
    (carried,) = sources.simulations.values()
    fresh, first = Simulation(carried.frame, carried.body), carried(law)
    error = MeshError(1e-3 * carried.displacements, np.full(first.forces, 1e-3))
    for one in (carried, fresh):
        one.allow_for(error)
    other = ClassicalLaw("other", partial(rivlin, [[0.0], [0.4 * (1 + change)], [0.02], [0.001]]), 3.0)
    assert (carried(other).operator is first.operator) == is_kept
    np.testing.assert_allclose(carried(other).residual(other), fresh(other).residual(other), atol=1e-6)
    np.testing.assert_allclose(carried.displacements, fresh.displacements, atol=1e-5)


@pytest.mark.parametrize("count", [3, 512, 1500])
def test_blocks_of_rows_give_what_the_whole_matrix_does(count):
    chance = np.random.default_rng(0)
    A, b, weights = chance.normal(size=(count, 11)), chance.normal(size=count), chance.uniform(1, 9, count)
    R, whole = triangle(A, b, weights=weights), weights[:, None] * np.column_stack([A, b])
    assert not np.tril(R, -1).any()
    np.testing.assert_allclose(R.T @ R, whole.T @ whole, atol=1e-8)
    upper = np.triu(chance.normal(size=(11, 11)))
    np.testing.assert_allclose(squared_lengths(A, upper), np.sum((A @ upper) ** 2, axis=1))
