from dataclasses import replace

import numpy as np
import pytest
import torch

import ickan_export as ie
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.material import Material
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.fibres import with_fibres
from ickan_export.train.autograd.sensitivity import coefficient_jacobian
from tests.support import FOAM_INPUTS, OBLIQUE, fibre_inputs, mooney_rivlin, norms, random_F, random_network


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"hidden": (), "degree": 3, "tail": "linear"},
        {"hidden": (3, 2), "degree": 4, "inputs": input_set("paper", barrier=True)},
        {"inputs": (*input_set("wide"), *norms(1, -1, 32, -16, polyconvex=True))},
        {"hidden": (), "inputs": FOAM_INPUTS},
        {"inputs": FOAM_INPUTS},
        {"inputs": (*input_set("wide"), *fibre_inputs())},
    ],
)
def test_autograd_agrees_with_the_numpy_material(options):
    network = random_network(3, **options)
    module, material, F = ie.ICKAN.from_network(network), Material(network), random_F(40)
    np.testing.assert_allclose(module(torch.tensor(F)).detach(), material.energy(F), rtol=1e-11)
    P = material.piola(F)
    np.testing.assert_allclose(module.piola(torch.tensor(F)).detach(), P, atol=1e-12 * np.abs(P).max())
    for one in (F[0], np.eye(3)):
        tangent = material.tangent(one)
        hessian = torch.autograd.functional.hessian(module, torch.tensor(one))
        np.testing.assert_allclose(hessian, tangent, atol=1e-10 * np.abs(tangent).max())


def test_any_parameters_give_a_valid_law_at_rest():
    module = ie.ICKAN((4, 3, 1), seed=1)
    generator = torch.Generator().manual_seed(0)
    for parameter in module.parameters():
        parameter.data = torch.randn(parameter.shape, dtype=torch.float64, generator=generator)
    rest = torch.eye(3, dtype=torch.float64)
    assert module(rest) == 0
    assert module.piola(rest).abs().max() < 1e-9
    assert (module.to_material().energy(random_F(50)) >= 0).all()


@pytest.mark.parametrize(
    ("widths", "inputs", "labels"),
    [((4, 2, 1), "incompressible", ["N(1)", "N(-16)"]), ((5, 1), "wide", ["N(1)^1.5", "N(-16)^3"])],
)
def test_norms_keep_the_guarantee_of_the_other_inputs(widths, inputs, labels):
    module, F = ie.ICKAN(widths, inputs=inputs, norms=(1, -16)), random_F(40)
    law = module.to_network()
    assert [one.label for one in law.inputs[-2:]] == labels
    P = hyperelastic.piola(law, F)
    np.testing.assert_allclose(module.piola(torch.tensor(F)).detach(), P, atol=1e-12 * np.abs(P).max())


def test_a_researcher_can_train_it_with_their_own_loop(tmp_path):
    F = torch.tensor(random_F(60, spread=0.3))
    P = torch.tensor(hyperelastic.piola(mooney_rivlin(), F.numpy()))
    module = ie.ICKAN((3, 2, 1), samples=F)
    optimiser = torch.optim.LBFGS(module.parameters(), max_iter=60, line_search_fn="strong_wolfe")

    def loss():
        optimiser.zero_grad()
        value = (module.piola(F) - P).square().mean()
        value.backward()
        return value

    optimiser.step(loss)
    module.to_material("own", F).save(tmp_path / "own.json")
    material = ie.load(tmp_path / "own.json")
    assert np.linalg.norm(material.piola(F.numpy()) - P.numpy()) < 0.05 * P.norm()
    assert material.extrapolation(F.numpy()).max() < 1


def test_impossible_widths_are_refused():
    with pytest.raises(ie.InputError, match="widths"):
        ie.ICKAN((3, 2))


def test_invariants_that_no_input_reads_are_kept():
    network = random_network(inputs=(*input_set("wide"), *fibre_inputs()))
    network, F = replace(network, listed=with_fibres(OBLIQUE, areas=True)), random_F(10)
    module, states = ie.ICKAN.from_network(network), network.invariants.values(F)
    assert module.to_material(samples=F).invariants == network.invariants
    np.testing.assert_allclose(module(torch.tensor(F)).detach(), Material(network).energy(F), rtol=1e-11)
    moves = [np.random.default_rng(0).uniform(0, 1e-7, layer.coefficients.shape) for layer in network.layers]
    layers = (replace(one, coefficients=one.coefficients + by) for one, by in zip(network.layers, moves, strict=True))
    change = replace(network, layers=tuple(layers)).derivatives(states).dW - network.derivatives(states).dW
    found = coefficient_jacobian(module, states) @ np.concatenate([by.ravel() for by in moves])
    np.testing.assert_allclose(found, change.ravel(), atol=1e-4 * np.abs(change).max())


@pytest.mark.parametrize("inputs", ["wide", "incompressible"])
def test_fibres_keep_the_guarantee_of_the_other_inputs(inputs):
    module, F = ie.ICKAN((5, 2, 1), inputs=inputs, fibres=[(3, 4, 0), (0, 0, 1)], dispersion=0.1), random_F(20)
    material = module.to_material()
    assert material.fibres == ((0.6, 0.8, 0), (0, 0, 1))
    assert material.guarantee == ie.ICKAN(inputs=inputs).to_material().guarantee
    P = material.piola(F)
    np.testing.assert_allclose(module.piola(torch.tensor(F)).detach(), P, atol=1e-12 * np.abs(P).max())
