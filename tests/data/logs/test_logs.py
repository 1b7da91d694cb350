"""Logs for a material with a history. The loads are those of a spring beside a Maxwell arm."""

import numpy as np
import pytest
from scipy.signal import lfilter

from ickan_export.common.errors import InputError
from ickan_export.data.curves.replicates import at_points_of
from ickan_export.report.inspection import draw_inspection
from tests.data.drafting.drafts import Draft
from tests.support import ROOT

CYCLES = [(0, 0), (10, 0.5), (18, 0.1), (36, 1), (54, 0.1)]  # at 0.05 a second
HOLDS = [(0, 0), (10, 0.5), (40, 0.5), (50, 1), (80, 1), (96, 0.2)]
BOTH_WAYS = [(0, 0), (6, 0.3), (20, -0.4), (38, 0.5), (48, 0)]
STEP = [(0, 0), (5, 0), (5.1, 0.5), (60, 0.5)]


def machine(corners=CYCLES, dt=0.1, noise=0.0, seed=0):
    t = np.linspace(0, corners[-1][0], round(corners[-1][0] / dt) + 1)
    e, chance = np.interp(t, *np.transpose(corners)), np.random.default_rng(seed)
    P = e + lfilter([1], [1, -np.exp(-dt / 4)], np.diff(e, prepend=0))
    return t, e + noise * chance.standard_normal(len(t)), P + noise * chance.standard_normal(len(t))


def table(*columns, heading="t (s)"):
    return f"{heading},e,P\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.fixture
def read(study):
    def read(t, e, P, keys="time = 1", behaviour='["mullins", "viscous"]', heading="t (s)", mode="uniaxial"):
        top = f"behaviour = {behaviour}\n" * bool(behaviour)
        text = f'{top}[[curve]]\nmode = "{mode}"\nfile = "a.csv"\nstrain = "e"\nstress = "P"\n{keys}'
        found = study(text, a_csv=table(t, e, P, heading=heading))
        return found.curves[0], " ".join(found.warnings), " ".join(found.notes)

    return read


@pytest.mark.parametrize("noise", [0, 0.002])
@pytest.mark.parametrize(("corners", "wait"), [(CYCLES, 0), (HOLDS, 0), (BOTH_WAYS, 0), (STEP, 5)])
def test_a_log_is_read_whole_from_its_last_rest(read, corners, wait, noise):
    t, e, P = machine(corners, noise=noise)
    curve, warnings, _ = read(t + 1234.5, e, P)
    assert (curve.is_log, warnings) == (True, "")
    assert (curve.stretch - 1, curve.stress) == (pytest.approx(e, abs=1e-12), pytest.approx(P))
    assert curve.time == pytest.approx(np.maximum(t - wait, 0), abs=0.11 if noise else 1e-9)


def clock(seconds):
    return f"{int(seconds // 3600 % 24):02}:{int(seconds // 60 % 60):02}:{seconds % 60:06.3f}"


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        ("Time [ms]", lambda t: 1000 * t),
        ("Time (minutes)", lambda t: t / 60),
        ("Time (d)", lambda t: t / 86400),
        ("t_h", lambda t: t / 3600),
        ("Time", lambda t: clock(round(t + 86380, 3))),
        ("Time (min)", lambda t: clock(round(t + 30, 3))[3:]),
        ("Time", lambda t: f"{'2024-02-29' if t < 20 else '2024-03-01'}T{clock(round(t + 86380, 3))}"),
        ("Time", lambda t: f"{'01/02/2024' if t < 20 else '02/02/2024'} {clock(round(t + 86380, 3))}"),
        ("Time", lambda t: f"{'02/01/2024' if t < 20 else '02/02/2024'} {clock(round(t + 86380, 3))}"),
    ],
)
def test_the_ways_to_write_a_time(read, heading, written):
    t, e, P = machine(dt=0.5)
    curve, warnings, _ = read(map(written, t), e, P, heading=heading)
    assert (curve.time, warnings) == (pytest.approx(t), "")


def test_a_clock_that_ticks_slowly_or_starts_again(read):
    t, e, P = machine()
    curve, _, notes = read(np.floor(t + 0.301), e, P)
    assert (curve.time, "spaced evenly" in notes) == (pytest.approx(t), True)
    curve, warnings, _ = read(np.round(t * 10) % 180 / 10, e, P)
    assert (curve.time, "starts again 3 time" in warnings) == (pytest.approx(t), True)
    with pytest.raises(InputError, match=r"line 102.*after that of the row above"):
        read(t - (t == t[100]), e, P)
    with pytest.raises(InputError, match="both start again"):
        read(*(np.tile(one[:100], 2) for one in (t, e, P)))
    assert read([0, 0, 1, 2, 4], [0, 0.5, 0.5, 0.5, 0.5], [0, 1, 0.9, 0.8, 0.7])[0].time.tolist() == [0, 0, 1, 2, 4]


