"""The four kinds of cell: their size and orientation, and building a clean mesh of them."""

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.common.errors import InputError
from ickan_export.data.measurements import Mesh

CELL_TYPES = {(2, 3): "tri3", (2, 4): "quad4", (3, 4): "tet4", (3, 8): "hex8"}
# A corner, and then its neighbours in right-handed order
_CORNERS = {
    "tri3": [(0, 1, 2)],
    "quad4": [(0, 1, 3), (1, 2, 0), (2, 3, 1), (3, 0, 2)],
    "tet4": [(0, 1, 2, 3)],
    "hex8": [
        *[(0, 1, 3, 4), (1, 2, 0, 5), (2, 3, 1, 6), (3, 0, 2, 7)],
        *[(4, 7, 5, 0), (5, 4, 6, 1), (6, 5, 7, 2), (7, 6, 4, 3)],
    ],
}
_MIRRORED = {"tri3": [0, 2, 1], "quad4": [0, 3, 2, 1], "tet4": [0, 2, 1, 3], "hex8": [0, 3, 2, 1, 4, 7, 6, 5]}


def cell_type_of(dimension: int, corners: int, source: str) -> str:
    if (dimension, corners) not in CELL_TYPES:
        raise InputError(
            f"{source}: elements of {corners} nodes in {dimension}D are not supported. Give linear triangles or "
            "quadrilaterals in 2D, and linear tetrahedra or hexahedra in 3D."
        )
    return CELL_TYPES[dimension, corners]


def corner_edges(points: Floats, cells: Ints, cell_type: str) -> Floats:
    """The edges that leave each corner, of shape (cells, corners, edges, axes). A simplex needs one corner."""
    corners = np.array(_CORNERS[cell_type])
    return points[cells[:, corners[:, 1:]]] - points[cells[:, corners[:, :1]]]


def least_jacobians(points: Floats, cells: Ints, cell_type: str) -> Floats:
    """Each cell's smallest Jacobian where it is integrated, between its corners and its centre. Inverted is <= 0."""
    edges = corner_edges(points, cells, cell_type)
    if points.shape[1] == 2:
        at_corners = edges[..., 0, 0] * edges[..., 1, 1] - edges[..., 0, 1] * edges[..., 1, 0]
    else:
        at_corners = (edges[..., 0, :] * np.cross(edges[..., 1, :], edges[..., 2, :])).sum(axis=-1)
    centre = at_corners.mean(axis=1)
    return centre + (at_corners.min(axis=1) - centre) / np.sqrt(3)


def mirrored(cells: Ints, cell_type: str) -> Ints:
    return cells[:, _MIRRORED[cell_type]]


def without_unused_nodes(mesh: Mesh) -> tuple[Mesh, Ints]:
    """The mesh with only the nodes that a cell uses, and their numbers in the old one."""
    used = np.bincount(mesh.cells.ravel(), minlength=len(mesh.points)) > 0
    renumbered = np.cumsum(used) - 1
    sets: dict[str, Ints] = {name: renumbered[nodes[used[nodes]]] for name, nodes in mesh.sets.items()}
    sets = {name: nodes for name, nodes in sets.items() if len(nodes)}
    return Mesh(mesh.points[used], renumbered[mesh.cells], mesh.cell_type, sets), np.flatnonzero(used)


def axes_from(first: Floats, second: Floats, what: str, centres: Floats) -> Floats:
    """The rows are each cell's right-handed axes, with the first along `first` and the second towards `second`."""
    with np.errstate(all="ignore"):
        first, second = (one / np.linalg.norm(one, axis=1, keepdims=True) for one in (first, second))
        third = np.cross(first, second)
    sine = np.linalg.norm(third, axis=1, keepdims=True)
    if not (sine > 1e-6).all():
        where = ", ".join(f"{x:.6g}" for x in centres[(sine > 1e-6).argmin()])
        raise InputError(
            f"{what} gives no axes to the element at ({where}): its directions there are zero, parallel or not "
            "numbers. Correct them."
        )
    return np.stack([first, np.cross(third / sine, first), third / sine], axis=1)


def turned_about(axes: Floats, about: int, degrees: Floats | float) -> Floats:
    """About one of themselves, by the right-hand rule."""
    angle, i, j = np.radians(degrees)[..., None], (about + 1) % 3, (about + 2) % 3
    turned = axes.copy()
    turned[:, i] = np.cos(angle) * axes[:, i] + np.sin(angle) * axes[:, j]
    turned[:, j] = np.cos(angle) * axes[:, j] - np.sin(angle) * axes[:, i]
    return turned
