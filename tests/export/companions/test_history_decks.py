"""The keywords and decks of a material with a history, and what a target that keeps no state refuses."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from ickan_export.common.errors import InputError
from ickan_export.export.companions.cases import cases
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.verify.compiling.build import build_library
from ickan_export.verify.solvers import calculix
from ickan_export.verify.solvers.process import run_solver
from tests.export.test_history_targets import MATERIALS
from tests.support import material_of, mooney_rivlin, sample_history
from tests.verify.solvers.support import exported, ran
from tests.verify.tools import absent

TISSUE, FOAM, VISCOUS, _ = MATERIALS
SOFT = replace(material_of(mooney_rivlin(0.5, 500.0), "soft"), history=sample_history(arms=0))
ABAQUS, ANSYS = r"\n\*MULLINS EFFECT\n(.*)", r"\nTB,CDM,1,,3,PSE2\nTBDATA,1,([^!]*)"


@pytest.mark.parametrize(
    ("target", "options", "material", "lines"),
    [
        ("uhyper", {}, SOFT, ABAQUS),
        ("uanisohyper", {}, replace(TISSUE, history=SOFT.history), ABAQUS),
        ("ansys", {}, SOFT, ANSYS),
        ("card", {"solver": "abaqus"}, FOAM, r"(?s:\*HYPERFOAM.*)" + ABAQUS),
        ("card", {"solver": "ansys", "law": "yeoh"}, SOFT, ANSYS),
    ],
)
def test_the_solver_softens_what_keeps_no_state(tmp_path, target, options, material, lines):
    (entry,) = exported(material, target, tmp_path, **options).materials
    assert (entry.behaviours, entry.state) == (("mullins",), ())
    for path in (tmp_path / "keywords.txt", *tmp_path.glob("*.inp")):
        assert [float(one) for one in re.search(lines, path.read_text())[1].split(",")] == [2.2, 0.15, 0.3]


@pytest.mark.parametrize(
    ("target", "options", "material", "message"),
    [
        *((target, {}, VISCOUS, "relaxes.*--target umat") for target in ("uhyper", "uanisohyper")),
        *((target, {}, FOAM, "as a whole.*--target") for target in ("uhyper", "uanisohyper", "ansys")),
        ("ansys", {}, VISCOUS, "relaxes.*--target c"),
        ("card", {"solver": "abaqus"}, VISCOUS, "relaxes.*--target umat"),
        ("card", {"solver": "abaqus", "law": "hyperfoam"}, SOFT, "in another way"),
        ("card", {"solver": "ansys"}, FOAM, "softens.*--target c"),
        *(("card", {"solver": name}, SOFT, f"softens.*--target {name}") for name in ("calculix", "lsdyna")),
        *(("card", {"solver": name}, SOFT, "softens.*--target c") for name in ("radioss", "febio")),
    ],
)
def test_no_effect_is_dropped(tmp_path, target, options, material, message):
    with pytest.raises(InputError, match=message):
        exported(material, target, tmp_path, **options)


def test_only_a_spline_arm_needs_the_unsymmetric_solver(tmp_path):
    manifest = exported([VISCOUS, replace(SOFT, history=sample_history())], "umat", tmp_path)
    _, viscous, both = (tmp_path / "keywords.txt").read_text().split("*MATERIAL")
    assert "CONSTANTS=1\n1.0\n*DEPVAR\n7\n1, FLAG\n2, ARM1_11\n" in viscous
    assert "CONSTANTS=1, UNSYMM\n1.0\n*DEPVAR\n14\n1, FLAG\n2, WMAX\n" in both
    assert "CONSTANTS=1\n2.0\n" in (tmp_path / "viscous_oriented.inp").read_text()
    assert [entry.times for entry in manifest.materials] == [(0.3,), (0.3, 3.0)]


def test_calculix_gives_the_expected_stress_of_each_cycle(tmp_path):
    ccx = calculix.find_calculix() or absent("CalculiX is absent; run tools/build_calculix.sh")
    slow = replace(SOFT, history=History(SOFT.history.mullins, (Arm.neo_hookean(400.0, 2.0),)))
    manifest = exported([slow, TISSUE, FOAM], "calculix", tmp_path)
    build_library([tmp_path / manifest.sources[0]], tmp_path / calculix.LIBRARY, flags=["-O0"])
    for job in ("soft_tension", "soft_heated", "tissue_oriented", "foam_shear"):
        run_solver("CalculiX", [ccx, job], tmp_path)
        assert ran(tmp_path, manifest, tmp_path / f"{job}.dat") == ["passed"], job


def test_an_explicit_deck_expects_the_limit_of_small_steps(tmp_path):
    """In tension with J = 1 and Ci = diag(c^2, 1/c, 1/c), the arm's equation is one for c."""
    material = replace(VISCOUS, law=mooney_rivlin(0.5, 1e5))
    (case,) = cases(exported(material, "lsdyna", tmp_path), [material], ["tension"])
    curve = re.search(r"CURVE\n +21\n([^*]*)", (tmp_path / "viscous_tension.k").read_text())[1]
    times, moves = np.array(curve.split(), float).reshape(-1, 2).T

    def rate(time, c):
        elastic = (1 + np.interp(time, times, moves)) / c
        return c * (elastic**2 - 1 / elastic) / (3 * 0.3)

    elastic = 1.25 / solve_ivp(rate, (0, case.duration), [1.0], max_step=0.005).y[0, -1]
    assert case.stress[0] == pytest.approx(1.25**2 - 1 / 1.25 + 0.6 * (elastic**2 - 1 / elastic), rel=1e-3)
