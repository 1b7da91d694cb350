"""The whole process of a fit of curves: three short ones, and a million rows as machines write them."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ickan_export as ie
from benchmarks.speed.logs import write_study
from benchmarks.speed.process import run_ickan
from benchmarks.speed.timing import Row

ROWS = 1_000_000
_EXAMPLE = Path(__file__).parents[2] / "examples" / "curves" / "study.toml"
_STUDY = """
units = { stress = "MPa", length = "mm" }
[[curve]]
mode = "uniaxial"
file = "tension.csv"
displacement = "Extensometer"
force = "Load"
length = 25.0
area = 12.0
"""


def _write_tension(folder: Path, marks: str) -> Path:
    """The law of the example, with noise on both readings. `marks` are the separator and the decimal mark."""
    chance, stretch = np.random.default_rng(0), np.linspace(1, 5, ROWS)
    I1, I2 = stretch**2 + 2 / stretch, 2 * stretch + stretch**-2
    stress = 2 * (stretch - stretch**-2) * (7 / (43 - I1) + 0.1 / np.sqrt(I2) / stretch)
    table = np.column_stack([np.arange(ROWS) / 1000, chance.normal(25 * (stretch - 1), 0.002), 12 * stress])
    table[:, 2] += chance.normal(0, 0.1, ROWS)
    file, heading = folder / "tension.csv", "Time,Extensometer,Load\r\n(s),(mm),(N)"
    np.savetxt(file, table, "%.4f", ",", "\r\n", heading, comments="")
    file.write_bytes(file.read_bytes().translate(bytes.maketrans(b",.", marks.encode())))
    (folder / "study.toml").write_text(_STUDY)
    return folder / "study.toml"


def _fit(what: str, study: Path, model: Path) -> Row:
    seconds, memory, _ = min(run_ickan("fit", study, "-o", model) for _ in range(3))
    worst = max(one.relative for one in ie.load(model).record.misfits)
    return Row(f"`ickan fit`, {what}", f"{seconds:.2f} s, {memory:.2f} GB; at most {100 * worst:.2f} % off")


def measure() -> Iterator[Row]:
    with TemporaryDirectory() as name:
        folder, model = Path(name), Path(name) / "model.json"
        yield _fit("three curves", _EXAMPLE, model)
        yield _fit(f"one curve of {ROWS:,} rows", _write_tension(folder, ",."), model)
        yield _fit("the same with decimal commas", _write_tension(folder, ";,"), model)
        yield _fit(f"one cyclic log of {ROWS:,} rows", write_study(folder, 1, ROWS), model)
