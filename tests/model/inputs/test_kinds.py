"""What every kind of input promises. The compiled route is checked in tests/export and tests/verify."""

import numpy as np
import pytest
import sympy
import torch

from ickan_export.common.errors import InputError
from ickan_export.model.inputs.input import input_derivatives, input_values, invariants_of
from ickan_export.model.inputs.input_sets import EXPONENTS, input_set
from ickan_export.model.inputs.kinds.coupled_norm import CoupledNorm
from ickan_export.model.inputs.kinds.cross_strain import CrossStrain
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.inputs.kinds.stretch_norm import StretchNorm
from ickan_export.model.inputs.kinds.volume_ratio import VolumeRatio
from ickan_export.model.inputs.known_kinds import input_from_entry, known_kinds
from ickan_export.model.inputs.notation import Notation
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.fibres import FibreArea, FibreStretch
from tests.support import OBLIQUE, ORDERS, linear_formula, random_F, rotations

INPUTS = list(dict.fromkeys(one for name in EXPONENTS for one in input_set(name, barrier=True)))
INPUTS += [StretchNorm.least(p, polyconvex=everywhere) for p in ORDERS for everywhere in (False, True)]
INPUTS += [*map(CoupledNorm, ORDERS), VolumeRatio(), VolumeRatio(-1.0)]
INPUTS += [
    FibreStrain(kind.of(2, OBLIQUE[1]), dispersion, exponent, 0.05)
    for kind, polyconvex in ((FibreStretch, 0.75), (FibreArea, 1.5))
    for dispersion in (0.0, 0.2)
    for exponent in (0.5, polyconvex)
]
INPUTS += [CrossStrain(FibreStretch.of(2, OBLIQUE[1]), 0.0, exponent, 0.05) for exponent in (0.5, 0.75)]
EQUAL_STRETCHES = [[1, 1, 1], [0.1, 0.1, 0.1], [10, 10, 0.1], [10, 0.1, 0.1], [1.3, 1.3, 1.3 + 1e-9]]
each_input = pytest.mark.parametrize("one", INPUTS, ids=lambda one: one.label)


def test_every_kind_is_tested_here():
    assert {one.form for one in INPUTS} == set(known_kinds())


@each_input
def test_its_derivatives_are_those_of_autograd(one):
    listed = invariants_of([one])
    values = listed.values(random_F(40))
    states = torch.tensor(values, requires_grad=True)
    K = one.in_torch(*(states[:, column] for column in listed.columns(one.reads)))
    (dK,) = torch.autograd.grad((K + 0 * states.square().sum(dim=1)).sum(), states, create_graph=True)
    d2K = torch.stack([torch.autograd.grad(row.sum(), states, retain_graph=True)[0] for row in dK.T], dim=1)
    for found, expected in zip(input_derivatives([one], values), (K, dK, d2K), strict=True):
        np.testing.assert_allclose(found[0], expected.detach(), rtol=1e-9, atol=1e-11)


@each_input
def test_it_prints_as_itself(one):
    """The text of a norm is in the stretches, so this sets eigenvalues against the route that has none."""
    stretches = np.vstack([np.exp(np.random.default_rng(0).uniform(-3, 3, (200, 3))), EQUAL_STRETCHES])
    F = rotations(len(stretches)) * stretches[:, None]
    listed = invariants_of([one])
    names = (*listed.names, *Notation().stretches(False), *Notation().stretches(True))
    printed = sympy.lambdify(sympy.symbols(names), sympy.parse_expr(one.written(Notation(digits=17))))
    states = listed.values(F)
    expected = printed(*states.T, *stretches.T, *(stretches.T / np.cbrt(states[:, 2])))
    np.testing.assert_allclose(input_values([one], states)[:, 0], expected, rtol=1e-12, atol=1e-13)


@each_input
def test_it_is_rank_one_convex_where_it_says(one):
    """On J = 1, along the lines that keep the volume, if it is polyconvex only there."""
    F, (a, N) = random_F(2000, spread=1.5), np.random.default_rng(0).normal(size=(2, 2000, 3))
    if not one.is_polyconvex:
        a = np.cross(a, np.linalg.solve(F.mT, N[..., None])[..., 0])
    A = hyperelastic.tangent(linear_formula((one,), 1.0), F)
    size = (1 + np.abs(A).max(axis=(1, 2, 3, 4))) * np.sum(a**2, axis=1) * np.sum(N**2, axis=1)
    assert (np.einsum("nijkl,ni,nj,nk,nl->n", A, a, N, a, N) > -1e-10 * size).all()


@each_input
def test_it_comes_back_from_its_entry(one):
    assert input_from_entry(one.entry()) == one
    key = next(key for key in ("p", "measure", "invariant") if key in one.entry())
    with pytest.raises(InputError, match="I9"):
        input_from_entry({**one.entry(), key: "I9"})
