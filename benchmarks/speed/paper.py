"""The paper's recipe, ten members on Isihara, against the plain implementation of the same recipe.

Ours is the whole `ickan fit` process, from its start to the model file, with the members on all cores. The yardstick
may use all cores too.
"""

from collections.abc import Iterator

from benchmarks.datasets import RESULTS, public_data
from benchmarks.speed.process import run_ickan
from benchmarks.speed.timing import Row
from benchmarks.speed.yardstick import ensemble_seconds


def measure() -> Iterator[Row]:
    _fit_seconds("--epochs", "1", "--members", "1")  # numba compiles once an installation
    yardstick, ours = ensemble_seconds(), _fit_seconds()
    yield Row(
        "`ickan fit --recipe paper --jobs -1`, ten members on Isihara, against the plain recipe",
        f"{yardstick / ours:.0f} times faster ({ours:.0f} s against {yardstick:.0f} s)",
    )


def _fit_seconds(*options: str) -> float:
    data, model = public_data("nn_euclid") / "Isihara", RESULTS / "paper.json"
    return run_ickan("fit", data, "-o", model, "--recipe", "paper", "--jobs", -1, *options).seconds
