"""A meshed solid: its deformation, internal forces and stiffness under any material."""

import numpy as np
from scipy.sparse import csr_array

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError, unknown_name
from ickan_export.data.measurements import Mesh
from ickan_export.fem.elements import plane_stress
from ickan_export.fem.elements.assembly import Assembly
from ickan_export.fem.elements.body_response import Response
from ickan_export.fem.elements.mean_dilatation import MixedResponse
from ickan_export.fem.materials.constitutive import Constitutive

DIMENSIONS = {"plane-strain": 2, "plane-stress": 2, "axisymmetric": 2, "3d": 3}


class Body:
    """Displacements and forces are (nodes, dim), and flattened in that order they index the stiffness matrix.

    `mixed` chooses the element that does not lock. It changes nothing in plane stress, which does not lock, or in a
    simplex, whose one point has the mean volume already. `incompressible` is for plane stress alone: the thickness
    stretch then keeps J at 1. Displacements that invert an element raise `Inadmissible`.
    """

    def __init__(
        self, mesh: Mesh, kinematics: str, thickness: float = 1.0, mixed: bool = False, incompressible: bool = False
    ) -> None:
        if kinematics not in DIMENSIONS:
            raise InputError(unknown_name("kinematics", kinematics, DIMENSIONS))
        if mesh.points.shape[1] != DIMENSIONS[kinematics]:
            raise InputError(f"{kinematics} needs a {DIMENSIONS[kinematics]}D mesh, but this one has {mesh.cell_type}")
        if not 0 < thickness < np.inf:
            raise InputError(f"the thickness must be a positive number, not {thickness}")
        if incompressible and kinematics != "plane-stress":
            raise InputError("only plane stress can be exactly incompressible; elsewhere use the mixed element")
        self.mesh, self.kinematics, self.thickness, self.incompressible = mesh, kinematics, thickness, incompressible
        self.assembly = Assembly(mesh, thickness, axisymmetric=kinematics == "axisymmetric")
        self.mixed = mixed and kinematics != "plane-stress" and self.assembly.volumes.shape[1] > 1

    def respond(self, constitutive: Constitutive, u: Floats, dilatation: Floats | None = None) -> Response:
        """One call of the law, from which energy, forces and stiffness follow when asked for."""
        F = self.assembly.deformation(u)
        if self.mixed:
            return MixedResponse(self.assembly, constitutive, F, dilatation)
        return Response(self.assembly, F, *self.at_points(constitutive, F))

    def at_points(self, constitutive: Constitutive, F: Floats) -> tuple[Floats, Floats, Floats]:
        """W, P and dP/dF. In plane stress this sets F33."""
        if self.incompressible:
            return plane_stress.incompressible_response(constitutive, F)
        if self.kinematics == "plane-stress":
            return plane_stress.compressible_response(constitutive, F)
        return constitutive(F)

    def stiffness(self, constitutive: Constitutive, u: Floats) -> tuple[Floats, csr_array]:
        """The forces, and their derivative in u."""
        response = self.respond(constitutive, u)
        return response.forces, response.stiffness
