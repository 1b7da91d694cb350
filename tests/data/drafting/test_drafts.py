import re
import shutil

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from ickan_export.data.drafting.mode_names import mode_line
from ickan_export.data.euclid import write_euclid
from ickan_export.data.study import read_study
from ickan_export.data.study_file import MARK
from tests.data.blocks import pulled
from tests.data.dic import LOG, cloud, recording, rows
from tests.data.drafting.drafts import Draft
from tests.support import ROOT, public_data

STRAIN = np.linspace(0, 1, 6)
STRESS = 0.4 * (1 + STRAIN - (1 + STRAIN) ** -2)
TABLE = rows("Strain (-),Stress (MPa)", STRAIN, STRESS)


@pytest.fixture
def draft(ickan, tmp_path_factory):
    """From these paths, and from files given as {name: text}. The folder's name says nothing of a mode."""
    folder = tmp_path_factory.mktemp("lab")

    def write(*given):
        paths = []
        for one in given:
            for name, text in one.items() if isinstance(one, dict) else ():
                (folder / name).parent.mkdir(exist_ok=True)
                (folder / name).write_text(text, encoding="utf-8")
            paths += [folder / name for name in one] if isinstance(one, dict) else [one]
        run = ickan("init", folder / "new" / "study.toml", "--from", *paths)
        assert run.status == 0, run.err
        return Draft(folder / "new" / "study.toml", run)

    return write


def test_the_curves_example_needs_only_its_gauge_length(draft, ickan):
    example = ROOT / "examples" / "curves"
    found = draft(*example.iterdir())
    refused = ickan("fit", found.path, "-o", found.path.with_suffix(".json"))
    line = found.text[: found.text.index(f'length = "{MARK}"')].count("\n") + 1
    assert (refused.status, f"line {line}, `length`: The length at rest" in refused.err) == (2, True)
    assert len(re.findall(r"(?m)^mode = .* # Guess: from the name", found.text)) == 3
    study, by_hand = found.filled(length=25), read_study(example)
    assert (study.units, len(study.curves)) == (by_hand.units, 3)
    assert [one.partition(":")[2] for one in study.warnings] == [one.partition(":")[2] for one in by_hand.warnings]
    for curve in by_hand.curves:
        (same,) = [one for one in study.curves if one.mode == curve.mode]
        assert (same.stretch.tolist(), same.stress.tolist()) == (curve.stretch.tolist(), curve.stress.tolist())


@pytest.mark.parametrize(
    ("files", "marks", "values"),
    [
        (["zwick/DX56_D_FZ2_WR00_43.TXT"], "mode", {"length": 80, "width": 20.04, "displacement": "Standardweg"}),
        (["mts/sampledatafiletype2.dat"], "mode length area", {"force": "Axial Fuerza"}),
        (["vic3d"], "thickness width forces", {}),
        (["dice/DICe_solution_2.txt"], "scale thickness width forces", {}),
        (["davis"], "thickness width interval offset", {"force": "kilo Newton ADC channel 1"}),
        (["matchid/matchid_dat_2024", "matchid/Image.csv"], "thickness width", {"force": "Force [N]"}),
    ],
)
def test_real_exports_need_only_what_they_do_not_hold(draft, files, marks, values):
    found = draft(*(public_data("exports") / name for name in files))
    (entry,) = found.values.get("curve", []) + found.values.get("field", [])
    assert found.marks == marks.split()
    assert (entry | entry.get("log", {})).items() >= values.items()


def test_a_real_log_reads_as_with_a_study_by_hand(draft, study):
    path = public_data("exports") / "zwick" / "DX56_D_FZ2_WR00_43.TXT"
    keys = 'displacement = "Standardweg"\nforce = "Standardkraft"\nlength = 80\nwidth = 20.04\nthickness = 1.55'
    (by_hand,) = study(f'[[curve]]\nmode = "uniaxial"\nfile = "{path.as_posix()}"\n{keys}').curves
    (curve,) = draft(path).filled(mode='"uniaxial"').curves
    assert (curve.stretch.tolist(), curve.stress.tolist()) == (by_hand.stretch.tolist(), by_hand.stress.tolist())


