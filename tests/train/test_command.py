"""`ickan fit` as a user runs it."""

import numpy as np
import pytest

import ickan_export as ie
from tests.support import ROOT

STUDY = ROOT / "examples" / "curves" / "study.toml"


def test_it_writes_the_model_that_python_gives(ickan, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = ickan("fit", STUDY, "--depth", 1)
    assert run.status == 0
    assert "Shear modulus" in run.out
    assert "Fitting the law" in run.err
    ie.fit(STUDY, depth=np.int64(1)).save("python.json")
    assert (tmp_path / "study.json").read_bytes() == (tmp_path / "python.json").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--recipe", "papre"], "Did you mean 'paper'"),
        (["--inputs", "wid"], "Did you mean 'wide'"),
        (["--epochs", 5], "--epochs belongs to --recipe paper"),
        (["--recipe", "paper", "--ensemble", 5], "give --members"),
        (["--recipe", "paper", "--widths", "two"], "hidden layers"),
        (["--ensemble", 1], "from 2 to"),
        (["--degree", 2], "from 3 to"),
        (["--seed", -1], "--seed is -1"),
        (["--jobs", 0], "--jobs is 0"),
        (["--scheduler", "somewhere"], "Give --ensemble"),
        (["--barrier"], "incompressible"),
    ],
)
def test_a_bad_option_names_its_cure_and_spares_the_earlier_model(ickan, tmp_path, arguments, message):
    model = tmp_path / "model.json"
    model.write_text("earlier")
    run = ickan("fit", STUDY, "-o", model, *arguments)
    assert (run.status, model.read_text()) == (2, "earlier")
    assert message in run.err


def test_a_missing_study_is_named(ickan, tmp_path):
    run = ickan("fit", tmp_path / "absent.toml", "-o", tmp_path / "model.json")
    assert run.status == 2
    assert "absent.toml" in run.err


def test_a_data_file_is_never_taken_for_the_output(ickan, tmp_path):
    table = tmp_path / "tension.csv"
    table.write_text("1,0\n")
    assert (ickan("fit", STUDY, "-o", table).status, table.read_text()) == (2, "1,0\n")


def test_a_misspelt_option_in_python_gets_a_suggestion():
    with pytest.raises(ie.InputError, match="Did you mean 'ensemble'"):
        ie.fit(STUDY, ensembel=3)
