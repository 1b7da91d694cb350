"""From the cells of a file, which may be quadratic or of several kinds, to linear cells of one kind."""

from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Ints
from ickan_export.common.errors import InputError
from ickan_export.data.journal import Journal
from ickan_export.data.meshes.raw_mesh import RawMesh

KINDS = {"triangle": "tri3", "quad": "quad4", "tetra": "tet4", "hexahedron": "hex8"}
_SOLID = ("tetra", "hexahedron", "wedge", "pyramid", "polyhedron", "voxel", "C3D")
# With corners repeated, a quadrilateral or a hexahedron takes the shape of any other cell
_COLLAPSED = {
    "triangle": [0, 1, 2, 2],
    "quad": [0, 1, 2, 3],
    "tetra": [0, 1, 2, 2, 3, 3, 3, 3],
    "pyramid": [0, 1, 2, 3, 4, 4, 4, 4],
    "wedge": [0, 1, 2, 2, 3, 4, 5, 5],
    "hexahedron": [0, 1, 2, 3, 4, 5, 6, 7],
}
_SPLIT = {"triangle": [[0, 1, 2]], "quad": [[0, 1, 2], [0, 2, 3]]}


def body_cells(raw: RawMesh, source: str, journal: Journal, keep_quads: bool) -> tuple[str, Ints, Ints]:
    """The cells of the highest dimension, each once, and their places among all the cells of `raw`."""
    chosen = [k for k, (kind, cells) in enumerate(raw.blocks) if len(cells) and not kind.startswith(("vertex", "line"))]
    chosen = [k for k in chosen if raw.blocks[k][0].startswith(_SOLID)] or chosen
    given = sorted({raw.blocks[k][0] for k in chosen})
    linear = {kind: kind.rstrip("0123456789") for kind in given}
    if not given or not set(linear.values()) <= _COLLAPSED.keys():
        cure = " In Gmsh, put the body itself in a physical group." if not given and not raw.stated.file else ""
        raise InputError(
            f"{source} has {' and '.join(given) or 'no surface or solid'} elements. Mesh it with linear triangles, "
            f"quadrilaterals, tetrahedra, wedges or hexahedra.{cure}"
        )
    name = raw.stated.file or Path(source).name
    if higher := [kind for kind in given if kind != linear[kind]]:
        journal.warn(
            f"{name}: only the corners of its {' and '.join(higher)} elements are used. Linear elements are stiffer, "
            "above all in bending, and have straight edges: check the result on a finer mesh."
        )
    common, corners = _common_kind(set(linear.values()), keep_quads)
    if common == "triangle" and len(corners) > 1:
        journal.note(f"{name}: its quadrilaterals were split into triangles, to match the rest.")
    pieces, places = [], []
    for k in chosen:
        kind, cells = raw.blocks[k]
        picks = corners[linear[kind]]
        pieces.append(cells[:, picks].reshape(-1, len(picks[0])))
        places.append(sum(len(before) for _, before in raw.blocks[:k]) + np.arange(len(cells)).repeat(len(picks)))
    cells = np.concatenate(pieces)
    first = np.sort(np.unique(np.sort(cells, axis=1), axis=0, return_index=True)[1])
    return KINDS[common], cells[first], np.concatenate(places)[first]


def _common_kind(kinds: set[str], keep_quads: bool) -> tuple[str, dict[str, list[list[int]]]]:
    """The kind that all become, and for each kind the corners of the cells that it turns into."""
    if kinds == {"tetra"}:
        return "tetra", {"tetra": [[0, 1, 2, 3]]}
    if kinds == {"triangle"} or (kinds == _SPLIT.keys() and not keep_quads):
        return "triangle", {kind: _SPLIT[kind] for kind in kinds}
    return "quad" if "quad" in kinds else "hexahedron", {kind: [_COLLAPSED[kind]] for kind in kinds}
