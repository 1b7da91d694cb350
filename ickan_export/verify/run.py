"""Verifying an export: in our own host, in the real solvers that are installed, and by the user's own results."""

import hashlib
from contextlib import closing
from pathlib import Path

from ickan_export.common.progress import SOLVING, Progress, silent
from ickan_export.export.manifest import Manifest
from ickan_export.verify.compiling.compiled import CompiledExport
from ickan_export.verify.discovery import verifier_of
from ickan_export.verify.outcome import Check, Verification
from ickan_export.verify.solvers.results import compare_results


def verify_export(
    directory: Path, *, results: str | Path | None = None, solvers: bool = True, progress: Progress = silent
) -> Verification:
    """`results` is what the user's own solver printed for an exported deck. `solvers` = False skips the real ones."""
    with closing(CompiledExport(directory)) as export:
        manifest = export.manifest
        compared = [] if results is None else compare_results(directory, manifest, Path(results))
        checks = list(verifier_of(manifest).in_own_host(export, progress))
    if results is not None or not solvers:
        checks.append(Check.not_run("CalculiX and fedoo", "they are left out with --results or --no-solvers"))
    elif any(check.verdict == "FAILED" for check in checks):
        checks.append(Check.not_run("CalculiX and fedoo", "the export has already failed in our own host"))
    else:
        progress(SOLVING)
        checks += real_solver_checks(directory, manifest)
    return Verification(_title(export), (*checks, *compared))


def real_solver_checks(directory: Path, manifest: Manifest) -> list[Check]:
    return verifier_of(manifest).in_real_solvers(directory, manifest)


def _title(export: CompiledExport) -> str:
    manifest, source = export.manifest, export.sources[0]
    hybrid = f", hybrid formulation {manifest.hybrid}" if manifest.hybrid else ""
    checksum = hashlib.sha256(source.read_bytes()).hexdigest()
    return f"{source.name}: target {manifest.target}{hybrid}, SHA-256 {checksum[:16]}"
