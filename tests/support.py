"""Seeded materials and deformations that many tests share."""

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.spatial.transform import Rotation

from benchmarks.datasets import ROOT as ROOT
from benchmarks.datasets import data_path
from benchmarks.samples import random_F as random_F
from benchmarks.samples import random_network as random_network
from benchmarks.samples import rotations as rotations
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.coupled_norm import CoupledNorm
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.inputs.kinds.stretch_norm import StretchNorm
from ickan_export.model.inputs.kinds.volume_ratio import VolumeRatio
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.material import Material
from ickan_export.model.mechanics import kinematics, loadings
from ickan_export.model.mechanics.fibres import FibreArea, FibreStretch
from ickan_export.model.trust.region import Region

RUBBER_INPUTS = input_set("incompressible", volumetric=False)
ORDERS = [sign * p for p in (1, 2, 4, 8, 16, 32) for sign in (1, -1)]
RATIOS = (VolumeRatio(), VolumeRatio(-1.0))
FOAM_INPUTS = (input_set("wide")[0], *RATIOS, *map(CoupledNorm, (1, 4, -1, -8)))


def public_data(name):
    path = data_path(name)
    if not path.exists():
        pytest.skip(f"the public data set {name} is absent; set ICKAN_DATA")
    return path


def mixed_formula():
    """Two layers that use every function and couple all the invariants."""
    first = (
        ((Term("power", 0.4, 1.0, 2.2, 1.4), Term("linear", 0.1)), (Term("exp", 0.05, 0.5, -1.0),)),
        ((Term("softplus", 0.2, 0.3, -0.5, 2.0),), ()),
        ((Term("linear", 0.3),), (Term("power", 0.1, 1.0, 0.0, 2.0), Term("linear", 1.0))),
    )
    second = (((Term("softplus", 1.0, 0.8, 0.2, 1.0),),), ((Term("power", 0.7, 1.0, 1.0, 1.25),),))
    return Formula(input_set("wide"), (TermLayer(first), TermLayer(second)))


def foam_formula():
    """Two layers, with every function on a two-sided input."""
    inputs = (StretchNorm(-4, 3.0), CoupledNorm(4), CoupledNorm(-1), CoupledNorm(1), *RATIOS)
    first = (
        ((Term("power", 0.02, 1.0, 3**0.75, 4 / 3),), ()),
        ((Term("power", 0.05, p=4.0),), (Term("linear", 0.2),)),
        ((Term("softplus", 0.1, 2.0, -5.0, 2.0),), ()),
        ((), (Term("power", 0.1, 1.0, 0.5, 1.5),)),
        ((Term("exp", 0.3, 0.02, -1.0),), (Term("power", 0.5, p=2.0),)),
        ((Term("power", 0.1, p=2.0),), ()),
    )
    second = (((Term("linear", 1.0),),), ((Term("power", 0.7, 1.0, 1.0, 1.25),),))
    return Formula(inputs, (TermLayer(first), TermLayer(second)))


def norms(*orders, polyconvex=False):
    return tuple(StretchNorm.least(p, polyconvex=polyconvex) for p in orders)


def linear_formula(inputs, *constants):
    """The sum of each input times its constant."""
    return Formula(inputs, (TermLayer(tuple(((Term("linear", c),),) for c in constants)),))


def mooney_rivlin(c10=0.5, bulk_modulus=3.0, c_star=0.0):
    """c10 (I1bar - 3) + c_star (I2bar^1.5 - 3^1.5) + bulk_modulus / 2 (J - 1)^2: neo-Hooke as it stands."""
    return linear_formula(input_set("paper"), c10, c_star, bulk_modulus / 2)


def rubber(c10, c_star=0.0):
    """`mooney_rivlin` with no input in J."""
    return linear_formula(input_set("paper", volumetric=False), c10, c_star)


def square_roots(bulk_modulus):
    """Polyconvex only on J = 1."""
    return Material(linear_formula(RUBBER_INPUTS, 1.0, 1.0), given_bulk_modulus=bulk_modulus)


def material_of(law, name="sample"):
    incompressible = Material(law).incompressible
    region = Region.around(kinematics.invariants(random_F(200, spread=0.5)), incompressible=incompressible)
    return Material(law, name, region=region)


def region_of(*modes):
    F = np.vstack(
        [loadings.nominal_deformation(mode, np.linspace(1, 3 if mode == "uniaxial" else 2.2, 200)) for mode in modes]
    )
    return Region.around(kinematics.invariants(F), incompressible=True)


def central_difference(function, F, step=1e-6):
    """d function / dF, with F's two indices last."""
    moves = step * np.eye(9).reshape(9, 3, 3)
    columns = np.stack([(function(F + move) - function(F - move)) / (2 * step) for move in moves], axis=-1)
    return columns.reshape(*columns.shape[:-1], 3, 3)


def relative_error(found, expected):
    """The worst over the points, each against its own largest entry."""
    axes = tuple(range(1, expected.ndim))
    return (np.abs(found - expected).max(axis=axes) / np.abs(expected).max(axis=axes)).max()


def contents(folder):
    """Every file and folder in it, the hidden ones too."""
    return {path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


OBLIQUE = ((0.6, 0.8, 0.0), (2 / 7, -3 / 7, 6 / 7), (-0.48, 0.36, 0.8))


def fibre_inputs(directions=OBLIQUE[:2], *, polyconvex=False, onset=0.01):
    """Each family's stretch, the second dispersed, and the first's dispersed area."""
    a, b = (0.75, 1.5) if polyconvex else (0.5, 0.5)
    stretches = [FibreStrain(FibreStretch.of(n, one), 0.1 * (n == 2), a, onset) for n, one in enumerate(directions, 1)]
    return (*stretches, FibreStrain(FibreArea.of(1, directions[0]), 0.2, b, onset))


def fibre_material(law, name="fibres"):
    states = law.invariants.values(random_F(200, spread=0.5))
    return Material(
        law, name, region=Region.around(states, law.invariants, incompressible=Material(law).incompressible)
    )


def sample_history(mullins=True, arms=2, curved=True, whole=False):
    """Arms of 0.3, 3 and 30 s. With `curved`, the second has a spline."""
    spline = random_network(5, (), RUBBER_INPUTS[:1], intervals=3)
    times = (0.3, 3.0, 30.0)[:arms]
    own = [
        Arm(tau, spline) if curved and k == 1 else Arm.neo_hookean(tau, 0.6 + 0.2 * k) for k, tau in enumerate(times)
    ]
    return History(Mullins(2.2, 0.15, 0.3, whole) if mullins else None, tuple(own))


def random_path(steps, points=3, seed=0, spread=0.7):
    """F (steps, points, 3, 3) that loads, unloads and turns, and uneven times with one step of none."""
    chance, corners = np.random.default_rng(seed), 5
    strains = chance.uniform(-spread, spread, (corners, points, 3, 3)) / 2
    strains[2] = 0.4 * strains[1]
    turns = chance.normal(size=(corners, points, 3))
    strains[0] = turns[0] = 0
    shares = np.maximum(1 - np.abs(np.linspace(0, corners - 1, steps + 1)[1:, None] - np.arange(corners)), 0)
    strain, turn = (np.tensordot(shares, one, 1) for one in (strains, turns))
    R = Rotation.from_rotvec(turn.reshape(-1, 3)).as_matrix().reshape(steps, points, 3, 3)
    dt = chance.lognormal(size=steps) * 6 / steps * (np.arange(steps) != steps // 2)
    return R @ expm(strain + strain.mT), np.cumsum(dt)
