"""`ickan export`."""

from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated

import typer

from ickan_export.cli.console import print_warnings, quoted
from ickan_export.common.errors import InputError
from ickan_export.common.grouping import grouped
from ickan_export.export.discovery import target_named, targets_by_hybrid, targets_by_option
from ickan_export.export.targets import TARGETS

_HYBRIDS = ", ".join(f"{hybrid} ({', '.join(takers)})" for hybrid, takers in targets_by_hybrid().items())


def command(
    models: Annotated[list[Path], typer.Argument(metavar="MODEL...", help="Model files. Several go into one source.")],
    target: Annotated[str, typer.Option("--target", "-t", help=f"One of {', '.join(TARGETS)}.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write.")],
    name: Annotated[
        list[str] | None, typer.Option(help="The material's name, once for each model. Default: the model's own.")
    ] = None,
    bulk_modulus: Annotated[
        float | None, typer.Option(help="For an incompressible model. Default: 5000 shear moduli, or more with fibres.")
    ] = None,
    hybrid: Annotated[str | None, typer.Option(help=f"For hybrid elements: {_HYBRIDS}.")] = None,
    **options: str | None,
) -> None:
    """Write the source of a user material for a solver, with its keyword lines and test decks; or a built-in card."""
    from ickan_export.export.bundle import write_export
    from ickan_export.export.manifest import FILE_NAME, read_manifest
    from ickan_export.model.material import Material

    materials = [Material.load(model) for model in models]
    if (output / FILE_NAME).exists():
        earlier = {(output / file).resolve() for file in read_manifest(output).files}
        for model in models:
            if model.resolve() in earlier:
                raise InputError(f"{model} is part of the export that would be replaced. Export into another folder.")
    warnings: list[str] = []
    files = write_export(
        materials,
        target,
        output,
        name=name or None,
        bulk_modulus=bulk_modulus,
        hybrid=hybrid,
        warn=warnings.append,
        **options,
    )
    for entry, material in zip(read_manifest(output).materials, materials, strict=True):
        print(f"Exported {entry.solver_name} for {target}; its units are {material.units}.")
        warnings += [f"{entry.solver_name}: {warning}" for warning in material.record.warnings]
    summary = target_named(target).summary(output, read_manifest(output))
    print(*summary, *(f"  {file}" for file in files), sep="\n")
    print_warnings(grouped(warnings, most_named=None))
    print(f"Next: ickan verify {quoted(output)}")


def _with_options_of_targets(declared: Signature) -> Signature:
    """typer makes the flags from the signature, so each target's own take the place of `**options` there."""
    *parameters, _ = declared.parameters.values()
    for option, takers in targets_by_option().items():
        text = " ".join(f"For {target}: {target_named(target).options()[option]}" for target in takers)
        annotation = Annotated[str | None, typer.Option(help=text)]
        parameters.append(Parameter(option, Parameter.KEYWORD_ONLY, default=None, annotation=annotation))
    return declared.replace(parameters=parameters)


command.__signature__ = _with_options_of_targets(signature(command))  # type: ignore[attr-defined]
