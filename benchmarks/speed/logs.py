"""The whole process of a fit of many long logs, from their files."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ickan_export as ie
from benchmarks.speed.process import run_ickan
from benchmarks.speed.timing import Row
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.history.logged_test import Log, stress_along
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.laws.classical import classical_law

LOGS, ROWS = 20, 10_000
_HISTORY = History(Mullins(2.5, 0.2, 0.2), tuple(Arm.neo_hookean(*one) for one in ((0.5, 0.4), (6, 0.3), (70, 0.2))))


def write_study(folder: Path, logs: int = LOGS, rows: int = ROWS) -> Path:
    """Each log has five cycles with a hold, at its own rate. Stress and stretch are noisy."""
    chance, text = np.random.default_rng(0), 'behaviour = ["mullins", "viscous"]\n'
    for number in range(logs):
        mode, seconds = ("uniaxial", "planar", "equibiaxial")[number % 3], 20 * 1.25**number
        peaks = 1 + np.linspace(0.2, 1, 5) * chance.uniform(0.6, 1.2)
        corners = np.append(1, np.column_stack([peaks, peaks, np.ones(5)]))
        time = np.linspace(0, seconds, ROWS)
        stretch = np.interp(time, np.linspace(0, seconds, len(corners)), corners)
        stress = stress_along(classical_law("arruda-boyce"), _HISTORY, Log(mode, stretch, time), True)[1]
        logged = np.linspace(0, seconds, rows)
        time, stretch, stress = logged, np.interp(logged, time, stretch), np.interp(logged, time, stress)
        table = np.column_stack([time, chance.normal(stretch, 2e-4), chance.normal(stress, 0.01)])
        np.savetxt(folder / f"{number}.csv", table, "%.6g", ",", header="time,stretch,stress", comments="")
        text += f'[[curve]]\nmode = "{mode}"\nfile = "{number}.csv"\ntime = 1\nstretch = 2\nstress = 3\n'
    (folder / "study.toml").write_text(text)
    return folder / "study.toml"


def measure() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        model = Path(folder) / "model.json"
        seconds, memory, _ = run_ickan("fit", write_study(Path(folder)), "-o", model)
        material = ie.load(model)
    worst = max(one.relative for one in material.record.misfits)
    measured = f"{seconds:.1f} s, {memory:.2f} GB; {len(material.history.arms)} arms, at most {100 * worst:.1f} % off"
    yield Row(f"`ickan fit`, {LOGS} logs of {ROWS:,} rows", measured)
