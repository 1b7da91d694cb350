import re
import shutil
import tomllib

import meshio
import numpy as np
import openpyxl
import pytest

from ickan_export.common.errors import InputError
from ickan_export.data.columns import COLUMN_KEYS
from ickan_export.data.curves.curve_entry import CURVE_KEYS
from ickan_export.data.decks.deck_entry import DECK_KEYS
from ickan_export.data.euclid import write_euclid
from ickan_export.data.fields.field_entry import FIELD_KEYS
from ickan_export.data.fields.force_log import LOG_KEYS
from ickan_export.data.fields.frames.dic_formats import ROLE_KEYS
from ickan_export.data.study import read_study
from ickan_export.data.study_file import STUDY_KEYS
from ickan_export.model.record import Units
from tests.data.blocks import BLOCK, MOVES, pulled
from tests.data.dic import LOG, cloud, motion, rows
from tests.support import ROOT

VERSION_1 = ROOT / "tests" / "files" / "study_v1.toml"
LATERAL = VERSION_1.with_name("study_v1_lateral.toml")
KEYS = {*STUDY_KEYS, *CURVE_KEYS, *FIELD_KEYS, *LOG_KEYS, *ROLE_KEYS, *COLUMN_KEYS, *DECK_KEYS}
STRAIN = np.array([0, 0.1, 0.2, 0.3])
CURVE = '[[curve]]\nmode = "uniaxial"\nfile = "c.csv"\nstretch = 1\nstress = 2\n'
TABLE = "1,0\n1.5,1\n2,2\n"


@pytest.fixture(scope="module")
def version_1(tmp_path_factory):
    """The fixture, beside the files that it names."""
    data = tmp_path_factory.mktemp("version_1") / "data"
    (data / "cloud").mkdir(parents=True)
    book = openpyxl.Workbook()
    book.active.title = "test"
    for row in [[7, 7], ["stretch", "volts"], *np.column_stack([1 + STRAIN, 1 + STRAIN / 5]).tolist(), [9, 9]]:
        book.active.append(row)
    book.save(data / "book.xlsx")
    columns = 1 + STRAIN, STRAIN, np.log1p(STRAIN), 10 * STRAIN, 100 * STRAIN, 100 * STRAIN * (1 + STRAIN), 10 * STRAIN
    points = cloud()
    zero, ids = np.zeros(len(points)), np.arange(len(points))
    texts = {
        "curve.csv": rows("l;e;log;d;P;true;F [N]", *columns, separator=";").replace(".", ","),
        "log.csv": LOG,
        "nodes.csv": rows("x,y,z", BLOCK.points),
        "cells.csv": rows("", BLOCK.cells),
        "moves.csv": rows("ux,uy,uz", MOVES),
    }
    for k in range(4):
        columns = points, zero, motion(points, 10 * k), zero, ids, zero + 1, zero + 10 * k
        texts[f"cloud/f{k}.csv"] = rows("x,y,z,ux,uy,uz,n,good,t", *columns)
    for name, text in texts.items():
        (data / name).write_text(text)
    write_euclid(data / "euclid", pulled())
    meshio.write(data / "block.vtu", meshio.Mesh(BLOCK.points, [("hexahedron", BLOCK.cells)], {"motion": MOVES}))
    return shutil.copy(VERSION_1, data.parent / "study.toml")


def test_a_study_of_version_1_opens_whole(version_1):
    study = read_study(version_1)
    assert (study.name, study.incompressible, study.units) == ("every key", False, Units("kPa", "mm"))
    assert all("true stress was converted" in warning for warning in study.warnings)  # its material is a soft foam
    ends = [(one.stretch[-1], one.stress[-1]) for one in study.curves]
    expected = [(1.2, 20), (0.7, -3000 / np.pi), (1.3, 30), (1.3, 30), (0.3, 30), (0.7, -30), *[(1.3, 30)] * 4]
    assert np.array(ends) == pytest.approx(np.array(expected))
    assert [one.stretch2[-1] for one in study.curves if one.stretch2 is not None] == pytest.approx([0.9, *[1.3] * 4])
    assert [one.direction for one in study.curves[6:]] == [1, 1, 0, 1]
    assert (study.curves[0].name, study.curves[0].weight, study.fields[0].weight) == ("tension", 2, 0.5)
    assert [(one.name, one.kinematics, one.thickness, len(one.snapshots)) for one in study.fields] == [
        *[("plate", "plane-stress", 2.5, 2), ("cloud", "plane-stress", 2, 2), ("strip", "plane-stress", 2, 2)],
        *[("series", "3d", 1, 1), ("tables", "3d", 1, 1)],
    ]
    forces = [one.snapshots[-1].reactions[0] for one in study.fields]
    assert forces == pytest.approx([10 / 3, 60e3, 60e3, 2e3, 2e3])  # in kPa mm^2


