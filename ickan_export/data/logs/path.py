"""The shape of a logged strain, seen through its noise: where it turns, how far it has gone, and where it stands."""

from itertools import pairwise

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.optimize import isotonic_regression

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.history import jitter

_BLOCK = 64  # rows
_DWELL = 5  # times the rows that the usual pace leaves in a band


def band(strain: Floats, share: float = 0.003) -> float:
    """A motion of less than this is noise."""
    largest = float(np.abs(strain).max())
    steps = np.diff(strain)
    moves = steps[steps != 0]
    if (moves[1:] * moves[:-1] < 0).sum() <= 0.05 * len(moves) + 2:  # any jitter is then that of uneven rows
        return share * largest
    # Where most readings repeat, the noise shows only as a last digit that flickers.
    digit = float(np.abs(moves).min()) * (len(moves) < 0.7 * len(steps))
    return max(share * largest, min(10 * jitter(strain), 0.2 * largest), 2.5 * digit * (digit < 0.02 * largest))


def turns(strain: Floats, least: float) -> list[int]:
    """The first row, each extreme from which the strain comes back by more than `least`, and the last row."""
    rows = _telling_rows(strain, least)
    values, found, high, low, way = strain[rows].tolist(), [], 0, 0, 0
    for row, value in enumerate(values):
        high, low = row if value > values[high] else high, row if value < values[low] else low
        if way >= 0 and value < values[high] - least:
            found += [high] * (way > 0)
            way, low = -1, row
        elif way <= 0 and value > values[low] + least:
            found += [low] * (way < 0)
            way, high = 1, row
    return [0, *rows[found].tolist(), len(strain) - 1]


def _telling_rows(strain: Floats, least: float) -> Ints:
    """Of a block of rows that is too flat to turn within itself, only the two extremes can be turns or reveal one."""
    blocks = strain[: len(strain) // _BLOCK * _BLOCK].reshape(-1, _BLOCK)
    is_flat = np.ptp(blocks, axis=1) < 0.99 * least
    tells = np.append(np.repeat(~is_flat, _BLOCK), np.ones(len(strain) % _BLOCK, bool))
    tells[_BLOCK * np.arange(len(blocks)) + [blocks.argmin(axis=1), blocks.argmax(axis=1)]] = True
    return np.flatnonzero(tells)


def steady(strain: Floats) -> Floats:
    """The strain with no step back between its turns. One with no noise is returned as it is."""
    least = band(strain)
    plain = _monotone(strain, least)
    length = np.abs(np.diff(plain)).sum()
    if not length or np.abs(np.diff(strain)).sum() < 1.2 * length:
        return plain
    # Over these rows the strain moves by about its noise, which would otherwise add to every peak.
    half = min(round(band(strain, 0.0) / 10 * len(strain) / length), len(strain) // 50)
    return _monotone(uniform_filter1d(strain, 2 * half + 1, mode="nearest"), least)


def travelled(strain: Floats) -> Floats:
    """The running sum of |change|, from rest."""
    return np.cumsum(np.abs(np.diff(steady(strain), prepend=0)))


def holds(distance: Floats, least: float) -> list[tuple[int, int]]:
    """The first and last row of each stretch of five or more in which the `distance` all but stands."""
    rows = np.arange(len(distance))
    ends = np.searchsorted(distance, distance + least, side="right") - 1
    places = np.linspace(distance[0], distance[-1], 101)
    usual = np.median(np.diff(np.searchsorted(distance, places))) * least / max(places[1] - places[0], 1e-300)
    is_held = ends - rows >= 4 + _DWELL * usual * (np.ptp(distance) > 3 * least)
    firsts, lasts = rows[is_held], ends[is_held]
    starts = np.flatnonzero(firsts > np.append(-1, lasts[:-1]))  # the others overlap the one before
    return list(zip(firsts[starts].tolist(), np.roll(lasts[starts - 1], -1).tolist(), strict=True))


def last_at_rest(strain: Floats) -> int:
    """The row at which a wait before the test ends. 0 if there is none."""
    away, noise = np.abs(strain - strain[0]), 0.6 * band(strain, 0.0)
    leaves, beyond = (int(np.argmax(away > k * noise)) for k in (1, 2))
    start = max(leaves - 1 - (beyond - leaves), 0)
    return start if start > beyond - leaves and abs(strain[0]) <= band(strain) else 0


def first_loading(strain: Floats) -> Ints:
    """The rows from rest to the first turn or hold, and then those that go further the same way."""
    start, least = last_at_rest(strain), band(strain)
    end = turns(strain, band(strain, 0.02))[1]
    reach = strain * np.sign(strain[end] - strain[0] or 1)
    moved = start + int(np.argmax(reach[start:] > reach[start] + 2 * least))
    end = min([end, *(first for first, _ in holds(travelled(strain), least) if first >= moved)])
    further = np.flatnonzero(np.diff(np.maximum.accumulate(reach)) > 0) + 1
    return np.concatenate([np.arange(min(start, end), end + 1), further[further > end]])


def _monotone(strain: Floats, least: float) -> Floats:
    plain = strain.copy()
    for first, last in pairwise(turns(strain, least)):
        leg = strain[first : last + 1]
        plain[first : last + 1] = isotonic_regression(leg, increasing=bool(leg[-1] >= leg[0])).x
    return plain
