"""One linear problem with an edge on every input that is on offer. A choice of inputs is some of its columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.train.experiments.experiment import Experiment
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.families.spline_edge import Sharers
from ickan_export.train.families.start import spanning_edges
from ickan_export.train.optimiser.bounded import BoundedProblem
from ickan_export.train.optimiser.descent import Fit

_AT_ONCE = 4
Chosen = tuple[int, ...]  # numbers of edges, rising


@dataclass(frozen=True, eq=False)
class Pool:
    """The experiments predict `design` times the parameters of `family`."""

    family: OneLayer
    experiments: Sequence[Experiment]

    @classmethod
    def of(cls, base: OneLayer, sharers: Sequence[Sharers], experiments: Sequence[Experiment]) -> "Pool":
        """Scaled as `base` is, with knots over the states of these experiments."""
        return cls(
            replace(base, edges=spanning_edges(sharers, experiments, base.moduli, base.edges[0].degree)), experiments
        )

    @cached_property
    def design(self) -> Floats:
        """A few edges at a time, which bounds the memory on a large mesh."""
        count = len(self.family.edges)
        parts = [part_of(self.family, tuple(range(i, min(i + _AT_ONCE, count)))) for i in range(0, count, _AT_ONCE)]
        design, start = np.empty((len(self.measured), len(self.family.lower))), 0
        for one in self.experiments:
            blocks = [one.operator @ part.jacobian(part.plain_shapes.sum(axis=1), one.invariants) for part in parts]
            np.concatenate(blocks, axis=1, out=design[start : start + len(one.measured)])
            start += len(one.measured)
        return design

    @cached_property
    def measured(self) -> Floats:
        return np.concatenate([one.measured for one in self.experiments])

    def fit_of(self, chosen: Chosen, weights: Floats) -> Fit:
        family = part_of(self.family, chosen)
        return Fit.of_linear(family, self.design[:, columns_of(self.family, chosen)], self.experiments, weights)

    def weighted(self, weights: Floats, gain_error: float = 0.0) -> BoundedProblem:
        """With no penalties yet. Each curve may be off as a whole by about the share `gain_error`, as specimens are.

        With m a curve's weighted stresses and s = gain_error, its rows are multiplied by (1 + s^2 m m^T)^(-1/2).
        """
        rows, start = np.column_stack([self.design, self.measured]), 0
        rows *= weights[:, None]
        for one in self.experiments:
            curve = rows[start : start + len(one.rows[0].scatter) * (one.rows[0].group is None)]
            if size := float(curve[:, -1] @ curve[:, -1]):
                curve -= (1 - (1 + gain_error**2 * size) ** -0.5) / size * np.outer(curve[:, -1], curve[:, -1] @ curve)
            start += len(one.measured)
        return BoundedProblem(rows[:, :-1], rows[:, -1], self.family.lower, ())


def part_of(family: OneLayer, chosen: Chosen) -> OneLayer:
    return replace(family, edges=tuple(family.edges[i] for i in chosen))


def columns_of(family: OneLayer, chosen: Chosen) -> Ints:
    return (family.size * np.array(chosen)[:, None] + np.arange(family.size)).ravel()


def restricted(problem: BoundedProblem, family: OneLayer, chosen: Chosen, *, compressed: bool = True) -> BoundedProblem:
    """The `problem` of the whole `family`, with the chosen edges alone."""
    part = part_of(family, chosen)
    matrix = problem.matrix[:, columns_of(family, chosen)]
    smaller = BoundedProblem(matrix, problem.target, part.lower, part.penalties)
    return smaller.compressed() if compressed else smaller