def test_the_lateral_keys_of_version_1_open(version_1):
    study = read_study(shutil.copy(LATERAL, version_1.parent))
    assert [one.lateral[-1] for one in study.curves] == pytest.approx([1.3**-0.25, 0.94, 0.97])


def test_the_fibres_of_version_1_open(version_1):
    study = read_study(shutil.copy(VERSION_1.with_name("study_v1_fibres.toml"), version_1.parent))
    assert [(one.direction, one.same_as) for one in study.fibres] == [(None, None), ((0, 0, 1), 1)]
    assert study.curves[0].axes.tolist() == [[0, 0, 1], [1, 0, 0], [0, 1, 0]]


def test_the_history_of_version_1_opens(version_1):
    study = read_study(shutil.copy(VERSION_1.with_name("study_v1_history.toml"), version_1.parent))
    assert (study.behaviour, [one.time[-1] for one in study.curves]) == (
        ("mullins", "viscous"),
        pytest.approx([6, 180]),
    )


def keys_of(value):
    if isinstance(value, dict):
        return set(value).union(*map(keys_of, value.values()))
    return set().union(*map(keys_of, value)) if isinstance(value, list) else set()


def test_every_key_is_in_the_fixture_and_in_the_manual():
    used = keys_of([tomllib.loads(path.read_text()) for path in VERSION_1.parent.glob("study_v1*.toml")])
    assert used >= KEYS
    page = re.sub(r"```.*?```", "", (ROOT / "docs" / "study-file.md").read_text("utf-8"), flags=re.DOTALL)
    assert not used - set(re.findall(r"\w+", " ".join(page.split("`")[1::2])))


@pytest.mark.parametrize("wrong", ["true", '"?"', "-1", "nan", "[]", "[[]]", "{ a = 1 }"])
def test_a_value_of_the_wrong_kind_is_never_a_traceback(version_1, wrong):
    """Each key in turn, in a study of the one test that has it."""
    top, *tests = re.split(r"(?m)^(?=\[\[(?:curve|field))", VERSION_1.read_text())
    path, tried, accepted = version_1.with_name("wrong.toml"), set(), set()
    for text in (top + test for test in tests):
        for line in re.finditer(r"(?m)^(\w+) = (.*[^\[\n])$", text):
            if (key := (line[1], "[[field]]" in text[: line.start()])) not in tried:
                tried.add(key)
                path.write_text(text[: line.start(2)] + wrong + text[line.end(2) :])
                try:
                    read_study(path)
                    accepted.add(line[1])
                except InputError:
                    pass
    right = {"true": {"incompressible", "compression"}, '"?"': {"name"}, "[]": {"holes"}}
    assert accepted <= right.get(wrong, set())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CURVE.replace("stretch", "strech"), "curve 1: unknown key 'strech'. Did you mean 'stretch'"),
        (CURVE.replace("[[curve]]", "[[curves]]"), "Did you mean 'curve'"),
        ("Incompressible = true\n" + CURVE, "Did you mean 'incompressible'"),
        (CURVE + "incompressible = false", "curve 1: `incompressible` belongs at the top"),
        (CURVE + '[units]\nstres = "MPa"', "units: unknown key 'stres'. Did you mean 'stress'"),
        ('[[field]]\nfolder = "."\nthicknes = 2', "field 1: unknown key 'thicknes'. Did you mean 'thickness'"),
        (CURVE.replace("stress = 2", "stress = { colum = 2 }"), "Did you mean 'column'"),
        ('incompressible = "yes"\n' + CURVE, "true or false, without quotes"),
        (CURVE + 'weight = "2"', "a number, without quotes"),
        (CURVE.replace("= 2", "= 2.5"), "the name of a column, or its number"),
        (CURVE + "weight = 1,5", "not valid TOML.*line 6.*decimal point"),
        (CURVE.replace("c.csv", r"C:\data\c.csv"), "not backslashes"),
        (CURVE.replace("c.csv", r"tests\tension.csv"), "not with backslashes"),
        (CURVE.replace("c.csv", "d.csv"), "d.csv is missing"),
        ("version = 2\nnovelty = 1\n" + CURVE, "version 2, newer than 1"),
        ('root = "$ICKAN_TEST_UNSET"\n' + CURVE, "environment variable ICKAN_TEST_UNSET"),
        ("", "names no test"),
    ],
)
def test_a_mistake_is_named_with_its_cure(study, text, message):
    with pytest.raises(InputError, match=message):
        study(text, c_csv=TABLE)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_by_notepad(tmp_path, encoding):
    (tmp_path / "c.csv").write_text(TABLE)
    (tmp_path / "s.toml").write_text('name = "Kautschuk grün"\n' + CURVE, encoding, newline="\r\n")
    study = read_study(tmp_path / "s.toml")
    assert (study.name, study.curves[0].stress.tolist()) == ("Kautschuk grün", [0, 1, 2])
