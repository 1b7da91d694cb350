"""What the optimiser needs to know of a family of laws."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.network import Network
from ickan_export.model.mechanics.invariants import J_COLUMN


class Penalty(NamedTuple):
    """|rows @ parameters / hypot(freedom, slack) - offset|^2 is added to chi^2.

    The data choose the freedom among the `choices`. Any but the first must gain more than the `price`, in chi^2.
    """

    rows: Floats
    choices: tuple[float, ...] = (1.0,)
    price: float = 0.0
    slack: Floats | float = 0.0
    offset: Floats | float = 0.0

    def spread(self, freedom: float) -> Floats:
        return np.hypot(np.full(len(self.rows), freedom), self.slack)


class Family(Protocol):
    @property
    def lower(self) -> Floats:
        """The least value of each parameter. Every law within these bounds is convex."""

    @property
    def penalties(self) -> Sequence[Penalty]: ...

    def law(self, parameters: Floats) -> Network: ...

    def jacobian(self, parameters: Floats, invariants: Floats) -> Floats:
        """d(dW.ravel())/d(parameters), of shape (invariants.size, parameters), in the experiments' list."""


def without_pressure_at_rest(columns: Floats) -> Floats:
    """A family's jacobian, from that of its network alone: of shape (n + 1, m, ...), with the state at rest last."""
    columns[:-1, J_COLUMN] -= columns[-1, J_COLUMN]
    return columns[:-1].reshape((len(columns) - 1) * columns.shape[1], -1)
