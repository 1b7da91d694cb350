"""How much each measured number counts, judged from the residuals r.

    w_i = sqrt(weight of its test) * trust_i * calm_i * steadiness_i / (scatter_i * level of its group)

`scatter` is the size that a row's error is measured against. trust = min(1, limit / |r|) caps an outlier's pull, and
calm does the same for a patch of a field. steadiness allows for noise that grows with the stress.
With the scaled residuals summed over each patch p of n_p rows,

    level^2 = sum_p (sum of r in p)^2 / n_p / (patches - degrees of freedom that the fit has used)

For white noise that is its variance. A misfit that is smooth over a field raises it, so that many points which are
all off alike count as few.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.train.experiments.experiment import Experiment
from ickan_export.train.optimiser.row_group import RowGroup
from ickan_export.train.snapshots.smoothing import MEDIAN_OF_NORMAL

_OUTLIER = 5.0  # standard deviations
_ENOUGH_TO_JUDGE = 20  # among fewer rows an outlier cannot be told from a poor fit


@dataclass(frozen=True, eq=False)
class Layout:
    """The rows of several experiments, end to end."""

    scatter: Floats
    tolerated: Floats
    own_scale: Floats
    sizes: Floats
    weight: Floats
    groups: list[RowGroup]
    specimens: list[tuple[Ints, int]]  # the rows of each replicate, and how many specimens its test has

    @classmethod
    def of(cls, experiments: Sequence[Experiment]) -> "Layout":
        parts = [rows for experiment in experiments for rows in experiment.rows]
        members, start = defaultdict(list), 0
        for rows in parts:
            if count := len(rows.scatter):
                patches = np.unique(rows.patches, return_inverse=True)[1]
                members[rows.kind, rows.limits, rows.correlated, rows.group].append(
                    start + np.stack([np.arange(count), patches])
                )
                start += count
        groups = []
        for (kind, limits, correlated, owner), pieces in members.items():
            places, patches = np.hstack(pieces)
            groups.append(RowGroup(places, np.unique(patches, return_inverse=True)[1], limits, correlated, owner, kind))
        weight = np.concatenate([np.full(len(one.measured), one.weight) for one in experiments])
        tolerated = np.concatenate([np.zeros(len(rows.scatter)) + rows.tolerated for rows in parts])
        own_scale = np.concatenate([np.full(len(rows.scatter), rows.own_scale) for rows in parts])
        sizes = np.concatenate([0 * rows.scatter if rows.sizes is None else rows.sizes for rows in parts])
        scatter = np.concatenate([rows.scatter for rows in parts])
        return cls(scatter, tolerated, own_scale, sizes, weight, groups, _specimens(experiments))

    @property
    def first_weights(self) -> Floats:
        """One over the error of each row, before any residual is known."""
        return np.sqrt(self.weight) / self.scatter

    @property
    def curve_points(self) -> float:
        """How many points the curves count as."""
        curves = [one for one in self.groups if one.owner is None]
        return sum(float(np.sum(self.weight[one.rows] / np.bincount(one.patches)[one.patches])) for one in curves)

    def floor_weights(self, level: float) -> Floats:
        """Those that the rows of the curves would have at this level. A field's are infinite."""
        weights = np.full(len(self.scatter), np.inf)
        for group in self.groups:
            if group.owner is None:
                weights[group.rows] = self.first_weights[group.rows] / level
        return weights

    def smooth_misfits(self, residuals: Floats) -> dict[str, float]:
        """For each kind of row, the root mean square of the patches' means, as a share of what was measured."""
        misfits = defaultdict[str, float](float)
        for group in self.groups:
            counts = np.bincount(group.patches)
            sums = np.bincount(group.patches, (residuals / self.scatter)[group.rows])
            size = np.sqrt(np.mean(sums**2 / counts ** (1 + group.correlated)))  # a curve's scatter holds its counts
            misfits[group.kind] = max(misfits[group.kind], float(size))
        return dict(misfits)

    def has_smooth_misfit(self, residuals: Floats, kind: str) -> bool:
        """Whether the patches of such a field err by more than white noise explains."""
        scaled = residuals * self._robust_weights(residuals)
        return any(one.variances(scaled[one.rows], np.zeros(1))[2] > 0 for one in self.groups if one.kind == kind)

    def trust(self, residuals: Floats) -> Floats:
        """1 for an ordinary row, and towards 0 for an outlier."""
        trust = np.ones(len(residuals))
        for rows, _, (least, most), *_ in self.groups:
            if len(rows) >= _ENOUGH_TO_JUDGE or np.isfinite(most):
                size = np.abs(residuals[rows]) / self.scatter[rows]
                limit = _OUTLIER * max(np.median(size) / MEDIAN_OF_NORMAL, most if np.isfinite(most) else least)
                limits = np.maximum(limit, (self.tolerated / self.scatter)[rows])
                trust[rows] = limits / np.maximum(size, limits)
        return trust

    def weights(self, residuals: Floats, leverage: Floats) -> Floats:
        """One over the error of each row."""
        weights, faults = self._robust_weights(residuals), defaultdict[object, float](float)
        for group in sorted(self.groups, key=lambda group: not group.correlated):
            _, variance, smooth = group.variances((weights * residuals)[group.rows], leverage[group.rows])
            faults[group.owner] = max(faults[group.owner], smooth)
            weights[group.rows] /= np.clip(np.sqrt(max(variance, faults[group.owner])), *group.limits)
        return weights * np.sqrt(self.weight)

    def _robust_weights(self, residuals: Floats) -> Floats:
        weights = self.trust(residuals) / self.scatter
        for group in self.groups:
            if group.correlated:
                weights[group.rows] *= group.calm((weights * residuals)[group.rows])
            else:
                weights[group.rows] *= group.evenness((weights * residuals)[group.rows], self.own_scale[group.rows])
                weights[group.rows] *= group.steadiness(
                    *((weights * one)[group.rows] for one in (residuals, self.sizes))
                )
        return weights

    def resampled(self, residuals: Floats, leverage: Floats, chance: np.random.Generator) -> Floats:
        """Errors that the test could have had as well: each patch's residuals times a random number.

        A replicate is off as a whole, so it takes one number. Among n, the fit has absorbed 1 / n of its variance.
        """
        scaled = residuals * self._robust_weights(residuals)
        errors = np.zeros(len(residuals))
        for group in self.groups:
            seen, counted, _ = group.variances(scaled[group.rows], leverage[group.rows])
            absorbed = np.minimum(np.bincount(group.patches, leverage[group.rows]), 0.9)
            factors = chance.normal(size=len(absorbed)) * np.sqrt((counted / seen if seen else 1) / (1 - absorbed))
            errors[group.rows] = residuals[group.rows] * factors[group.patches]
        for rows, count in self.specimens:
            errors[rows] = residuals[rows] * chance.normal() * np.sqrt(count / (count - 1))
        return errors


def _specimens(experiments: Sequence[Experiment]) -> list[tuple[Ints, int]]:
    rows, start = defaultdict[tuple[str, int], list[int]](list), 0
    for one in experiments:
        if one.replicate:
            rows[one.replicate.specimen, one.replicate.count] += range(start, start + len(one.measured))
        start += len(one.measured)
    return [(np.array(own), count) for (_, count), own in rows.items()]
