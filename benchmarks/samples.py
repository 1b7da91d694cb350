"""Seeded deformations and networks. The speed benchmarks time on the ones that the tests check on."""

import numpy as np
from scipy.spatial.transform import Rotation

from ickan_export.model.inputs.input import input_values, invariants_of
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.laws.network import Network
from ickan_export.model.laws.spline_layer import SplineLayer


def rotations(count, seed=0):
    return Rotation.random(count, random_state=seed).as_matrix()


def random_F(count, seed=0, spread=0.7):
    """Large, rotated and unsymmetric, with J far from 1."""
    stretches = np.exp(np.random.default_rng(seed).uniform(-spread, spread, (count, 3)))
    return rotations(count, seed + 1) * stretches[:, None, :] @ rotations(count, seed + 2)


def random_network(seed=0, hidden=(2,), inputs=None, degree=5, intervals=6, tail="quadratic"):
    """Every edge is curved, and `random_F` reaches into the tails."""
    generator = np.random.default_rng(seed)
    inputs = inputs or input_set("wide")
    z = input_values(inputs, invariants_of(inputs).values(random_F(200, seed, spread=0.5)))
    layers = []
    for width in (*hidden, 1):
        coefficients = generator.uniform(0, 0.1, (z.shape[1], width, degree + intervals))
        coefficients[..., 1] += 0.1
        if not layers:  # coupled norms alone can leave a negative bulk modulus
            coefficients[[one.is_two_sided and not one.sees_shape for one in inputs]] *= 10
        low = z.min(axis=0) * (1 if layers else np.array([one.is_two_sided for one in inputs]))
        layers.append(SplineLayer(degree, low, z.max(axis=0), coefficients, tail))
        z = sum(layers[-1].edges(i, x)[0] for i, x in enumerate(z.T))
    return Network(inputs, tuple(layers))
