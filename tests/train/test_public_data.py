"""The default recipe on published data."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.accuracy import tension
from benchmarks.accuracy.plates import noisy_study
from benchmarks.datasets import MATERIALS
from ickan_export.data.study import read_study
from ickan_export.model.laws.classical import classical_law
from ickan_export.model.mechanics.paper_paths import score
from ickan_export.train.assessment.assess import curve_stress
from tests.support import ROOT, public_data
from tests.train.studies import fit

PAPER = (4.3, 15.3, 6.7, 6.4, 9.5, 4.3)


def test_each_denoised_material_beats_the_paper():
    studies = [read_study(public_data("nn_euclid") / name) for name in MATERIALS]
    materials = [fit(study, depth=None) for study in studies]
    assert [material.record.warnings for material in materials] == [()] * 6
    scores = [score(material, classical_law(material.name)) for material in materials]
    assert (np.array(scores) < PAPER).all(), scores
    assert np.mean(scores) <= 1.5


def test_raw_noise():
    public_data("nn_euclid")
    scores = [score(fit(noisy_study(name, seed=7)), classical_law(name)) for name in MATERIALS]
    assert np.mean(scores) <= 2, scores


@pytest.fixture
def treloar():
    public_data("curves")
    return read_study(ROOT / "examples" / "studies" / "treloar.toml")


def test_treloar_is_fitted_better_than_by_the_extended_tube(treloar):
    material = fit(treloar, depth=None)
    errors = np.concatenate([curve_stress(material, curve) - curve.stress for curve in treloar.curves])
    assert np.sqrt(np.mean(errors**2)) <= 0.037


def test_two_of_treloars_curves_predict_the_third(treloar):
    *seen, planar = treloar.curves
    predicted = curve_stress(fit(replace(treloar, curves=tuple(seen)), depth=None), planar)
    assert np.linalg.norm(predicted - planar.stress) <= 0.025 * np.linalg.norm(planar.stress)


@pytest.mark.parametrize(
    ("name", "ogden"), [("kawabata", 0.00915), ("budday_cortex", 0.0220), ("budday_corona_radiata", 0.0344)]
)
def test_the_fit_is_closer_than_three_of_ogdens_terms(name, ogden):
    """Their RMSE is felupe's, from benchmarks/accuracy/curves.py."""
    public_data("curves")
    study = read_study(ROOT / "examples" / "studies" / f"{name}.toml")
    material = fit(study)
    errors = np.concatenate([curve_stress(material, curve) - curve.stress for curve in study.curves])
    assert np.sqrt(np.mean(errors**2)) < ogden


def test_tension_alone_predicts_the_other_curves_of_three_rubbers():
    public_data("curves")
    assert max(float(row[1].rstrip(" %")) for row in list(tension.table())[1:]) <= 8
