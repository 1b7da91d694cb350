import sys

import pytest

import ickan_export as ie
from ickan_export.cli.stages import Position, showing_stages
from ickan_export.common.grouping import grouped
from ickan_export.common.progress import CHOOSING, FITTING, OF_A_FIT, READING, Stage, Step
from ickan_export.common.text import wrapped

CURVE = '[[curve]]\nmode = "{}"\nfile = "c.csv"\nstretch = 1\nstress = 2\n'


def test_a_fit_logs_its_stages_and_one_warning_a_cause_and_keeps_the_detail(ickan, study, tmp_path):
    rows = "".join(f"{s / 10},{s / 10 - (s / 10) ** -2}\n" for s in (*range(10, 20), 18, 16, 14, 12))  # it unloads
    study(CURVE.format("uniaxial") * 3, c_csv=rows)
    arguments = "fit", tmp_path, "-o", tmp_path / "m.json", "--depth", 1
    plain, verbose = ickan(*arguments), ickan(*arguments, "--verbose")
    assert plain.err.splitlines() == [f"... {one}" for one in OF_A_FIT if one in plain.err]
    assert FITTING in plain.err and "chi^2" in verbose.err
    assert "depth of 1" not in plain.out and "depth of 1" in verbose.out
    record = ie.load(tmp_path / "m.json").record
    assert "depth of 1" in record.decisions[-1]
    (warning,) = (one for one in record.warnings if "`keep`" in one)
    assert warning.startswith("curve 1: ") and warning.endswith("Likewise: curve 2; curve 3.")


def test_the_bar_never_goes_back():
    position, seen = Position((READING, FITTING, CHOOSING)), []
    for message in (FITTING, "detail", Step.of("half", 0.5), Stage("aside"), Step.of("all", 1), CHOOSING, FITTING):
        seen.append((position.begins_a_stage(message), position.done))
    assert seen == [
        (True, 1),
        (False, 1),
        (False, 1.5),
        (True, 1.5),
        (False, pytest.approx(1.99)),
        (True, 2),
        (False, 2),
    ]


def test_a_terminal_gets_the_stages_and_a_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with showing_stages(OF_A_FIT) as progress:
        for message in (FITTING, "chi^2", Stage("[bold]x")):
            progress(message)
    shown = capsys.readouterr().err
    assert (FITTING in shown, "[bold]x" in shown, "━" in shown, "chi^2" in shown) == (True, True, True, False)


def test_grouping_keeps_each_place_and_each_figure_that_differs():
    alike = [f"curve {n}: {n + 2} of 50 rows were left out." for n in range(1, 12)]
    others = ["curve 2: it has no unit.", "7 nodes were left out."]
    assert grouped([alike[0], *others, *alike[1:3]]) == (
        f"{alike[0]} Likewise, with other figures: curve 2 (4); curve 3 (5).",
        *others,
    )
    assert grouped(alike)[0].endswith("curve 9 (11); and 2 more, which `ickan inspect --verbose` lists.")


def test_no_comment_breaks_between_a_name_and_its_value():
    assert wrapped("m = 0.3, beta = 0.168", 15) == ["m = 0.3,", "beta = 0.168"]