def test_the_dates_of_a_spreadsheet_are_not_taken_for_seconds(read):
    t, e, P = machine(dt=1)
    with pytest.raises(InputError, match='unit = "d"'):
        read(45352.5 + t / 86400, e, P, heading="Time")
    assert read(45352.5 + t / 86400, e, P, 'time = { column = 1, unit = "d" }')[0].time == pytest.approx(t, abs=1e-5)


def test_a_first_row_that_is_strained(read):
    t, e, P = machine()
    curve, warnings, notes = read(t[10:] + 77, e[10:], P[10:])
    assert (curve.time, warnings, "1 s earlier" in notes) == (pytest.approx(t[10:]), "", True)
    t, e, P = (one[51:] for one in machine(STEP, noise=0.001))
    for shift, keys, lead, said in [
        (-5, "time = 1", 0.1, "since the clock's zero"),
        (500, "time = 1", 0, "in an instant"),
        (500, "time = { column = 1, zero = 505 }", 0.1, ""),
    ]:
        curve, warnings, _ = read(t + shift, e, P, keys)
        assert (curve.time, said in warnings, bool(warnings)) == (pytest.approx(t - 5.1 + lead), True, bool(said))


@pytest.mark.parametrize(("dt", "noise"), [(2, 0), (0.1, 0.002), (0.01, 0.003)])
def test_noise_does_not_add_to_the_time_of_a_rate(read, dt, noise):
    t, e, P = machine(dt=dt, noise=noise)
    curve, warnings, _ = read(t, e, P, "rate = 0.05")
    assert (curve.time, warnings) == (pytest.approx(t, abs=150 * noise + 1e-9), "")


@pytest.mark.parametrize("noise", [0, 0.002])
def test_a_hold_needs_a_clock(read, noise):
    log = machine(HOLDS, noise=noise)
    with pytest.raises(InputError, match=r"stands from line \d+ to 40\d.*`time`"):
        read(*log, "rate = 0.05")
    curve, warnings, notes = read(*log, behaviour='"mullins"')
    assert (curve.time, 'Add "viscous"' in warnings, "`time` is not used" in notes) == (None, True, True)
    assert "`behaviour`" in read(*log, behaviour="")[1]


@pytest.mark.parametrize("noise", [0, 0.001])
def test_a_slack_specimen_does_not_follow_the_grips(read, noise):
    t, e, P = machine([(0, 0), (5, 1), (10, 0), (16, 1.2), (22, 0)], dt=0.02)
    chance = noise * np.random.default_rng(1).standard_normal(len(t))
    curve, warnings, notes = read(t, e, np.maximum(P, 0) + chance)
    assert (warnings, "slack" in notes) == ("", True)
    assert curve.time == pytest.approx(t[np.isin(1 + e, curve.stretch) & np.isin(t, curve.time)])
    assert (curve.stress > 0.01).sum() == (np.maximum(P, 0) + chance > 0.01).sum()
    assert np.interp(curve.time, t, P).min() > -0.03
    assert len(read(t, e, np.maximum(P, 0), 'time = 1\nkeep = "all"')[0].time) == len(t)


def test_spikes_ruptures_signs_preloads_and_ranges(read):
    t, e, P = machine([*CYCLES, (80, 1.4)])
    curve, warnings, _ = read(t, e + (t == t[50]), P * (t < 75.05))
    assert curve.time == pytest.approx(np.delete(t[:751], 50), abs=1e-9)
    assert "out of line" in warnings
    assert "rupture" in warnings
    curve, warnings, _ = read(t, e / 2, P, "time = 1\ncompression = true")
    assert (curve.stress, curve.stretch, warnings) == (pytest.approx(-P), pytest.approx(1 - e / 2), "")
    assert read(t, e, P + 0.1, 'time = 1\npreload = "subtract"')[0].stress == pytest.approx(P, abs=2e-3)
    assert "preload" in read(t, e, P + 0.1)[1]
    assert read(t, e, P, "time = 1\nrange = [0, 1.801]")[0].time == pytest.approx(t[:321])
    assert "unloading" in read(t[100::-1], e[100::-1], P[100::-1], "", '"mullins"')[1]
    assert "jumps back" in read(*(np.tile(one[:100], 2) for one in (t, e, P)), "rate = 1")[1]
    t, e, P = machine(BOTH_WAYS)
    with pytest.raises(InputError, match="signs cannot be restored"):
        read(t, e, np.abs(P))


@pytest.mark.parametrize(
    ("keys", "behaviour", "message"),
    [
        ("", '"viscous"', "`time`, or the `rate`"),
        ("time = 1\nrate = 1", '"viscous"', "exclude each other"),
        ("rate = -1", '"viscous"', "size of the change"),
        ('time = { column = 1, unit = "mm" }', '"viscous"', "no unit of time"),
        ("", '"mulins"', "mullins"),
        ('keep = "last-loading"', '"mullins"', "whole history"),
        ("range = [1.2, 2]", '"mullins"', "hold the start"),
        ('behaviour = "mullins"', "", "belongs at the top"),
        ('[[field]]\nfolder = "."', '"mullins"', "full field"),
    ],
)
def test_what_is_refused(read, keys, behaviour, message):
    with pytest.raises(InputError, match=message):
        read(*machine(dt=1), keys, behaviour)


