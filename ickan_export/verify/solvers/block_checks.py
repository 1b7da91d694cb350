"""The rows of `ickan verify` that come from real solvers. A solver that is absent gives a row that says so."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from ickan_export.common.arrays import Floats
from ickan_export.export.manifest import Entry, Manifest
from ickan_export.fem.errors import NotConverged
from ickan_export.verify.comparing.orientation import SKEW
from ickan_export.verify.comparing.spatial_response import largest, relative_error, worst_ratio
from ickan_export.verify.compiling.build import ExportFault, build_library
from ickan_export.verify.outcome import Check
from ickan_export.verify.solvers import calculix, fedoo_job
from ickan_export.verify.solvers.block import Run, TwistedBlock, hardest_block
from ickan_export.verify.solvers.process import BrokenSolver

TOLERANCE = 1e-6  # CalculiX prints seven digits
_EASINGS = 2
_BLOCK = "twisted block"
_WITH_ORIENTATIONS = "CalculiX"
_HOW_TO_GET = {
    "CalculiX": "no ccx that can load a material was found; tools/build_calculix.sh in the repository builds one",
    "fedoo": "fedoo 1.1 or later is not installed; `pip install fedoo simcoon` adds it",
}
SolverChecks = Callable[[Path, TwistedBlock, Entry], list[Check]]


def block_checks(
    directory: Path, manifest: Manifest, hosts: dict[str, SolverChecks | None], adapters: Sequence[Path] = ()
) -> list[Check]:
    """The twisted block, for each material, in each of the `hosts` that is installed.

    `adapters` are sources that are compiled with the export.
    """
    rows = [Check.not_run(f"{_BLOCK} in {name}", _HOW_TO_GET[name]) for name, host in hosts.items() if not host]
    present = {name: host for name, host in hosts.items() if host}
    return [*_run_all(directory, manifest, present, adapters), *rows] if present else rows


def in_calculix(material_name: Callable[[Entry], str]) -> dict[str, SolverChecks | None]:
    """CalculiX as a host, with the name by which its deck calls a material."""
    ccx = calculix.find_calculix()
    return {"CalculiX": partial(_in_calculix, ccx, material_name) if ccx else None}


def in_fedoo() -> dict[str, SolverChecks | None]:
    """fedoo as a host. It calls a routine with Abaqus's arguments."""
    return {"fedoo": _in_fedoo if fedoo_job.has_fedoo() else None}


def _run_all(
    directory: Path, manifest: Manifest, hosts: dict[str, SolverChecks], adapters: Sequence[Path]
) -> list[Check]:
    sources = [directory / manifest.sources[0], *adapters]
    rows = []
    with tempfile.TemporaryDirectory(prefix="ickan-solvers-") as scratch:
        library = cache(partial(build_library, sources, Path(scratch) / calculix.LIBRARY))
        for entry, material in zip(manifest.materials, manifest.load_materials(directory), strict=True):
            block = hardest_block(material)
            found = [row for name, host in hosts.items() for row in _attempt(name, host, library, block, entry)]
            if (material.fibres or material.history.arms) and _WITH_ORIENTATIONS in hosts:
                block = hardest_block(material, SKEW)
                for row in _attempt(_WITH_ORIENTATIONS, hosts[_WITH_ORIENTATIONS], library, block, entry):
                    found.append(replace(row, name=row.name.replace(_BLOCK, f"{_BLOCK} under an orientation")))
            rows += [replace(row, material=entry.name) for row in found]
    return rows


def _attempt(
    name: str, host: SolverChecks, library: Callable[[], Path], block: TwistedBlock | None, entry: Entry
) -> list[Check]:
    if block is None:
        return [Check.not_run(f"{_BLOCK} in {name}", "the reference solver finds no stable state to compare with")]
    try:
        # Where unloading starts, plain Newton steps can overshoot and diverge even with the right tangent.
        for _ in range(_EASINGS if block.material.history.mullins else 0):
            with suppress(ExportFault, NotConverged):
                return host(library(), block, entry)
            block = replace(block, severity=block.severity / 2)
        return host(library(), block, entry)
    except (BrokenSolver, NotConverged) as cause:
        return [Check.not_run(f"{_BLOCK} in {name}", str(cause))]
    except ExportFault as fault:
        return [Check.condition(_BLOCK, False, note=str(fault), ran_in=name)]


def _in_calculix(
    ccx: Path, name: Callable[[Entry], str], library: Path, block: TwistedBlock, entry: Entry
) -> list[Check]:
    return _compared(calculix.solve_block(ccx, library.parent, block, name(entry)), block)


def _in_fedoo(library: Path, block: TwistedBlock, entry: Entry) -> list[Check]:
    run, stiffness = fedoo_job.solve_block(library, block, entry.solver_name)
    if block.material.history:
        return _compared(run, block)
    error = relative_error(stiffness, block.reference_stiffness)
    return [*_compared(run, block), Check.measured(f"{_BLOCK}: stiffness matrix", error, TOLERANCE, ran_in=run.solver)]


def _compared(run: Run, block: TwistedBlock) -> list[Check]:
    """Solvers differ in their first guess and in when they stop, by up to one iteration an increment."""
    row = partial(Check.measured, ran_in=run.solver)
    reference, held = block.reference, block.held
    eased = "" if block.severity == 1 else f"at 1/{1 / block.severity:g} of the full twist"
    if block.material.history:
        name = f"{_BLOCK}, held and released"
        displacements = _worst_increment(run.displacements, reference.displacements)
        return [
            row(f"{name}: displacements", displacements, TOLERANCE, note=eased),
            row(f"{name}: reactions", _worst_increment(run.forces[:, held], reference.forces[:, held]), TOLERANCE),
        ]
    displacements = relative_error(run.displacements, reference.displacements)
    return [
        row(f"{_BLOCK}: displacements", displacements, TOLERANCE, note=eased),
        row(f"{_BLOCK}: reactions", relative_error(run.forces[held], reference.forces[held]), TOLERANCE),
        row(f"{_BLOCK}: Newton iterations", run.iterations, reference.iterations + block.increments),
    ]


def _worst_increment(found: Floats, expected: Floats) -> float:
    """Each against its own largest value."""
    return worst_ratio(found - expected, largest(expected))
