"""From the displacements of a mesh to its states of deformation, and the map from their stresses to nodal forces."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Field, Mesh, Snapshot
from ickan_export.fem.elements.shapes import Quadrature, quadrature
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import kinematics
from ickan_export.model.mechanics.invariants import ISOTROPIC, J_COLUMN, Invariants
from ickan_export.train.experiments.free_surface import condensed_state


@dataclass(frozen=True, eq=False)
class Specimen:
    """One mesh of a field. Whatever is worked out from it is shared by the snapshots on it."""

    mesh: Mesh
    kinematics: str
    thickness: float
    invariants: Invariants

    @cached_property
    def quadrature(self) -> Quadrature:
        return quadrature(self.mesh)

    @property
    def dimension(self) -> int:
        return self.mesh.points.shape[1]

    @property
    def points_a_cell(self) -> int:
        return self.quadrature.volumes.shape[1]

    @cached_property
    def spacing(self) -> float:
        """The usual distance between nodes."""
        return float((self.quadrature.volumes.sum() / len(self.mesh.points)) ** (1 / self.dimension))

    def displacement_gradients(self, displacements: Floats) -> Floats:
        d = self.dimension
        return (
            np.ascontiguousarray(displacements.take(self.mesh.cells, axis=0).mT)[:, None] @ self.quadrature.gradients
        ).reshape(-1, d, d)

    def volume(self, displacements: Floats) -> float:
        """Deformed, at the undeformed thickness."""
        F = np.eye(self.dimension) + self.displacement_gradients(displacements)
        ratios = kinematics.determinant(F) if self.dimension == 3 else F[:, 0, 0] * F[:, 1, 1] - F[:, 0, 1] * F[:, 1, 0]
        return float(ratios @ self._volumes.ravel())

    @property
    def _volumes(self) -> Floats:
        return self.quadrature.volumes * (self.thickness if self.dimension == 2 else 1.0)

    def force_operator(self, displacements: Floats, law: Law | None, mixed: bool = False) -> tuple[Floats, Any]:
        """The invariants, and the sparse map from dW to the force on each degree of freedom.

        f_node = sum over the points of volume * sum_a dW_a G_a grad N_node, with G from `condensed_state`.

        In plane stress `law` sets the thickness; without one the volume is kept. An inverted point carries nothing.
        Elsewhere `mixed` gives each point the mean J of its cell, as the element that does not lock has it.
        """
        d, cells = self.dimension, self.mesh.cells
        F = np.tile(np.eye(3), (self.quadrature.volumes.size, 1, 1))
        F[:, :d, :d] += self.displacement_gradients(displacements)
        inverted = kinematics.determinant(F) <= 0
        F[inverted] = np.eye(3)
        thin = self.kinematics == "plane-stress"
        if thin:
            F[:, 2, 2] = 1 / kinematics.determinant(F)
        invariants, gradients = condensed_state(F, (2,) if thin else (), law, self.invariants)
        invariants[inverted], gradients[inverted] = self.invariants.at_rest, 0
        volumes = self._volumes
        weighted = (self.quadrature.gradients * volumes[..., None, None]).reshape(len(F), 1, -1, d)
        forces = weighted @ gradients[..., :d, :d].mT
        if mixed and not thin:
            shares = volumes / volumes.sum(axis=1, keepdims=True)
            mean_J = np.sum(shares * invariants[:, J_COLUMN].reshape(shares.shape), axis=1)
            invariants[:, J_COLUMN] = np.repeat(mean_J, shares.shape[1])
            swelling = forces[:, J_COLUMN].reshape(*shares.shape, -1).sum(axis=1, keepdims=True)
            forces[:, J_COLUMN] = (shares[..., None] * swelling).reshape(forces[:, J_COLUMN].shape)
        freedoms = (d * cells[:, :, None] + np.arange(d)).reshape(len(cells), -1).astype(np.int32)
        rows = np.repeat(freedoms, len(self.invariants) * volumes.shape[1], axis=0)
        starts = np.arange(0, rows.size + 1, rows.shape[1], dtype=np.int32)
        return invariants, sparse.csc_array(
            (forces.ravel(), rows.ravel(), starts), (displacements.size, invariants.size)
        )


def specimens_of(field: Field, invariants: Invariants = ISOTROPIC) -> list[tuple[Specimen, Snapshot]]:
    meshes = {snapshot.mesh for snapshot in field.snapshots}
    specimens = {mesh: Specimen(mesh, field.kinematics, field.thickness, invariants) for mesh in meshes}
    return [(specimens[snapshot.mesh], snapshot) for snapshot in field.snapshots]


def reaction_sums(snapshot: Snapshot) -> Floats:
    """Row k adds up the degrees of freedom of reaction k + 1."""
    return (snapshot.constraints.ravel() == np.arange(1, len(snapshot.reactions) + 1)[:, None]).astype(float)
