"""The twisted block in fedoo. fedoo is GPL, so it runs as a program of its own, from a script that is its input."""

import sys
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.export.companions.files import template_environment
from ickan_export.verify.comparing.memory import state_count
from ickan_export.verify.solvers.block import Run, TwistedBlock
from ickan_export.verify.solvers.process import run_solver


def has_fedoo() -> bool:
    """Whether a fedoo that hosts user materials is installed, with the simcoon that it needs for large strains."""
    try:
        version("simcoon")
        return [int(part) for part in version("fedoo").split(".")[:2]] >= [1, 1]
    except (PackageNotFoundError, ValueError):
        return False


def solve_block(library: Path, block: TwistedBlock, solver_name: str) -> tuple[Run, Floats]:
    """Solve beside `library`, which holds a UMAT. Also gives the stiffness matrix that fedoo assembles at the end."""
    folder = library.parent
    script = template_environment("ickan_export.verify.solvers").get_template("fedoo_job.py.jinja")
    states = state_count(block.material.history) if block.material.history else 0
    (folder / "job.py").write_text(script.render(block=block, library=library.name, name=solver_name, states=states))
    mesh = block.mesh
    np.savez(folder / "block.npz", points=mesh.points, cells=mesh.cells, held=block.held, target=block.target)
    run_solver("fedoo", [sys.executable, "job.py"], folder)
    with np.load(folder / "run.npz") as run:
        found = Run(f"fedoo {run['version']}", run["displacements"], run["forces"], int(run["iterations"]))
        return found, run["stiffness"]
