"""The one-element tests that the decks run, and the stress that a solver must print for them.

Each is a homogeneous deformation. One face is free to move as a whole, so a solver has to find the thickness, and
the pressure of an incompressible material is determined.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.export.companions import fibre_decks
from ickan_export.export.companions.cycle import INCREMENTS, KNOTS, cycles, duration
from ickan_export.export.companions.motions import Loading, loadings
from ickan_export.export.companions.solver import BRICK_DECKS, Solver
from ickan_export.export.discovery import target_named
from ickan_export.export.fibres import is_oblique
from ickan_export.export.manifest import Entry, Manifest
from ickan_export.model.material import Material
from ickan_export.model.mechanics.loadings import relax

COMPONENTS = ("11", "22", "33", "12", "13", "23")
_ROWS, _COLUMNS = (0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2)
_HEATED_TOLERANCE = 1e-2
_TURNING_TOLERANCE = 1e-2  # a solver may sum its axes' turn over the increments, which is not quite R
_UNHEATED = (
    "{} means that the solver leaves the thermal expansion in what it passes to the routine: "
    "do not use *EXPANSION with this export. That says nothing against runs without it."
)
_MISPLACED = (
    "If only the decks with an orientation fail, the solver hands its axes to the routine in another way than this "
    "export expects: do not use an orientation with it."
)


@dataclass(frozen=True, eq=False)
class Case:
    """`element` is the element's number, by which a solver's output is recognised.

    The `nodes` move by `F`. `stress` is Cauchy's, at what is left of `F` without the `thermal_strain`.
    The columns of `axes` are those of its orientation, if it has one. With `axes_turn` the stress is given in them,
    after they have turned with the element. With a history `F` is the peak of the cycle in `cycle.py`, `path` holds F
    at each of its increments, and `stress` is the one at its end.
    """

    entry: Entry
    material: Material
    kind: str
    description: str
    element: int
    F: Floats
    free_axes: tuple[int, ...]
    stress: Floats
    nodes: Floats
    thermal_strain: float
    axes: Floats | None = None
    axes_turn: bool = False
    path: Floats | None = None

    @property
    def duration(self) -> float:
        return duration(self.material)

    @property
    def job(self) -> str:
        return f"{self.entry.solver_name.lower()}_{self.kind}"

    @property
    def motions(self) -> list[tuple[int, int, float]]:
        """Node, direction (both from 1) and final displacement."""
        size = self.nodes.shape[1]
        moves = self.nodes @ (self.F[:size, :size] - np.eye(size)).T
        return [(node + 1, axis + 1, float(move)) for (node, axis), move in np.ndenumerate(moves)]

    def moves_along(self, node: int, direction: int) -> Floats:
        """Of a brick: one of the `motions`, at each F of the `path`."""
        assert self.path is not None
        return (self.path - np.eye(3))[:, direction - 1] @ self.nodes[node - 1]

    @property
    def prescribed(self) -> list[tuple[int, int, float]]:
        """The `motions` that the solver does not find itself."""
        return [
            (node, direction, move)
            for node, direction, move in self.motions
            if not (direction - 1 in self.free_axes and self.nodes[node - 1, direction - 1])
        ]

    @property
    def levels(self) -> list[list[int]]:
        """Of a brick: the nodes at each height above the base."""
        heights = self.nodes[:, 2]
        return [(np.flatnonzero(heights == height) + 1).tolist() for height in np.unique(heights)[1:]]

    @property
    def hint(self) -> str:
        """What a wrong stress may mean."""
        if self.thermal_strain:
            return _UNHEATED.format(
                "A failure of this deck alone" if self.material.history else "About half of this S11"
            )
        return _MISPLACED if self.kind == "oriented" else ""

    def tolerance(self, of_solver: float) -> float:
        return max(of_solver, _HEATED_TOLERANCE * bool(self.thermal_strain), _TURNING_TOLERANCE * self.axes_turn)


def cases(manifest: Manifest, materials: Sequence[Material], kinds: Sequence[str] = BRICK_DECKS) -> list[Case]:
    """The tests of these kinds, for all the materials of an export."""
    found, solver = [], target_named(manifest.target).solver(manifest)
    for number, (entry, material) in enumerate(zip(manifest.materials, materials, strict=True), start=1):
        chosen = [
            (element, kind, loading)
            for element, (kind, loading) in enumerate(loadings(material).items(), start=100 * number + 1)
            if kind in kinds and not (kind == "shell" and is_oblique(material))
        ]
        ends = _ends(material, [loading for *_, loading in chosen], solver, manifest.hybrid == "incompressible")
        for (element, kind, loading), (F, stress, path) in zip(chosen, ends, strict=True):
            description, nodes, _, free_axes, heat, _ = loading
            axes, axes_turn = _orientation(material, loading, solver)
            normal = np.linalg.inv(F)[free_axes[-1]]  # the pressure leaves no force along the last free axis
            stress = stress - stress[free_axes[-1]] @ normal / normal[free_axes[-1]] * np.eye(3)
            if axes is not None and axes_turn:
                stress = fibre_decks.in_turning_axes(stress, F, axes)
            if path is not None:
                F = np.where(np.diag(np.isin(range(3), free_axes)), path[round(KNOTS[1][0] * INCREMENTS)], loading.F)
                description = f"a cycle of {description}"
            how = (1 + heat) * F, free_axes, _printed(stress, is_flat=nodes.shape[1] == 2), nodes, heat
            found.append(Case(entry, material, kind, description, element, *how, axes, axes_turn, path))
    return found


def _ends(
    material: Material, chosen: list[Loading], solver: Solver | None, keep_volume: bool
) -> list[tuple[Floats, Floats, Floats | None]]:
    """The last F and Cauchy stress of each, and with a history its path."""
    if not material.history or not chosen:
        return [(*_solved(material, loading, keep_volume=keep_volume), None) for loading in chosen]
    followed = cycles(material, chosen, keep_volume=keep_volume, explicit=solver is not None and solver.is_explicit)
    return [(one.F[-1], one.stress, one.F) for one in followed]


def _orientation(material: Material, loading: Loading, solver: Solver | None) -> tuple[Floats | None, bool]:
    if solver is None or not (material.fibres or material.history.arms):
        return None, False
    axes = np.eye(3) if loading.axes is None and solver.needs_orientation else loading.axes
    return axes, axes is not None and solver.turns_axes


def _solved(material: Material, loading: Loading, *, keep_volume: bool) -> tuple[Floats, Floats]:
    F, free, axes = loading.F, loading.free_axes, np.eye(3) if loading.axes is None else loading.axes
    if material.fibres:
        F = fibre_decks.relaxed(material, F, free, axes, keep_volume=keep_volume)
    elif not keep_volume:
        F = _relaxed(material, F, free)
    return F, material.cauchy(F @ axes)


def _relaxed(material: Material, F: Floats, free_axes: tuple[int, ...]) -> Floats:
    """`relax` frees the third axis, so the last free one changes places with it."""
    order = [0, 2, 1] if free_axes == (1,) else [0, 1, 2]
    swap = np.ix_(order, order)
    return relax(material, F[swap][None], tuple(order[axis] for axis in free_axes))[0][swap]


def _printed(stress: Floats, *, is_flat: bool) -> Floats:
    """Without what is only rounding. A flat element has no S13 or S23, though oblique fibres cause them."""
    components = np.where(np.abs(stress) < 1e-12 * np.abs(stress).max(), 0, stress)[_ROWS, _COLUMNS]
    if is_flat:
        components[4:] = 0
    return components
