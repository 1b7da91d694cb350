from dataclasses import replace

import numpy as np
import pytest

from ickan_export.fem.materials.constitutive import from_law
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.laws.classical import CLASSICAL_LAWS
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.mechanics import hyperelastic, kinematics
from ickan_export.model.mechanics.fibres import with_fibres
from tests.support import (
    FOAM_INPUTS,
    OBLIQUE,
    RUBBER_INPUTS,
    central_difference,
    fibre_inputs,
    fibre_material,
    foam_formula,
    material_of,
    mixed_formula,
    norms,
    random_F,
    random_network,
)

LAWS = {
    "network": random_network(),
    "deep-cubic-linear-tail": random_network(1, hidden=(3, 2), degree=3, tail="linear"),
    "one-interval-barrier": random_network(2, hidden=(), intervals=1, inputs=input_set("paper", barrier=True)),
    "incompressible": material_of(random_network(3, inputs=input_set("incompressible", volumetric=False))),
    "formula": material_of(mixed_formula()),
    "norms": material_of(random_network(4, (), (*RUBBER_INPUTS, *norms(1, -1, 32, -16)))),
    "foam": random_network(5, inputs=FOAM_INPUTS),
    "foam formula": material_of(foam_formula()),
    "fibres": fibre_material(random_network(6, (), (*RUBBER_INPUTS, *fibre_inputs(OBLIQUE)))),
    "deep, with unread fibres": replace(
        random_network(7, (3, 2), (*input_set("wide"), *fibre_inputs())), listed=with_fibres(OBLIQUE, areas=True)
    ),
    **CLASSICAL_LAWS,
}


@pytest.mark.parametrize("name", LAWS)
def test_agrees_with_the_model(name):
    law, F = LAWS[name], np.concatenate([random_F(300, seed=5), random_F(20, spread=0.02), np.eye(3)[None]])
    expected = hyperelastic.derivatives_at(law, F).W, hyperelastic.piola(law, F), hyperelastic.tangent(law, F)
    for ours, theirs in zip(from_law(law)(F), expected, strict=True):
        assert np.abs(ours - theirs).max() <= 1e-13 * np.abs(theirs).max()


def test_stress_and_tangent_are_derivatives():
    respond, F = from_law(LAWS["network"]), random_F(30)
    for order in (0, 1):
        differences = central_difference(lambda F, order=order: respond(F)[order], F)
        assert np.abs(differences - respond(F)[order + 1]).max() < 1e-7 * np.abs(differences).max()


@pytest.mark.parametrize("name", ["incompressible", "fibres"])
def test_shares_no_algebra_with_the_model(name, monkeypatch):
    material, F = LAWS[name], random_F(5)
    expected = material.piola(F)
    monkeypatch.delattr(SplineLayer, "edges")
    monkeypatch.delattr(kinematics, "cofactor")
    assert np.allclose(from_law(material)(F)[1], expected)


def test_an_inverted_or_undefined_F_gives_no_finite_stress():
    F = np.array([np.diag([-1.0, 1, 1]), np.full((3, 3), np.nan)])
    assert not np.isfinite(from_law(LAWS["network"])(F)[1]).all(axis=(1, 2)).any()
