"""How well the data fix a learned angle.

Next to the fit the 90 % half width is 1.645 sqrt(C_aa), with C the covariance of the parameters that are off their
bounds. That is blind to a second valley, and to a dispersion that makes up for a turn. So every other angle of a grid
is tried too, with the other families held, and counts if chi^2 rises by less than 2.7.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.fibres.edges import Families, families_of
from ickan_export.train.fibres.plan import Plan
from ickan_export.train.fibres.scan import STEP, Scan
from ickan_export.train.fibres.turning import free_to_turn
from ickan_export.train.optimiser.bounded import AS_GOOD
from ickan_export.train.optimiser.descent import Fit

_FORM_OF_THE_LAW = 1.2  # degrees by which a law that is not quite of the true form moves an angle
_LOOSEST = 20.0  # degrees
_TURNS = np.array([0, -STEP / 2, STEP / 2, *np.arange(STEP, 180, STEP)])
_CURE = "Give the angle, or add a test that is cut at another"


@dataclass(frozen=True)
class Angle:
    """Of the first of the `families`; a second is at its negative. `error` is None if the data do not fix it."""

    families: Families
    degrees: float
    error: float | None
    sign_is_open: bool

    @property
    def entries(self) -> list[dict[str, Any]]:
        return [
            {"family": family, "degrees": sign * self.degrees, "error": self.error}
            for family, sign in zip(self.families, (1, -1), strict=False)
        ]

    @property
    def decision(self) -> str:
        within = "" if self.error is None else f", within {self.error:.2g} (90 %)"
        return f"{self._subject} at {self._size} degrees from x towards y{within}."

    @property
    def warnings(self) -> list[str]:
        if self.error is None:
            return [f"{self._subject} at {self._size} degrees in the law, but the data do not fix that. {_CURE} angle."]
        if not self.sign_is_open:
            return []
        assumed = "a mirrored pair is assumed" if self.families[1:] else f"{-self.degrees:.1f} fits as well"
        return [
            f"{self._subject} at {self._size} degrees, but every test is symmetric about x and so does not tell the "
            f"sign: {assumed}. {_CURE} angle, such as 45 degrees."
        ]

    @property
    def _subject(self) -> str:
        return (
            "Fibre families {} and {} lie".format(*self.families)
            if self.families[1:]
            else f"Fibre family {self.families[0]} lies"
        )

    @property
    def _size(self) -> str:
        return " and ".join(f"{one['degrees']:.1f}" for one in self.entries)


def learned_angles(fit: Fit, plan: Plan) -> list[Angle]:
    if not plan.unknowns:
        return []
    family = fit.family
    assert isinstance(family, OneLayer)
    angles, loaded = plan.angles(family.directions), families_of(family.inputs)
    trials = [[plan.directions(angles + turn * one) for turn in _TURNS] for one in np.eye(len(angles))]
    base = replace(family, edges=tuple(edge for edge in family.edges if not families_of(edge.inputs)))
    scan = Scan.of(base, fit.experiments, fit.weights, [one for own in trials for trial in own for one in trial])
    found = []
    for families, angle, own, near in zip(plan.unknowns, angles, trials, _local_errors(fit, plan), strict=True):
        costs = np.array([scan.misfit(trial, plan.tied) for trial in own])
        # The few shapes of a scan leave more misfit than the law does, and that too is noise to them.
        level = max(costs.min() / max(fit.misfit(fit.weights), len(angles)), 1)
        far = _distances(angle + _TURNS, angle, plan.mirrored)[costs <= costs.min() + AS_GOOD * level].max()
        error = float(far + STEP / 2 if far > STEP / 4 else min(near, STEP / 2))
        error = float(np.hypot(error, _FORM_OF_THE_LAW))
        is_fixed = error <= _LOOSEST and families[0] in loaded
        is_oblique = min(angle % 90, -angle % 90) > STEP / 10
        found.append(Angle(families, float(angle), error if is_fixed else None, plan.mirrored and bool(is_oblique)))
    return found


def _distances(angles: Floats, centre: float, mirrored: bool) -> Floats:
    sides = (1, -1) if mirrored else (1,)
    return np.min([np.abs((side * angles - centre + 90) % 180 - 90) for side in sides], axis=0)


def _local_errors(fit: Fit, plan: Plan) -> Floats:
    turning = free_to_turn(fit, plan)
    problem = turning.linearised(fit.weights).compressed()
    variances = problem.variances(turning.freedoms, turning.parameters > turning.family.lower)
    return np.sqrt(AS_GOOD * variances[-len(plan.unknowns) :])
