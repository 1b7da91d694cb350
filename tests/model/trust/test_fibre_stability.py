from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest
from scipy.linalg import expm

from ickan_export.model.laws.classical import ClassicalLaw, rivlin
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.material import Material
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.fibres import with_fibres
from ickan_export.model.trust.directional_margins import directional_margins
from ickan_export.model.trust.directions import frame
from ickan_export.model.trust.region import Region
from ickan_export.model.trust.stability import check_stability, stability_warnings
from ickan_export.model.trust.stability_margins import margins
from tests.support import OBLIQUE, RUBBER_INPUTS, fibre_inputs, fibre_material, linear_formula, random_F, rotations

FIBRE = np.array(OBLIQUE[1])


@dataclass(frozen=True)
class Reinforced:
    """(I1bar - 3) / 2 + gamma / 2 (I4bar - 1)^2 + K / 2 (J - 1)^2: the fibre also carries compression, and so kinks."""

    gamma: float
    bulk_modulus: float = 0.0
    invariants = with_fibres([FIBRE])
    inputs = RUBBER_INPUTS

    def derivatives(self, states):
        change, curvature = states - self.invariants.at_rest, np.array([0, 0, self.bulk_modulus, self.gamma])
        W = change[:, 0] / 2 + change**2 @ curvature / 2
        return Derivatives(W, change * curvature + [0.5, 0, 0, 0], np.tile(np.diag(curvature), (len(W), 1, 1)))


def along(direction, stretch):
    return np.asarray(stretch)[:, None, None] ** np.array([[1], [-0.5], [-0.5]]) * frame(direction, [1, 0, 0])


def test_a_compressed_fibre_kinks_where_the_closed_form_says_and_in_no_other_direction():
    # A shear across the fibre has the stiffness 1 + 2 gamma (I4 - 1) (Merodio and Ogden, 2002).
    law, critical = Reinforced(5.0, 1e4), (1 - 1 / 10) ** 0.5
    F = rotations(2, 1) @ along(FIBRE, [critical + 1e-3, critical - 1e-3])
    assert list(directional_margins(law, F, True).acoustic > 0) == [True, False]
    assert (directional_margins(law, along(np.cross(FIBRE, [0, 0, 1]), [0.9, 0.7]), True).acoustic > 0).all()


@pytest.mark.parametrize(("least", "warned"), [(0.97, False), (0.92, True)])
def test_it_is_a_warning_only_if_the_data_compressed_the_fibre_that_far(least, warned):
    law = Reinforced(5.0)
    states = law.invariants.values(along(FIBRE, np.linspace(least, 1.3, 50)))
    material = Material(law, region=Region.around(states, law.invariants, incompressible=True))
    assert any("acoustic" in one and "fibre 1 at 0.9" in one for one in stability_warnings(material)) == warned
    if warned:
        scans = {scan.name: scan.losses[0] for scan in check_stability(material)}
        assert scans["uniaxial tension along fibre 1"] is None
        assert scans["uniaxial compression along fibre 1"].trained


@pytest.mark.parametrize("law", [Reinforced(2.0, 3.0), Reinforced(300.0, 5e3)])
def test_the_search_finds_a_normal_as_soft_as_the_softest_of_thousands(law):
    F, N = random_F(60, spread=0.5), rotations(3000, 3)[:, 0]
    Q = np.einsum("nijkl,dj,dl->ndik", hyperelastic.tangent(law, F), N, N, optimize=True)
    least, found = np.linalg.eigvalsh(Q)[..., 0].min(axis=1), directional_margins(law, F, False).acoustic
    assert (found <= least + 0.01 * np.abs(least)).all()
    assert 0 < (found < 0).sum() < len(found)


def test_without_fibres_both_margins_have_the_signs_of_the_closed_form():
    law = ClassicalLaw("rivlin", partial(rivlin, [[0, -0.1], [0.5, 0]]), 50.0)
    stretches = np.exp(np.random.default_rng(0).uniform(-0.9, 0.9, (200, 3)))
    F = rotations(200, 1) * stretches[:, None, :] @ rotations(200, 2)
    for found, exact in zip(directional_margins(law, F, False), margins(law, stretches, False), strict=True):
        assert list(found > 0) == list(exact > 0)
        assert 0 < (exact < 0).sum() < 200


def test_druckers_margin_is_the_least_curvature_of_the_energy_under_a_further_stretch():
    law, F, step = Reinforced(2.0, 3.0), random_F(10, spread=0.5), 1e-4
    units = [np.outer(*np.eye(3)[[i, j]]) for i in range(3) for j in range(i + 1)]
    rates = [(one + one.T) / np.linalg.norm(one + one.T) for one in units]

    def energy(D):
        return hyperelastic.derivatives_at(law, expm(step * D) @ F).W

    hessian = [[energy(a + b) - energy(a - b) - energy(b - a) + energy(-a - b) for a in rates] for b in rates]
    least = np.linalg.eigvalsh(np.moveaxis(hessian, 2, 0) / (4 * step**2))[:, 0]
    assert directional_margins(law, F, False).drucker == pytest.approx(least, rel=1e-4, abs=1e-4)


def test_fibres_that_carry_tension_only_raise_no_alarm():
    law = linear_formula((*RUBBER_INPUTS, *fibre_inputs(polyconvex=True)), 1.0, 0.2, 300.0, 50.0, 5.0)
    assert stability_warnings(fibre_material(law)) == []
