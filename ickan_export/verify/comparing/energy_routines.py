"""Judging a routine that gives only W and its derivatives."""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.mechanics.invariants import ISOTROPIC, Invariants
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.rounding import rounding
from ickan_export.verify.comparing.spatial_response import Response, from_law


def from_derivatives(F: Floats, derivatives: Derivatives, listed: Invariants = ISOTROPIC) -> Response:
    """The tensor algebra that a solver does around a routine that gives only W and its derivatives."""
    return from_law(_Answered(derivatives, listed), F)


def third_derivatives(reference: Reference, F: Floats) -> tuple[Floats, Floats, Floats]:
    """The derivative by J of the law's Hessian, by central differences; the size of each entry; and its doubt.

    The doubt is what the differences cannot resolve: rounding, and a knot within their step.
    """
    listed = reference.law.invariants
    invariants = listed.values(F)
    step = 1e-7 * invariants[:, 2, None, None]
    move = step[:, 0] * listed.unit_volume
    behind, here, ahead = (reference.law.derivatives(invariants + k * move).d2W for k in (-1, 0, 1))
    third = (ahead - behind) / (2 * step)
    doubt = (np.abs(ahead - 2 * here + behind) + rounding(reference, F).d2W) / step
    # An entry can vanish, so its size is at least that which the first derivatives and the modulus suggest.
    slopes = np.sqrt((np.abs(reference.law.derivatives(invariants).dW) + reference.material.shear_modulus) / invariants)
    curvatures = np.abs(here) + slopes[:, :, None] * slopes[:, None]
    return third, np.abs(third) + curvatures / invariants[:, 2, None, None], doubt


@dataclass(frozen=True)
class _Answered:
    answer: Derivatives
    invariants: Invariants

    def derivatives(self, invariants: Floats) -> Derivatives:
        return self.answer
