"""From the options of a simulation to its specimen and its body. No option is ever ignored in silence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ickan_export.common.errors import InputError
from ickan_export.data.journal import Journal
from ickan_export.data.meshes.mesh_reader import clean_mesh, read_raw_mesh
from ickan_export.data.meshes.stated import Stated
from ickan_export.fem.elements.body import Body
from ickan_export.fem.jobs.schedule import history_of
from ickan_export.fem.solvers.load_steps import could_lock, suitable_body
from ickan_export.fem.specimens.built_in import VALIDATION_NODES, Specimen, two_ellipses
from ickan_export.fem.specimens.user_specimen import gripped
from ickan_export.model.laws.law import Law, initial_moduli
from ickan_export.model.mechanics.fibres import directions_of


@dataclass(frozen=True)
class Setup:
    """None leaves the choice to the mesh and the law. With no `mesh` the specimen is the plate with two ellipses."""

    mesh: Path | None = None
    fixes: Sequence[str] = ()
    moves: Sequence[str] = ()
    nodes: int | None = None
    kinematics: str | None = None
    thickness: float | None = None
    mixed: bool | None = None

    def build(self, law: Law, journal: Journal) -> tuple[Specimen, Body]:
        if self.mesh is None:
            return self._with_body(self._plate(law), law)
        if self.nodes is not None:
            raise InputError("--nodes is for the built-in plate. Leave it out with --mesh.")
        raw = read_raw_mesh(self.mesh, journal, directions_of(law.invariants))
        setup = self._completed(raw.stated, journal)
        mesh, _ = clean_mesh(raw, str(self.mesh), journal, keep_quads=setup._wants_mixed(law))
        try:
            return setup._with_body(gripped(mesh, self.fixes, self.moves, setup.kinematics == "axisymmetric"), law)
        except InputError as error:
            raise InputError(f"{self.mesh}: {error}") from error

    def _completed(self, stated: Stated, journal: Journal) -> "Setup":
        """With what the file states in place of the options that were left out."""
        if self.kinematics == "3d":
            return self
        kinematics, thickness = stated.choose_kinematics(self.kinematics, "--kinematics", journal), self.thickness
        if kinematics != "axisymmetric":
            thickness = stated.choose_thickness(thickness, "--thickness", journal)
        return replace(self, kinematics=kinematics, thickness=thickness)

    def _wants_mixed(self, law: Law) -> bool:
        return could_lock(law, self.kinematics or "plane-strain") if self.mixed is None else self.mixed

    def _plate(self, law: Law) -> Specimen:
        if self.fixes or self.moves:
            raise InputError("--fix and --move name sets of your own mesh. Give it with --mesh.")
        if self.kinematics not in (None, "plane-strain", "plane-stress"):
            raise InputError(f"the built-in plate is plane. For {self.kinematics} give your own mesh with --mesh.")
        return two_ellipses(self.nodes or VALIDATION_NODES, "quad4" if self._wants_mixed(law) else "tri3")

    def _with_body(self, specimen: Specimen, law: Law) -> tuple[Specimen, Body]:
        mesh = specimen.mesh
        kinematics = self.kinematics or ("3d" if mesh.points.shape[1] == 3 else "plane-strain")
        if self.thickness is not None and not kinematics.startswith("plane"):
            raise InputError(f"--thickness has no meaning in {kinematics}. Leave it out.")
        body = suitable_body(mesh, law, kinematics, self.thickness or 1.0, self.mixed)
        if self.mixed and not body.mixed:
            raise InputError(
                f"there is no mixed element for {mesh.cell_type} in {kinematics}. It needs quadrilaterals or "
                "hexahedra, and plane stress does without."
            )
        return specimen, body


def describe(body: Body, law: Law) -> str:
    mesh, (shear, bulk) = body.mesh, initial_moduli(law)
    volume = "exactly incompressible" if body.incompressible else f"bulk modulus {bulk:.4g}"
    extent = {"3d": "", "axisymmetric": ", forces on the whole ring"}.get(
        body.kinematics, f", thickness {body.thickness:g}"
    )
    families = len(directions_of(law.invariants))
    fibres = f", and {families} famil{'y' if families == 1 else 'ies'} of fibres" * bool(families)
    history = history_of(law)
    arms = f" relaxed and {shear + history.shear_moduli.sum():.4g} instantaneous" * bool(history.arms)
    softening = ", with Mullins softening" * bool(history.mullins)
    return (
        f"Shear modulus {shear:.4g}{arms}, {volume}{fibres}{softening}\n"
        f"{len(mesh.points):,} nodes, {len(mesh.cells):,} "
        f"{'mixed' if body.mixed else 'plain'} {mesh.cell_type} elements, {body.kinematics}{extent}"
    )
