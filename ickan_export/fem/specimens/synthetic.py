"""A simulated full-field experiment on the paper's training specimen."""

from collections.abc import Sequence

import numpy as np

from ickan_export.common.errors import InputError
from ickan_export.common.progress import Progress, silent
from ickan_export.data.measurements import Field, Snapshot
from ickan_export.fem.materials.constitutive import from_law
from ickan_export.fem.materials.oriented import check_stays_plane
from ickan_export.fem.solvers.load_steps import could_lock, load_steps, suitable_body
from ickan_export.fem.specimens import denoising
from ickan_export.fem.specimens.built_in import plate_with_hole
from ickan_export.model.laws.law import Law
from ickan_export.model.material import Material


def plate_experiment(
    law: Law,
    deltas: Sequence[float],
    nodes: int = 1441,
    noise: float = 1e-4,
    seed: int = 0,
    denoise: bool = False,
    coarse_nodes: int | None = None,
    kinematics: str = "plane-strain",
    progress: Progress = silent,
) -> Field:
    """One snapshot a delta, labelled 100 delta, with white noise of standard deviation `noise` on the displacements.

    With `denoise` they are replaced by their kernel ridge regression; with `coarse_nodes`, by that regression at the
    nodes of a second mesh. The reactions and the motion of the grips stay exact, as in the paper.
    """
    if isinstance(law, Material) and law.history:
        raise InputError(
            f"{law.name!r} has a history ({' and '.join(law.history.behaviours)}), and full fields with one cannot be "
            "fitted. Generate from an elastic model, or run this one with `ickan simulate --history`."
        )
    if law.invariants.structural:
        check_stays_plane(from_law(law))
    cell_type = "quad4" if could_lock(law, kinematics) else "tri3"
    specimen = plate_with_hole(nodes, cell_type)
    body = suitable_body(specimen.mesh, law, kinematics)
    exact, reactions = [], []
    for delta, solution in zip(deltas, load_steps(body, from_law(law), specimen, deltas), strict=True):
        progress(f"Simulated the plate to delta = {delta:g}")
        exact.append(solution.displacements)
        reactions.append(specimen.reactions(solution.forces))
    seen = np.random.default_rng(seed).normal(exact, noise)
    if denoise or coarse_nodes:
        progress("Denoising")
        points, specimen = specimen.mesh.points, plate_with_hole(coarse_nodes, cell_type) if coarse_nodes else specimen
        seen = np.stack(np.hsplit(denoising.denoise(points, np.hstack(list(seen)), specimen.mesh.points), len(deltas)))
    mesh, held, measured = specimen.mesh, specimen.held, np.full(len(specimen.mesh.points), True)
    snapshots = (
        Snapshot(f"{100 * delta:g}", mesh, np.where(held, specimen.target(delta), u), specimen.constraints, R, measured)
        for delta, u, R in zip(deltas, seen, reactions, strict=True)
    )
    return Field("plate", tuple(snapshots), kinematics)
