"""CalculiX: finding one that can load a material, and solving the twisted block in it."""

import os
import re
import shutil
from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.export.companions.calculix_conventions import CALCULIX_LIBRARY, calculix_side
from ickan_export.export.companions.files import template_environment
from ickan_export.verify.comparing.memory import state_count
from ickan_export.verify.compiling.build import ExportFault
from ickan_export.verify.solvers.block import Run, TwistedBlock
from ickan_export.verify.solvers.printouts import fortran_real
from ickan_export.verify.solvers.process import run_solver

LIBRARY = f"lib{CALCULIX_LIBRARY}.so"
UMAT_ADAPTER = Path(__file__).with_name("templates") / "umat_adapter.f90"
IN_GLOBAL_AXES, UNDER_ORIENTATION = 1.0, 2.0  # the constant of a UMAT with fibres
_LOADER_MESSAGE = b"unable to load function"  # compiled in only with the support for external materials


def find_calculix() -> Path | None:
    """The build of tools/build_calculix.sh, or else the ccx on the PATH if it can load a library. Debian's cannot."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser())
    for name in (cache / "ickan-export/calculix/build/ccx", "ccx"):
        program = shutil.which(name)
        if program and os.access(program, os.R_OK) and _LOADER_MESSAGE in Path(program).read_bytes():
            return Path(program).absolute()
    return None


def library_material(function: str) -> str:
    """The name by which a deck calls `function` of `LIBRARY`."""
    return f"@{CALCULIX_LIBRARY}_{function}"


def adapted_material(solver_name: str) -> str:
    """The name by which a deck calls a UMAT with this CMNAME, when `UMAT_ADAPTER` is in `LIBRARY` with it."""
    return library_material(f"ADAPTER@{solver_name}")


def solve_block(ccx: Path, folder: Path, block: TwistedBlock, name: str, law: str | None = None) -> Run:
    """Solve in `folder`, which holds `LIBRARY`, with the material `name` whose keyword lines are `law`."""
    law = law or f"*USER MATERIAL, CONSTANTS=1\n{UNDER_ORIENTATION if block.orientation else IN_GLOBAL_AXES}"
    if block.material.history:
        law += f"\n*DEPVAR\n{state_count(block.material.history)}"
    side = calculix_side(block.material.shear_modulus)
    deck = template_environment("ickan_export.verify.solvers").get_template("block.inp.jinja")
    (folder / "block.inp").write_text(deck.render(block=block, side=side, name=name, law=law))
    printed = run_solver("CalculiX", [ccx, "block"], folder)
    version = re.search(r"CalculiX Version ([\w.]+)", printed)
    tables = (folder / "block.dat").read_text()
    displacements, forces = (_tables(tables, quantity, block) for quantity in ("displacements", "forces"))
    iterations = len(re.findall(r"(?m)^ iteration \d+", printed))
    return Run(f"CalculiX {version[1]}" if version else "CalculiX", displacements / side, forces / side**2, iterations)


def _tables(text: str, quantity: str, block: TwistedBlock) -> Floats:
    tables = re.findall(rf"{quantity} \(.*and time +(\S+)\s*\n((?: +\d+ .*\n)+)", text)
    times = block.time_step * np.arange(1, len(block.shares) + 1)[0 if block.material.history else -1 :]
    if len(tables) != len(times) or not np.allclose([float(time) for time, _ in tables], times, atol=0):
        raise ExportFault(f"CalculiX printed no {quantity} for the end of the step")
    rows = [[list(map(fortran_real, line.split()[1:])) for line in table.splitlines()] for _, table in tables]
    return np.array(rows if block.material.history else rows[0])
