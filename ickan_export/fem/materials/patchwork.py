"""A body of several materials: the law, and beside it the linear elastic and rigid parts of a mesh file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.meshes.stated import StatedMaterial
from ickan_export.fem.materials.constitutive import Constitutive, from_law
from ickan_export.fem.materials.oriented import Oriented
from ickan_export.fem.materials.remembering import Remembering
from ickan_export.model.laws.classical import classical_law

RIGID_RATIO = 1e5  # of a rigid part's Young's modulus to the law's shear modulus, as steel is to rubber
_HIGHEST_POISSON = 0.4999


@dataclass(frozen=True, eq=False)
class Patchwork:
    """A `Constitutive` that gives each point the response `responses[choices[point]]`."""

    responses: Sequence[Constitutive]
    choices: Ints

    def __call__(self, F: Floats) -> tuple[Floats, Floats, Floats]:
        W, P, A = np.empty(len(F)), np.empty(F.shape), np.empty((*F.shape, 3, 3))
        for k, respond in enumerate(self.responses):
            if (chosen := self.choices == k).any():
                W[chosen], P[chosen], A[chosen] = at_points(respond, np.flatnonzero(chosen))(F[chosen])
        return W, P, A


def at_points(constitutive: Constitutive, points: Ints) -> Constitutive:
    """The response of only these points of a body."""
    if isinstance(constitutive, Patchwork):
        return Patchwork([at_points(one, points) for one in constitutive.responses], constitutive.choices[points])
    if isinstance(constitutive, Oriented):
        return Oriented(at_points(constitutive.respond, points), constitutive.axes[points])
    return constitutive.at(points) if isinstance(constitutive, Remembering) else constitutive


def own_response(material: StatedMaterial, law_shear: float) -> Constitutive:
    """Neo-Hookean with the material's moduli: linear elastic at small strains, however far it turns."""
    modulus, ratio = material.elastic or (RIGID_RATIO * law_shear, 0.3)
    ratio = min(ratio, _HIGHEST_POISSON)
    shear, bulk = modulus / (2 + 2 * ratio), modulus / (3 - 6 * ratio)
    of_unit_shear = from_law(replace(classical_law("neo-hookean"), bulk_modulus=bulk / shear))

    def respond(F: Floats) -> tuple[Floats, Floats, Floats]:
        W, P, A = of_unit_shear(F)
        return shear * W, shear * P, shear * A

    return respond
