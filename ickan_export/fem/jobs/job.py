"""A whole simulation: its steps, its files, and what its reader must be told."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.progress import Progress, silent
from ickan_export.fem.elements.body import Body
from ickan_export.fem.errors import NotConverged
from ickan_export.fem.jobs.cell_fields import cell_fields
from ickan_export.fem.jobs.file_materials import cells_with_law
from ickan_export.fem.jobs.result_files import writing_results
from ickan_export.fem.materials.constitutive import Constitutive
from ickan_export.fem.solvers.load_steps import bulk_over_shear, could_lock, is_incompressible, load_steps
from ickan_export.fem.solvers.newton import Solution
from ickan_export.fem.specimens.built_in import Specimen
from ickan_export.model.laws.law import Law
from ickan_export.model.material import Material

_MOST_COLLAPSED = 0.25
_MOST_SWELLING = 0.01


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

    def run(
        self, deltas: Sequence[float], folder: Path, inputs: Sequence[Path] = (), progress: Progress = silent
    ) -> Outcome:
        """Write the state at rest and at each delta. The steps before one that fails are kept, if there are any."""
        deltas, outcome, unstable = [0.0, *deltas], Outcome(), []
        region = self.law.region if isinstance(self.law, Material) else None
        solutions = load_steps(self.body, self.constitutive, self.specimen, deltas)
        with writing_results(folder, self.specimen.mesh, inputs) as results:
            try:
                for delta, solution in zip(deltas, solutions, strict=True):
                    fields = cell_fields(solution.response, self.law.invariants, region, self.axes)
                    for name in fields:
                        if name.startswith(("extrapolation", "fibre_")):
                            fields[name][~cells_with_law(self.body.mesh)] = 0
                    vectors = {"displacement": solution.displacements, "reaction": solution.forces * self.specimen.held}
                    results.add(self._row(delta, solution, fields), vectors, fields)
                    unstable += [] if solution.stable else [delta]
                    progress(f"delta = {delta:g}: {solution.iterations} iterations")
            except NotConverged as error:
                if len(results.rows) < 2:
                    raise
                outcome.failure = str(error)
        outcome.rows = results.rows
        outcome.warnings = [*self.locking(), *self._extrapolation(results.rows, fields), *_instability(unstable)]
        outcome.warnings += self._swelling(fields)
        return outcome

    def _row(self, delta: float, solution: Solution, fields: dict[str, Floats]) -> dict[str, float]:
        row = {"delta": delta}
        forces = zip(self.specimen.grips, self.specimen.reactions(solution.forces).tolist(), strict=True)
        for grip, force in sorted(forces, key=lambda pair: not pair[0].rate):
            if grip.rate:
                row[f"u{grip.label}"] = grip.rate * delta + 0.0  # not -0.0
            row[f"F{grip.label}"] = force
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

    def _swelling(self, fields: dict[str, Floats]) -> list[str]:
        """The default bulk modulus follows the matrix, and taut fibres can be far stiffer than that."""
        change = np.abs(fields["J"] - 1)[cells_with_law(self.body.mesh)].max(initial=0)
        if self.axes is None or not is_incompressible(self.law) or change < _MOST_SWELLING:
            return []
        return [
            f"the law is incompressible, but the volume of a cell changes by {100 * change:.2g} %: the default bulk "
            "modulus is small beside the stress in the fibres, and the forces are too low. Raise --bulk-modulus."
        ]

    def _extrapolation(self, rows: list[dict[str, float]], fields: dict[str, Floats]) -> list[str]:
        outside = [row["delta"] for row in rows if row.get("extrapolation", 0) >= 1]
        if not outside:
            return []
        flag, mesh = fields["extrapolation"], self.body.mesh
        share = np.average(flag >= 1, weights=self.body.assembly.volumes.sum(axis=1))
        place = ", ".join(f"{x:.3g}" for x in mesh.points[mesh.cells[flag.argmax()]].mean(axis=0))
        return [
            f"from delta = {outside[0]:g} the law is used outside the region it was trained on. In the last step that "
            f"is so in {100 * share:.3g} % of the volume, and the flag reaches {flag.max():.3g} at ({place}). "
            "Contour the field 'extrapolation': above 1 no data support the result."
        ]


def _instability(deltas: list[float]) -> list[str]:
    return [
        f"the equilibrium is unstable, first at delta = {delta:g}: the stiffness matrix is not positive definite. "
        "The part buckles, or the law or the mesh has lost its stability. A real specimen may not follow this path."
        for delta in deltas[:1]
    ]
