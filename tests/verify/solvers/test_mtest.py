"""The exports in MTest, which does the polar decomposition and the order of components by its own rules."""

import os
import re
import shutil
import subprocess
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from ickan_export.verify.comparing.layouts import PLANE_STRESS
from ickan_export.verify.comparing.reference import Reference
from tests.export.tools import export
from tests.support import ROOT, material_of, random_network, relative_error
from tests.verify.fibre_materials import with_fibres
from tests.verify.solvers import mtest
from tests.verify.solvers.support import rubber
from tests.verify.tools import UMAT, absent, source_in, wrap

MATERIALS = {"deep": material_of(random_network()), "rubber": rubber(), "fibres": with_fibres("sheet")}
CASES = [(target, one) for target in ("umat", "vumat") for one in mtest.HYPOTHESES] + [("calculix", "Tridimensional")]


@pytest.fixture(scope="module")
def program():
    return mtest.find_mtest() or absent("MTest is absent; run tools/install_mtest.sh")


@pytest.fixture(scope="module")
def built(program, tmp_path_factory):
    @cache
    def folder_of(target, name):
        folder = tmp_path_factory.mktemp(target)
        export(MATERIALS[name], target, folder)
        mtest.build(target, folder)
        return folder

    return folder_of


def path_of(material, hypothesis):
    """Stretches up to 2 along skew axes, and turns up to 80 degrees. A rubber keeps its volume to 1e-4."""
    is_3d, share = hypothesis == "Tridimensional", np.linspace(0.25, 1, 4)[:, None]
    axis = np.array([1, -2, 2]) / 3 if is_3d else np.array([0, 0, 1])
    strains = np.array([0.7, -0.7, 0] if hypothesis == "PlaneStrain" else [0.7, -0.45, -0.25])
    strains[1] -= 1e-4 if material.incompressible else 0.2
    skew = Rotation.from_rotvec(0.6 * (np.array([2, 1, 2]) / 3 if is_3d else axis)).as_matrix()
    U = skew @ (np.exp(share * strains)[:, None] * np.eye(3)) @ skew.T
    F = Rotation.from_rotvec(np.radians(80) * share * axis).as_matrix() @ U
    return Reference(material, PLANE_STRESS).completed(F) if hypothesis == "PlaneStress" else F


def error_in_mtest(program, target, folder, material, hypothesis):
    path = path_of(material, hypothesis)
    return relative_error(mtest.stresses(program, target, folder, hypothesis, path), material.cauchy(path))


@pytest.mark.parametrize("name", MATERIALS)
@pytest.mark.parametrize(("target", "hypothesis"), CASES)
def test_the_stress_is_that_of_the_model(program, built, target, hypothesis, name):
    assert error_in_mtest(program, target, built(target, name), MATERIALS[name], hypothesis) < 1e-10


def replaced(pattern, text):
    def plant(folder):
        source, count = re.subn(pattern, text, source_in(folder).read_text())
        assert count
        source_in(folder).write_text(source)

    return plant


@pytest.mark.parametrize(
    ("target", "plant", "caught_in"),
    [
        ("umat", lambda folder: wrap(folder, *UMAT, before="f = transpose(f)"), list(mtest.HYPOTHESES)),
        ("vumat", replaced(r"real\(s\(:n,ours\(i\)\)", "real(s(:n,i)"), ["Tridimensional"]),
        ("vumat", replaced(r"thin = nint\(props\(1\)\) == 1", "thin = ndir == 3"), ["PlaneStrain", "Axisymmetrical"]),
    ],
    ids=["F transposed", "shears in the order of Standard", "always plane stress"],
)
def test_a_planted_fault_is_caught(program, built, tmp_path, target, plant, caught_in):
    folder = shutil.copytree(built(target, "deep"), tmp_path / "faulty")
    plant(folder)
    mtest.build(target, folder)
    for hypothesis in caught_in:
        assert error_in_mtest(program, target, folder, MATERIALS["deep"], hypothesis) > 1e-2, hypothesis


def test_a_failed_install_is_not_taken_for_mtest_and_a_finished_one_is_kept(tmp_path):
    installer = tmp_path / "micromamba"
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "a cache"), "PATH": f"{tmp_path}:{os.environ['PATH']}"}

    def install(status):
        installer.write_text(f'#!/bin/sh\nmkdir -p "$5/bin" && cp "$0" "$5/bin/mtest"\nexit {status}\n')
        installer.chmod(0o755)
        done = subprocess.run([ROOT / "tools/install_mtest.sh"], env=environment, capture_output=True, text=True)
        return done.returncode, done.stdout

    success = (0, f"{tmp_path}/a cache/ickan-export/mtest/env/bin/mtest\n")
    assert [install(status) for status in (3, 3, 0, 3)] == [(3, ""), (3, ""), success, success]
