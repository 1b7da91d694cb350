"""Fibres, the axes of a test, and what reading must not take for granted in a material that has them."""

from itertools import permutations

import numpy as np
import pytest

from ickan_export.common.errors import InputError
from ickan_export.data.measurements import Fibre
from ickan_export.data.study_summary import describe
from ickan_export.report.inspection import draw_inspection
from tests.data.dic import FORCED, cloud, motion, recording, rows

E = np.linspace(0, 0.3, 61)
TOE = 0.01 * E + 5 * np.maximum(E - 0.1, 0) ** 2
TABLE = rows("e,P,Q,w", E, E, 2 * E, (1 + E) ** -0.8 - 1)
FIBRE = "[[fibre]]\nangle = 30\n"
DECK = "*Material, name=A\n*{}\n*Uniaxial test data\n" + rows("", E, E)


def curve(more="", mode="uniaxial", file='"c.csv"', load="stress"):
    return f'[[curve]]\nmode = "{mode}"\nfile = {file}\nstrain = "e"\n{load} = "P"\n{more}\n'


def test_families_are_read_and_shown(study):
    fibres = '[[fibre]]\nangle = "learn"\n[[fibre]]\ndirection = [0, 3, 4]\nsame_as = 1\n' + FIBRE + "same_as = 2\n"
    read = study(fibres + curve("angle = 45") + curve('axes = ["z", "-x"]', "simple-shear"), c_csv=TABLE)
    assert read.fibres[0] == Fibre(None)
    assert [one.direction for one in read.fibres[1:]] == pytest.approx(np.array([(0, 0.6, 0.8), (0.75**0.5, 0.5, 0)]))
    assert [one.same_as for one in read.fibres] == [None, 1, 1]
    assert read.curves[0].axes * 2**0.5 == pytest.approx(np.array([[1, 1, 0], [-1, 1, 0], [0, 0, 2**0.5]]))
    for words in ("fibre 3: at 30 degrees, with the law of fibre 1", "uniaxial at 45 degrees", "sliding along z"):
        assert words in describe(read)


def test_the_six_shears_are_rotations(study):
    pairs = list(permutations(range(3), 2))
    text = "".join(curve(f'axes = ["{"xyz"[i]}", "{"xyz"[j]}"]', "simple-shear") for i, j in pairs)
    for pair, one in zip(pairs, study(text, c_csv=TABLE).curves, strict=True):
        axes = np.eye(3) if one.axes is None else one.axes
        assert (axes[:2] == np.eye(3)[list(pair)]).all()
        assert np.linalg.det(axes) == pytest.approx(1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[[fibre]]\n", "`angle` is missing"),
        ("[[fiber]]\nangle = 0\n", "fibre"),
        ('[[fibre]]\nangle = "30"\n', "degrees"),
        ("[[fibre]]\nangle = nan\n", "degrees"),
        ("[[fibre]]\ndirection = [0, 0, 0]\n", "not all 0"),
        ('[[fibre]]\ndirection = "learn"\n', 'angle = "learn"'),
        (FIBRE + "direction = [1, 0, 0]\n", "exclude each other"),
        (FIBRE + "[[fibre]]\nangle = -150\n", "lies along fibre 1"),
        (FIBRE * 4, "the limit is 3"),
        (FIBRE + "[[fibre]]\nangle = 0\nsame_as = 2\n", "an earlier family: 1"),
        ("poisson_ratio = 0.3\n" + FIBRE, "isotropic"),
        (curve('axes = ["x", "-x"]'), "180 degrees apart"),
        (curve("axes = [1, 0, 0]"), "axes 1 and 2"),
        (curve('angle = "learn"'), "degrees"),
        (curve("angle = [0, 90]"), "its own [[curve]]"),
        (curve("angle = 30", "volumetric"), "no direction"),
        (curve('strain2 = "e"', "equibiaxial"), '`mode` = "biaxial"'),
        (FORCED + "angle = 30\n", "a field's axes are the material's"),
        ('[deck]\nfile = "directed.inp"\n', "*ANISOTROPIC HYPERELASTIC"),
        (FIBRE + '[deck]\nfile = "foam.inp"\n', "isotropic"),
    ],
)
def test_a_mistake_is_named(study, text, words):
    decks = {"directed_inp": DECK.format("Anisotropic Hyperelastic, holzapfel"), "foam_inp": DECK.format("Hyperfoam")}
    with pytest.raises(InputError) as error:
        study(text + curve(), c_csv=TABLE, **decks)
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[[fibre]]\nangle = 0.785\n" + curve(), "radians"),
        (curve(file='"c_*.csv"'), "different directions"),
        (FIBRE + curve('name = "skin, 90 deg"'), "suggests a direction"),
        (curve('lateral_strain = "w"'), "add a [[fibre]]"),
        ("[[fibre]]\nangle = 0\n" + curve('lateral_strain = "w"'), "its only family"),
        (FIBRE + curve('stress2 = { column = "Q", zero = -0.05 }', "equibiaxial"), "at rest along axis 2"),
        (FIBRE + '[deck]\nfile = "d.inp"\n', "no direction"),
    ],
)
def test_a_doubt_is_a_warning(study, text, words):
    (warning,) = study(text, c_csv=TABLE, c_0_csv=TABLE, c_90_csv=TABLE, d_inp=DECK.format("Hyperelastic")).warnings
    assert words in warning


