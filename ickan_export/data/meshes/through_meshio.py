"""Every other kind of mesh file, through meshio, which by itself prints, exits and trips over Gmsh's SaveAll."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ickan_export.common.arrays import Ints
from ickan_export.common.errors import InputError
from ickan_export.data.decoding import decode
from ickan_export.data.journal import Journal
from ickan_export.data.meshes.raw_mesh import RawMesh


def read_other(path: Path, journal: Journal) -> RawMesh:
    import meshio

    content = journal.read(path)
    if path.suffix.lower() != ".msh":
        with guarded(path):
            return from_meshio(meshio.read(path))
    cure = "In Gmsh, set Mesh.Binary = 0 or Mesh.SaveAll = 0, and save it again."
    is_binary = re.search(rb"\$MeshFormat\s+\S+ 1 ", content[:100])
    text = "" if is_binary else decode(content, path)[0]
    with guarded(path, cure), TemporaryDirectory() as scratch:
        copy = Path(scratch) / "mesh.msh"
        copy.write_bytes(content if is_binary else _all_entities_grouped(text).encode())
        return from_meshio(meshio.read(copy))


@contextmanager
def guarded(path: Path, cure: str = "Save it again as .vtu, .msh or .inp.") -> Iterator[None]:
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # its readers raise whatever their parsing happens to meet
        cause = "" if isinstance(error, SystemExit) else f" ({str(error)[:200]})"
        raise InputError(f"{path} cannot be read as a mesh{cause}. {cure}") from error


def from_meshio(mesh: Any) -> RawMesh:
    blocks: list[tuple[str, Ints]] = [(block.type, np.asarray(block.data, dtype=np.int64)) for block in mesh.cells]
    chosen = {name: picks for name, picks in mesh.cell_sets.items() if not name.startswith("gmsh:")}
    sets = {name: _nodes_of(blocks, picks) for name, picks in (_physical_groups(mesh) | chosen).items()}
    sets |= {name: np.unique(np.asarray(nodes, dtype=np.int64)) for name, nodes in mesh.point_sets.items()}
    vectors = {
        name: [np.pad(np.asarray(one, dtype=float), [(0, 0), (0, 3 - np.shape(one)[1])]) for one in data]
        for name, data in mesh.cell_data.items()
        if all(map(is_vector, data))
    }
    return RawMesh(np.asarray(mesh.points, dtype=float), blocks, sets, dict(mesh.point_data), cell_vectors=vectors)


def is_vector(data: Any) -> bool:
    return np.shape(data)[1:] in ((2,), (3,))


def _physical_groups(mesh: Any) -> dict[str, list[Any]]:
    """Gmsh's groups as a choice of cells in each block. One with no name is called by its number."""
    names = {(int(value[0]), int(value[1])): name for name, value in mesh.field_data.items() if np.shape(value) == (2,)}
    groups: dict[str, list[Any]] = {}
    for k, (block, tags) in enumerate(zip(mesh.cells, mesh.cell_data.get("gmsh:physical", []), strict=False)):
        for tag in np.unique(tags[tags > 0]).tolist():
            groups.setdefault(names.get((tag, block.dim), str(tag)), [None] * len(mesh.cells))[k] = tags == tag
    return groups


def _nodes_of(blocks: list[tuple[str, Ints]], picks: list[Any]) -> Ints:
    pairs = zip(blocks, picks, strict=True)
    nodes = [cells[pick].ravel() for (_, cells), pick in pairs if pick is not None and len(pick)]
    return np.unique(np.concatenate([np.zeros(0, np.int64), *nodes]))


def _all_entities_grouped(text: str) -> str:
    """Put each entity of a version 4.1 file that is in no physical group into group 0."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if "$Entities" in lines and lines[1].startswith("4.1"):
        start = lines.index("$Entities") + 2
        points, *others = map(int, lines[start - 1].split())
        for row in range(start, start + points + sum(others)):
            words, count = lines[row].split(), 4 if row < start + points else 7
            if words[count] == "0":
                lines[row] = " ".join([*words[:count], "1", "0", *words[count + 1 :]])
    return "\n".join(lines) + "\n"
