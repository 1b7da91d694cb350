"""The compiled code against energies that are written out here and differentiated with 60 digits."""

from functools import cache

import mpmath
import numpy as np
import pytest
from mpmath import mpf

from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.material import Material
from ickan_export.verify.checks.samples import extreme_stretches
from ickan_export.verify.discovery import cases_of
from tests.export.tools import (
    COMPILED_TARGETS,
    diagonal,
    in_stretches,
    principal_stresses,
    respond,
    stresses_of,
    subjects_of,
)
from tests.support import ORDERS, RUBBER_INPUTS, linear_formula, mixed_formula, mooney_rivlin, relative_error, rotations
from tests.verify.materials import with_norms
from tests.verify.tools import compiler

STRETCHES = np.exp(np.random.default_rng(0).uniform(-0.8, 0.8, (12, 3)))
ROOTS = linear_formula(RUBBER_INPUTS, 1.5, 0.25)
ROOTS_SHEAR_MODULUS = 1.75 / 3**0.5


def softplus(z):
    return mpmath.log1p(mpmath.exp(z))


def capped_exp(z):
    return mpmath.exp(z) if z < 30 else mpmath.exp(30) * (1 + (z - 30) + (z - 30) ** 2 / 2)


def mixed_energy(I1, I2, J):
    """That of `mixed_formula`."""
    K1, K2, K3 = I1**0.75 - mpf(3) ** 0.75, I2**1.5 - mpf(3) ** 1.5, (J - 1) ** 2
    first = 0.4 * ((K1 + 2.2) ** 1.4 - mpf(2.2) ** 1.4) + 0.1 * K1 + 0.3 * K3
    first += 0.2 * (softplus(0.3 * K2 - 0.5) ** 2 - softplus(-0.5) ** 2)
    second = 0.05 * (capped_exp(0.5 * K1 - 1) - capped_exp(-1)) + 0.1 * K3**2 + K3
    return softplus(0.8 * first + 0.2) - softplus(0.2) + 0.7 * ((second + 1) ** 1.25 - 1)


def roots_energy(bulk_modulus):
    return lambda I1, I2, J: 1.5 * mpmath.sqrt(I1) + 0.25 * mpmath.sqrt(I2) + bulk_modulus * (J - 1) ** 2 / 2


def mooney_energy(I1, I2, J):
    return (I1 - 3) / 2 + I2**1.5 / 4 + 1.5 * (J - 1) ** 2


def barrier_energy(I1, I2, J):
    return 0.5 * I1**0.75 + 0.25 * I2**1.5 + J - mpmath.log(J)


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """Gives a material by target and name. Each target is exported once, with all of them in one file."""
    materials = {
        "mixed": Material(mixed_formula()),
        "mooney": Material(mooney_rivlin(0.5, 3.0, 0.25)),
        "barrier": Material(linear_formula(input_set("wide", barrier=True), 0.5, 0.25, 0.0, 1.0)),
        "default": Material(ROOTS),
        "given": Material(ROOTS, given_bulk_modulus=40.0),
    }

    @cache
    def subjects(target):
        return subjects_of(list(materials.values()), target, tmp_path_factory.mktemp(target), name=list(materials))

    return lambda target, name: subjects(target)[list(materials).index(name)]


ENERGIES = {
    "mixed": mixed_energy,
    "mooney": mooney_energy,
    "barrier": barrier_energy,
    "default": roots_energy(5000 * ROOTS_SHEAR_MODULUS),
    "given": roots_energy(40),
}


@pytest.mark.parametrize("name", ENERGIES)
@pytest.mark.parametrize("target", COMPILED_TARGETS)
def test_stress_at_large_rotated_deformations(target, name, exported):
    R = rotations(len(STRETCHES))
    expected = R @ diagonal(principal_stresses(ENERGIES[name], STRETCHES)) @ R.mT
    found = respond(exported(target, name), R @ diagonal(STRETCHES) @ rotations(len(STRETCHES), seed=1))
    assert relative_error(found.stress, expected) < 1e-12


@pytest.mark.parametrize("name", ENERGIES)
@pytest.mark.parametrize("target", ["umat", "vumat", "c"])
def test_energy_and_stress_are_zero_at_rest(target, name, exported):
    """Only the last digit of the library's exp and log can leave a trace."""
    found = respond(exported(target, name), np.eye(3)[None])
    assert not found.stress.any()
    assert abs(found.energy[0]) <= (1e-15 if name == "mixed" else 0)


@pytest.mark.parametrize("target", ["umat", "vumat", "c"])
def test_softplus_and_exp_do_not_overflow(target, exported):
    """Their arguments pass 710, where exp overflows, by a wide margin."""
    stretches = [[1000, 0.04, 0.03], [20, 30, 0.002], [150, 120, 90]]
    found = respond(exported(target, "mixed"), diagonal(stretches))
    assert target == "vumat" or np.isfinite(found.tangent).all()
    assert relative_error(found.stress, diagonal(principal_stresses(mixed_energy, stretches))) < 1e-12


