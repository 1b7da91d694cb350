"""Several specimens of one test: how they are named, weighted, drawn and resampled."""

import numpy as np
import pytest

from ickan_export.common.errors import InputError
from ickan_export.data.study import read_study
from ickan_export.report.inspection import draw_inspection
from ickan_export.report.plots.curves import curves_figure
from ickan_export.train.assessment.assess import assess
from tests.support import ROOT
from tests.train.studies import fit

STRETCH = np.linspace(1, 3, 21)
STRESS = 0.4 * (STRETCH - STRETCH**-2)
PLAIN = "stretch = 1\nstress = 2\n"


def rows(*columns):
    return "".join(",".join(map(repr, row)) + "\n" for row in np.transpose(columns).tolist())


def entry(file='"t*.csv"', keys=PLAIN, mode="uniaxial"):
    return f'[[curve]]\nmode = "{mode}"\nfile = {file}\n{keys}\n'


def specimens(*gains):
    return {f"t{number}_csv": rows(STRETCH, gain * STRESS) for number, gain in enumerate(gains, 9)}


@pytest.mark.parametrize("file", ['"t*.csv"', '["t9.csv", "t1?.csv"]'])
def test_the_files_of_a_pattern_share_one_weight(study, file):
    read = study(entry(file, PLAIN + "weight = 6"), **specimens(0.9, 1, 1.1))
    assert [(one.name, one.weight) for one in read.curves] == [(f"uniaxial, t{k}.csv", 2) for k in (9, 10, 11)]
    assert read.curves[2].stress == pytest.approx(1.1 * STRESS)
    assert ("scatter by 10 %" in read.notes[0], read.warnings) == (True, ())


def test_the_specimens_of_one_file_are_replicates():
    read = read_study(ROOT / "tests" / "files" / "cases" / "curves" / "replicates-spliced")
    assert [(one.name, len(one.stress), one.stress.max(), one.weight) for one in read.curves] == [
        (f"uniaxial, Specimen {k}", count, peak, 1 / 3)
        for k, count, peak in ((1, 6, 0.7), (2, 8, 0.9796), (3, 10, 0.9621))
    ]
    assert not read.warnings


def test_other_tables_are_replicates_only_if_the_study_says_so(study):
    text = "".join(f"At {heat} degrees\nl,P\n{rows(STRETCH, STRESS)}\n" for heat in (20, 60))
    with pytest.raises(InputError, match="2 tables"):
        study(entry('"t1.csv"'), t1_csv=text)
    read = study(entry(keys=PLAIN + 'table = "all"'), t2_csv=text)
    assert [(one.name, one.weight) for one in read.curves[1:3]] == [
        ("uniaxial, t1.csv, At 60 degrees", 0.25),
        ("uniaxial, t2.csv, At 20 degrees", 0.25),
    ]


def test_no_specimen_goes_missing_for_its_spelling(study):
    assert len(study(entry(), t1_csv=rows(STRETCH, STRESS), t2_CSV=rows(STRETCH, STRESS)).curves) == 2
    text = "".join(f"Specimen {k}\n{name},P\n{rows(STRETCH, STRESS)}\n" for k, name in enumerate("lml", 1))
    with pytest.raises(InputError, match="3 tables"):
        study(entry('"s.csv"', 'stretch = "l"\nstress = "P"'), s_csv=text)


def test_a_pattern_with_one_file_is_a_plain_curve(study):
    (curve,) = study(entry(), **specimens(1)).curves
    assert (curve.name, curve.weight, curve.replicate) == ("uniaxial", 1, None)


def test_files_of_one_name_are_told_apart_by_their_folders(study, tmp_path):
    for folder in ("run [a]", "run [b]"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "t.csv").write_text(rows(STRETCH, STRESS))
    names = [one.name for one in study(entry('"run*/t.csv"')).curves]
    assert names == ["uniaxial, run [a]/t.csv", "uniaxial, run [b]/t.csv"]
    assert len(study(entry('"run [a]/*.csv"')).curves) == 1


