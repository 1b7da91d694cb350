"""Formulas of laws with fibres."""

from dataclasses import replace

import numpy as np
import pytest
import sympy

import ickan_export as ie
from ickan_export.model.inputs.input import input_values, invariants_of
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.laws.network import Network
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.mechanics.fibres import FibreArea, FibreStretch, in_plane, with_fibres
from tests.support import OBLIQUE, fibre_material, random_F

MATRIX = input_set("paper", volumetric=False)[0]


def network_like(edges, directions):
    """One layer of splines that follow these functions of their inputs, far past the trained region."""
    inputs, listed = tuple(edges), with_fibres(directions)
    high = input_values(inputs, invariants_of(inputs, listed).values(random_F(200, spread=1.0)), listed).max()
    points = np.array([edge((np.arange(803) - 1) * high / 800) for edge in edges.values()])
    coefficients = np.hstack([0 * points[:, :1], np.diff(points[:, :2]), np.maximum(np.diff(points, 2), 0)])
    ends = np.full(len(inputs), high)
    return fibre_material(Network(inputs, (SplineLayer(3, 0 * ends, ends, coefficients[:, None]),), listed))


def test_shared_edges_stay_shared_and_the_text_reads_back(ickan, tmp_path):
    pair = [FibreStrain(FibreStretch.of(n, OBLIQUE[n - 1]), 0.1) for n in (1, 2)]
    edges = {MATRIX: lambda K: 0.5 * K, **dict.fromkeys(pair, lambda K: 4 * np.expm1(1.5 * K))}
    edges |= {FibreStrain(FibreArea.of(1, OBLIQUE[0])): lambda K: 3 * K}
    edges |= {FibreStrain(FibreArea.of(2, OBLIQUE[1])): lambda K: 1e-5 * K}
    network = network_like(edges, OBLIQUE)
    network.save(tmp_path / "network.json")
    run = ickan("symbolic", tmp_path / "network.json", "-o", tmp_path / "formula.json")
    formula, F = ie.load(tmp_path / "formula.json"), random_F(50, seed=3, spread=0.4)
    assert formula.invariants == network.invariants
    terms = {one: row[0] for one, row in zip(formula.law.inputs, formula.law.layers[0].terms, strict=True)}
    assert terms[pair[0]] == terms[pair[1]]
    assert [[term.function for term in terms[one]] for one in edges] == [["linear"], ["exp"], ["exp"], ["linear"], []]
    assert (terms[pair[0]][0].c, terms[pair[0]][0].a) == pytest.approx((4, 1.5), rel=0.03)
    lines = run.out.splitlines()
    for text in lines[0].removeprefix("W = "), next(one for one in lines if one.startswith("sympy: "))[7:]:
        printed = sympy.lambdify(sympy.symbols(formula.invariants.names), sympy.parse_expr(text))
        states = formula.invariants.values(F)
        np.testing.assert_allclose(printed(*states.T), network.law.derivatives(states).W, rtol=0.01)
    for part in "I4bar_1, I4bar_2: J^(-2/3) |F a|^2", "A4bar_1: ", "Family 1: a = (0.6, 0.8, 0)", r"\bar{A}_{4,1}":
        assert part in run.out


@pytest.fixture(scope="module")
def corded():
    cords = FibreStrain(FibreStretch.of(1, in_plane(90)))
    return network_like({MATRIX: lambda K: 0.5 * K, cords: lambda K: 500 * K}, [in_plane(90)])


def study(folder, angle):
    """Biaxial tests of a batch whose matrix is 10 % softer, and whose cords are 20 % stiffer."""
    x, y = np.linspace(1, [1.5, 1.02], 12)[1:].T
    x, y = np.append(x, y), np.append(y, 1 + (x - 1) / 2)
    e, z2 = y - 1, (x * y) ** -2
    cords = 600 * e**2 * (2 * e + 0.006) / (e + 0.002) ** 2
    np.savetxt(folder / "b.csv", np.column_stack([x, y, 0.9 * (x - z2 / x), 0.9 * (y - z2 / y) + cords]), delimiter=",")
    curve = '[[curve]]\nmode = "biaxial"\nfile = "b.csv"\nstretch = 1\nstretch2 = 2\nstress = 3\nstress2 = 4\n'
    (folder / "study.toml").write_text(f"[[fibre]]\nangle = {angle}\n{curve}")
    return folder / "study.toml"


def constants(formula):
    return [term.c for row in formula.law.layers[0].terms for term in row[0]]


@pytest.mark.parametrize("has_region", [True, False])
def test_stiff_cords_do_not_hide_the_matrix(corded, has_region):
    assert constants(ie.symbolic(corded if has_region else replace(corded, region=None))) == pytest.approx(
        [0.5, 500], rel=0.01
    )


def test_the_constants_are_refitted_to_data(corded, tmp_path):
    formula = ie.symbolic(corded, study(tmp_path, 90))
    assert constants(formula) == pytest.approx([0.45, 600], rel=0.005)
    assert formula.fibres == corded.fibres


def test_what_cannot_take_these_fibres_is_refused(corded, tmp_path):
    with pytest.raises(ie.InputError, match=r"not those of the model \(along y\)"):
        ie.symbolic(corded, study(tmp_path, 80))
    with pytest.raises(ie.InputError, match="is for isotropic"):
        ie.symbolic(corded, recipe="paper")
    with pytest.raises(ie.InputError, match="is for isotropic"):
        ie.fit(study(tmp_path, 90), recipe="paper")
