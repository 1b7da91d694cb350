"""A whole CalculiX job with a learned material, against the same job with the nearest of CalculiX's own laws.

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
from benchmarks.speed.models import kept_model
from benchmarks.speed.timing import Row, in_turns
from ickan_export.export.manifest import read_manifest
from ickan_export.model.material import Material
from ickan_export.verify.compiling.build import build_library
from ickan_export.verify.solvers import calculix
from ickan_export.verify.solvers.block import TwistedBlock

JOBS = (("treloar", "neo-Hooke"), ("treloar", "ogden"), ("kawabata", "ogden"), ("landauer", "hyperfoam"))
BULK_OVER_SHEAR = 20  # of a rubber: with more, these bricks lock
SEVERITY = 0.25


def measure() -> Iterator[Row]:
    ccx = calculix.find_calculix() or sys.exit("skipped: CalculiX is absent; run tools/build_calculix.sh")
    for name, law in JOBS:
        yield compared(ccx, name, law)


def compared(ccx: Path, study: str, law: str) -> Row:
    material = kept_model(study)
    bulk_modulus = BULK_OVER_SHEAR * material.shear_modulus if material.incompressible else None
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        export = partial(ie.export, material, bulk_modulus=bulk_modulus, warn=lambda _: None)
        build_library(export("calculix", folder / "export")[:1], folder / calculix.LIBRARY)
        name = calculix.library_material(read_manifest(folder / "export").materials[0].symbol)
        if law == "neo-Hooke":
            card = _neo_hooke(material)
        else:
            keywords = export("card", folder / "card", solver="calculix", law=law)[0].read_text()
            card = keywords[keywords.index("\n*HYPER") :].strip()
        iterations = {}

        def timed(name: str, *card: str) -> float:
            before = _seconds_of_children()
            run = calculix.solve_block(ccx, folder, TwistedBlock(material, 8, severity=SEVERITY), name, *card)
            iterations[name] = run.iterations
            return (_seconds_of_children() - before) / run.iterations

        learned, built_in = in_turns(partial(timed, name), partial(timed, "BUILTIN", card), rounds=5)
    return Row(
        f"CalculiX iteration on 512 bricks, default model of {study}, against `{card.splitlines()[0]}`",
        f"{learned / built_in:.2f} times ({1e3 * learned:.0f} ms against {1e3 * built_in:.0f} ms, "
        f"in {iterations[name]} and {iterations['BUILTIN']} iterations)",
    )


def _neo_hooke(rubber: Material) -> str:
    mu = rubber.shear_modulus
    return f"*HYPERELASTIC, NEO HOOKE\n{mu / 2:.12e}, {2 / (BULK_OVER_SHEAR * mu):.12e}"


def _seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
