"""The whole fit against the paper's recipe, and its first stage against itself on finer meshes."""

import sys
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.datasets import RESULTS, ROOT, public_data
from benchmarks.speed.process import run_ickan, run_python
from benchmarks.speed.timing import Row
from benchmarks.speed.yardstick import ensemble_seconds
from ickan_export.common.progress import silent
from ickan_export.data.measurements import Study
from ickan_export.fem.specimens.built_in import plate_with_hole
from ickan_export.fem.specimens.synthetic import plate_experiment
from ickan_export.model.laws.classical import classical_law
from ickan_export.train.auto import fit_balance
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.options import Options

NODES = (1_400, 14_000, 140_000)


def measure() -> Iterator[Row]:
    command = ("fit", public_data("nn_euclid") / "Isihara", "-o", RESULTS / "fit.json")
    first = run_ickan(*command)
    baseline = ensemble_seconds()
    seconds, memory, _ = min(first, run_ickan(*command), run_ickan(*command))
    measured = f"{baseline / seconds:.0f} times faster: {seconds:.1f} s against {baseline:.0f} s; {memory:.2f} GB"
    yield Row("`ickan fit`, Isihara", measured)
    public_data("tpu_dvc")
    seconds, memory, _ = run_ickan("fit", ROOT / "examples" / "studies" / "tpu_dvc.toml", *command[2:])
    yield Row("`ickan fit`, TPU block", f"{seconds:.0f} s, {memory:.1f} GB")
    yield from _scaling()


def _scaling() -> Iterator[Row]:
    for nodes in NODES:
        run = run_python("-m", "benchmarks.speed.fit", nodes)
        what = f"Force-balance stage, {nodes:,} nodes, 8 snapshots"
        yield Row(what, f"{float(run.printed):.1f} s, {run.gigabytes:.2f} GB")


def _balance_seconds(nodes: int) -> float:
    """On a coarse simulation that is carried over to a mesh of this size."""
    from scipy.interpolate import RBFInterpolator

    field = plate_experiment(classical_law("isihara"), np.arange(1, 9) / 10, noise=0)
    fine, coarse = plate_with_hole(nodes), field.snapshots[0].mesh
    motion = RBFInterpolator(coarse.points, np.stack([one.displacements for one in field.snapshots], axis=1))
    everywhere = np.full(len(fine.mesh.points), True)
    snapshots = tuple(
        replace(one, mesh=fine.mesh, displacements=u.copy(), constraints=fine.constraints, measured=everywhere)
        for one, u in zip(field.snapshots, motion(fine.mesh.points).swapaxes(0, 1), strict=True)
    )
    start = time.perf_counter()
    study = Study("plate", False, fields=(replace(field, snapshots=snapshots),))
    fit_balance(Sources.of(study, silent), Options(), silent)
    return time.perf_counter() - start


if __name__ == "__main__":
    print(_balance_seconds(int(sys.argv[1])))
