"""A mesh as its file has it."""

from dataclasses import dataclass, field

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.meshes.stated import Stated


@dataclass(frozen=True, eq=False)
class RawMesh:
    """`blocks` pair meshio's name for a kind of cell with cells of that kind. `sets` hold node numbers.

    `materials`, if there are any, give for each block each cell's place in `stated.materials`. `axes`, the
    material's, and each of the `cell_vectors` go by blocks too.
    """

    points: Floats
    blocks: list[tuple[str, Ints]]
    sets: dict[str, Ints] = field(default_factory=dict)
    point_data: dict[str, Floats] = field(default_factory=dict)
    stated: Stated = field(default_factory=Stated)
    materials: list[Ints] = field(default_factory=list)
    axes: list[Floats] = field(default_factory=list)
    cell_vectors: dict[str, list[Floats]] = field(default_factory=dict)
