"""The reference solver against felupe: the same mesh, neo-Hookean law, load steps and tolerance, set-up included.

felupe runs its hand-derived `NeoHooke`, its fastest form of the law, with its default sparse solver. Both sides
have one thread, and are measured by processor time. So is our factorisation of a stiffness matrix, against SuperLU's.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from time import process_time
from typing import Any

import felupe
import numpy as np
from scipy.sparse.linalg import splu
from threadpoolctl import threadpool_limits

from benchmarks.speed.timing import Row, in_turns
from ickan_export.common.arrays import Floats
from ickan_export.fem.elements.body import Body
from ickan_export.fem.materials.constitutive import from_law
from ickan_export.fem.solvers.linear import factorise, plan_of
from ickan_export.fem.solvers.load_steps import load_steps
from ickan_export.fem.specimens import built_in
from ickan_export.fem.specimens.built_in import Specimen
from ickan_export.fem.threads import one_thread
from ickan_export.model.laws.classical import classical_law

TOLERANCE = 1e-10
_REGIONS = {
    "tri3": ("triangle", felupe.RegionTriangle),
    "quad4": ("quad", felupe.RegionQuad),
    "tet4": ("tetra", felupe.RegionTetra),
    "hex8": ("hexahedron", felupe.RegionHexahedron),
}
_FIELDS = {"plane-strain": felupe.FieldPlaneStrain, "axisymmetric": felupe.FieldAxisymmetric, "3d": felupe.Field}


def with_felupe(
    specimen: Specimen, kinematics: str, bulk_modulus: float, mixed: bool, deltas: Sequence[float]
) -> Floats:
    """The last displacements, for a shear modulus of 1."""
    mesh, (cell_type, region) = specimen.mesh, _REGIONS[specimen.mesh.cell_type]
    # In axisymmetry felupe has the axis first and the radius second.
    axes = slice(None, None, -1 if kinematics == "axisymmetric" else 1)
    their_mesh = felupe.Mesh(mesh.points[:, axes], mesh.cells[:, axes], cell_type)
    field = felupe.FieldContainer([_FIELDS[kinematics](region(their_mesh), dim=mesh.points.shape[1])])
    if mixed:
        solid = felupe.SolidBodyNearlyIncompressible(felupe.NeoHooke(mu=1.0), field, bulk=bulk_modulus)
    else:
        solid = felupe.SolidBody(felupe.NeoHooke(mu=1.0, bulk=bulk_modulus), field)
    held = specimen.held[:, axes]
    for delta in deltas:
        felupe.newtonraphson(
            items=[solid],
            dof0=np.flatnonzero(held),
            dof1=np.flatnonzero(~held),
            ext0=specimen.target(delta)[:, axes][held],
            tol=TOLERANCE,
            verbose=0,
        )
    return field[0].values[:, axes]


def with_ours(specimen: Specimen, kinematics: str, deltas: Sequence[float]) -> Floats:
    plan_of.cache_clear()  # ordering the unknowns is part of the set-up
    body, law = Body(specimen.mesh, kinematics), from_law(classical_law("neo-hookean"))
    *_, last = load_steps(body, law, specimen, deltas, TOLERANCE)
    return last.displacements


def measure() -> Iterator[Row]:
    yield _compare("validation specimen", built_in.two_ellipses(), "plane-strain")
    yield _compare("block of hexahedra", built_in.block(12), "3d")
    yield _against_superlu("plate with a hole", built_in.plate_with_hole(20_000), "plane-strain")
    yield _against_superlu("block of hexahedra", built_in.block(16), "3d")


def _against_superlu(name: str, specimen: Specimen, kinematics: str) -> Row:
    """One factorisation and one solve, as in a Newton iteration. SuperLU has its settings for a definite matrix.

    It orders the unknowns each time, since scipy cannot keep that. We do so once a mesh, which is given apart.
    """
    law, free = from_law(classical_law("neo-hookean")), np.flatnonzero(~specimen.held)
    K = Body(specimen.mesh, kinematics).stiffness(law, np.zeros(specimen.held.shape))[1][free][:, free]
    loads, answers = np.random.default_rng(0).normal(size=len(free)), []

    def seconds(factorised: Callable[[], Any], *, anew: bool = False) -> float:
        if anew:
            plan_of.cache_clear()
        start = process_time()
        with one_thread():
            answers.append(factorised().solve(loads))
        return process_time() - start

    superlu = partial(splu, K.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    multifrontal = partial(seconds, partial(factorise, K))
    first, ours, theirs = in_turns(partial(multifrontal, anew=True), multifrontal, partial(seconds, superlu), rounds=2)
    gap = float(np.ptp(answers, axis=0).max() / np.abs(answers).max())
    return Row(
        f"Multifrontal solver against SuperLU: {name}, {len(free):,} unknowns",
        f"{theirs / ours:.1f} times faster ({ours:.2f} s, or {first:.2f} s with the ordering, against {theirs:.2f} s); "
        f"solutions within {gap:.0e}",
    )


def _compare(name: str, specimen: Specimen, kinematics: str) -> Row:
    deltas, answers = np.linspace(0.1, 1, 10).tolist(), []

    def seconds(solver: Callable[[], Floats]) -> float:
        start = process_time()
        with threadpool_limits(1):
            answers.append(solver())
        return process_time() - start

    ours, theirs = in_turns(
        partial(seconds, partial(with_ours, specimen, kinematics, deltas)),
        partial(seconds, partial(with_felupe, specimen, kinematics, 3.0, False, deltas)),
        rounds=2,
    )
    gap = float(np.ptp(answers, axis=0).max())
    return Row(
        f"Reference solver against felupe {felupe.__version__}: {name}, {len(specimen.mesh.points):,} nodes, 10 steps",
        f"{theirs / ours:.1f} times faster ({ours:.2f} s, {theirs:.2f} s); displacements within {gap:.0e}",
    )
