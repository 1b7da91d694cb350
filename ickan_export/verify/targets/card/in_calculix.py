"""A card in CalculiX itself, against our reading of the same lines. Any build of ccx will do."""

import re
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from ickan_export.common.arrays import Floats
from ickan_export.export.companions.calculix_conventions import calculix_side
from ickan_export.export.companions.shapes import CORNERS
from ickan_export.verify.compiling.build import ExportFault
from ickan_export.verify.outcome import Check
from ickan_export.verify.solvers.calculix import find_calculix
from ickan_export.verify.solvers.printouts import fortran_real
from ickan_export.verify.solvers.process import BrokenSolver, run_solver
from ickan_export.verify.targets.card.energies import Energy, principal_stresses

_LIMIT = 1e-5  # CalculiX prints seven digits
_STATES = 12
_LEAST_STRAIN = 0.03  # nearer to rest, CalculiX finds the principal stretches to fewer digits
_PRESCRIBED, _FREE = "stress of bricks in prescribed states", "stress of a brick with a free top"
_AXES = Rotation.from_rotvec([0.3, -0.5, 0.4]).as_matrix()


def calculix_checks(lines: list[str], energy: Energy, stretches: Floats, shear_modulus: float) -> list[Check]:
    """`lines` are the law's, `energy` is our reading of them, and `stretches` are the states to choose from."""
    ccx = find_calculix() or shutil.which("ccx")
    if ccx is None:
        return [Check.not_run("one element in CalculiX", "no ccx is on the PATH")]
    chosen = stretches[np.linspace(len(stretches) // 8, len(stretches) - 1, _STATES).astype(int)]
    chosen = chosen ** np.maximum(1, _LEAST_STRAIN / np.linalg.norm(np.log(chosen), axis=1, keepdims=True))
    checks, side = [], calculix_side(shear_modulus)
    for name, states, free in ((_PRESCRIBED, chosen, False), (_FREE, _pulled(energy, stretches), True)):
        try:
            checks.append(_run(Path(ccx), name, _deck(lines, states, free, side), energy, states, free))
        except BrokenSolver as fault:
            return [Check.not_run("one element in CalculiX", str(fault))]
        except ExportFault as fault:
            checks.append(Check.condition(name, False, note=str(fault), ran_in="CalculiX"))
    return checks


def _pulled(energy: Energy, stretches: Floats) -> Floats:
    """A mild biaxial test with a free top, in the direction in which the region goes further.

    Its stretches all differ: where two are equal, CalculiX's tangent of an Ogden law or a hyperfoam is inexact.
    """
    furthest = max(np.log(stretches).ravel(), key=abs)
    stretch = np.exp(np.sign(furthest) * np.clip(abs(furthest) / 3, 0.08, 0.2))

    def state(height: float) -> Floats:
        return np.array([[stretch, stretch**0.3, height]])

    ends = sorted(stretch ** np.array([-1.5, 1.5]))  # Poisson's ratio lies between -1 and 0.5
    try:
        return state(brentq(lambda height: principal_stresses(energy, state(height))[0, 2], *ends, xtol=1e-15))
    except ValueError:
        return np.zeros((0, 3))


def _run(ccx: Path, name: str, deck: str, energy: Energy, states: Floats, free: bool) -> Check:
    if not len(states):
        return Check.not_run(name, "the card has no stress-free height near that of the data")
    with TemporaryDirectory(prefix="ickan-card-") as scratch:
        (Path(scratch) / "bricks.inp").write_text(deck)
        printed = run_solver("CalculiX", [ccx, "bricks"], Path(scratch))
        tables = Path(scratch, "bricks.dat").read_text()
    last = tables.partition("time  0.1000000E+01")[2].split()
    if len(last) != 64 * len(states):
        raise ExportFault("CalculiX printed no stress for the end of the step")
    found = np.reshape([fortran_real(number) for number in last], (len(states), 8, 8))[:, :, 2:]
    axes = np.eye(3) if free else _AXES
    expected = ((axes * principal_stresses(energy, states)[:, None]) @ axes.T)[
        :, (0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2)
    ]
    error = (np.abs(found - expected[:, None]).max(axis=(1, 2)) / np.abs(expected).max(axis=1)).max()
    version = re.search(r"CalculiX Version ([\w.]+)", printed)
    return Check.measured(name, error, _LIMIT, ran_in=f"CalculiX {version[1]}" if version else "CalculiX")


def _deck(law: list[str], states: Floats, free: bool, side: float) -> str:
    """One brick a state. If `free`, it finds its own height; otherwise its principal axes are turned."""
    nodes, elements, held = [], [], []
    for number, stretches in enumerate(states):
        first, axes = 8 * number + 1, np.eye(3) if free else _AXES
        moves = side * CORNERS @ ((axes * stretches) @ axes.T - np.eye(3))
        nodes += [f"{first + k}, {x}, {y}, {z}" for k, (x, y, z) in enumerate(side * CORNERS)]
        elements.append(", ".join(map(str, [number + 1, *range(first, first + 8)])))
        for k, axis in np.ndindex(8, 3):
            if not (free and axis == 2 and CORNERS[k, axis]):
                held.append(f"{first + k}, {axis + 1}, {axis + 1}, {moves[k, axis]:.12e}")
    increment = 0.25 if free else 1.0
    lines = ["*NODE", *nodes, "*ELEMENT, TYPE=C3D8, ELSET=BRICKS", *elements, "*MATERIAL, NAME=CARD", *law]
    lines += ["*SOLID SECTION, ELSET=BRICKS, MATERIAL=CARD", "*STEP, NLGEOM, INC=1000", "*STATIC"]
    lines += [f"{increment}, 1.0, 1e-5, {increment}", "*CONTROLS, PARAMETERS=FIELD", "1e-7, 1e-5", "*BOUNDARY", *held]
    return "\n".join([*lines, "*EL PRINT, ELSET=BRICKS, FREQUENCY=1000", "S", "*END STEP", ""])
