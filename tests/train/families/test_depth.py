"""The second layer: its derivatives, and when it is kept."""

import numpy as np
import pytest
import torch

from ickan_export.fem.specimens.built_in import plate_with_hole
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.coupled_norm import CoupledNorm
from ickan_export.model.inputs.kinds.stretch_norm import StretchNorm
from ickan_export.model.inputs.kinds.volume_ratio import VolumeRatio
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.mechanics import kinematics
from ickan_export.train.autograd.ickan import ICKAN
from ickan_export.train.autograd.sensitivity import coefficient_jacobian
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.families.spline_edge import SplineEdge
from ickan_export.train.families.two_layers import TwoLayers
from tests.support import mooney_rivlin, random_F, random_network
from tests.train.studies import curve, field, fit, stress_error, study_of, yeoh


def coupled():
    """x + 0.15 x^2, where x is a neo-Hookean energy: no sum of one function an invariant."""
    first = mooney_rivlin().layers[0]
    return Formula(
        input_set("paper"), (first, TermLayer((((Term("linear", 1.0), Term("power", 0.15, 1.0, 0.0, 2.0)),),)))
    )


def test_the_two_sweeps_match_autograd():
    module, F = ICKAN.from_network(random_network(hidden=(3, 2))), random_F(5)
    invariants = kinematics.invariants(F)
    jacobian = coefficient_jacobian(module, invariants).reshape(5, 3, -1)
    direction = np.random.default_rng(0).normal(size=F.shape)
    work = (module.piola(torch.tensor(F)) * torch.tensor(direction)).sum()
    gradients = torch.autograd.grad(work, list(module.parameters()), materialize_grads=True)
    ours = np.einsum("nij,naij,nap->p", direction, kinematics.invariant_gradients(F), jacobian)
    np.testing.assert_allclose(ours, torch.cat([one.flatten() for one in gradients]), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("deep", [False, True])
def test_a_family_knows_its_jacobian(deep):
    chance, invariants = np.random.default_rng(0), kinematics.invariants(random_F(40))
    inputs = (*input_set("wide", barrier=True), StretchNorm(-8, 3.0), CoupledNorm(4), VolumeRatio(), VolumeRatio(-1.0))
    knots = [(0, 1), (0, 5), (0, 1), (0, 0.3), (0, 2), (1.1, 1.8), (0.5, 2), (0.6, 2)]
    family = OneLayer(tuple(SplineEdge((one,), *ends, 2.0, 5) for one, ends in zip(inputs, knots, strict=True)))
    if deep:
        family = TwoLayers(family, chance.uniform(0.01, 0.1, len(family.lower)), 3.0)
    x, direction = chance.uniform(0.01, 0.1, (2, len(family.lower)))
    up, down = (family.law(x + step * direction).derivatives(invariants).dW.ravel() for step in (1e-6, -1e-6))
    np.testing.assert_allclose(family.jacobian(x, invariants) @ direction, (up - down) / 2e-6, rtol=1e-6, atol=1e-7)


def test_a_coupled_law_earns_the_second_layer():
    tests = [curve(coupled(), mode, last, False) for mode, last in (("uniaxial", 2.5), ("equibiaxial", 1.8))]
    study = study_of(
        *tests, curve(coupled(), "volumetric", 2.0), field(coupled(), plate_with_hole(300), "plane-strain", 0.6, 4)
    )
    shallow, chosen = fit(study), fit(study, depth=None)
    assert chosen.law.widths == (3, 2, 1)
    assert "Took two layers" in chosen.record.decisions[-1]
    assert stress_error(chosen, coupled()) < stress_error(shallow, coupled()) / 10


@pytest.mark.parametrize("tried", [False, True])
def test_a_sum_of_edges_keeps_one_layer(tried, monkeypatch):
    if tried:
        monkeypatch.setattr("ickan_export.train.families.deepening.asks_for_coupling", lambda fit: True)
    material = fit(study_of(field(yeoh(), plate_with_hole(300), "plane-strain", 0.6, 4, noise=2e-4)), depth=None)
    assert material.law.widths == (3, 1)
    assert ("does not call for a second" in material.record.decisions[-1]) != tried


def test_two_layers_on_request_fit_as_well_and_have_bands():
    tests = [curve(yeoh(), mode, 2.0) for mode in ("uniaxial", "equibiaxial")]
    material = fit(study_of(*tests, incompressible=True), depth=2, ensemble=3)
    assert {law.widths for law in (material.law, *material.members)} == {(2, 2, 1)}
    assert stress_error(material, yeoh()) < 0.005
