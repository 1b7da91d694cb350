"""A law fitted to curves of CalculiX's ELASTIC_FIBER, against that law on the twisted block."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import ickan_export as ie
from benchmarks.accuracy.elastic_fiber.closed_form import ElasticFiber, curves_of
from ickan_export.data.measurements import Fibre, Study
from ickan_export.export.manifest import read_manifest
from ickan_export.model.material import Material
from ickan_export.train.fit import fit_study
from ickan_export.train.options import Options
from ickan_export.verify.comparing.orientation import CYLINDRICAL, SKEW, Orientation
from ickan_export.verify.comparing.spatial_response import relative_error
from ickan_export.verify.compiling.build import build_library
from ickan_export.verify.solvers import calculix
from ickan_export.verify.solvers.block import TwistedBlock

ORIENTATIONS = {"none": None, "rectangular": SKEW, "cylindrical": CYLINDRICAL}


def fitted(law: ElasticFiber) -> Material:
    study = Study("fitted", False, tuple(curves_of(law)), fibres=tuple(map(Fibre, law.fibres)))
    return fit_study(study, Options())


def reaction_errors(
    ccx: Path, folder: Path, material: Material, law: ElasticFiber
) -> dict[str, tuple[float, float | None]]:
    """Of the material in CalculiX, for each orientation: against the built-in law, and the reference solver."""
    ie.export(material, "calculix", folder / "out", warn=lambda _: None)
    manifest = read_manifest(folder / "out")
    build_library([folder / "out" / manifest.sources[0]], folder / calculix.LIBRARY, flags=["-O0"])

    def errors(orientation: Orientation | None) -> tuple[float, float | None]:
        block = TwistedBlock(material, orientation=orientation)
        ours = calculix.solve_block(ccx, folder, block, calculix.library_material(manifest.materials[0].symbol))
        built_in = calculix.solve_block(ccx, folder, block, "ELASTIC_FIBER", law.card)
        forces, is_uniform = ours.forces[block.held], not (orientation and orientation.cylindrical)
        of_reference = relative_error(forces, block.reference.forces[block.held]) if is_uniform else None
        return relative_error(forces, built_in.forces[block.held]), of_reference

    return {name: errors(orientation) for name, orientation in ORIENTATIONS.items()}


def table() -> Iterator[list[str]]:
    ccx = calculix.find_calculix() or sys.exit("skipped: CalculiX is absent; run tools/build_calculix.sh")
    yield ["Orientation", "Reactions against ELASTIC_FIBER", "Against the reference solver"]
    law = ElasticFiber()
    with tempfile.TemporaryDirectory() as scratch:
        for name, (built_in, reference) in reaction_errors(ccx, Path(scratch), fitted(law), law).items():
            yield [name, f"{100 * built_in:.2f} %", "" if reference is None else f"{reference:.1e}"]