@pytest.mark.parametrize("top", ["", "incompressible = true\n"])
def test_the_width_of_a_strip_is_kept_and_is_no_volume(study, top):
    read = study(top + FIBRE + curve('lateral_strain = "w"', load="true_stress"), c_csv=TABLE)
    assert (read.incompressible, read.warnings) == (True, ())
    assert read.curves[0].lateral == pytest.approx((1 + E) ** -0.8)
    assert read.curves[0].stress == pytest.approx(E / (1 + E))


def test_a_thickness_still_measures_the_volume(study):
    assert not study(FIBRE + curve('lateral_strain = "w"', "planar"), c_csv=TABLE).incompressible


@pytest.mark.parametrize(("mode", "second"), [("equibiaxial", 1 + E), ("planar", 1 + 0 * E)])
def test_a_second_load_is_read(study, mode, second):
    _, across = study(FIBRE + curve('stress2 = "Q"', mode), c_csv=TABLE).curves
    assert (across.mode, across.direction) == ("biaxial", 1)
    assert np.array([across.stretch, across.stretch2, across.stress]) == pytest.approx(np.array([1 + E, second, 2 * E]))


def test_a_tare_load_does_not_move_a_toe(study):
    isotropic, tissue = (study(top + curve(), c_csv=rows("e,P", E, TOE + 0.002)) for top in ("", FIBRE))
    assert isotropic.curves[0].stretch[0] == pytest.approx(1.2)
    assert np.array([tissue.curves[0].stretch, tissue.curves[0].stress]) == pytest.approx(np.array([1 + E, TOE]))
    assert "subtracted" in tissue.warnings[0]


@pytest.mark.parametrize(("matrix", "count"), [(0.01, 101), (0, 61)])
def test_the_matrix_in_compression_is_no_slack(study, matrix, count):
    e = np.r_[-E[40:0:-1], E]
    stress = matrix * e + 5 * np.maximum(e, 0) ** 2 + 2e-5 * np.random.default_rng(0).normal(size=len(e))
    assert len(study(FIBRE + curve(), c_csv=rows("e,P", e, stress)).curves[0].stretch) == count


def test_a_load_that_falls_across_the_fibres_is_no_rupture(study):
    read = study(FIBRE + curve('stress2 = "Q"', "equibiaxial"), c_csv=rows("e,P,Q", E, 0.1 * E * (0.4 - E), TOE))
    assert ([len(one.stress) for one in read.curves], read.warnings) == ([61, 61], ())


def test_a_field_says_which_way_its_angles_count(study):
    points, upright = cloud(step=2), np.array([[1, 0, 0], [0, 0.5, 0.75**0.5]])
    frames = {f"f{k}_csv": rows("x,y,z,ux,uy,uz", points @ upright, motion(points, 10 * k) @ upright) for k in range(4)}
    read = study(FIBRE + FORCED, **frames)
    assert any("anticlockwise" in note for note in read.notes)
    assert any("turned by 60 degrees" in warning for warning in read.warnings)


def test_the_picture_shows_fibres_and_directions(study):
    figure = draw_inspection(
        study(FIBRE + curve("angle = 45") + FORCED, c_csv=TABLE, **recording(points=cloud(step=2)))
    )
    lines = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    x, y = np.diff(lines["fibre 1"].get_xydata(), axis=0)[0]
    assert np.degrees(np.arctan2(y, x)) == pytest.approx(30)
    assert "uniaxial at 45 degrees" in lines


@pytest.mark.parametrize("heading", ["# Xlam,PX", "xlam,px"])
def test_a_stress_along_x_is_not_in_pixels(study, heading):
    text = '[[curve]]\nmode = "uniaxial"\nfile = "c.csv"\nstretch = 1\nstress = 2\n'
    assert study(text, c_csv=rows(heading + ",other", 1 + E, E, E)).curves[0].stress == pytest.approx(E)