@pytest.mark.parametrize(
    ("names", "mode"),
    [
        (["Tensile strain", "NR40_PureShear_2"], "planar"),
        (["planar tension"], "planar"),
        (["Zugversuch3"], "uniaxial"),
        (["Treloar et al", "ET"], "equibiaxial"),
        (["Treloar et al", "incompressible"], MARK),
        (["Extension", "Load"], MARK),
        (["volumetric-compression"], "volumetric"),
        (["Shear strain", "run"], "simple-shear"),
        (["shear", "tension tests"], MARK),
    ],
)
def test_the_mode_is_guessed_aloud_or_marked(names, mode):
    line = mode_line(names)
    assert (line.value, line.comment.startswith("Guess:")) == (mode, mode != MARK)


def test_sizes_are_converted_and_compression_gets_its_sign(draft):
    sizes = "Diameter,1.0,in\nHeight,1.25,cm\nFinal diameter,30,mm\n\n"
    found = draft({"compression.csv": sizes + rows("Time (s),Crosshead (mm),Load (kN)", STRAIN, 5 * STRAIN, STRESS)})
    (curve,) = found.filled().curves
    assert curve.stretch == pytest.approx(1 - 0.4 * STRAIN)
    assert curve.stress == pytest.approx(-1000 * STRESS / (np.pi * 12.7**2), rel=1e-5)
    assert re.findall(r"(?m)^(\w+) = .*# Guess", found.text) == ["mode", "length", "compression"]


def test_numbered_files_are_replicates_unless_the_number_is_a_condition(draft):
    files = dict.fromkeys(
        ["tension_1.csv", "tension_2.csv", "tension_10.csv", "planar_23C.csv", "planar_80C.csv"], TABLE
    )
    found = draft(files)
    assert [one["file"] for one in found.values["curve"]] == [
        "../planar_23C.csv",
        "../planar_80C.csv",
        "../tension_*.csv",
    ]
    assert [one.weight for one in found.filled().curves] == pytest.approx([1, 1, 1 / 3, 1 / 3, 1 / 3])


def test_replicates_keep_their_own_sizes(draft):
    def log(width):
        sizes = f"Gauge length,20,mm\nWidth,{width},mm\nThickness,2,mm\n\n"
        return sizes + rows("Extensometer (mm),Load (N)", 20 * STRAIN, 2 * width * STRESS)

    curves = draft({"tension 1.csv": log(4), "tension 2.csv": log(5)}).filled().curves
    assert [one.weight for one in curves] == [0.5, 0.5]
    assert np.array([one.stress for one in curves]) == pytest.approx(np.array([STRESS, STRESS]), rel=1e-5)


