"""A whole simulation: its steps, its files, and what its reader must be told."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.progress import Progress, silent
from ickan_export.fem.elements.body import Body
from ickan_export.fem.errors import NotConverged
from ickan_export.fem.jobs.cell_fields import cell_fields, history_fields
from ickan_export.fem.jobs.file_materials import cells_with_law
from ickan_export.fem.jobs.result_files import writing_results
from ickan_export.fem.jobs.schedule import Schedule, history_of
from ickan_export.fem.materials.constitutive import Constitutive
from ickan_export.fem.solvers.load_steps import bulk_over_shear, could_lock, is_incompressible, load_steps
from ickan_export.fem.solvers.newton import Solution
from ickan_export.fem.specimens.built_in import Specimen
from ickan_export.model.laws.law import Law
from ickan_export.model.material import Material

_MOST_COLLAPSED = 0.25
_MOST_SWELLING = 0.01
_ENERGIES = ("energy", "mullins_dissipation", "viscous_dissipation")


@dataclass
class Outcome:
    """`rows` are those of the table of forces. `failure` says why they end before the last delta, if they do."""

    rows: list[dict[str, float]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failure: str | None = None

    def table(self) -> str:
        """The columns of the grips that move, for a terminal."""
        moving = {name[1:] for name in self.rows[0] if name.startswith("u")}
        names = [name for name in self.rows[0] if not name.startswith("F") or name[1:] in moving]
        names = [name for name in names if name not in _ENERGIES]
        lines = [names, *([f"{row[name]:.6g}" for name in names] for row in self.rows[1:])]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


@dataclass(frozen=True)
class Job:
    """The stresses come from `constitutive`. `law` is the same material, for its moduli and trained region.

    `axes` are those that `constitutive` has in each cell, if it has fibres.
    """

    specimen: Specimen
    body: Body
    law: Law
    constitutive: Constitutive
    axes: Floats | None = None

    def run(self, steps: Schedule, folder: Path, inputs: Sequence[Path] = (), progress: Progress = silent) -> Outcome:
        """Write the state at rest and at each step. The steps before one that fails are kept, if there are any."""
        deltas, times = [0.0, *steps.deltas], steps.times and [0.0, *steps.times]
        outcome, unstable, swelling, with_law = Outcome(), [], 0.0, cells_with_law(self.body.mesh)
        farthest: tuple[dict[str, float], Floats] = {}, np.zeros(1)  # the step with the largest flag
        solutions = load_steps(self.body, self.constitutive, self.specimen, deltas, times=times)
        with writing_results(folder, self.specimen.mesh, inputs) as results:
            try:
                for k, solution in enumerate(solutions):
                    fields = self._fields(solution)
                    row = ({"time": times[k]} if times else {}) | self._row(deltas[k], solution, fields)
                    vectors = {"displacement": solution.displacements, "reaction": solution.forces * self.specimen.held}
                    results.add(row, vectors, fields)
                    unstable += [] if solution.stable else [row]
                    swelling = max(swelling, np.abs(fields["J"] - 1)[with_law].max(initial=0))
                    if row.get("extrapolation", -1) >= farthest[1].max():
                        farthest = row, fields["extrapolation"]
                    progress(f"{_when(row)}: {solution.iterations} iterations")
            except NotConverged as error:
                if len(results.rows) < 2:
                    raise
                outcome.failure = str(error)
        outcome.rows = results.rows
        outcome.warnings = [*self.locking(), *self._extrapolation(results.rows, *farthest), *_instability(unstable)]
        outcome.warnings += self._swelling(swelling)
        return outcome

    def _fields(self, solution: Solution) -> dict[str, Floats]:
        region = self.law.region if isinstance(self.law, Material) else None
        fields = cell_fields(solution.response, self.law.invariants, region, self.axes)
        for name in fields:
            if name.startswith(("extrapolation", "fibre_")):
                fields[name][~cells_with_law(self.body.mesh)] = 0
        if solution.memory is None:
            return fields
        return fields | history_fields(solution.response, solution.memory, history_of(self.law))

    def _row(self, delta: float, solution: Solution, fields: dict[str, Floats]) -> dict[str, float]:
        row = {"delta": delta}
        forces = zip(self.specimen.grips, self.specimen.reactions(solution.forces).tolist(), strict=True)
        for grip, force in sorted(forces, key=lambda pair: not pair[0].rate):
            if grip.rate:
                row[f"u{grip.label}"] = grip.rate * delta + 0.0  # not -0.0
            row[f"F{grip.label}"] = force
        if solution.memory is not None:
            volumes = self.body.assembly.volumes.sum(axis=1)
            row |= {name: float(volumes @ fields[name]) for name in _ENERGIES if name in fields}
        if "extrapolation" in fields:
            row["extrapolation"] = float(fields["extrapolation"].max())
        return row | {"iterations": solution.iterations}

    def locking(self) -> list[str]:
        """A warning, if the elements do not suit the material."""
        if not could_lock(self.law, self.body.kinematics):
            return []
        if self.body.mixed:
            return self._collapsed_cells()
        cell_type = self.body.mesh.cell_type
        meshes = {"tri3": "Mesh with quadrilaterals", "tet4": "Mesh with hexahedra"}
        return [
            f"the bulk modulus is {bulk_over_shear(self.law):.0f} times the shear modulus, and plain {cell_type} "
            "elements lock with such a material: the forces may be far too high, and the stresses wrong. "
            f"{meshes.get(cell_type, 'Leave out --element plain')} to get the mixed element, which does not lock."
        ]

    def _collapsed_cells(self) -> list[str]:
        """A cell with repeated corners has too few nodes for its one pressure."""
        mesh = self.body.mesh
        collapsed = (np.diff(np.sort(mesh.cells, axis=1)) == 0).any(axis=1)
        share = np.average(collapsed, weights=self.body.assembly.volumes.sum(axis=1) * cells_with_law(mesh))
        odd, usual = (
            ("triangles", "quadrilaterals")
            if mesh.cell_type == "quad4"
            else ("wedges, pyramids or tetrahedra", "hexahedra")
        )
        message = (
            f"{100 * share:.0f} % of the volume is in {odd}, which can lock with a nearly incompressible law: the "
            f"forces may be too high. Mesh more of it with {usual}."
        )
        return [message] if share > _MOST_COLLAPSED else []

    def _swelling(self, change: float) -> list[str]:
        """The default bulk modulus follows the matrix, and taut fibres can be far stiffer than that."""
        if self.axes is None or not is_incompressible(self.law) or change < _MOST_SWELLING:
            return []
        return [
            f"the law is incompressible, but the volume of a cell changes by {100 * change:.2g} %: the default bulk "
            "modulus is small beside the stress in the fibres, and the forces are too low. Raise --bulk-modulus."
        ]

    def _extrapolation(self, rows: list[dict[str, float]], farthest: dict[str, float], flag: Floats) -> list[str]:
        outside = [row for row in rows if row.get("extrapolation", 0) >= 1]
        if not outside:
            return []
        mesh, step = self.body.mesh, "In the last step" if farthest is rows[-1] else f"At {_when(farthest)}"
        share = np.average(flag >= 1, weights=self.body.assembly.volumes.sum(axis=1))
        place = ", ".join(f"{x:.3g}" for x in mesh.points[mesh.cells[flag.argmax()]].mean(axis=0))
        return [
            f"from {_when(outside[0])} the law is used outside the region it was trained on. {step} that "
            f"is so in {100 * share:.3g} % of the volume, and the flag reaches {flag.max():.3g} at ({place}). "
            "Contour the field 'extrapolation': above 1 no data support the result."
        ]


def _when(row: dict[str, float]) -> str:
    return f"delta = {row['delta']:g}" + (f" (time {row['time']:g})" if "time" in row else "")


def _instability(rows: list[dict[str, float]]) -> list[str]:
    return [
        f"the equilibrium is unstable, first at {_when(row)}: the stiffness matrix is not positive definite. "
        "The part buckles, or the law or the mesh has lost its stability. A real specimen may not follow this path."
        for row in rows[:1]
    ]
