"""`ickan symbolic`."""

from pathlib import Path
from typing import Annotated, cast

import typer

from ickan_export.cli.console import print_warnings, quoted, showing_progress
from ickan_export.cli.outputs import check_model_output
from ickan_export.common.errors import InputError
from ickan_export.common.text import one_line


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A model file.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FORMULA.json", help="The model file to write.")],
    data: Annotated[
        Path | None, typer.Option("--data", metavar="DATA", help="Refit the constants to this study, deck or folder.")
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(metavar="PERCENT", help="How far the stress may be from the network's. Default: 1."),
    ] = None,
    recipe: Annotated[str, typer.Option(help="auto, or paper: each edge alone, from the paper's library.")] = "auto",
) -> None:
    """Turn a network into a closed-form model, and print it as text, LaTeX and a sympy expression."""
    from ickan_export.model.inputs.notation import legend
    from ickan_export.model.laws.formula_text import as_latex, as_sympy, as_text
    from ickan_export.model.laws.network import Formula
    from ickan_export.model.material import Material
    from ickan_export.train.symbolic.distil import distil

    material = Material.load(model)
    check_model_output(output)
    if output.exists() and output.samefile(model):
        raise InputError(f"{output} is the network itself. Give the formula a file of its own.")
    with showing_progress() as progress:
        formula = distil(material, data, recipe=recipe, tolerance=tolerance, progress=progress)
    formula.save(output)
    law = cast(Formula, formula.law)
    print(f"W = {as_text(law)}")
    for line in legend(as_text(law)):
        print(f"{line}.")
    for family, direction in enumerate(formula.fibres, 1):
        print(f"Family {family}: a = ({', '.join(f'{x:z.7g}' for x in direction)}).")
    print(f"LaTeX: W = {as_latex(law)}")
    print(f"sympy: {as_sympy(law)}")
    print(*map(one_line, formula.record.decisions[len(material.record.decisions) :]), sep="\n")
    print_warnings(formula.record.warnings)
    print(f"Wrote {output}. Next: ickan export {quoted(output)} --target umat -o out")
