"""Curves of very many rows, against closed forms, and what a fit of curves imports."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import ickan_export as ie
from ickan_export.data.measurements import Curve
from ickan_export.model.history.history import History
from ickan_export.model.history.logged_test import stress_along
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.laws.classical import classical_law
from ickan_export.model.mechanics import loadings
from ickan_export.train.assessment.assess import CurveFit, curve_fit
from ickan_export.train.experiments.dense_curves import binned, outline, prediction
from tests.support import ROOT

STRETCH = np.linspace(1, 4, 20_011)


def mooney(stretch):
    return 2 * (stretch - stretch**-2) * (0.3 + 0.05 / stretch)


def test_a_dense_curve_gives_its_law_and_the_misfit_of_every_row(tmp_path):
    stress = np.random.default_rng(0).normal(mooney(STRETCH), 0.01)
    np.savetxt(tmp_path / "a.csv", np.column_stack([STRETCH, stress]), "%.6f", ",")
    (tmp_path / "a.toml").write_text('[[curve]]\nmode = "uniaxial"\nfile = "a.csv"\nstretch = 1\nstress = 2\n')
    material = ie.fit(tmp_path / "a.toml")
    few = STRETCH[::100]
    found = loadings.measured_stress(material, "uniaxial", loadings.nominal_deformation("uniaxial", few))
    assert found == pytest.approx(mooney(few), abs=0.003)
    assert material.record.misfits[0].rmse == pytest.approx(0.01, rel=0.02)
    assert any("into 2,000 points" in one for one in material.record.decisions)


def test_bins_resist_wild_rows_and_lie_on_the_curve_in_any_order():
    chance = np.random.default_rng(0)
    stretch = chance.permutation(STRETCH)
    stress = mooney(stretch)
    assert (bins := binned(Curve("a", "uniaxial", stretch, stress))).stress == pytest.approx(
        mooney(bins.stretch), abs=1e-3
    )
    stress = mooney(STRETCH)
    stress[::1000] = 1e4
    bins = binned(Curve("a", "uniaxial", STRETCH, stress))
    assert len(bins.stress) == 2000
    assert bins.stress == pytest.approx(mooney(bins.stretch), abs=0.03)


def test_the_branches_of_a_loop_stay_apart():
    stretch = np.append(STRETCH, STRETCH[::-1])
    bins = binned(Curve("a", "uniaxial", stretch, np.repeat([1.0, 0.95], len(STRETCH))))
    assert np.mean(np.abs(bins.stress - 0.975) > 0.024) > 0.95


def test_states_on_no_path_are_not_averaged_and_their_outline_has_the_extremes():
    curve = Curve("a", "biaxial", STRETCH, STRETCH, np.random.default_rng(0).permutation(STRETCH))
    assert binned(curve) is curve
    few = outline(curve)
    assert len(few.stress) < 5000
    assert (np.ptp(few.stretch), np.ptp(few.stretch2)) == (3, 3)


@pytest.mark.parametrize("mode", ["uniaxial", "biaxial"])
def test_the_prediction_of_many_rows_is_that_of_each(mode):
    law, rows = classical_law("arruda-boyce"), np.arange(0, len(STRETCH), 97)
    curve = Curve("a", mode, STRETCH[::-1] / 2, STRETCH, lateral=np.ones(len(STRETCH)))
    curve = replace(curve, stretch2=STRETCH**0.3) if mode == "biaxial" else curve
    for many, each in zip(prediction(law, curve, False), prediction(law, curve.at(rows), False), strict=True):
        assert many[rows] == pytest.approx(each, abs=1e-5 * np.abs(each).max())


def test_a_fit_of_curves_imports_nothing_heavy(tmp_path):
    arguments = ["-m", "ickan_export", "fit", ROOT / "examples" / "curves" / "study.toml", "-o", tmp_path / "a.json"]
    run = subprocess.run([sys.executable, "-X", "importtime", *arguments], capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "scipy.optimize" in imported
    assert not imported & {"numba", "torch", "sympy", "matplotlib", "meshio", "h5py", "scipy.signal", "scipy.stats"}


def test_a_very_long_log_is_judged_at_every_row(monkeypatch):
    monkeypatch.setattr("ickan_export.train.history.thinning._VERY_LONG", 1000)
    monkeypatch.setattr("ickan_export.train.history.thinning._PATH_ROWS", 1000)
    stretch = np.interp(np.arange(5000), [0, 100, 2000, 3000, 4999], [1, 1.5, 1.5, 1, 2])
    history = History(Mullins(2.5, 0.2, 0.2, whole=True), ())
    material = replace(ie.load(ROOT / "tests" / "files" / "model_v1_formula.json"), history=history)
    curve = Curve("a", "uniaxial", stretch, stretch - 1, is_log=True)
    each = stress_along(material, history, curve.log, material.incompressible)[1]
    assert curve_fit(material, curve).stress == pytest.approx(each, abs=1e-3 * each.max())


def test_a_drawing_of_many_rows_keeps_each_outlier():
    stress = mooney(STRETCH)
    stress[[7, 20_009]] += [1, -1]
    drawn = CurveFit(Curve("a", "uniaxial", STRETCH, stress), mooney(STRETCH)).for_drawing()
    assert len(drawn.stress) < 6000
    assert drawn.curve.stretch[drawn.stress != drawn.curve.stress].tolist() == STRETCH[[7, 20_009]].tolist()