@pytest.mark.parametrize("target", ["umat", "c"])
def test_the_cube_root_is_right_for_any_volume(target, exported):
    """A shear stress has no share of the pressure, so it shows every digit of J^(-2/3)."""
    scale = np.geomspace(2e-4, 1e5, 3000)
    F = scale[:, None, None] * np.array([[1, 0.5, 0], [0, 1, 0], [0, 0, 1]])
    slopes = 0.5 * 0.75 * 3.25**-0.25 + 0.25 * 1.5 * 3.25**0.5
    assert np.abs(respond(exported(target, "barrier"), F).stress[:, 0, 1] * scale**3 / slopes - 1).max() < 3e-15


@pytest.mark.parametrize("target", ["umat", "vumat", "c"])
def test_a_small_strain_keeps_its_digits(target, exported):
    stretches = 1 + np.outer([1e-4, 1e-7, 1e-10], [1, -0.3, 0.6])
    expected = diagonal(principal_stresses(mooney_energy, stretches))
    assert relative_error(respond(exported(target, "mooney"), diagonal(stretches)).stress, expected) < 1e-12


@mpmath.workdps(60)
def free_thickness(energy, a, b):
    def through(c):
        return mpmath.diff(lambda t: in_stretches(energy)(mpf(a), mpf(b), t), c)

    return mpmath.findroot(through, (1 / mpf(a * b), 1.001 / mpf(a * b)), tol=1e-50)


@pytest.mark.parametrize("name", ["mixed", "mooney", "default"])
@pytest.mark.parametrize("target", ["umat", "vumat"])
def test_plane_stress_with_no_allowance_for_rounding(target, name, exported):
    energy = ENERGIES[name]
    in_plane = [(1.8, 0.7), (1.3, 1.2), (0.7, 0.9), (1.05, 0.99), (1.002, 1.0)]
    stretches = [(a, b, free_thickness(energy, a, b)) for a, b in in_plane]
    case = next(case for case in cases_of(exported(target, name)) if case.reference.layout.is_plane_stress)
    found = case.respond(diagonal(stretches)).stress
    assert relative_error(found, diagonal(principal_stresses(energy, stretches))) < 1e-12


def every_input(*stretches):
    """The sum in `every_polyconvex_input`, from the principal stretches themselves."""
    J = mpmath.fprod(stretches)
    total = 0.3 * J + 0.5 / J + 2 * (J - 1) ** 2
    for p in ORDERS:
        norm = mpmath.root(sum(one**p for one in stretches), abs(p))
        total += 0.01 * ((norm / mpmath.cbrt(J)) ** 1.5 if p > 0 else norm**3 * J) + 0.1 * norm * (1 if p > 0 else J)
    return total


@cache
@mpmath.workdps(60)
def exact_with_every_input():
    """Stretches, energy and stress. The first are rotated by the test; the others, out to 0.1 and 10, are not."""
    equal = [[1.7, 1.7, 0.6], [0.8, 0.8, 1.9], [1.3, 1.3, 1.3], [1.3, 1.3 + 1e-9, 1.3 - 1e-9]]
    stretches = np.vstack([STRETCHES, equal, [one for one in extreme_stretches() if (one != 1).any()]])
    c = mpmath.diff(lambda one: every_input(one, mpf(1), mpf(1)), 1)

    def energy(*point):
        return every_input(*point) - every_input(*[mpf(1)] * 3) - c * (mpmath.fprod(point) - 1)

    return stretches, [float(energy(*map(mpf, one))) for one in stretches], stresses_of(energy, stretches)


@pytest.mark.parametrize("target", COMPILED_TARGETS)
def test_every_norm_against_its_eigenvalues(target, monkeypatch):
    for variable, program in (("FC", "gfortran"), ("CC", "gcc")):
        monkeypatch.setenv(variable, f"{compiler(program)} -O0")
    stretches, energy, stress = exact_with_every_input()
    R, Q = rotations(len(stretches)), rotations(len(stretches), seed=1)
    R[16:] = Q[16:] = np.eye(3)
    found = respond(with_norms(target)["every input"], R @ diagonal(stretches) @ Q)
    # Where the host does the tensor algebra, its gradient of I2bar loses digits at a stretch of 10.
    limit = 1e-11 if target in ("uhyper", "uanisohyper", "ansys") else 1e-12
    assert relative_error(found.stress, R @ diagonal(stress) @ R.mT) < limit
    assert found.energy is None or found.energy == pytest.approx(energy, rel=1e-12)
