"""`ickan report`."""

from pathlib import Path
from typing import Annotated

import typer

from ickan_export.cli.outputs import check_writable
from ickan_export.cli.stages import Verbose, showing_stages
from ickan_export.common.errors import InputError
from ickan_export.common.progress import OF_A_REPORT


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A model file.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.html", help="The report to write.")] = Path(
        "report.html"
    ),
    data: Annotated[
        Path | None, typer.Option("--data", metavar="DATA", help="A study file, deck or folder to compare with.")
    ] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Verify this export of the model, and not a fresh UMAT.")
    ] = None,
    solvers: Annotated[bool, typer.Option(help="Also run CalculiX and fedoo, where they are installed.")] = True,
    verbose: Verbose = False,
) -> None:
    """Write one HTML file that says where a law can be trusted.

    The exit status is 1 if its verdict holds a failed check.
    """
    if output.suffix.lower() not in (".html", ".htm") or output.is_dir():
        raise InputError(f"{output} is not the name of an HTML file. Give one such as report.html.")

    from ickan_export.report.evidence import gather
    from ickan_export.report.page import write_report

    check_writable(output.parent)
    with showing_stages(OF_A_REPORT, verbose) as progress:
        verdict = write_report(gather(model, data, export, solvers, progress), output, progress)
    print(verdict)
    print(f"Wrote {output}")
    if verdict.status == "failed":
        raise typer.Exit(1)
