from itertools import product

import numpy as np
import openpyxl
import pytest

from ickan_export.common.errors import InputError
from ickan_export.data import journal
from ickan_export.data.tables.numbers import to_number, to_numbers
from ickan_export.data.tables.reader import Hints, read_table

STRETCH, FORCE = [1.0, 1.125, 1.5, 2.25], [0.0, -0.5, 950.0, 1250.5]
CLEAN = "Stretch,Force\n1.0,0\n1.125,-0.5\n1.5,950\n2.25,1250.5\n"
ORDINARY = {
    "clean": CLEAN,
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "blank lines": "\n" + CLEAN.replace("\n", "\n\n"),
    "empty rows": CLEAN.replace("\n1.5", "\n,\n1.5") + ",\n,\n",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned": CLEAN.replace(",", "     "),
    "padded": CLEAN.replace(",", " , "),
    "capitals": CLEAN.upper(),
    "decimal comma": CLEAN.replace(",", ";").replace(".", ","),
    "decimal comma and tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "decimal comma and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "decimal comma in quotes": 'Stretch,Force\n"1,0",0\n"1,125","-0,5"\n"1,5",950\n"2,25","1.250,5"\n',
    "thousands": CLEAN.replace("1250.5", '"1,250.5"'),
    "thousands by spaces": CLEAN.replace(",", ";").replace("1250.5", "1\u202f250.5"),
    "typeset minus": CLEAN.replace("-", "\u2212"),
    "fortran": CLEAN.replace("950", "9.5D+02"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Test of 3 March, batch 7\nThickness,2.5,mm\n\n" + CLEAN,
    "results above": "Peak,Break\n1250.5,2.25\n\n" + CLEAN,
    "units row": CLEAN.replace("Force\n", "Force\n(-),(N)\n"),
    "units that are all dashes": CLEAN.replace("Force\n", "Force\n-,-\n"),
    "ruled names": CLEAN.replace(",", "  ").replace("Force\n", "Force\n-------  -----\n"),
    "quotes quoted again": CLEAN.replace("Stretch,Force", '" ""Stretch""","  ""Force"""'),
    "padded with NUL": CLEAN.replace("\n", "\x00\x00\n"),
    "units in names": CLEAN.replace("Stretch,Force", "Stretch [-],Force (N)"),
    "spaces in names": CLEAN.replace(",", " ").replace("Stretch Force", "Stretch (-) Force (N)"),
    "wrapped names": CLEAN.replace("Stretch,Force", '"Stretch\n(-)","Force\n(N)"'),
    "commented names": "# made by a script\n# " + CLEAN,
    "comment between rows": CLEAN.replace("\n1.5", "\n# paused here, briefly\n1.5"),
    "repeated heading": "Block 1\n" + CLEAN.replace("\n1.5", "\n\nBlock 2\nStretch,Force\n1.5"),
    "summary": CLEAN + "Mean,550\nEnd of test\n",
    "index column": ",Stretch,Force\n0,1.0,0\n1,1.125,-0.5\n2,1.5,950\n3,2.25,1250.5\n",
    "text column": 'Note,Stretch,Force\n"a, b",1.0,0\n,1.125,-0.5\nstep 3,1.5,950\nend,2.25,1250.5\n',
}


@pytest.fixture
def table(tmp_path):
    def read(text, encoding="utf-8", **hints):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "t.csv", hints=Hints(**hints))

    return read


def both(table):
    return [table.numbers(table.column(name)).tolist() for name in ("Stretch", "Force")]


@pytest.mark.parametrize("form", ORDINARY)
def test_an_ordinary_file_reads_like_a_clean_one(table, form):
    assert both(table(ORDINARY[form])) == [STRETCH, FORCE]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *[(encoding, "Längenänderung") for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")],
        *[(encoding, "Längenänderung") for encoding in ("cp1252", "cp850", "mac_roman")],
        ("gbk", "位移"),
        ("cp932", "変位"),
        ("cp1251", "Сила"),
    ],
)
def test_names_are_found_in_any_usual_encoding(table, encoding, name):
    read = table(CLEAN.replace("Force", name), encoding)
    assert read.numbers(read.column(name)).tolist() == FORCE


def test_units_come_from_a_row_or_from_the_names(table):
    assert table(ORDINARY["units row"]).units == ["-", "N"]
    assert table("Time / s,Load_kN,Displacement V\n1.5,2,3\n").units == ["s", "kN", ""]
    assert table("Strain,Stress\n5%,1.5\n10%,2\n").unit(0) == "%"


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *[(name, "kN") for name in ("Load (kN) filtered", "load_kN_1", "Load..kN.", "F/kN", "Load kN (channel 2)")],
        *[(name, "%") for name in ("Strain%", "% strain")],
        *[(name, "") for name in ("Min stress", "PA 6 stress", "Stress in sheet", "Split bar stress")],
    ],
)
def test_a_unit_is_found_wherever_it_stands_in_a_name(table, name, unit):
    assert table(f"a,{name}\n1.5,2\n").unit(1) == unit


def test_a_damaged_first_row_is_not_dropped_unremarked(tmp_path):
    (tmp_path / "t.csv").write_text("1.O,0\n1.5,1\n2.5,2\n")
    read_table(tmp_path / "t.csv", log := journal.Journal())
    assert "line 1: '1.O,0' was taken for a title" in log.warnings[0]