def test_a_biaxial_path_that_turns_a_corner(study):
    x, y = np.r_[0:11, [10] * 10, 9:-1:-1] / 20, np.r_[[0] * 11, 1:11, 9:-1:-1] / 20
    text = 'behaviour = "viscous"\n[[curve]]\nmode = "biaxial"\nfile = "a.csv"\nrate = 0.05\n'
    found = study(
        text + "strain = 1\nstrain2 = 2\nstress = 3\nstress2 = 4", a_csv=table(x, y, x + y / 2, y, heading="x,y")
    )
    assert ([one.name for one in found.curves], found.warnings) == (
        ["biaxial, direction 1", "biaxial, direction 2"],
        (),
    )
    assert (found.curves[1].time, found.curves[1].stress) == (pytest.approx(np.arange(31)), pytest.approx(y))


@pytest.mark.parametrize(("corners", "keys"), [(HOLDS, "time = 1"), (CYCLES, "rate = 0")])
def test_replicates_are_matched_along_the_path(study, corners, keys):
    first, (t, e, P) = machine(corners, noise=0.001), machine(corners, dt=0.25, noise=0.001, seed=1)
    text = f'behaviour = "viscous"\n[[curve]]\nmode = "uniaxial"\nfile = "?.csv"\nstrain = 2\nstress = 3\n{keys}'
    found = study(text, a_csv=table(*first), b_csv=table(t[:-20] + 9, e[:-20], 1.1 * P[:-20]))
    own, other = at_points_of(found.curves[0], found.curves, [one.stress for one in found.curves])
    assert (other[:-52], found.warnings) == (pytest.approx(1.1 * own[:-52], abs=0.025), ())
    assert np.isnan(other[-40:]).all()


DECK = """*Material, name=A\n*Hyperelastic, test data input{}
*Uniaxial test data\n-1,-.3\n-.5,-.2\n0,0\n1,.5\n2,1\n3,1.5
*Mullins effect, test data input\n*Uniaxial test data\n0,0\n.6,.5\n2,1\n*Viscoelastic, time=prony\n.3,0,1\n"""


def test_the_mullins_data_of_a_deck_are_unloadings(study):
    found = study('behaviour = "mullins"\ndeck.file = "a.inp"', a_inp=DECK.format(""))
    assert [one.stretch.tolist() for one in found.curves] == [[1, 1.5, 2, 2.5], [1, 0.8, 0.7], [2, 1.5, 1]]
    assert all(one.is_log for one in found.curves)
    assert ["*VISCOELASTIC, which was not read" in one for one in found.warnings] == [True]
    assert '["mullins"]' in study('deck.file = "a.inp"').warnings[0]
    with pytest.raises(InputError, match="INSTANTANEOUS"):
        study('behaviour = "viscous"\ndeck.file = "a.inp"', a_inp=DECK.format(", moduli=instantaneous"))


def test_a_draft_offers_the_behaviour_and_its_logs_are_drawn_against_time(ickan, tmp_path):
    path = tmp_path / "study.toml"
    draft = Draft(path, ickan("init", path, "--from", ROOT / "examples" / "cyclic" / "planar.csv"))
    assert "behaviour" not in draft.values
    draft.text = draft.text.replace("# behaviour", "behaviour")
    found = draft.filled(length=15, area=200)
    assert (found.behaviour, found.warnings) == (("mullins", "viscous"), ())
    lines = [line for axes in draw_inspection(found).axes for line in axes.lines]
    assert sum(np.array_equal(line.get_xdata(), found.curves[0].time) for line in lines) == 2


def test_the_peak_of_a_quick_cycle_is_no_wild_reading(read):
    t, e, P = machine([(0, 0), (3, 0.6), (5, 0.2), (8, 0.8), (100, 0.8)], dt=1, noise=0.001)
    curve, warnings, _ = read(t, e, P)
    assert (len(curve.time), warnings) == (101, "")


def test_what_only_looks_like_a_rupture_or_slack_is_kept(read):
    t = np.arange(100.0)
    curve, warnings, _ = read(t, 0.5 * (t > 5), (np.exp(6 - t) + 0.03) * (t > 5))
    assert (len(curve.time), warnings) == (100, "")
    e = 0.5 - 0.5 * np.cos(t := np.linspace(0, 20, 1000))
    assert len(read(t, e, e + 0.1 * np.sin(t))[0].time) == 1000


def test_a_load_in_the_wait_before_a_step_is_a_preload(read):
    t, e, P = machine(STEP, noise=0.001)
    assert "preload" in read(t, e, P + 0.1)[1]


def test_a_flickering_digit_takes_no_time(read):
    t, e, P = machine(dt=0.01, noise=0.001)
    curve, warnings, _ = read(t, e.round(2), P, "rate = 0.05")
    assert (curve.time, warnings) == (pytest.approx(t, abs=0.5), "")
