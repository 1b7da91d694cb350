"""A whole CalculiX job with a learned material, against the same job with CalculiX's own neo-Hooke.

The mesh is small, so that the linear solver hides as little of the material's cost as it can. The time is the CPU
time of the ccx process on one thread, divided by its Newton iterations.
"""

import resource
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import ickan_export as ie
from benchmarks.datasets import default_model
from benchmarks.speed.timing import Row, in_turns
from ickan_export.export.manifest import read_manifest
from ickan_export.model.material import Material
from ickan_export.verify.compiling.build import build_library
from ickan_export.verify.solvers import calculix
from ickan_export.verify.solvers.block import TwistedBlock


def measure() -> Iterator[Row]:
    ccx = calculix.find_calculix() or sys.exit("skipped: CalculiX is absent; run tools/build_calculix.sh")
    for name in ("NeoHookean", "Isihara"):
        learned, built_in = seconds_an_iteration(ccx, default_model(name))
        yield Row(
            f"CalculiX iteration on 512 bricks, {name} model, against the built-in neo-Hooke",
            f"{learned / built_in:.2f} times ({1e3 * learned:.0f} ms against {1e3 * built_in:.0f} ms)",
        )


def seconds_an_iteration(ccx: Path, material: Material) -> list[float]:
    """With the exported material, and with a built-in neo-Hooke of the same initial moduli."""
    neo_hooke = f"*HYPERELASTIC, NEO HOOKE\n{material.shear_modulus / 2:.12e}, {2 / material.bulk_modulus:.12e}"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        build_library(ie.export(material, "calculix", folder / "export")[:1], folder / calculix.LIBRARY)
        name = calculix.library_material(read_manifest(folder / "export").materials[0].symbol)

        def timed(*material_lines: str) -> float:
            before = _seconds_of_children()
            run = calculix.solve_block(ccx, folder, TwistedBlock(material, divisions=8), *material_lines)
            return (_seconds_of_children() - before) / run.iterations

        return in_turns(partial(timed, name), partial(timed, "BUILTIN", neo_hooke))


def _seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
