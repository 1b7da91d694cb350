"""`ickan inspect`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ickan_export.cli.console import print_warnings, quoted, showing_progress
from ickan_export.common.errors import InputError
from ickan_export.common.grouping import grouped


def command(
    data: Annotated[Path, typer.Argument(metavar="DATA", help="A study file, an Abaqus deck or a EUCLID folder.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The picture to write: .png, .pdf or .svg.")
    ] = Path("inspection.png"),
    material: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which material of a deck, if several have test data.")
    ] = None,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="List alike notes and warnings one by one.")] = False,
) -> None:
    """Say and draw what a study holds, before anything is fitted: curves, meshes, grips, strains and forces."""
    from ickan_export.data.study import read_study
    from ickan_export.data.study_summary import describe
    from ickan_export.report.inspection import save_inspection

    if output.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"{output} is not the name of a picture. End it in .png, .pdf or .svg.")
    with showing_progress() as progress:
        progress("Reading the measurements")
        study = read_study(data, material)
        progress("Drawing")
        save_inspection(study, output)
    if not verbose:
        study = replace(study, notes=grouped(study.notes), warnings=grouped(study.warnings))
    print(describe(study))
    print_warnings(study.warnings)
    which = "" if material is None else f" --material {quoted(material)}"
    print(f"Wrote {output}. Next: ickan fit {quoted(data)}{which} -o model.json")
