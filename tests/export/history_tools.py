"""Materials with a history, and a UMAT that takes them through increments."""

import ctypes
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from ickan_export.export.companions.history_notes import state_names
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.material import Material
from ickan_export.verify.compiling.build import run_compiler, write_includes
from tests.export.tools import export
from tests.support import (
    fibre_inputs,
    foam_formula,
    linear_formula,
    mooney_rivlin,
    random_network,
    rubber,
    sample_history,
)
from tests.verify.tools import compiler_for

ROWS, COLUMNS = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
RUBBER = Material(random_network(hidden=()), name="rubber", history=sample_history())
FOAM = Material(foam_formula(), name="foam", history=sample_history(arms=1, whole=True))
FIBRES = Material(
    linear_formula((*input_set("wide"), *fibre_inputs()), 1, 0.1, 2, 3, 2, 1), name="fibres", history=sample_history()
)
ARMS = Material(rubber(0.5), name="arms", history=sample_history(False, 3, False), given_bulk_modulus=9.0)
# Its hidden node mixes shape and volume, and only the first may soften.
MIXED = Formula(mooney_rivlin().inputs, (*mooney_rivlin().layers, TermLayer((((Term("linear", 1.5),),),))))
SOFT = Material(MIXED, name="soft", history=sample_history(arms=0))
ELASTIC = Material(RUBBER.law, name="elastic")
MATERIALS = [RUBBER, FOAM, FIBRES, ARMS, SOFT, ELASTIC]


class Answer(NamedTuple):
    stress: np.ndarray
    tangent: np.ndarray
    state: np.ndarray
    energies: np.ndarray
    pnewdt: np.ndarray


@dataclass
class Umat:
    path: Path

    @classmethod
    def of(cls, materials, folder, **options):
        compiler_for("umat")
        source, driver = export(materials, "umat", folder, **options)[0], Path(__file__).with_name("history_driver.f90")
        write_includes(folder)
        flags = ["-shared", "-fPIC", "-fcheck=bounds", "-finit-real=nan", "-I."]
        run_compiler(["gfortran", *flags, str(driver), str(source), "-o", "umat.so"], folder)
        return cls(folder / "umat.so")

    def __call__(self, material, F, dt, before=None, size=6, constant=None, J_hat=0.0):
        n, constant = len(F), constant or (1 if material.fibres else 0)
        state = before.state.copy() if before else np.zeros((n, max(len(state_names(material)), 1)))
        energies = before.energies.copy() if before else np.zeros((n, 3))
        stress, tangent, pnewdt = np.zeros((n, 9)), np.zeros((n, size, size)), np.ones(n)
        stress[:, size] = J_hat
        sizes = np.array([n, 2 if size == 3 else 3, size, state.shape[1], constant > 0], dtype=np.int32)
        name = np.frombuffer(material.name.ljust(80).encode(), np.uint8)
        arrays = sizes, name, np.array([constant * 1.0]), np.array([dt * 1.0]), F.mT.copy()
        arrays += stress, tangent, state, energies, pnewdt
        ctypes.CDLL(self.path).increment(*(ctypes.c_void_p(one.ctypes.data) for one in arrays))
        return Answer(stress[:, :size], tangent.mT, state, energies, pnewdt)


def error(found, expected):
    return np.abs(found - expected).max() / max(np.abs(expected).max(), 1e-300)


def cauchy(P, F):
    return (P @ F.mT / np.linalg.det(F)[:, None, None])[:, ROWS, COLUMNS]


def variables(material, state):
    viscous = (state.viscous - np.eye(3))[..., ROWS, COLUMNS].reshape(len(state.largest), -1)
    return np.column_stack([state.largest, viscous]) if material.history.mullins else viscous


def differences(kirchhoff, F, components=range(6), size=1e-6):
    """The Jaumann rate of `kirchhoff`(F), for each component of the rate of deformation."""
    columns = []
    for k in components:
        D = np.zeros((3, 3))
        D[ROWS[k], COLUMNS[k]] = size
        D = (D + D.T) / 2
        columns.append((kirchhoff(expm(D) @ F) - kirchhoff(expm(-D) @ F)) / (2 * size))
    return np.stack(columns, axis=-1)
