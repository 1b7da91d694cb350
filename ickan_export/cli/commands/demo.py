"""`ickan demo`."""

from pathlib import Path
from typing import Annotated

import typer

from ickan_export.cli.console import print_warnings
from ickan_export.cli.outputs import check_writable
from ickan_export.cli.stages import Verbose, showing_stages
from ickan_export.common.errors import InputError


def command(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write.")] = Path("demo"),
    plate: Annotated[
        bool, typer.Option("--plate", help="The paper's plate with a hole, in place of a rubber.")
    ] = False,
    verbose: Verbose = False,
) -> None:
    """The whole job on simulated tests of a rubber: fit, export, verify and report.

    It takes about a minute. The exit status is 1 if a check fails.
    """
    from ickan_export.model.summary import as_text
    from ickan_export.report.demo.plate import PLATE
    from ickan_export.report.demo.run import REPORT, STAGES, contents, run_demo
    from ickan_export.report.demo.sheet import SHEET

    check_writable(output)
    example = PLATE if plate else SHEET
    warnings: list[str] = []
    with showing_stages(STAGES, verbose) as progress:
        evidence, verdict = run_demo(example, output, progress, warnings.append)
    if evidence.export.verification is None:
        raise InputError(evidence.export.obstacle)
    checks = evidence.export.verification
    print(as_text(evidence.material), checks if verbose or not checks else checks.summary, sep="\n\n", end="\n\n")
    print_warnings(warnings)
    print(example.against_truth(evidence.material))
    print(f"Verdict: {verdict}\n\nWrote in {output}:")
    for name, what in contents(example).items():
        print(f"  {name:<22}{what}")
    print(f"Next: open {output / REPORT} in a browser")
    if verdict.status == "failed":
        raise typer.Exit(1)
