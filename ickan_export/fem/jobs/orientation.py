"""How a material with fibres lies in the body of a simulation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError, unknown_name
from ickan_export.data.journal import Journal
from ickan_export.data.meshes.cells import axes_from, turned_about
from ickan_export.data.meshes.stated import FileMesh
from ickan_export.fem.elements.body import Body
from ickan_export.fem.jobs.file_materials import cells_with_law
from ickan_export.fem.materials.constitutive import Constitutive, first_loading
from ickan_export.fem.materials.oriented import Oriented, check_stays_plane
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.fibres import Direction, directions_of


@dataclass(frozen=True)
class Orientation:
    """`vectors` names cell data, as "X" or "X,Y". Each of the `turns` is "AXIS=DEGREES", or the degrees about z."""

    vectors: str | None = None
    turns: Sequence[str] = ()

    def axes(self, body: Body, law: Law, journal: Journal) -> Floats | None:
        """Those of each cell; None for an isotropic law."""
        mesh, fibres = body.mesh, directions_of(law.invariants)
        if not fibres:
            if self.vectors is not None or self.turns:
                raise InputError("--axes and --turn orient fibres, and this law has none. Leave them out.")
            return None
        axes: Floats = np.tile(np.eye(3), (len(mesh.cells), 1, 1))
        origin = "the mesh's x, y and z"
        if self.vectors is not None:
            if not isinstance(mesh, FileMesh):
                raise InputError("--axes names cell data of your own mesh. Give it with --mesh.")
            names = [name.strip() for name in self.vectors.split(",")]
            axes, origin = _from_vectors(mesh, names, None if self.turns else fibres), f"the data {self.vectors}"
        elif isinstance(mesh, FileMesh) and mesh.axes is not None:
            own = ~np.isclose(mesh.axes, axes).all(axis=(1, 2))
            share = f"{own.sum():,} of {cells_with_law(mesh).sum():,} cells"
            axes, origin = mesh.axes, f"those of the file, which turns {share}" if own.any() else origin
        elif isinstance(mesh, FileMesh) and (found := [*mesh.cell_vectors, *mesh.point_vectors]):
            journal.warn(
                f"the mesh's vectors ({', '.join(found)}) do not orient the fibres. If they should, name them with "
                "--axes. They must be cell data."
            )
        for text in self.turns:
            axes = turned_about(axes, *_turn(text))
        turns = "".join(f", turned by {text}" for text in self.turns)
        journal.note(f"the material's axes are {origin}{turns}. The field 'fibre_1' shows the first family.")
        if body.kinematics != "3d":
            used = axes[cells_with_law(mesh)]
            check_stays_plane(Oriented(first_loading(law), used), len(used))
        return axes


def oriented(constitutive: Constitutive, body: Body, axes: Floats | None) -> Constitutive:
    if axes is None or (axes == np.eye(3)).all():
        return constitutive
    return Oriented(constitutive, axes.repeat(body.assembly.volumes.shape[1], axis=0))


def _turn(text: str) -> tuple[int, float]:
    letter, _, number = text.lower().rpartition("=")
    try:
        about, degrees = ["x", "y", "z"].index(letter.strip() or "z"), float(number)
    except ValueError:
        about, degrees = 0, np.nan
    if not np.isfinite(degrees):
        raise InputError(f"--turn {text}: write the axis and the angle in degrees, as in z=30.")
    return about, degrees


def _from_vectors(mesh: FileMesh, names: Sequence[str], fibres: Sequence[Direction] | None) -> Floats:
    """The material's x, and a vector towards its y. One is enough in a plane, or if all `fibres` lie along x."""
    place = f"--axes {','.join(names)}"
    if not mesh.cell_vectors:
        raise InputError(f"{place}: the mesh has no vectors in its cells. Save them as cell data of a .vtu file.")
    for name in names:
        if name not in mesh.cell_vectors:
            raise InputError(f"{place}: {unknown_name('vector in the cells', name, mesh.cell_vectors)}")
    if len(names) > 2:
        raise InputError(f"{place}: name one or two vectors, the material's x and y. Its z follows from them.")
    x, *y = (mesh.cell_vectors[name] for name in names)
    if not y and mesh.points.shape[1] == 2 and not (np.abs(x[:, 2]) > 1e-6 * np.linalg.norm(x, axis=1)).any():
        y = [np.cross([0.0, 0.0, 1.0], x)]
    if not y and (fibres is None or np.array(fibres)[:, 1:].any()):
        raise InputError(f"{place} gives the material's x alone, but not all fibres lie along x. Name its y too: X,Y.")
    second = y[0] if y else np.eye(3)[np.abs(x).argmin(axis=1)]
    return axes_from(x, second, place, mesh.points[mesh.cells].mean(axis=1))
