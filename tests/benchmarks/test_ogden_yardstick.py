"""The Ogden UMAT that the speed benchmark compares with must be a right one."""

import ctypes
from pathlib import Path

import numpy as np
import pytest

from benchmarks.datasets import ROOT
from benchmarks.samples import rotations
from ickan_export.verify.compiling.build import run_compiler
from tests.export.tools import stresses_of
from tests.verify.tools import compiler_for

PROPS = np.array([0.4, 1.3, 0.003, 5.0, 0.01, -2.0, 3.0])
VOIGT = ([0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2])
STRETCHES = [(2.1, 0.6, 1.3), (1.9, 2.0, 0.5), (2, 0.8, 0.8), (0.5, 1.2, 1.2), (2, 0.8, 0.8 + 1e-7), (1.2, 1.2, 1.2)]


def energy(*stretches):
    J = stretches[0] * stretches[1] * stretches[2]
    terms = (2 * mu / a**2 * (sum(x**a for x in stretches) / J ** (a / 3) - 3) for mu, a in PROPS[:6].reshape(3, 2))
    return sum(terms) + PROPS[6] / 2 * (J - 1) ** 2


@pytest.fixture(scope="module")
def umat(tmp_path_factory):
    compiler_for("umat")
    folder: Path = tmp_path_factory.mktemp("ogden")
    source = ROOT / "benchmarks" / "yardstick" / "ogden_umat.f90"
    run_compiler(["gfortran", "-O2", "-shared", "-fPIC", str(source), "-o", "ogden.so"], folder)
    routine = ctypes.CDLL(str(folder / "ogden.so")).umat_

    def call(F):
        arguments = [np.zeros(36) for _ in range(37)]
        arguments[23], arguments[30] = PROPS, F.T.copy()
        routine(*(ctypes.c_void_p(one.ctypes.data) for one in arguments), ctypes.c_size_t(80))
        return arguments[3][0], arguments[0][:6], arguments[2].reshape(6, 6).T

    return call


@pytest.mark.parametrize("stretches", STRETCHES)
def test_the_stress_is_ogdens_and_the_tangent_is_its_rate(umat, stretches):
    principal = stresses_of(energy, [stretches])[0]
    for R, Q in [(np.eye(3), np.eye(3)), *rotations(6).reshape(3, 2, 3, 3)]:
        F = R * stretches @ Q
        W, stress, tangent = umat(F)
        assert W == pytest.approx(energy(*stretches), rel=1e-12)
        np.testing.assert_allclose(stress, (R * principal @ R.T)[VOIGT], atol=1e-11)
        for column, i, j in zip(tangent.T, *VOIGT, strict=True):
            D = np.zeros((3, 3))
            D[i, j] = 1e-6
            ahead, behind = (np.linalg.det(G) * umat(G)[1] for G in (F + (D + D.T) / 2 @ F, F - (D + D.T) / 2 @ F))
            np.testing.assert_allclose(column, (ahead - behind) / 2e-6 / np.linalg.det(F), atol=1e-7)
