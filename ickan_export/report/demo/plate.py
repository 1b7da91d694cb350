"""The paper's experiment: a plate with a hole, of a very compressible solid, in plane strain."""

from pathlib import Path

from matplotlib.figure import Figure

from ickan_export.common.progress import Progress
from ickan_export.data.measurements import Study
from ickan_export.fem.solvers.load_steps import equal_steps
from ickan_export.fem.specimens.generation import write_experiment
from ickan_export.fem.specimens.synthetic import plate_experiment
from ickan_export.model.laws.classical import classical_law
from ickan_export.model.material import Material
from ickan_export.model.mechanics.paper_paths import score
from ickan_export.report.demo.example import Example
from ickan_export.report.demo.picture import plate_figure

TRUTH = classical_law("isihara")
_NODES, _LAST_DELTA, _SNAPSHOTS, _NOISE = 800, 0.8, 4, 5e-4


def _write(folder: Path, progress: Progress) -> None:
    field = plate_experiment(TRUTH, equal_steps(_LAST_DELTA, _SNAPSHOTS), _NODES, _NOISE, progress=progress)
    write_experiment(folder, field, TRUTH)


def _picture(study: Study, material: Material) -> Figure:
    return plate_figure(study.fields[0].snapshots[-1], material, TRUTH)


def _against_truth(material: Material) -> str:
    error = score(material, TRUTH)
    return f"The learned stress is {error:.2g} % from the true one on six paths that go far beyond the data."


_DESCRIPTION = f"a plate with a hole, of side 1: the Isihara law, {_SNAPSHOTS} snapshots, noise of {_NOISE:g}"
PLATE = Example("plate", _DESCRIPTION, _write, _picture, _against_truth)
