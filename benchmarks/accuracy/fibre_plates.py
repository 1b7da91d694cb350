"""NN-EUCLID's two plates with fibres, with the angles left to the fit."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.accuracy.fibre_laws import piola, plate_law
from benchmarks.datasets import public_data
from ickan_export.data.measurements import Fibre, Study
from ickan_export.data.study import read_study
from ickan_export.model.material import Material
from ickan_export.model.mechanics.invariants import ISOTROPIC
from ickan_export.model.record import ANGLE_SETTING
from ickan_export.train.fit import fit_study
from ickan_export.train.options import Options
from ickan_export.train.snapshots.force_operator import Specimen


def table() -> Iterator[list[str]]:
    yield ["Plate", "True angles", "Learned", "Stress off", "Fit"]
    for name in ("Anisotropy45", "Holzapfel"):
        angles, start = plate_law(name)[1], time.process_time()
        study = replace(read_study(public_data("nn_euclid_fibres") / name), fibres=(Fibre(None),) * len(angles))
        material = fit_study(study, Options())
        seconds = f"{time.process_time() - start:.0f} s"
        learned = [f"{one['degrees']:.2f} ±{one['error']:.2f}" for one in material.record.settings[ANGLE_SETTING]]
        off = f"{100 * stress_error(material, study, name):.1f} %"
        yield [name, ", ".join(f"{one:g}" for one in angles), ", ".join(learned), off, seconds]


def stress_error(material: Material, study: Study, name: str) -> float:
    """Of all nine components of P, at the exact states of every element and snapshot."""
    states = []
    for snapshot in study.fields[0].snapshots:
        file = public_data("nn_euclid_fibres") / name / snapshot.label / "output_nodes.csv"
        nodes, specimen = np.genfromtxt(file, delimiter=",", names=True), Specimen(snapshot.mesh, "", 1.0, ISOTROPIC)
        gradients = specimen.displacement_gradients(np.column_stack([nodes["ux_orig"], nodes["uy_orig"]]))
        states.append(np.eye(3) + np.pad(gradients, ((0, 0), (0, 1), (0, 1))))
    F = np.vstack(states)
    true = piola(plate_law(name)[0], F)
    return float(np.linalg.norm(material.piola(F) - true) / np.linalg.norm(true))