def test_one_column_with_a_decimal_comma(table):
    assert table("forces\n-1,25\n1,5\n").numbers(0).tolist() == [-1.25, 1.5]
    assert table("0\n0,25\n").numbers(0).tolist() == [0, 0.25]
    assert table("a,b\n1,25\n1,5\n").numbers(1).tolist() == [25, 5]


@pytest.mark.parametrize(
    ("text", "decimal", "last"),
    [("1,25\n1,5\n", ",", 1.5), ("F\tn\n950\t1\n1,250\t2\n", ".", 1250), ("F;n\n950;1\n1.250;2\n", ",", 1250)],
)
def test_an_ambiguous_mark_is_refused_until_it_is_stated(table, text, decimal, last):
    with pytest.raises(InputError, match="decimal ="):
        table(text).numbers(0)
    assert table(text, decimal=decimal).numbers(0)[-1] == last


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows of numbers"),
        ("Stretch,Force\n", "no rows of numbers"),
        ("\x00\x01\x02\x00\x00\x00abc", "not a text file"),
        (CLEAN.replace("950", "NaN"), "line 4, column 'Force' holds 'NaN'"),
        (CLEAN.replace("950", "inf"), "line 4, column 'Force' holds 'inf'"),
        (CLEAN.replace("950", "9S0"), "line 4, column 'Force' holds '9S0'"),
        (CLEAN.replace("950", ""), "line 4, column 'Force' is empty"),
        (CLEAN.replace("1.0,0", "1.O,0"), "line 2, column 'Stretch'"),
        (CLEAN.replace("1250.5", "x"), "line 5, column 'Force'"),
        (CLEAN.replace("2.25", "2.2S"), "line 5, column 'Stretch'"),
        (CLEAN.replace(",1250.5", ""), "line 5, column 'Force' is empty"),
        (CLEAN.replace("1.5,950", "1,5,950"), "line 4 has 3 cells"),
        (CLEAN.replace(".", ","), "decimal mark is not also the separator"),
        (CLEAN.replace(",", " ").replace("1.5 950", "950"), "line 4 has 1 cells"),
        (CLEAN + "\nTime,Load\n" + "1.5,2\n" * 9, "line 7.*one table a file"),
        (CLEAN.replace("Force", "Forse"), "Did you mean 'Forse'"),
        ("Stretch,Force,Force\n1.5,2,3\n", "columns 2 and 3"),
    ],
)
def test_a_fault_is_named_with_its_place(table, text, message):
    with pytest.raises(InputError, match=f"t.csv.*{message}"):
        both(table(text))


def test_skip_passes_over_a_first_table(table):
    assert both(table("a,b\n" + "1.5,2\n" * 40 + CLEAN, skip=41)) == [STRETCH, FORCE]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this test"])
    for title in ("first", "second"):
        sheet = book.create_sheet(title)
        for row in [[], [None, "Stretch", "Force"], *([None, *pair] for pair in zip(STRETCH, FORCE, strict=True))]:
            sheet.append(row)
        book.save(tmp_path / f"{title}.xlsx")
    read = read_table(tmp_path / "first.xlsx")
    assert both(read) == [STRETCH, FORCE]
    assert read.column("Stretch") == 0
    with pytest.raises(InputError, match=r"'first', 'second'.*`sheet`"):
        read_table(tmp_path / "second.xlsx")
    assert both(read_table(tmp_path / "second.xlsx", hints=Hints(sheet="Second"))) == [STRETCH, FORCE]
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "first.xlsx").read_bytes()[:900])
    with pytest.raises(InputError, match="not a readable xlsx"):
        read_table(tmp_path / "cut.xlsx")


def test_a_file_beyond_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(journal.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="the limit is 1,000 MB"):
        read_table(tmp_path / "huge.csv")


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_a_long_table_loses_no_digit(table, separator):
    values = np.random.default_rng(0).normal(size=(500, 3)) * 10.0 ** np.array([-9, 0, 4])
    text = "\n".join(separator.join(map(repr, row)) for row in values.tolist())
    for read in (table(text), table(text + "\nend of test")):
        assert np.array_equal(np.transpose([read.numbers(k) for k in range(3)]), values)


@pytest.mark.parametrize("mark", ".,")
def test_a_column_at_once_is_read_as_its_cells_are(mark):
    cells = ["".join(one) for size in range(5) for one in product("1e-+.,", repeat=size)] + ["1_0", "inf", "1e999"]
    at_once = [to_numbers([cell], mark)[0] for cell in cells]
    np.testing.assert_array_equal(at_once, [to_number(cell, mark) for cell in cells])


def test_a_long_table_with_a_column_of_text_is_read_as_a_short_one(tmp_path, monkeypatch):
    path = tmp_path / "a.csv"
    path.write_text("Date;Force;Gap\n" + "".join(f"3 May;'{k},5'; {k}\n" for k in range(40)) + "4 May; 7,5 ;x1\n")
    monkeypatch.setattr("ickan_export.data.tables.table._MOST_KEPT", 10)
    table = read_table(path)
    assert table.numbers(1).tolist() == [*np.arange(40) + 0.5, 7.5]
    with pytest.raises(InputError, match="line 42, column 'Gap' holds 'x1'"):
        table.numbers(2)
