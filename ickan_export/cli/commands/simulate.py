"""`ickan simulate`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ickan_export.cli.commands.generate import FEWEST_NODES, LAW_HELP, MOST_NODES
from ickan_export.cli.console import print_warnings, showing_progress
from ickan_export.cli.numbers import nonzero, positive
from ickan_export.cli.outputs import check_writable
from ickan_export.common.errors import InputError
from ickan_export.common.text import one_line

if TYPE_CHECKING:
    from ickan_export.fem.materials.constitutive import Constitutive
    from ickan_export.model.laws.classical import ClassicalLaw
    from ickan_export.model.material import Material


class Kinematics(StrEnum):
    PLANE_STRAIN = "plane-strain"
    PLANE_STRESS = "plane-stress"
    AXISYMMETRIC = "axisymmetric"
    SOLID = "3d"


class Element(StrEnum):
    AUTO = "auto"
    PLAIN = "plain"
    MIXED = "mixed"


def command(
    law: Annotated[str, typer.Argument(metavar="LAW", help=f"A model file, an export folder, or {LAW_HELP}.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write.")],
    mesh: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own mesh, in place of the plate with two ellipses.")
    ] = None,
    fix: Annotated[
        list[str] | None,
        typer.Option(metavar="SET[:AXES]", help="Hold a set of --mesh: bottom, or left:x. Repeatable."),
    ] = None,
    move: Annotated[
        list[str] | None,
        typer.Option(metavar="SET:AXIS=D", help="Move a set of --mesh by D times delta: top:y=0.5. Repeatable."),
    ] = None,
    delta: Annotated[float, typer.Option(callback=nonzero, help="The last value of the loading parameter.")] = 1.0,
    steps: Annotated[
        int | None,
        typer.Option(min=1, max=9999, help="The steps to write, in each segment of --history; by default 20."),
    ] = None,
    history: Annotated[
        str | None,
        typer.Option(
            metavar="T:SHARE,...", help="Seconds and shares of --delta: 0:0,10:1,70:1,80:0. Or a file of both."
        ),
    ] = None,
    nodes: Annotated[
        int | None,
        typer.Option(min=FEWEST_NODES, max=MOST_NODES, help="About how many nodes the plate has; by default 4,900."),
    ] = None,
    kinematics: Annotated[
        Kinematics | None, typer.Option(help="By default that of an .inp file's elements, else plane strain or 3d.")
    ] = None,
    thickness: Annotated[
        float | None,
        typer.Option(callback=positive, help="In plane strain or plane stress; by default an .inp file's, else 1."),
    ] = None,
    element: Annotated[Element, typer.Option(help="auto is mixed where the plain element could lock.")] = Element.AUTO,
    bulk_modulus: Annotated[
        float | None, typer.Option(callback=positive, help="For a built-in law or an incompressible model.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="Which material, in an export of several.")] = None,
    axes: Annotated[
        str | None,
        typer.Option(metavar="X[,Y]", help="With fibres: the cell data of --mesh that are the material's axes."),
    ] = None,
    turn: Annotated[
        list[str] | None,
        typer.Option(metavar="AXIS=DEG", help="With fibres: turn the material about its own axis: z=30. Repeatable."),
    ] = None,
) -> None:
    """Run the reference solver, and write a table of forces and a VTU series. Exit status 1 if it stops early."""
    from ickan_export.data.journal import Journal
    from ickan_export.fem.errors import NotConverged
    from ickan_export.fem.jobs.file_materials import with_file_materials
    from ickan_export.fem.jobs.job import Job
    from ickan_export.fem.jobs.orientation import Orientation, oriented
    from ickan_export.fem.jobs.result_files import SERIES, TABLE
    from ickan_export.fem.jobs.schedule import names_a_file, schedule
    from ickan_export.fem.jobs.setup import Setup, describe

    mixed = None if element == Element.AUTO else element == Element.MIXED
    setup = Setup(mesh, fix or (), move or (), nodes, kinematics and str(kinematics), thickness, mixed)
    check_writable(output)
    inputs = ([mesh] if mesh else []) + ([Path(history)] if history and names_a_file(history) else [])
    with showing_progress() as progress:
        chosen, constitutive, origin = _material(law, name, bulk_modulus)
        journal = Journal()
        try:
            increments = schedule(chosen, history, delta, steps, journal)
            specimen, body = setup.build(chosen, journal)
            of_cells = Orientation(axes, turn or ()).axes(body, chosen, journal)
            constitutive = oriented(with_file_materials(body, chosen, constitutive, journal), body, of_cells)
            job = Job(specimen, body, chosen, constitutive, of_cells)
        finally:  # what the file leaves out often explains an error, such as a part that only a tie held
            for note in journal.notes:
                print(f"note: {one_line(note)}", file=sys.stderr)
            print_warnings(journal.warnings)
        try:
            outcome = job.run(increments, output, inputs, progress)
        except NotConverged as error:
            print_warnings(job.locking())
            raise _stopped(f"{error}. Nothing was written") from error
    print(f"{one_line(chosen.name)} ({origin})\n{describe(job.body, chosen)}\n\n{outcome.table()}\n")
    print(f"Wrote {output / TABLE}, and {output / SERIES} for ParaView")
    print_warnings(outcome.warnings)
    if outcome.failure:
        raise _stopped(f"{outcome.failure}. The steps before it were written")


def _material(
    text: str, name: str | None, bulk_modulus: float | None
) -> "tuple[Material | ClassicalLaw, Constitutive, str]":
    """The law, its response, and where that comes from."""
    from ickan_export.export.manifest import FILE_NAME
    from ickan_export.fem.materials.constitutive import from_law
    from ickan_export.fem.materials.named_law import is_built_in, named_law

    folder = Path(text)
    if (folder / FILE_NAME).is_file() or (folder.is_dir() and not is_built_in(text)):
        from ickan_export.verify.comparing.export_constitutive import export_constitutive

        if bulk_modulus is not None:
            raise InputError(f"the bulk modulus is compiled into {text}. Give --bulk-modulus to `ickan export`.")
        return *export_constitutive(folder, name), f"the compiled code in {text}"
    if name is not None:
        raise InputError(f"--name chooses a material of an export folder, and {text} is not one. Leave it out.")
    law = named_law(text, bulk_modulus)
    return law, from_law(law), f"the model file {text}" if folder.is_file() else "built in"


def _stopped(cause: str) -> typer.Exit:
    print(f"error: {cause}. Check the grips and their units, or choose a smaller --delta.", file=sys.stderr)
    return typer.Exit(1)
