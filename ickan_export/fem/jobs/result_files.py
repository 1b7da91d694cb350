"""The files of a simulation: a VTU file a step, a ParaView series of them, and the table of forces."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import meshio
import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.atomic import check_not_a_file, replacing
from ickan_export.common.errors import InputError
from ickan_export.data.measurements import Mesh

TABLE, SERIES = "forces.csv", "series.pvd"
_STEP = re.compile(r"step_\d{4,}\.vtu")
_MARK = "<!-- ickan simulate -->"
_VTK_CELLS = {"tri3": "triangle", "quad4": "quad", "tet4": "tetra", "hex8": "hexahedron"}


class Results:
    """Use through `writing_results`."""

    def __init__(self, folder: Path, mesh: Mesh, pending: ExitStack) -> None:
        self._folder, self._mesh, self._pending = folder, mesh, pending
        self.rows: list[dict[str, float]] = []
        self.steps: list[str] = []

    def add(self, row: dict[str, float], vectors: dict[str, Floats], cell_fields: dict[str, Floats]) -> None:
        """One step: its row of the table, its vectors at the nodes, and its fields in the cells."""
        self.rows.append(row)
        self.steps.append(f"step_{len(self.steps):04d}.vtu")
        grid = meshio.Mesh(
            _in_space(self._mesh.points),
            [(_VTK_CELLS[self._mesh.cell_type], self._mesh.cells)],
            point_data={name: _in_space(values) for name, values in vectors.items()},
            cell_data={name: [values] for name, values in cell_fields.items()},
        )
        meshio.vtu.write(self._scratch(self.steps[-1]), grid, compression=None)

    def finish(self) -> None:
        table = io.StringIO()
        writer = csv.DictWriter(table, list(self.rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(self.rows)
        self._scratch(TABLE).write_text(table.getvalue(), encoding="utf-8", newline="\n")
        marks = [row.get("time", abs(row["delta"])) for row in self.rows]
        if len(set(marks)) < len(marks):  # ParaView would show the steps of a jump all at once
            marks = list(range(len(marks)))
        entries = "".join(
            f'  <DataSet timestep="{mark!r}" file="{name}"/>\n' for mark, name in zip(marks, self.steps, strict=True)
        )
        series = f'<VTKFile type="Collection" version="0.1">\n<Collection>\n{entries}</Collection>\n</VTKFile>\n'
        self._scratch(SERIES).write_text(f'<?xml version="1.0"?>\n{_MARK}\n{series}', newline="\n")

    def _scratch(self, name: str) -> Path:
        return self._pending.enter_context(replacing(self._folder / name))


@contextmanager
def writing_results(folder: Path, mesh: Mesh, inputs: Sequence[Path] = ()) -> Iterator[Results]:
    """An earlier simulation in the folder is replaced, but only once the block has succeeded. Nothing else is."""
    earlier = _earlier_files(folder, inputs)
    with ExitStack() as pending:
        results = Results(folder, mesh, pending)
        yield results
        results.finish()
    for name in earlier - {TABLE, SERIES, *results.steps}:
        (folder / name).unlink()


def _earlier_files(folder: Path, inputs: Sequence[Path]) -> set[str]:
    check_not_a_file(folder)
    present = {path.name for path in folder.glob("*") if path.name in (TABLE, SERIES) or _STEP.fullmatch(path.name)}
    series = (folder / SERIES).read_text(errors="replace") if SERIES in present else ""
    ours = {TABLE, SERIES, *_STEP.findall(series)} if _MARK in series else set()
    for name in sorted(present):
        if name not in ours or any(path.resolve() == (folder / name).resolve() for path in inputs):
            raise InputError(f"{folder / name} would be overwritten. Move it, or choose another folder.")
    return present


def _in_space(vectors: Floats) -> Floats:
    return np.pad(vectors, [(0, 0), (0, 3 - vectors.shape[1])])
