"""The load against time: from `--history` to the increments of a simulation."""

from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.data.journal import Journal
from ickan_export.data.tables.reader import read_table
from ickan_export.data.units import find_unit
from ickan_export.fem.solvers.load_steps import equal_steps
from ickan_export.model.history.history import History
from ickan_export.model.laws.law import Law, initial_moduli
from ickan_export.model.material import Material
from ickan_export.model.record import TIMES_SETTING

EXAMPLE = '--history "0:0,10:1,70:1,80:0"'
MOST_STEPS = 9999
_STEPS, _STEPS_IN_ALL = 20, 400  # by default
_MOST_ERROR = 0.02


class Schedule(NamedTuple):
    """The end of each increment."""

    deltas: list[float]
    times: list[float] | None = None


def history_of(law: Law) -> History:
    return law.history if isinstance(law, Material) else History()


def schedule(law: Law, text: str | None, delta: float, steps: int | None, journal: Journal) -> Schedule:
    """`text` holds pairs time:share, or names a file of them. Between two pairs the load is linear in time."""
    history = history_of(law)
    if text is None:
        if history.arms:
            raise InputError(
                f"this material has relaxation times from {history.times.min():.3g} to {history.times.max():.3g} s, "
                f"so give the load against time. {EXAMPLE} loads for 10 s, holds for 60 s, and unloads."
            )
        if history:
            journal.note('this is a first loading, which shows no softening. --history "1:1,2:0" unloads too.')
        return Schedule(equal_steps(delta, steps or _STEPS))
    corners = _corners(text, journal)
    segments = len(corners) - 1
    steps = steps or int(np.clip(_STEPS_IN_ALL // segments, 1, _STEPS))
    if segments * steps > MOST_STEPS:
        raise InputError(
            f"--history has {segments:,} segments of {steps:,} step(s) each, and at most {MOST_STEPS:,} steps are "
            "written. Give fewer points, or fewer --steps."
        )
    ends = np.vstack([_segment(first, last, steps, history) for first, last in pairwise(corners)]) * [1, delta]
    times, deltas = ([float(f"{x:.14g}") + 0.0 for x in column] for column in ends.T)
    if isinstance(law, Material) and history.arms:
        _check_step_error(law, ends, steps, journal)
        _check_against_data(law, corners, journal)
    return Schedule(deltas, times)


def names_a_file(text: str) -> bool:
    return ":" not in text or "\\" in text or Path(text).suffix[1:].isalpha()


def _corners(text: str, journal: Journal) -> Floats:
    """(time, share) from rest at time 0, with no point twice."""
    points = np.vstack([[0, 0], _from_file(Path(text), journal) if names_a_file(text) else _from_pairs(text)])
    for k in np.flatnonzero(np.diff(points[:, 0]) < 0)[:1]:
        raise InputError(
            f"--history: the time goes back from {points[k, 0]:g} to {points[k + 1, 0]:g}. Give each point's time "
            "since the start, and then its share of --delta."
        )
    if not points[:, 1].any():
        raise InputError(f"--history: the load is always zero. Give pairs of time:share, as in {EXAMPLE}.")
    return points[np.append(True, np.diff(points, axis=0).any(axis=1))]


def _from_pairs(text: str) -> Floats:
    points = []
    for pair in text.split(","):
        try:
            time, share = map(float, pair.split(":"))
        except ValueError:
            time = share = np.nan
        if not np.isfinite([time, share]).all():
            raise InputError(f"--history: {pair.strip()!r} is not two numbers, time:share. Write it as in {EXAMPLE}.")
        points.append((time, share))
    return np.array(points)


def _from_file(path: Path, journal: Journal) -> Floats:
    if not path.is_file():
        raise InputError(f"--history: there is no file {path}. Name one, or give pairs of time:share, as in {EXAMPLE}.")
    table = read_table(path, journal)
    if len(table.names) != 2 or table.find("time") == 1:
        raise InputError(f"{path} must have two columns: first the time, and then the share of --delta.")
    clock, share = find_unit(table.unit(0) or "s", "time"), table.unit(1)
    if clock is None or clock.dimension != "time":
        raise InputError(f"{path}: the first column is in {table.unit(0)!r}. It must be a time, in s, ms, min or h.")
    if share not in ("", "%", "-", "1"):
        journal.note(f"the second column of {path} is in {share}, but like any other it is multiplied by --delta.")
    return np.column_stack([clock.size * table.numbers(0), table.numbers(1) / (100 if share == "%" else 1)])


def _segment(first: Floats, last: Floats, steps: int, history: History) -> Floats:
    """Equal steps, but those of a hold are equal in log(t + the shortest relaxation time)."""
    shares = np.arange(1, steps) / steps
    if history.arms and first[1] == last[1]:
        length = (last[0] - first[0]) / history.times.min()
        shares = np.expm1(shares * np.log1p(length)) / length
    return np.vstack([first + shares[:, None] * (last - first), last])


def step_error(material: Material, ends: Floats) -> float:
    """That of the force over its largest value, for a linear solid at these (time, delta). With h = dt / tau, an arm's

    strain is  (q + d) / (1 + h)  by backward Euler, and exactly  q exp(-h) + d (1 - exp(-h)) / h
    """
    history, moduli = material.history, material.history.shear_moduli
    stepped, exact, relaxed = np.zeros(len(moduli)), np.zeros(len(moduli)), initial_moduli(material)[0]
    error = largest = 0.0
    for delta, (dt, d) in zip(ends[:, 1], np.diff(ends, axis=0, prepend=0), strict=True):
        h = np.maximum(dt / history.times, 1e-12)
        stepped, exact = (stepped + d) / (1 + h), exact * np.exp(-h) - d * np.expm1(-h) / h
        error, largest = (
            max(error, abs(moduli @ (stepped - exact))),
            max(largest, abs(relaxed * delta + moduli @ exact)),
        )
    return error / largest if largest else 0.0


def _check_step_error(material: Material, ends: Floats, steps: int, journal: Journal) -> None:
    error = step_error(material, ends)
    estimate = (
        f"the time steps put the force off by about {100 * error:.2g} % of its peak, as estimated at small strain"
    )
    if error > _MOST_ERROR:
        journal.warn(f"{estimate}. About --steps {np.ceil(steps * error / 0.01):.0f} would bring that to 1 %.")
    else:
        journal.note(f"{estimate}.")


def _check_against_data(material: Material, corners: Floats, journal: Journal) -> None:
    if not (known := material.record.settings.get(TIMES_SETTING)):
        return
    loaded = corners[np.flatnonzero(corners[:, 1])[0] - 1 :]
    moving = np.diff(loaded, axis=0)[np.diff(loaded[:, 1]) != 0]
    quickest = (moving[:, 0] / np.abs(moving[:, 1])).min() * np.abs(loaded[:, 1]).max()
    if quickest < known["shortest"]:
        journal.warn(
            f"the load moves at a rate that takes it to its peak in {quickest:.3g} s, but the data determine "
            f"only times from {known['shortest']:.3g} s. The real material may be stiffer there."
        )
    if (duration := np.ptp(loaded[:, 0])) > known["longest"] and not known["relaxes"]:
        journal.warn(
            f"the load lasts for {duration:.3g} s, but the data determine only times up to "
            f"{known['longest']:.3g} s. The real material may relax further."
        )
