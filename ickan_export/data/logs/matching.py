"""The same place along the logs of two specimens: in the same leg between turns, at the same strain and time in it."""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.logs.path import band, steady, turns
from ickan_export.data.measurements import Curve

_APART = 0.1  # of the largest strain: specimens that differ by more have had different histories


class _Leg(NamedTuple):
    rows: slice
    way: float
    strain: Floats
    time: Floats

    def places(self, like: "_Leg", is_timed: bool) -> Floats:
        """Rising along the leg, by 1 for the travel of `like` and by 1 for its duration."""
        along = np.maximum.accumulate(self.way * self.strain) / (np.ptp(like.strain) or 1)
        return along + is_timed * self.time / (like.time[-1] or 1)


def along_log(values: Floats, source: Curve, target: Curve) -> Floats:
    """`values` of the source at the rows of the target, and NaN where it has not come the same way."""
    carried, is_timed = np.full(len(target.stretch), np.nan), source.time is not None and target.time is not None
    apart = _APART * max(np.abs(leg.strain).max() for leg in _legs(target))
    for own, wanted in zip(_legs(source), _legs(target), strict=False):
        if own.way != wanted.way or (own.rows.start and abs(own.strain[0] - wanted.strain[0]) > apart):
            break
        here, there = own.places(wanted, is_timed), wanted.places(wanted, is_timed)
        is_near = np.abs(np.interp(there, here, own.strain) - wanted.strain) <= apart
        is_near &= (there >= here[0] - 0.01) & (there <= here[-1] + 0.01)
        carried[wanted.rows] = np.where(is_near, np.interp(there, here, values[own.rows]), np.nan)
    return carried


@lru_cache(maxsize=64)
def _legs(curve: Curve) -> list[_Leg]:
    """A leg starts on arrival at a turn, so that a hold there belongs to it whatever the noise."""
    measured = curve.abscissa - (curve.mode != "simple-shear")
    strain, time = steady(measured), np.zeros(len(measured)) if curve.time is None else curve.time
    ends, near = turns(strain, band(measured, 0.02)), band(measured, 0.0)
    for k in range(1, len(ends) - 1):
        ends[k] = ends[k - 1] + int(np.argmax(np.abs(strain[ends[k - 1] : ends[k] + 1] - strain[ends[k]]) <= near))
    legs = []
    for first, last in pairwise(ends):
        rows, move = slice(first, last + 1), strain[last] - strain[first]
        way = np.sign(move if abs(move) > band(measured, 0.02) else strain[first])
        legs.append(_Leg(rows, way, strain[rows], time[rows] - time[first] * bool(first)))
    return legs
