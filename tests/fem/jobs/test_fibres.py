"""`ickan simulate` and `ickan generate` with a law that has fibres."""

import shlex
import subprocess

import meshio
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

from ickan_export.data.journal import Journal
from ickan_export.data.meshes.mesh_reader import clean_mesh, read_raw_mesh
from ickan_export.data.study import read_study
from ickan_export.fem.materials.constitutive import from_law
from ickan_export.fem.materials.oriented import Oriented
from ickan_export.fem.specimens.grids import grid
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import FibreStretch, in_plane
from ickan_export.verify.solvers.calculix import find_calculix
from tests.fem.files import read_forces, write_box
from tests.support import OBLIQUE, central_difference, fibre_material, linear_formula, random_F, rotations
from tests.verify.tools import absent

STIFFNESS, ONSET, HELIX = 20.0, 0.002, 30
PULLED = "--fix ymin --move ymax:y=0.6"


def reinforced(*directions, bulk=None):
    """Neo-Hooke of shear modulus 1, plus STIFFNESS x^3 / (x + ONSET) of each family's strain x."""
    matrix = input_set("paper", volumetric=bool(bulk))
    fibres = tuple(FibreStrain(FibreStretch.of(n, one), onset=ONSET) for n, one in enumerate(directions, 1))
    return linear_formula(matrix + fibres, 0.5, 0.0, *([bulk / 2] if bulk else []), *[STIFFNESS] * len(fibres))


@pytest.fixture
def simulate(ickan, tmp_path):
    def run(law, mesh, options):
        Material(law).save(tmp_path / "law.json")
        usual = ("--steps", 1, "-o", tmp_path / "run", *(("--mesh", mesh) if mesh else ()))
        return ickan("simulate", tmp_path / "law.json", *usual, *shlex.split(options))

    return run


def last_step(folder):
    fields = {name: data[0] for name, data in meshio.read(folder / "run" / "step_0001.vtu").cell_data.items()}
    return read_forces(folder / "run")[-1][2], fields


def deck(path, points, cells, kind, tail):
    lines = ["*Node, nset=all", *(", ".join([str(n), *(f"{x:.12f}" for x in p)]) for n, p in enumerate(points, 1))]
    lines += [f"*Element, type={kind}, elset=body", *(", ".join(map(str, [n, *c])) for n, c in enumerate(cells + 1, 1))]
    path.write_text("\n".join(lines) + "\n" + tail)
    return path


def test_turned_axes_are_turned_fibres():
    F, axes = random_F(6), rotations(6)
    respond = Oriented(from_law(reinforced(*OBLIQUE, bulk=5.0)), axes)
    for f, Q, P in zip(F, axes, respond(F)[1], strict=True):
        np.testing.assert_allclose(P, Material(reinforced(*(OBLIQUE @ Q), bulk=5.0)).piola(f), rtol=1e-10)
    np.testing.assert_allclose(respond(F)[2], central_difference(lambda F: respond(F)[1], F), atol=1e-6)


@pytest.mark.parametrize("how", ["turn", "cylindrical"])
def test_a_widened_hose_has_the_force_of_the_closed_form(simulate, tmp_path, how):
    """Radii 1 and 1.5, of fixed length 1. The force on the bore is dE/da, with r^2 = R^2 + a^2 - 1."""

    def stretch(R, a):
        hoop = np.sqrt(R**2 + a**2 - 1) / R
        return hoop, np.hypot(hoop * np.cos(np.radians(HELIX)), np.sin(np.radians(HELIX)))

    def energy(R, a):
        hoop, along = stretch(R, a)
        return 2 * np.pi * R * ((hoop - 1 / hoop) ** 2 / 2 + 2 * STIFFNESS * (along - 1) ** 3 / (along - 1 + ONSET))

    expected = (quad(energy, 1, 1.5, (1.40001,))[0] - quad(energy, 1, 1.5, (1.39999,))[0]) / 2e-5
    mesh = grid([24, 1], "quad4", [0.5, 1.0])
    if how == "turn":
        path = deck(tmp_path / "m.inp", mesh.points + np.array([1, 0]), mesh.cells, "CAX4H", "")
        law, options = reinforced(in_plane(HELIX), in_plane(-HELIX)), "--turn y=90"
    else:
        tail = "*Orientation, name=o, system=cylindrical\n0, 0, 0, 0, 1, 0\n2, 90\n"
        tail += "*Solid Section, elset=body, orientation=O, material=m\n"
        path = deck(tmp_path / "m.inp", mesh.points + np.array([1, 0]), mesh.cells, "CAX4H", tail)
        law, options = reinforced(in_plane(90 - HELIX), in_plane(HELIX - 90)), ""
    run = simulate(law, path, f"--fix ymin:y --fix ymax:y --move xmin:x=0.4 --bulk-modulus 1e6 {options}")
    assert run.status == 0, run.err
    force, fields = last_step(tmp_path)
    assert force == pytest.approx(expected, rel=3e-4)
    hoop, along = stretch(1 + mesh.points[mesh.cells, 0].mean(axis=1), 1.4)
    np.testing.assert_allclose(fields["fibre_2_stretch"], along, rtol=2e-4)
    np.testing.assert_allclose(np.abs(fields["fibre_1"][:, 2]), hoop * np.cos(np.radians(HELIX)) / along, rtol=2e-4)


