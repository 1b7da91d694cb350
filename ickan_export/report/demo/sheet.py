"""A rubber as a laboratory would test it: a sheet with two holes under a camera, and a bulge test. In MPa and mm.

W = 0.2 (I1bar - 3) + 0.0005 (I1bar - 3)^3 + 0.7 (sqrt(I2bar) - sqrt(3)) + 1000 (J - 1)^2
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ickan_export.common.atomic import write_texts
from ickan_export.common.progress import Progress, Step
from ickan_export.data.measurements import Field, Snapshot, Study
from ickan_export.fem.materials.constitutive import from_law
from ickan_export.fem.solvers.load_steps import equal_steps, load_steps, suitable_body
from ickan_export.fem.specimens.built_in import sheet_with_holes
from ickan_export.fem.specimens.generation import write_experiment
from ickan_export.model.inputs.kinds.invariant_power import InvariantPower
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.material import Material
from ickan_export.model.mechanics.invariants import I1BAR, I2BAR
from ickan_export.model.mechanics.standard_tests import StandardTest, laboratory_tests
from ickan_export.model.trust.limits import last_trained_strain
from ickan_export.report.demo.example import Example
from ickan_export.report.demo.picture import sheet_figure

_EDGES = ((Term("linear", 0.2), Term("power", 5e-4, p=3)),), ((Term("linear", 0.7),),)
TRUTH = Material(Formula((InvariantPower(I1BAR, 1.0), InvariantPower(I2BAR, 0.5)), (TermLayer(_EDGES),)))
_BULK_MODULUS = 2000.0
_NODES, _THICKNESS, _TRAVEL, _SNAPSHOTS = 700, 2.0, 80.0, 4
_BULGE_STRETCHES = np.linspace(1.05, 3, 40)
_NOISE, _FORCE_NOISE, _STRESS_NOISE = 0.02, 0.1, 0.01  # mm, N, and a share of the stress
_REST_OF_STUDY = """
[[curve]]
name = "bulge test"
mode = "equibiaxial"
file = "bulge.csv"
stretch = 1
stress = 2

[units]
stress = "MPa"
length = "mm"
"""


def _write(folder: Path, progress: Progress) -> None:
    random = np.random.default_rng(0)
    write_experiment(folder, _pulled_sheet(random, progress), TRUTH, _REST_OF_STUDY)
    stress = StandardTest("bulge", "equibiaxial").stress(TRUTH, np.log(_BULGE_STRETCHES), incompressible=True)
    rows = zip(_BULGE_STRETCHES, random.normal(stress, _STRESS_NOISE * stress), strict=True)
    write_texts({folder / "bulge.csv": "stretch,stress (MPa)\n" + "".join(f"{x:.3f},{y:.4f}\n" for x, y in rows)})


def _pulled_sheet(random: np.random.Generator, progress: Progress) -> Field:
    """Each snapshot is labelled by the travel of the clamp."""
    specimen, rubber = sheet_with_holes(_NODES), TRUTH.with_bulk_modulus(_BULK_MODULUS)
    mesh, held, travels = specimen.mesh, specimen.held, equal_steps(_TRAVEL, _SNAPSHOTS)
    body = suitable_body(mesh, rubber, "plane-stress", _THICKNESS)
    # A load cell reads only the pull of the clamp that moves, which is the last grip.
    grips = np.where(specimen.constraints == len(specimen.grips), 1, -held.astype(int))
    snapshots = []
    for travel, solution in zip(travels, load_steps(body, from_law(rubber), specimen, travels), strict=True):
        progress(Step.of(f"Pulled the sheet by {travel:g} mm", travel / _TRAVEL))
        seen = np.where(held, specimen.target(travel), random.normal(solution.displacements, _NOISE))
        force = random.normal(specimen.reactions(solution.forces)[-1:], _FORCE_NOISE)
        snapshots.append(Snapshot(f"{travel:g}", mesh, seen, grips, force, np.full(len(seen), True)))
    return Field("sheet with holes", tuple(snapshots), "plane-stress", _THICKNESS)


def _picture(study: Study, material: Material) -> Figure:
    return sheet_figure(study, material, TRUTH)


def _against_truth(material: Material) -> str:
    errors = []
    for test in laboratory_tests(incompressible=True):
        strain = np.linspace(0, last_trained_strain(material, test), 50)
        learned, true = (test.stress(one, strain, incompressible=True) for one in (material, TRUTH))
        errors.append(100 * np.linalg.norm(learned - true) / np.linalg.norm(true))
    return f"In the trained region, the worst standard curve is {max(errors):.2g} % from the true one (RMS)."


_DESCRIPTION = f"simulated tests: a sheet with holes ({_SNAPSHOTS} snapshots, noise {_NOISE:g} mm) and a bulge curve"
SHEET = Example("sheet", _DESCRIPTION, _write, _picture, _against_truth, _BULK_MODULUS)
