"""How far rounding alone can move a correct answer.

Near rest, at J = 1 with a large bulk modulus, or between knots that lie 1e-8 apart, the last digit of an invariant
moves the stress by more than 1e-12 of itself, in any program. The reference law is evaluated again with each invariant
and each node moved by a few units in the last place; an error within what that changes is no fault.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.laws.network import LayeredLaw
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.mechanics.fibres import FibreArea, FibreStretch
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import largest, worst_ratio

LAST_PLACES = 8


class Rounding(NamedTuple):
    """One bound a point for each part of a `Response`, and one for each entry of the law's Hessian."""

    energy: Floats
    stress: Floats
    tangent: Floats
    flag: Floats
    d2W: Floats


def rounding(
    reference: Reference, F: Floats, *, single: bool = False, from_strain: bool = False, from_I5: bool = False
) -> Rounding:
    """`from_strain` is for a routine that gets only the Green strain, which holds fewer digits of a stretch than F.

    `from_I5` is for one that gets the area of a family only as the small difference I5 - I1bar I4 + I2bar.
    """
    unit = LAST_PLACES * float(np.finfo(np.float32 if single else float).eps)
    listed = reference.law.invariants
    invariants = listed.values(F)
    I1, I2, J, *further = invariants.T
    # The terms that cancel in I2bar, and in its gradient, are as large as I1bar^2.
    if from_I5:
        further = [
            I2 + I1 * FibreStretch.of(one.family, one.direction).value(F) if isinstance(one, FibreArea) else value
            for one, value in zip(listed.structural, further, strict=True)
        ]
    moves = unit * _condition(F, from_strain)[:, None] * np.column_stack([I1, np.maximum(I2, I1**2 / 3), J, *further])
    steps = np.minimum(moves, invariants / 2)
    moved = [invariants + sign * steps * axis for axis in np.eye(len(listed)) for sign in (1, -1)]
    exact = reference.law.derivatives(invariants)
    with np.errstate(invalid="ignore"):
        others = [reference.law.derivatives(one) for one in moved]
    others += [_with_rounded_nodes(reference, sign * unit, invariants) for sign in (1, -1)]
    W, dW, d2W = (_spread(value, changed) for value, *changed in zip(exact, *others, strict=True))
    lengths = np.abs(listed.gradients(F) @ F.mT[:, None]).max(axis=(2, 3))
    algebra = (np.abs(exact.dW) * moves).sum(axis=1)
    stress = algebra + (dW * lengths).sum(axis=1)
    tangent = 4 * (algebra + (dW * invariants).sum(axis=1))
    tangent += np.einsum("na,nab->n", lengths, d2W * lengths[:, None] + 2 * np.abs(exact.d2W) * moves[:, None])
    if from_I5:
        of_areas = moves * [isinstance(one, FibreArea) for one in listed]
        tangent += np.einsum("na,nab,nb->n", of_areas, np.abs(exact.d2W), of_areas) / unit
    flag = _spread(reference.flag(invariants), [reference.flag(one) for one in moved])
    return Rounding(W, stress / J, tangent / J, flag, d2W)


def error_figure(error: Floats, size: Floats, rounding: Floats, limit: float) -> float:
    """The largest |error| / size, but for points where rounding alone exceeds the limit and explains the error."""
    errors = largest(error)
    return worst_ratio(np.where((errors <= rounding) & (rounding > limit * size), 0, errors), size)


def _condition(F: Floats, from_strain: bool) -> Floats:
    """How much a determinant or an inverse magnifies rounding. For a diagonal F that is not at all."""
    C = F.mT @ F
    matrix, errors = (C, np.abs(C) + np.eye(3)) if from_strain else (F, np.abs(F))
    return largest((np.abs(np.linalg.inv(matrix)) @ errors).sum(axis=2))


def _spread(value: Floats, changed: list[Floats]) -> Floats:
    """The sum, over the pairs of opposite moves in `changed`, of the larger change.

    A move to invariants that no stretches have can make a norm of the stretches NaN. It then counts for nothing.
    """
    changes = np.abs(np.array(changed) - value)
    return np.nansum(np.fmax(changes[::2], changes[1::2]), axis=0)


def _with_rounded_nodes(reference: Reference, unit: float, invariants: Floats) -> Derivatives:
    material, arms = reference.material, reference.material.history.arms
    laws = [material.law, *(arm.law for arm in arms)]
    rounded: Any = [
        LayeredLaw(law.inputs, tuple(_RoundedLayer(layer, unit) for layer in law.layers), law.listed) for law in laws
    ]
    history = History(arms=tuple(Arm(arm.time, law) for arm, law in zip(arms, rounded[1:], strict=True)))
    material = replace(material, law=rounded[0], history=history, members=(), member_histories=())
    W, dW, d2W = replace(reference, material=material).law.derivatives(invariants)
    return Derivatives(W + sum(new.offset - old.offset for new, old in zip(rounded, laws, strict=True)), dW, d2W)


@dataclass(frozen=True)
class _RoundedLayer:
    """Each edge is off by `unit` times the size of the numbers that it is summed from."""

    layer: SplineLayer | TermLayer
    unit: float

    @property
    def shape(self) -> tuple[int, int]:
        return self.layer.shape

    def edges(self, i: int, x: Floats) -> tuple[Floats, Floats, Floats]:
        value, slope, curvature = self.layer.edges(i, x)
        if isinstance(self.layer, SplineLayer):
            constants = np.abs(self.layer.control_points[i, :, : self.layer.degree + 1]).max(axis=1)
        else:
            constants = np.array([sum(map(_subtracted_constant, edge)) for edge in self.layer.terms[i]])
        return value + self.unit * (np.abs(value) + constants), slope, curvature


def _subtracted_constant(term: Term) -> float:
    """A bound on c f(b), from the slope there."""
    return float(replace(term, a=1.0).evaluate(np.zeros(1))[1][0]) * (1 + abs(term.b))
