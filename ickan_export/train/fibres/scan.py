"""How well the data can be fitted with the fibres in each of many directions.

Each family gets f'(K) = sum_p c_p K^p with c_p >= 0, aligned and dispersed: few shapes, so that a wrong direction
cannot be bent to fit. Their columns depend on its direction alone, so a set of directions is a choice of columns.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.inputs.input import input_derivatives, invariants_of
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.mechanics.fibres import Direction, FibreStretch
from ickan_export.train.experiments.experiment import Experiment
from ickan_export.train.experiments.lists import slopes_in
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.fibres.edges import LEAST_STRAIN, Families
from ickan_export.train.fibres.plan import Plan
from ickan_export.train.optimiser.bounded import above

STEP = 10.0  # degrees
_POWERS = np.array([0, 1, 3])
_DISPERSIONS = (0.0, 0.2)
_PRICE_OF_OBLIQUE = 1.1  # times the misfit, in a mirrored study: along an axis the sign is not in doubt


@dataclass(frozen=True, eq=False)
class Scan:
    """The weighted rows, compressed: the columns of the isotropic edges, those of each direction, and the data."""

    isotropic: Floats
    fibres: dict[Direction, Floats]
    measured: Floats

    @classmethod
    def of(
        cls, base: OneLayer, experiments: Sequence[Experiment], weights: Floats, directions: Iterable[Direction]
    ) -> "Scan":
        distinct, plain = list(dict.fromkeys(directions)), base.plain_shapes.sum(axis=1)
        rows = [
            [
                one.operator @ base.jacobian(plain, one.invariants),
                *(one.operator @ _slopes(one, direction) for direction in distinct),
                one.measured[:, None],
            ]
            for one in experiments
        ]
        triangle = np.asarray(np.linalg.qr(weights[:, None] * np.block(rows), mode="r"))
        fibres = np.split(triangle[:, len(plain) : -1], len(distinct), axis=1)
        return cls(triangle[:, : len(plain)], dict(zip(distinct, fibres, strict=True)), triangle[:, -1])

    def misfit(self, directions: Sequence[Direction] = (), tied: Sequence[Families] = ()) -> float:
        """chi^2 of the best law with families in these directions. `tied` lists them, as sets that share an edge."""
        shared = [np.sum([self.fibres[directions[one - 1]] for one in families], axis=0) for families in tied]
        matrix = np.hstack([self.isotropic, *shared])
        return float(np.sum((matrix @ above(np.zeros(matrix.shape[1]), matrix, self.measured) - self.measured) ** 2))

    def best_angles(self, plan: Plan) -> Floats:
        """Of the plan's unknowns, on its `grid`. Three are searched two at a time."""

        def cost(angles: Floats) -> float:
            price = _PRICE_OF_OBLIQUE if plan.mirrored and (angles % 90).any() else 1
            return price * self.misfit(plan.directions(angles), plan.tied)

        count = len(plan.unknowns)
        angles = np.zeros(count)
        for moved in [list(range(count))] if count < 3 else [[0, 1], [1, 2], [0, 2]]:
            trials = np.tile(angles, (len(grid(plan)) ** len(moved), 1))
            trials[:, moved] = list(product(grid(plan)[::-1], repeat=len(moved)))
            angles = min(trials, key=cost)
        return angles


def grid(plan: Plan) -> Floats:
    return np.arange(0 if plan.mirrored else STEP - 90, 90 + STEP / 2, STEP)


def directions_on_grid(plan: Plan) -> list[Direction]:
    return [one for angle in grid(plan) for one in plan.directions(np.full(len(plan.unknowns), angle))]


def _slopes(experiment: Experiment, direction: Direction) -> Floats:
    """dW.ravel() of each shape, as columns."""
    inputs = [FibreStrain(FibreStretch.of(1, direction), k, onset=LEAST_STRAIN) for k in _DISPERSIONS]
    own = invariants_of(inputs)
    K, dK, _ = input_derivatives(inputs, experiment.states_of(own))
    K[K < LEAST_STRAIN**2] = 0  # or rounding would pass for a strain
    columns = np.einsum("inp,ina->naip", (K > 0)[..., None] * K[..., None] ** _POWERS, dK)
    return slopes_in(experiment.listed, own, columns).reshape(experiment.invariants.size, -1)
