"""The decks and keyword lines of a material with fibres, and the modulus for an explicit time step."""

import re
from dataclasses import replace

import numpy as np
import pytest

from ickan_export.export.companions.cases import cases
from ickan_export.export.companions.fibre_decks import ORIENTATION
from ickan_export.export.companions.time_step import step_modulus
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import FibreStretch, in_plane
from ickan_export.model.trust.region import Region
from ickan_export.verify.compiling.build import build_library
from ickan_export.verify.solvers import calculix
from ickan_export.verify.solvers.printouts import read_printout
from ickan_export.verify.solvers.process import run_solver
from tests.export.tools import diagonal
from tests.support import OBLIQUE, fibre_inputs, linear_formula, mooney_rivlin, rotations
from tests.verify.solvers.support import exported, ran

PAIR = [FibreStrain(FibreStretch.of(n, in_plane(angle)), 0.1, 2.0) for n, angle in ((1, 20), (2, -50))]
SHEET = Material(linear_formula((input_set("paper")[0], *PAIR), 0.5, 30.0, 30.0), "sheet", given_bulk_modulus=500.0)
BLOCK = Material(linear_formula((*input_set("paper"), *fibre_inputs(OBLIQUE)), 0.5, 0.02, 9, 3, 4, 2, 1), "block")
MATERIALS = [SHEET, BLOCK, Material(mooney_rivlin(), "plain")]


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("job")
    manifest = exported(MATERIALS, "calculix", folder)
    build_library([folder / manifest.sources[0]], folder / calculix.LIBRARY, flags=["-O0"])
    return folder, manifest


def test_calculix_gives_the_expected_stress_of_each_deck(ccx, job):
    folder, manifest = job
    assert [entry.fibres for entry in manifest.materials] == [one.fibres for one in MATERIALS]
    assert not (folder / "plain_turned.inp").exists()
    for name in ("sheet_tension", "sheet_oriented", *(deck.stem for deck in folder.glob("block_*.inp"))):
        run_solver("CalculiX", [ccx, name], folder)
        assert ran(folder, manifest, folder / f"{name}.dat") == ["passed"], name


def test_a_cylindrical_orientation_has_radial_hoop_and_axial_axes(ccx, job):
    """So far from the axis, they are the same at every point of the cube."""
    folder, manifest = job
    radial, _, axial = ORIENTATION.T
    points = ", ".join(f"{x:.12e}" for x in (*(-1e10 * radial), *(1e10 * (axial - radial))))
    deck = re.sub(
        r"NAME=AXES\n.*", f"NAME=AXES, SYSTEM=CYLINDRICAL\n{points}", (folder / "block_oriented.inp").read_text()
    )
    (folder / "cylinder.inp").write_text(deck)
    run_solver("CalculiX", [ccx, "cylinder"], folder)
    assert ran(folder, manifest, folder / "cylinder.dat") == ["passed"]


def test_the_oriented_deck_shows_a_lost_orientation(ccx, job):
    folder, manifest = job
    (folder / "lost.inp").write_text((folder / "sheet_oriented.inp").read_text().replace(", ORIENTATION=AXES", ""))
    run_solver("CalculiX", [ccx, "lost"], folder)
    (case,) = cases(manifest, MATERIALS, ["oriented"])[:1]
    assert np.abs(read_printout(folder / "lost.dat")[-1].stress - case.stress).max() > 0.2 * np.abs(case.stress).max()


def test_the_turned_decks_pull_every_family_taut(job):
    for case in cases(job[1], MATERIALS, ["turned", "oriented"]):
        moved = case.F @ (np.eye(3) if case.axes is None else case.axes) @ np.transpose(case.material.fibres)
        slackest, largest = np.linalg.norm(moved, axis=0).min(), np.linalg.norm(case.F, 2)
        assert slackest - 1 > 0.1 * (largest - 1) > 0


@pytest.mark.parametrize(
    ("target", "file", "text"),
    [
        ("umat", "sheet_oriented.inp", r"ORIENTATION=AXES\n.*CONSTANTS=1\n2\.0"),
        ("umat", "sheet_turned.inp", r"MATERIAL=SHEET\n.*CONSTANTS=1\n1\.0"),
        (
            "uanisohyper",
            "sheet_shell.inp",
            r"DIRECTIONS=2\n[^\n]*\n3, 0.0\n9.3969.*SHEET, ORIENTATION=AXES.*DIRECTIONS=2",
        ),
        ("vumat", "keywords.txt", r"Fibre 2, in the material's axes: 0.642788, -0.766044, 0\n.*time step"),
        ("lsdyna", "sheet_oriented.k", r" 1 +1 +2\n[^\n]*\n +0 +0 +0 +-1 +0\n.* 2.0 +2.0 +1.0\n.* -2.0 +1.0 +2.0\n"),
    ],
)
def test_the_lines_say_how_the_fibres_lie(tmp_path, target, file, text):
    exported(SHEET, target, tmp_path)
    assert re.search(text, (tmp_path / file).read_text(), re.DOTALL)


@pytest.mark.parametrize(
    "law", [SHEET.law, linear_formula((input_set("paper")[0], replace(PAIR[0], dispersion=0.3)), 0.05, 300)]
)
def test_no_wave_in_the_data_outruns_the_time_step(law):
    """The acoustic tensor gives the speed of each wave, and the fibres must not hide behind the bulk modulus."""
    stretches = np.random.default_rng(0).uniform(1, 1.3, (200, 2))
    F = diagonal(np.column_stack([stretches, 1 / stretches.prod(axis=1)]))
    region = Region.around(law.invariants.values(F), law.invariants, incompressible=True)
    material = Material(law, region=region, given_bulk_modulus=1.0)
    normals = np.einsum("nij,mi->nmj", F, rotations(60)[:, 0])
    fastest = np.linalg.eigvalsh(np.einsum("nijkl,nmj,nml->nmik", material.tangent(F), normals, normals)).max()
    assert 10 * (1 + 4 / 3 * material.shear_modulus) < fastest < 1 + 4 / 3 * step_modulus(material) < 5 * fastest
