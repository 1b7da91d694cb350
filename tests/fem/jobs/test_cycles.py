"""`ickan simulate --history`, against closed forms and the homogeneous test of the model."""

from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.record import Record
from tests.fem.files import read_forces, write_box
from tests.support import material_of, rubber, sample_history

SHEET = ("--mesh", "box.inp", "--kinematics", "plane-stress", "--fix", "left:x", "--fix", "bottom:y")
SHEET += ("--move", "top:y=3", "-o", "out")  # delta is the strain, and the section is 2


@pytest.fixture
def simulate(ickan, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_box(tmp_path / "box.inp", "quad4")

    def run(history, *options, **settings):
        replace(material_of(rubber(0.5)), history=history, record=Record(settings=settings)).save("model.json")
        return ickan("simulate", "model.json", *SHEET, *options)

    return run


def test_a_cycle_with_a_hold(simulate):
    run = simulate(sample_history(), "--history", "0:0, 1:1, 61:1, 62:0", "--steps", 6, "--delta", 2)
    table = read_forces(Path("out"))
    assert run.status == 0
    assert table["time"][::6].tolist() == [0, 1, 61, 62]
    assert (np.diff(table["time"][6:13], 2) > 0).all()
    F = (1 + table["delta"][:, None, None]) ** np.array([1, -0.5, -0.5]) * np.eye(3)
    P = replace(material_of(rubber(0.5)), history=sample_history()).piola_along(F, table["time"])
    assert table["Fy_Top"] / 2 == pytest.approx(P[:, 0, 0] - P[:, 2, 2] * F[:, 2, 2] / F[:, 0, 0], abs=1e-8)
    assert "At delta = 2 (time" in run.err  # the flag's worst step, though the last is at rest
    series = ElementTree.parse("out/series.pvd").iter("DataSet")
    assert [float(one.get("timestep")) for one in series] == table["time"].tolist()
    largest, cells = 0.5 * (9 + 2 / 3 - 3), meshio.read("out/step_0018.vtu").cell_data
    assert cells["softening"][0] == pytest.approx(sample_history().mullins.factor(0, np.array(largest)))


def test_exported_code_carries_its_history(simulate, ickan):
    load = ("--history", "1:1,3:1,4:0.3", "--steps", 2)
    assert simulate(sample_history(curved=False), *load).status == 0
    expected = read_forces(Path("out"))
    assert ickan("export", "model.json", "-t", "umat", "-o", "umat").status == 0
    assert ickan("simulate", "umat", *SHEET, *load).status == 0
    for name in ("Fy_Top", "mullins_dissipation", "viscous_dissipation"):
        assert read_forces(Path("out"))[name] == pytest.approx(expected[name], abs=1e-8)


def test_the_work_is_stored_or_dissipated(simulate):
    history = History(Mullins(2, 0.2, 0.1), (Arm.neo_hookean(5, 1.0),))
    Path("load.csv").write_text("time [min];load (%)\n0,03;100\n0,05;40\n")
    assert simulate(history, "--history", "load.csv", "--steps", 25).status == 0
    table = read_forces(Path("out"))
    assert (table["time"][-1], table["delta"][-1]) == (3, 0.4)
    parts = [table[name][-1] for name in ("energy", "mullins_dissipation", "viscous_dissipation")]
    assert min(parts) > 0.1 * sum(parts)
    assert sum(parts) == pytest.approx(np.trapezoid(table["Fy_Top"], table["uy_Top"]), rel=0.015)


def test_coarse_steps_and_unknown_times_are_warned_of(simulate):
    history, known = History(arms=(Arm.neo_hookean(1, 4.0),)), {"shortest": 0.1, "longest": 2, "relaxes": False}
    run = simulate(history, "--history", "0:1,5:1", "--steps", 5, "--delta", 1e-4, times=known)
    table = read_forces(Path("out"))[5:]
    exact = 2 * 3e-4 * (1 + 4 * np.exp(-table["time"]))
    error = np.abs(table["Fy_Top"] - exact).max() / exact.max()
    assert f"warning: the time steps put the force off by about {100 * error:.2g} %" in run.err
    assert "may be stiffer" in run.err
    assert "may relax further" in run.err
    run = simulate(history, "--history", "0.2:1", "--steps", 5, "--delta", 0.1, times=known)
    assert "note: the time steps" in run.err
    assert "The real material" not in run.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), '--history "0:0,10:1'),
        (("--history", "10:1,5:0"), "goes back from 10 to 5"),
        (("--history", "1:1,2"), "'2' is not two numbers"),
        (("--history", "1:nan"), "not two numbers"),
        (("--history", "1:0"), "always zero"),
        (("--history", "absent.csv"), "no file absent.csv"),
        (("--history", "1:1,2:0", "--steps", 5000), "at most 9,999"),
    ],
)
def test_a_bad_history_is_refused(simulate, options, words):
    run = simulate(sample_history(), *options)
    assert (run.status, words in run.err, Path("out").exists()) == (2, True, False)


def test_softening_alone_needs_no_times_and_generate_refuses_it(simulate, ickan):
    assert "first loading" in simulate(sample_history(arms=0), "--steps", 1).err
    assert read_forces(Path("out"))["Fy_Top"][-1] == pytest.approx(2 * (2 - 2**-2))
    run = ickan("generate", "model.json", "-o", "plate")
    assert (run.status, "cannot be fitted" in run.err, Path("plate").exists()) == (2, True, False)
