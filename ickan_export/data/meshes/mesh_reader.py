"""Reading a mesh: one kind of cell, positively oriented, with no node left over."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Bools, Ints
from ickan_export.common.errors import InputError, unknown_name
from ickan_export.data.journal import Journal
from ickan_export.data.measurements import Mesh
from ickan_export.data.meshes.abaqus import read_abaqus
from ickan_export.data.meshes.body_cells import body_cells
from ickan_export.data.meshes.cells import least_jacobians, mirrored, without_unused_nodes
from ickan_export.data.meshes.raw_mesh import RawMesh
from ickan_export.data.meshes.stated import FileMesh, stated_of
from ickan_export.data.meshes.through_meshio import is_vector, read_other
from ickan_export.model.mechanics.fibres import Direction


def read_mesh(path: str | Path) -> Mesh:
    """Read an Abaqus input file, or any file that meshio knows. A mesh of triangles or quadrilaterals is 2D."""
    journal = Journal()
    return clean_mesh(read_raw_mesh(Path(path), journal), str(path), journal)[0]


def read_raw_mesh(path: Path, journal: Journal, fibres: Sequence[Direction] = ()) -> RawMesh:
    return read_abaqus(path, journal, fibres) if path.suffix.lower() == ".inp" else read_other(path, journal)


def node_set(mesh: Mesh, name: str, place: str) -> Ints:
    """The nodes of a set, whose name may be in any letter case."""
    for known in sorted(mesh.sets, key=lambda known: known != name):
        if known.casefold() == name.casefold():
            return mesh.sets[known]
    for known, reason in stated_of(mesh).unusable.items():
        if known.casefold() == name.casefold():
            raise InputError(f"{place}: {known!r} {reason}")
    problem = unknown_name("set", name, mesh.sets) if mesh.sets else f"the mesh has no sets, so no {name!r}."
    raise InputError(f"{place}: {problem}")


def clean_mesh(raw: RawMesh, source: str, journal: Journal, keep_quads: bool = False) -> tuple[FileMesh, Ints]:
    """The mesh, and the numbers that its nodes have in `raw`. Among triangles, quadrilaterals are split or kept."""
    cell_type, cells, places = body_cells(raw, source, journal, keep_quads)
    if cells.min() < 0 or cells.max() >= len(raw.points):
        raise InputError(f"{source}: an element has a node that is not defined. Check how the nodes are numbered.")
    mesh, kept = without_unused_nodes(Mesh(raw.points, cells, cell_type, raw.sets))
    if not np.isfinite(mesh.points).all():
        raise InputError(f"{source}: a node has a coordinate that is not a finite number. Correct it.")
    points = mesh.points if cell_type in ("tet4", "hex8") else mesh.points[:, :2]
    if np.ptp(mesh.points[:, points.shape[1] :], axis=0).sum() > 1e-6 * np.ptp(points):
        raise InputError(f"{source} has no solid elements, and does not lie in a plane z = constant. Mesh it so.")
    cells = mesh.cells.copy()
    backwards = least_jacobians(points, cells, cell_type) <= 0
    cells[backwards] = mirrored(cells[backwards], cell_type)
    if (bad := (least_jacobians(points, cells, cell_type) <= 0) | _folded(cells, backwards, points.shape[1])).any():
        where = ", ".join(f"{x:.6g}" for x in points[cells[bad.argmax()]].mean(axis=0))
        raise InputError(f"{source}: the element at ({where}) is inverted, twisted or has no size. Check its nodes.")
    lost = dict.fromkeys(
        raw.sets.keys() - mesh.sets.keys(), "holds no corner of an element of the body. Choose another."
    )
    stated = replace(raw.stated, unusable=lost | raw.stated.unusable)
    materials = np.concatenate(raw.materials)[places] if raw.materials else np.zeros(len(cells), int)
    axes = np.concatenate(raw.axes)[places] if raw.axes else None
    in_cells = {name: np.concatenate(blocks)[places] for name, blocks in raw.cell_vectors.items()}
    at_nodes = tuple(name for name, data in raw.point_data.items() if is_vector(data) and not name.startswith("gmsh:"))
    points = np.ascontiguousarray(points)
    return FileMesh(points, cells, cell_type, mesh.sets, stated, materials, axes, in_cells, at_nodes), kept


def _folded(cells: Ints, turned: Bools, dimension: int) -> Bools:
    """The cells that were turned round and now cover a neighbour, and so were not just listed clockwise."""
    if turned.all() or not turned.any() or (dimension, cells.shape[1]) == (3, 8):
        return np.zeros(len(cells), bool)
    if dimension == 2:
        sides = np.stack([cells, np.roll(cells, -1, axis=1)], axis=2).reshape(-1, 2)
    else:
        sides = cells[:, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]].reshape(-1, 3)
        sides = np.take_along_axis(sides, (sides.argmin(axis=1)[:, None] + np.arange(3)) % 3, axis=1)
    _, which, counts = np.unique(sides, axis=0, return_inverse=True, return_counts=True)
    return turned & ((counts[which] > 1) & (sides[:, 0] != sides[:, 1])).reshape(len(cells), -1).any(axis=1)