def test_sheets_and_stacked_tables(draft, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Measured on Monday"])
    for factor, title in enumerate(["Pure shear", "Equibiaxial"], 1):
        sheet = book.create_sheet(title)
        for row in [["Strain (%)", "Stress (kPa)"], *np.column_stack([100 * STRAIN, 1e3 * factor * STRESS]).tolist()]:
            sheet.append(row)
    book.save(tmp_path / "all.xlsx")
    found = draft(tmp_path / "all.xlsx", {"tension.csv": f"Specimen 1\n{TABLE}\nSpecimen 2\n{TABLE}"})
    curves = sorted((one.mode, round(one.stress[-1], 6), one.weight) for one in found.filled().curves)
    assert curves == [("equibiaxial", 1.4, 1), ("planar", 0.7, 1), ("uniaxial", 0.7, 0.5), ("uniaxial", 0.7, 0.5)]


def test_tests_side_by_side_and_two_axes(draft):
    columns = 1 + STRAIN, STRESS, 1 + STRAIN / 2, 2 * STRESS
    files = {"a.csv": rows("UT stretch,UT stress,PS stretch,PS stress", *columns)}
    files["b.csv"] = rows("lambda_x,stress_x,lambda_y,stress_y", *columns)
    files["c.csv"] = rows("lx,ly,Px (MPa),Py (MPa)", np.ones(6), 1 + STRAIN, STRESS / 2, STRESS)
    ends = [(one.mode, one.direction, round(one.stress[-1], 6)) for one in draft(files).filled(stress='"MPa"').curves]
    assert ends[:4] == [("uniaxial", 0, 0.7), ("planar", 0, 1.4), ("biaxial", 0, 0.7), ("biaxial", 1, 1.4)]
    assert ends[4:] == [("biaxial", 0, 0.35), ("biaxial", 1, 0.7)]


@pytest.mark.parametrize(
    ("name", "text", "marks"),
    [
        ("a.csv", rows("", STRAIN, STRESS), ["mode", "stretch", "stress"]),
        ("tension.csv", rows("Strain,Stress A,Stress B", STRAIN, STRESS, STRESS), ["stress"]),
        ("bulge.csv", rows("Stretch,Pressure (kPa)", 1 + STRAIN, STRESS), ["stress"]),
        ("tension.csv", "Strain (%);Stress (kPa)\n0;0\n10;950\n20;1.250\n30;1.500\n", ["decimal"]),
    ],
)
def test_what_a_table_leaves_open_is_marked(draft, name, text, marks):
    assert draft({name: text}).marks == marks


def test_a_deck_beside_a_table_asks_for_its_material_and_unit(draft):
    block = "*Hyperelastic, test data input\n*Biaxial Test Data\n" + rows("", 1000 * STRESS, STRAIN)
    found = draft({"job.inp": f"*Material, name=A\n{block}\n*Material, name=B\n{block}", "tension.csv": TABLE})
    study = found.filled(material='"B"', stress='"kPa"')
    assert (study.name, [one.mode for one in study.curves]) == ("B", ["uniaxial", "equibiaxial"])
    assert [one.stress[-1] for one in study.curves] == pytest.approx([700, 700])


@pytest.mark.parametrize(
    ("program", "values"), [("gom", {}), ("matchid", {"interval": 10}), ("dice", {"interval": 10, "scale": 0.05})]
)
def test_frames_find_their_log_and_leave_a_curve_alone(draft, program, values):
    files = {f"dic/{name[:-4]}.csv": text for name, text in recording(program, cloud(radius=0)).items()}
    sizes = "Gauge length,20,mm\nArea,1,mm2\n\n"
    files |= {"run.csv": LOG, "tension.csv": sizes + rows("Extensometer (mm),Load (N)", 20 * STRAIN, STRESS)}
    study = draft(files).filled(thickness=2, width=20, offset=82, **values)
    assert [one.reactions[0] for one in study.fields[0].snapshots] == pytest.approx([20, 40, 60])
    assert [one.stress[-1] for one in study.curves] == pytest.approx([0.7])


def test_frames_of_an_unknown_program_ask_for_their_columns(draft):
    files = {f"{name[:-4]}.csv": text for name, text in recording("other", cloud(radius=0)).items()}
    columns = '{ x = "a", y = "b", ux = "c", uy = "d" }'
    (field,) = draft(files).filled(columns=columns, thickness=2, width=20, forces=[0, 20, 40, 60]).fields
    assert np.ptp(field.snapshots[-1].mesh.points, axis=0) == pytest.approx([20, 30])


def test_matlab_vectors(draft, tmp_path):
    savemat(tmp_path / "planar.mat", {"strain": STRAIN, "stress": STRESS})
    (curve,) = draft(tmp_path / "planar.mat").filled().curves
    assert (curve.mode, curve.stress.tolist()) == ("planar", STRESS.tolist())


def test_a_euclid_folder(draft, tmp_path):
    write_euclid(tmp_path / "plate", pulled())
    (field,) = draft(tmp_path / "plate").filled(kinematics='"plane-stress"', thickness=2.5).fields
    assert (field.thickness, field.snapshots[-1].reactions[0]) == (2.5, pytest.approx(10 / 3))


def test_users_text_stays_text(draft):
    name, stress = 'tension "a" [1] # é.csv', "Stress \\n \"x\" = ''' \u2028[[field]]"
    heading = 'Strain\t"{}"'.format(stress.replace('"', '""'))
    found = draft({name: rows(heading, STRAIN, STRESS, separator="\t"), "notes\n[[field]].txt": "none"})
    assert ("field" in found.values, found.values["curve"][0]["file"]) == (False, f"../{name}")
    assert found.filled().curves[0].stress == pytest.approx(STRESS, rel=1e-5)
    assert ("# Left out: " in found.text, "left out" in found.run.err) == (True, True)


def test_the_ways_to_write_the_command(ickan, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples" / "curves", tmp_path / "data").parent)
    ways = {
        "study.toml": ["--from", "data/bulge.txt", "data/planar.csv"],
        "a.toml": ["--from=data/bulge.txt", "data/p*.csv", "-o", "a.toml"],
        "b/study.toml": ["b", "--from", "data/bulge.txt", "--from", "data/planar.csv", "data/bulge.txt"],
    }
    for name, arguments in ways.items():
        assert ickan("init", *arguments).status == 0
        assert [one.mode for one in read_study(name).curves] == ["equibiaxial", "planar"]
    for given, message in (("data/none.csv", "none.csv is missing"), ("data/study.toml", "no test was found")):
        run = ickan("init", "c.toml", "--from", given)
        assert (run.status, message in run.err, (tmp_path / "c.toml").exists()) == (2, True, False)


@pytest.mark.parametrize(
    "names",
    [("0", "45", "90"), ("0°", "45°", "90°"), ("0deg_1", "45deg_1", "90deg_1"), ("warp", "bias", "weft")],
    ids=lambda names: names[0],
)
def test_directions_are_no_replicates(draft, names):
    study = draft({f"tension_{name}.csv": TABLE for name in names}).filled(angle='"learn"')
    pulls = [(1, 0) if one.axes is None else one.axes[0, :2] for one in study.curves]
    assert sorted(np.degrees(np.arctan2(y, x)) for x, y in pulls) == pytest.approx([0, 45, 90])
    assert [(one.replicate, one.weight) for one in study.curves] == [(None, 1)] * 3
    assert (len(study.fibres), study.warnings) == (1, ())


def test_replicates_are_joined_within_a_direction(draft):
    study = draft({f"tension_{a}deg_{k}.csv": TABLE for a in (0, 90) for k in (1, 2)}).filled(angle=0)
    assert [(one.replicate.count, one.axes is None) for one in study.curves] == [(2, True)] * 2 + [(2, False)] * 2


@pytest.mark.parametrize(
    "names", [("1", "2"), ("15", "30"), ("23°C", "60°C"), ("0degC", "90degC"), ("90deg", "90deg2")]
)
def test_other_numbers_are_no_directions(draft, names):
    assert "angle" not in draft({f"tension_{name}.csv": TABLE for name in names}).text


def test_the_six_shears_and_directions_in_headings_are_drafted(draft):
    pairs = ("fs", "fn", "sf", "sn", "nf", "ns")
    header = "Shear strain (-)," + ",".join(f"Shear stress {pair} (kPa)" for pair in pairs)
    drafted = draft({"heart.csv": rows(header, STRAIN, *[k * STRAIN for k in range(1, 7)])})
    assert ["".join(one["axes"]) for one in drafted.values["curve"]] == ["yx", "zx", "xy", "zy", "xz", "yz"]
    assert [one.stress[-1] for one in drafted.filled(angle=0).curves] == [1, 2, 3, 4, 5, 6]
