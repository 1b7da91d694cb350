"""The relaxation times on offer, and the edge that an arm has on one of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Curve
from ickan_export.model.history.arm import Arm, arm_states
from ickan_export.model.inputs.kinds.invariant_power import SMALLEST_EXPONENT, InvariantPower
from ickan_export.model.mechanics.invariants import I1BAR, ISOTROPIC
from ickan_export.train.families.family import Penalty
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.families.spline_edge import SplineEdge

RUNGS_A_DECADE = 16
_LONGEST = 3.0  # times the longest test: such an arm still loses a quarter of its stress
_MOST_DECADES = 8
_FASTEST = 0.02  # of the time in which the fastest motion would cover a test's range
_NEIGHBOURS = 1.4  # the ratio of two times. One arm between them differs by under 1 % of their stress
_USUAL_MODULUS = 100.0  # times that of the start
_INPUT = InvariantPower(I1BAR, SMALLEST_EXPONENT)


def ladder_for(curves: Sequence[Curve]) -> Floats:
    """From what the fastest motion or row can show, to beyond the length of the longest test.

    One more rung is far slower than that. No fit uses it, since it is the law itself to every test.
    """
    timed = [(one, one.time) for one in curves if one.time is not None and one.time[-1] > 0]
    if not timed:
        return np.zeros(0)
    longest = _LONGEST * max(time[-1] for _, time in timed)
    shortest = max(min(_shortest_time(*one) for one in timed), longest / 10**_MOST_DECADES)
    first, last = RUNGS_A_DECADE * np.log10([min(shortest, longest / 10), longest])
    rungs = [*range(round(first), round(last) + 1), round(last) + 2 * RUNGS_A_DECADE]
    return np.array([float(f"{10 ** (k / RUNGS_A_DECADE):.3g}") for k in rungs])


def _shortest_time(curve: Curve, time: Floats) -> float:
    """A step that is over by the first row shows what relaxes after that row."""
    motion = np.append(float(curve.mode != "simple-shear"), curve.abscissa)
    moves, waits = np.abs(np.diff(motion)), np.diff(time, prepend=0)
    order = np.argsort(waits / np.maximum(moves, 1e-300))
    fast = order[: 1 + np.searchsorted(np.cumsum(moves[order]), np.ptp(motion) / 2)]
    ramp = waits[fast].sum() / max(moves[fast].sum(), 1e-300) * np.ptp(motion)
    after = waits[fast.max() + 1 :]
    return float(max(_FASTEST * ramp, after[after > 0][:1].sum() / 3 if len(fast) < 3 else 0))


@dataclass(frozen=True)
class ArmEdge:
    """On one `rung`. With a `reach`, the largest I of the data, it is a spline; else it is neo-Hookean."""

    rung: int
    modulus: float
    reach: float | None = None
    degree: int = 5

    @cached_property
    def spline(self) -> OneLayer | None:
        if self.reach is None:
            return None
        reach = max(float(_INPUT.evaluate(np.array([self.reach])).W[0]), 1e-9)
        return OneLayer((SplineEdge((_INPUT,), 0.0, reach, self.modulus, self.degree),))

    @property
    def lower(self) -> Floats:
        return self.spline.lower if self.spline else np.zeros(1)

    @property
    def penalties(self) -> list[Penalty]:
        return self.spline.penalties if self.spline else [Penalty(np.ones((1, 1)), (_USUAL_MODULUS,))]

    def slopes(self, I: Floats) -> Floats:
        """df/dI for each parameter."""
        if self.spline is None:
            return np.full((len(I), 1), self.modulus / 2)
        return self.spline.jacobian(self.spline.plain_shapes[:, 0], arm_states(I))[:: len(ISOTROPIC)]

    def arm(self, x: Floats, ladder: Floats) -> Arm:
        time = float(ladder[self.rung])
        return Arm(time, self.spline.law(x)) if self.spline else Arm.neo_hookean(time, float(self.modulus * x[0]))


def merged(arms: Sequence[Arm]) -> tuple[Arm, ...]:
    """By rising time. Neo-Hookean arms on neighbouring rungs stand for one between them, and become that."""
    found: list[Arm] = []
    for arm in sorted(arms, key=lambda one: one.time):
        if found and arm.time < _NEIGHBOURS * found[-1].time and arm.is_neo_hookean and found[-1].is_neo_hookean:
            moduli, times = zip(*((one.shear_modulus, one.time) for one in (found.pop(), arm)), strict=True)
            arm = Arm.neo_hookean(float(f"{np.exp(np.average(np.log(times), weights=moduli)):.4g}"), sum(moduli))
        found.append(arm)
    return tuple(found)
