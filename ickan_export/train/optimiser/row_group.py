"""Rows whose errors share one level, and what their residuals say of it. `weights.py` has the equations."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from ickan_export.common.arrays import Floats, Ints
from ickan_export.train.snapshots.smoothing import MEDIAN_OF_NORMAL

_CLEARLY_UNEVEN = 0.7  # of the squared misfit
_ENOUGH_FOR_NOISE = 40
_STEADY = 0.05  # the least share of the variance that is alike in all rows
_WORST_PATCH = 3.0  # times the usual mean square
_INDEPENDENT_FAULTS = 10  # that a smooth misfit over a whole field counts as; results are alike from 5 to 20


class RowGroup(NamedTuple):
    rows: Ints
    patches: Ints
    limits: tuple[float, float]
    correlated: bool
    owner: object
    kind: str

    def variances(self, residuals: Floats, leverage: Floats) -> tuple[float, float, float]:
        """The variance of a row as the sums over patches show it, as the fit should count it, and its smooth part.

        White noise gives its own variance both ways. A smooth misfit gives more: a thousand points that are all off
        alike count as few. `leverage` is the share of each row that the fit has absorbed.
        """
        counts = np.bincount(self.patches)
        between = float(np.sum(np.bincount(self.patches, residuals) ** 2 / counts))
        seen = between / max(len(counts) - leverage.sum(), 0.5)
        if not self.correlated:
            return seen, seen, 0.0
        white = (residuals @ residuals - between) / max(len(residuals) - len(counts), 1)
        beyond_chance = max(seen - white * (1 + 3 * np.sqrt(2 / len(counts))), 0)
        return seen, seen + max(len(counts) / _INDEPENDENT_FAULTS - 1, 0) * beyond_chance, beyond_chance / counts.mean()

    def evenness(self, residuals: Floats, own_scale: Floats) -> Floats:
        """The factors that give all curves the same error, or 1 if the residuals clearly follow their own scales."""
        counts = np.bincount(self.patches)
        factors = own_scale / np.exp(np.average(np.log(own_scale), weights=1 / counts[self.patches]))
        own, even = (np.sum(np.bincount(self.patches, one * residuals) ** 2 / counts) for one in (1, factors))
        return np.ones(len(residuals)) if own < _CLEARLY_UNEVEN * even else factors

    def steadiness(self, residuals: Floats, sizes: Floats) -> Floats:
        """The factors that even out noise which is a share of the `sizes`, or 1 unless most of the misfit is that.

        Noise shows in the second differences d of the residuals, and a smooth misfit does not:
        d^2 / 6 = a^2 + (share size)^2 on average. A row's variance is (share size)^2 plus the rest of the misfit.
        """
        if len(residuals) < _ENOUGH_FOR_NOISE or not sizes.any():
            return np.ones(len(residuals))
        noise = np.diff(residuals, 2) ** 2 / 6
        columns = np.column_stack([np.ones(len(noise)), np.convolve(sizes**2, [1 / 6, 4 / 6, 1 / 6], "valid")])
        expected = columns @ [1, 1 / columns[:, 1].mean()]
        parts = nnls(columns / expected[:, None], noise / expected)[0]
        own, whole = parts[1] * sizes**2, float(np.mean(residuals**2))
        if not own.mean() > whole / 2 > 0:
            return np.ones(len(residuals))
        rest = max(parts[0], whole - own.mean(), _STEADY * own.mean())
        factors = 1 / np.sqrt(own + rest)
        return factors / np.sqrt(np.mean(factors**2))

    def calm(self, residuals: Floats) -> Floats:
        """Below 1 in a patch that is far worse than the others, such as one at a rim that the mesh cannot resolve."""
        counts = np.bincount(self.patches)
        squares = np.bincount(self.patches, residuals**2) / counts
        usual = np.median(squares) / (MEDIAN_OF_NORMAL**2 if counts.max() == 1 else 1)
        limit = _WORST_PATCH * max(usual, self.limits[0] ** 2)
        return np.sqrt(limit / np.maximum(squares, limit))[self.patches]