def axes_of(path):
    journal = Journal()
    mesh = clean_mesh(read_raw_mesh(path, journal, [(1.0, 0.0, 0.0)]), "m", journal)[0]
    assert "rientation" not in " ".join(journal.notes)
    return mesh.axes


@pytest.mark.parametrize(
    "orientation",
    [
        "\n1, 2, 3, -1, 0.5, 1\n2, 35",
        ", system=cylindrical\n-3, 1, 0, -2, 3, 4",
        "\nd\n*Distribution, name=d\n, 1, 0, 0, 0, 1, 0\n1, 0, 2, 1, 1, 0, 1",
    ],
)
def test_the_axes_are_those_in_which_calculix_prints_a_stress(tmp_path, orientation):
    mesh, stress = grid([1, 1, 1], "hex8"), np.array([[3.0, 1, -2], [1, 5, 4], [-2, 4, 7]])
    held = [f"{n}, {i}, {i}, {u:.9f}" for n, x in enumerate(mesh.points, 1) for i, u in enumerate(stress @ x / 1e3, 1)]
    head, _, distribution = orientation.partition("*")
    tail = f"*{distribution}\n" * bool(distribution) + f"*Orientation, name=o{head.rstrip()}\n"
    tail += "*Material, name=m\n*Elastic\n1000, 0\n*Solid Section, elset=body, orientation=o, material=m\n"
    tail += "\n".join(["*Step\n*Static\n*Boundary", *held, "*El print, elset=body\nS\n*End step\n"])
    Q = axes_of(deck(tmp_path / "m.inp", mesh.points, mesh.cells, "C3D8R", tail))[0]
    ccx = find_calculix() or absent("CalculiX is absent; run tools/build_calculix.sh")
    subprocess.run([ccx, "m"], cwd=tmp_path, check=True, capture_output=True)
    printed = np.array((tmp_path / "m.dat").read_text().strip().splitlines()[-1].split()[2:8], float)
    np.testing.assert_allclose((Q @ stress @ Q.T)[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]], printed, atol=1e-5)


@pytest.mark.parametrize("system", ["rectangular", "cylindrical", "spherical", "z rectangular"])
def test_an_orientation_moves_with_its_instance(tmp_path, system):
    mesh = grid([2, 1, 1], "hex8")
    (tmp_path / "angles.txt").write_text(", 10.\n2, 50.\n")
    tail = "*Distribution, name=angles, location=ELEMENT, input=angles.txt\n"
    tail += f"*Orientation, name=o, system={system}\n-1, 2, 3, 4, -1, 2, 0.5, 0, 1\n3, angles\n"
    path = deck(tmp_path / "m.inp", mesh.points, mesh.cells, "C3D8", tail + "*Solid Section, elset=body, orientation=o")
    flat = axes_of(path)
    placed = "*Instance, name=i, part=p\n5, 6, 7\n1, 1, 1, 1, 4, 5, 70\n*End Instance\n"
    path.write_text(f"*Part, name=p\n{path.read_text()}\n*End Part\n*Assembly\n{placed}*End Assembly\n")
    turn = Rotation.from_rotvec([0, 42, 56], degrees=True).as_matrix()
    np.testing.assert_allclose(axes_of(path), flat @ turn.T, atol=1e-12)
    if system.endswith("rectangular"):
        assert flat[0, 0] @ flat[1, 0] == pytest.approx(np.cos(np.radians(40)))


def test_a_membrane_takes_its_third_axis_from_the_order_of_its_nodes(tmp_path):
    mesh = grid([2, 1], "quad4")
    cells, tail = np.array([mesh.cells[0], mesh.cells[1, ::-1]]), "*Membrane Section, elset=body, orientation=o\n1\n"
    path = deck(tmp_path / "m.inp", mesh.points, cells, "M3D4", f"*Orientation, name=o\n1, 0, 1, 0, 1, 0\n3, 0\n{tail}")
    np.testing.assert_allclose(axes_of(path), [np.eye(3), np.diag([1, -1, -1])], atol=1e-12)


