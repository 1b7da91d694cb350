"""`ickan verify`."""

from pathlib import Path
from typing import Annotated

import typer

from ickan_export.cli.stages import Verbose, showing_stages
from ickan_export.common.progress import OF_A_VERIFICATION


def command(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that `ickan export` wrote.")],
    results: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="What your own solver printed for one of the decks in DIR, to compare too."),
    ] = None,
    solvers: Annotated[bool, typer.Option(help="Also run CalculiX and fedoo, where they are installed.")] = True,
    verbose: Verbose = False,
) -> None:
    """Compile an export and check it against its model.

    The exit status is 1 if a check fails. FC and CC choose the compilers.
    """
    from ickan_export.verify.run import verify_export

    with showing_stages(OF_A_VERIFICATION, verbose) as progress:
        verification = verify_export(directory, results=results, solvers=solvers, progress=progress)
    print(verification)
    if not verification:
        raise typer.Exit(1)
