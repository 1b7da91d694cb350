"""An experiment: states of deformation, and a linear map from their stresses to what was measured."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.measurements import Replicate
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.invariants import ISOTROPIC, Invariants
from ickan_export.train.experiments.lists import law_slopes, states_in


@dataclass(frozen=True, eq=False)
class Rows:
    """Consecutive rows of an experiment whose errors are of one kind.

    The error of a row is `scatter` times a level. Rows of the same `group` and `kind` share the level, which is
    estimated from the residuals within `limits`. Rows with the same number in `patches` lie close together, so they
    may err alike. A residual within `tolerated` is never an outlier. `own_scale` is the factor in `scatter`
    by which a curve with larger stresses is expected to err more. It is dropped unless the residuals bear it out.
    `sizes` are the measured values along a curve: part of its noise may be a share of those.

    In a `correlated` group, what the patches err by beyond white noise may be one fault of the model that they share.
    The other rows of the same `group` are totals over that field, and the fault is a floor to their level.
    """

    group: object
    kind: str
    scatter: Floats
    patches: Ints
    limits: tuple[float, float] = (3e-4, np.inf)
    correlated: bool = False
    tolerated: Floats | float = 0.0
    own_scale: float = 1.0
    sizes: Floats | None = None


@dataclass(frozen=True, eq=False)
class Experiment:
    """`operator @ dW.ravel()` predicts `measured`, where dW (n, m) is a law's gradient in the `listed` invariants.

    `invariants` are the states. The operator is a sparse matrix or a scipy LinearOperator.
    Its last `forces` rows are reaction forces.
    """

    name: str
    invariants: Floats
    operator: Any
    measured: Floats
    weight: float = 1.0
    forces: int = 0
    rows: tuple[Rows, ...] = ()
    replicate: Replicate | None = None
    listed: Invariants = ISOTROPIC
    _last: list[tuple[Law, Floats]] = field(default_factory=list, init=False, repr=False)

    @property
    def test(self) -> str:
        return self.replicate.test if self.replicate else self.name

    def predict(self, law: Law) -> Floats:
        return self.operator @ self.slopes(law).ravel()

    def slopes(self, law: Law) -> Floats:
        """dW at the states. That of the last law is kept, since a fit asks for it several times."""
        if not (self._last and self._last[0][0] is law):
            self._last[:] = [(law, law_slopes(law, self.listed, self.invariants))]
        return self._last[0][1]

    def states_of(self, wanted: Invariants) -> Floats:
        return states_in(wanted, self.listed, self.invariants)

    def residual(self, law: Law) -> Floats:
        return self.predict(law) - self.measured


# The experiment of one curve or snapshot, exact for the given law and right to first order for its neighbours
Source = Callable[[Law], Experiment]


def residuals_of(experiments: Sequence[Experiment], law: Law) -> Floats:
    return np.concatenate([one.residual(law) for one in experiments])


def fixed(experiments: Sequence[Experiment]) -> list[Source]:
    """Sources that do not depend on the law."""

    def source(experiment: Experiment) -> Source:
        return lambda law: experiment

    return [source(experiment) for experiment in experiments]
