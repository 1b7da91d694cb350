"""What an export should answer: the model's own total Lagrangian code, put into the form of one kind of element."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.law import Derivatives, Law
from ickan_export.model.material import Material
from ickan_export.model.mechanics import hyperelastic, loadings
from ickan_export.model.mechanics.invariants import J_COLUMN, Invariants
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.trust.responses import Instantaneous
from ickan_export.verify.comparing.layouts import SOLID, Layout
from ickan_export.verify.comparing.spatial_response import Response, from_law

_OUT_OF_PLANE = 1e-9
NO_REGION = -1.0  # the flag of a model that was not fitted to data


@dataclass(frozen=True)
class Isochoric:
    """A law at J = 1, whatever J is: what a solver asks for when it finds the pressure itself."""

    law: Law

    @property
    def invariants(self) -> Invariants:
        return self.law.invariants

    def derivatives(self, invariants: Floats) -> Derivatives:
        W, dW, d2W = self.law.derivatives(_at_rest_volume(invariants))
        of_shape = 1 - self.invariants.unit_volume
        return Derivatives(W, dW * of_shape, d2W * np.outer(of_shape, of_shape))


def has_plane_stress(material: Material) -> bool:
    """Whether every family lies in the plane 1-2 or across it. Any other shears the faces of a stretched sheet."""
    return all(np.abs(np.outer(fibre, fibre)[2, :2]).max() <= _OUT_OF_PLANE for fibre in material.fibres)


def _at_rest_volume(invariants: Floats) -> Floats:
    return np.where(np.arange(invariants.shape[1]) == J_COLUMN, 1.0, invariants)


@dataclass(frozen=True, eq=False)
class Reference:
    """Column i of `frame` is the material's axis i in the axes of F. None is the identity."""

    material: Material
    layout: Layout = SOLID
    isochoric: bool = False
    frame: Floats | None = None
    relaxed: bool = False

    @cached_property
    def law(self) -> Law:
        """With a history, that of a first loading in no time, or if `relaxed` in a very long one."""
        arms = self.material.history.arms
        return Instantaneous(self.relaxed_law, arms) if arms and not self.relaxed else self.relaxed_law

    @cached_property
    def relaxed_law(self) -> Law:
        return in_axes(Isochoric(self.material) if self.isochoric else self.material, self.frame)

    def completed(self, F: Floats) -> Floats:
        """F, in plane stress with the thickness stretch at which the faces are free."""
        if not self.layout.is_plane_stress:
            return F
        F = F.copy()
        F[:, 2, 2] = 1 / np.linalg.det(F[:, :2, :2])
        if not self.isochoric:
            F = loadings.relax(self.law, F, (2,))
            F[:, 2, 2] -= hyperelastic.piola(self.law, F)[:, 2, 2] / hyperelastic.tangent(self.law, F)[:, 2, 2, 2, 2]
        return F

    def respond(self, F: Floats) -> Response:
        """At a completed F. Components that the layout lacks are zero."""
        energy, stress, tangent, _ = from_law(self.law, F)
        assert tangent is not None
        if self.layout.is_plane_stress:
            stress, tangent = self._condensed(stress, tangent)
        present = self.layout.tensor(np.ones(self.layout.size))
        flag = self.flag(self.law.invariants.values(F))
        return Response(energy, stress * present, tangent * np.multiply.outer(present, present), flag)

    def flag(self, invariants: Floats) -> Floats:
        region = self.material.region
        if region is None:
            return np.full(len(invariants), NO_REGION)
        return region.flag(_at_rest_volume(invariants) if self.isochoric else invariants)

    def _condensed(self, stress: Floats, tangent: Floats) -> tuple[Floats, Floats]:
        """Remove the 33 components: the thickness strain is -thinning : D, for a strain rate D in the plane."""
        column, corner = tangent[..., 2, 2], tangent[:, 2, 2, 2, 2, None, None]
        thinning = np.broadcast_to(np.eye(3), stress.shape) if self.isochoric else column / corner
        coupling = np.einsum("nij,nkl->nijkl", thinning, column - corner * thinning / 2)
        return stress - thinning * stress[:, 2:, 2:], tangent - coupling - coupling.transpose(0, 3, 4, 1, 2)
