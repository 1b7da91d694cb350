"""`ickan fit`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from ickan_export.cli.console import quoted
from ickan_export.cli.outputs import check_model_output
from ickan_export.cli.stages import Verbose, showing_stages
from ickan_export.common.errors import InputError
from ickan_export.common.progress import OF_A_FIT
from ickan_export.common.text import one_line


def command(
    data: Annotated[Path, typer.Argument(metavar="DATA", help="A study file, an Abaqus deck or a EUCLID folder.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="MODEL.json", help="The model file. Default: DATA's name with .json."),
    ] = None,
    material: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which material of a deck, if several have test data.")
    ] = None,
    recipe: Annotated[str, typer.Option(help="auto, or paper: Adam on the paper's network and loss.")] = "auto",
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same model.")] = 0,
    jobs: Annotated[int, typer.Option(metavar="N", help="Processes for the members; -1 is one a core.")] = 1,
    degree: Annotated[int, typer.Option(metavar="N", help="Of the splines.")] = 5,
    inputs: Annotated[
        str | None, typer.Option(help="Only these: wide, incompressible or paper. Default: by the data.")
    ] = None,
    barrier: Annotated[bool, typer.Option("--barrier", help="Add J - 1 - ln J, for strong compression.")] = False,
    depth: Annotated[int | None, typer.Option(metavar="N", help="1 or 2 layers. Default: by held-out data.")] = None,
    ensemble: Annotated[int | None, typer.Option(metavar="N", help="Resample N times, for 90 % bands.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run the ensemble on Dask.")] = None,
    widths: Annotated[
        str | None, typer.Option(help="Paper recipe: the hidden layers, such as 4,2. Default: 2.")
    ] = None,
    epochs: Annotated[int | None, typer.Option(metavar="N", help="Paper recipe. Default: 1000.")] = None,
    members: Annotated[int | None, typer.Option(metavar="N", help="Paper recipe: the best of N. Default: 10.")] = None,
    verbose: Verbose = False,
) -> None:
    """Learn a polyconvex strain energy from measurements."""
    from ickan_export.model.record import Detail
    from ickan_export.model.summary import as_text
    from ickan_export.train.fit import fit_material

    which = "" if material is None else "-" + re.sub(r"[^\w.-]", "_", material)  # a deck's models get a file each
    output = output or Path(f"{data.resolve().name if data.is_dir() else data.stem}{which}.json")
    check_model_output(output)
    with showing_stages(OF_A_FIT, verbose) as progress:
        fitted = fit_material(
            data,
            progress,
            material,
            recipe=recipe,
            seed=seed,
            jobs=jobs,
            degree=degree,
            inputs=inputs,
            barrier=barrier,
            depth=depth,
            ensemble=ensemble,
            scheduler=scheduler,
            checkpoint=output.with_name(f"{output.name}.members"),
            widths=None if widths is None else _hidden_widths(widths),
            epochs=epochs,
            members=members,
        )
    fitted.save(output)
    said = [one_line(one) for one in fitted.record.decisions if verbose or not isinstance(one, Detail)]
    print(*said, *[""] * bool(said), as_text(fitted), "", sep="\n")
    print(f"Wrote {output}. Next: ickan export {quoted(output)} --target umat -o out")


def _hidden_widths(text: str) -> tuple[int, ...]:
    try:
        return tuple(int(width) for width in text.split(",") if width.strip())
    except ValueError:
        raise InputError(f"--widths is {text!r}. Give the widths of the hidden layers alone, such as 4,2.") from None