def test_each_specimen_may_have_its_own_sizes_zero_and_files(study):
    files = {f"t{k}_csv": rows(k + 20 * (STRETCH - 1)) for k in (1, 2)}
    files |= {f"f{k}_csv": rows(3 * k * STRESS) for k in (1, 2)}
    keys = 'displacement.zero = [1, 2]\nforce.file = "f*.csv"\nlength = 20\nwidth = 3\nthickness = [1, 2]'
    read = study(entry(keys=keys), **files)
    assert np.array([[one.stretch, one.stress] for one in read.curves]) == pytest.approx(
        np.array([[STRETCH, STRESS]] * 2)
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (entry('"u*.csv"'), "no file matches"),
        (entry("[]"), "a pattern"),
        (entry('["t*.csv", "t9.csv"]'), "t9.csv twice"),
        (entry(keys="stretch = 1\nforce = 2\narea = [1, 2, 3]"), "one for each of: t9.csv; t10.csv"),
        (entry('"t9.csv"', 'stretch = 1\nstress = { file = "t*.csv", column = 2 }'), "2 files for 1 specimen"),
    ],
)
def test_what_does_not_add_up_is_refused(study, text, message):
    with pytest.raises(InputError, match=message):
        study(text, **specimens(1, 1))


def test_a_specimen_whose_file_states_another_size_is_named(study):
    files = {f"t{k}_csv": f"Thickness,{k}.0,mm\n\nl,F (N)\n{rows(STRETCH, k * STRESS)}" for k in (2, 3)}
    keys = "stretch = 1\nforce = 2\nwidth = 1\nthickness = "
    assert "(t3.csv): `thickness` is 2 mm, but the file states 3" in study(entry(keys=keys + "2"), **files).warnings[0]
    assert not study(entry(keys=keys + "[2, 3]"), **files).warnings


def test_a_file_of_another_test_is_named(study):
    assert "the stress of t11.csv differs" in study(entry(), **specimens(1, 1.1, 10)).warnings[0]


def test_the_fit_follows_the_mean_and_its_band_the_standard_error(study):
    read = study(entry(), **specimens(0.85, 0.95, 1.05, 1.15))
    material = fit(read, ensemble=60)
    F = np.diag([2, 2**-0.5, 2**-0.5])

    def pull(law):
        return (law.piola(F) @ F)[0, 0] / 2 - (law.piola(F) @ F)[1, 1] / 2

    assert pull(material) == pytest.approx(0.7, rel=0.01)
    spread = np.std([pull(type(material)(member)) for member in material.members]) / 0.7
    assert spread == pytest.approx(np.std([0.85, 0.95, 1.05, 1.15], ddof=1) / 2, rel=0.25)
    (misfit,) = material.record.misfits
    assert (misfit.experiment, misfit.relative < 0.01) == ("uniaxial, mean of 4", True)
    assert not any("poor" in one for one in material.record.warnings)
    for figure in (draw_inspection(read), curves_figure(assess(material, read).curves, "")):
        (shade,) = figure.axes[0].collections
        assert shade.get_paths()[0].vertices[:, 1].max() == pytest.approx(1.15 * STRESS[-1])


def test_replicates_are_held_out_together(study, monkeypatch):
    monkeypatch.setattr("ickan_export.train.families.deepening.asks_for_coupling", lambda fit: True)
    planar = rows(STRETCH, 0.4 * (STRETCH - STRETCH**-3))
    biaxial = rows(STRETCH, 0.4 * (STRETCH - STRETCH**-5))
    text = entry('"p.csv"', mode="planar") + entry() + entry('"b.csv"', mode="equibiaxial")
    material = fit(study(text, p_csv=planar, b_csv=biaxial, **specimens(0.98, 1, 1.02)), depth=None)
    assert any("held-out tests (1 of 3)" in line for line in material.record.decisions)