def test_cell_data_orient_each_cell_of_a_sheet(simulate, tmp_path):
    """Two strips side by side, which touch nowhere: one pulled along its fibres, and one across."""
    one = grid([1, 2], "quad4", [1.0, 3.0])
    points, cells = np.vstack([one.points, one.points + np.array([2, 0])]), np.vstack([one.cells, one.cells + 6])
    along = np.array([[0, 2.0, 0], [0, -1, 0], [1, 0, 0], [1, 0, 0]])
    blocks, data = [("line", [[0, 1]]), ("quad", cells)], {"f0": [np.zeros((1, 3)), along]}
    meshio.Mesh(np.pad(points, [(0, 0), (0, 1)]), blocks, cell_data=data).write(tmp_path / "m.vtu")
    law, forces = reinforced((1, 0, 0), bulk=10.0), []
    options = "--kinematics plane-stress --fix ymin:y --fix xmin:x --fix xmax:x --move ymax:y=0.6"
    for turn in ("--turn 90", "", "--axes f0"):
        run = simulate(law, tmp_path / "m.vtu", f"{options} {turn}")
        assert ("(f0) do not orient" in run.err) == ("f0" not in turn)
        forces.append(last_step(tmp_path)[0])
    assert forces[0] > 5 * forces[1]
    assert forces[2] == pytest.approx((forces[0] + forces[1]) / 2, rel=1e-8)
    np.testing.assert_allclose(last_step(tmp_path)[1]["fibre_1_stretch"][:2], 1.2)


SECTION = "*Elset, elset=e, generate\n1, 8\n*Solid Section, elset=e, orientation=o\n"


@pytest.mark.parametrize(
    ("tail", "options", "message"),
    [
        (SECTION, "", "no *Orientation named 'o'"),
        (f"*Orientation, name=o, system=user\n{SECTION}", "", "system=user"),
        (f"*Orientation, name=o, definition=offset to nodes\n2, 3\n{SECTION}", "", "offset to nodes"),
        (f"*Orientation, name=o\n1, 0, 0, 2, 0, 0\n{SECTION}", "", "parallel"),
        (f"*Orientation, name=o, system=cylindrical\n.5, .75, 0, .5, .75, 1\n{SECTION}", "", "(0.5, 0.75, 1)"),
        (f"*Orientation, name=o\n1, 0, 0, 0, 1, 0\n4, 10\n{SECTION}", "", "1, 2 or 3"),
        (f"*Distribution, name=d, input=lost.ori\n*Orientation, name=o\nd\n{SECTION}", "", "lost.ori"),
        (f"*Orientation, name=o, local directions=1\n1,0,0,0,1,0\n3,0\n1,0,0\n{SECTION}", "", "(0.6, 0.8, 0)"),
        (SECTION.replace("orientation=o", "composite"), "", "composite"),
        ("", "--axes f0", "no vectors in its cells"),
        ("", "--turn w=3", "as in z=30"),
    ],
)
def test_an_orientation_that_cannot_be_followed_is_refused(simulate, tmp_path, tail, options, message):
    path = write_box(tmp_path / "m.inp", "hex8")
    path.write_text(path.read_text() + tail)
    run = simulate(reinforced(OBLIQUE[0]), path, f"{PULLED} {options}")
    assert run.status == 2
    assert message in run.err
    assert (simulate(reinforced(bulk=3.0), path, f"{PULLED} {options}").status == 0) == (not options)


def test_a_plane_mesh_refuses_fibres_that_would_shear_it_out_of_its_plane(simulate, ickan, tmp_path):
    path = write_box(tmp_path / "m.inp", "quad4")
    assert "at a slant" in simulate(reinforced((0, 1, 0)), path, f"{PULLED} --turn x=20").err
    assert "at a slant" in simulate(reinforced(OBLIQUE[1]), path, PULLED).err
    assert "at a slant" in ickan("generate", tmp_path / "law.json", "-o", tmp_path / "plate").err


def test_stiff_fibres_warn_of_a_default_bulk_modulus_that_is_too_small(simulate, tmp_path):
    law, path = reinforced((0, 1, 0)), write_box(tmp_path / "m.inp", "hex8")
    assert "Raise --bulk-modulus" not in simulate(law, path, PULLED).err
    assert "Raise --bulk-modulus" in simulate(linear_formula(law.inputs, 0.5, 0, 2000), path, PULLED).err


def test_a_generated_plate_declares_its_fibres(ickan, tmp_path):
    material = fibre_material(reinforced(in_plane(30), in_plane(-60)))
    material.save(tmp_path / "law.json")
    assert ickan("generate", tmp_path / "law.json", "-o", tmp_path / "p", "--nodes", 60, "--steps", 2).status == 0
    np.testing.assert_allclose([one.direction for one in read_study(tmp_path / "p").fibres], material.fibres)
