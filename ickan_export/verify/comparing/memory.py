"""What a solver keeps for a routine from one increment to the next."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.history import History
from ickan_export.verify.comparing.spatial_response import Response
from ickan_export.verify.compiling.buffers import STALE


class Memory(NamedTuple):
    """F, the state `variables`, and the energy `lost` so far, per reference volume.

    `lost` has a column for softening and one for relaxation, or one for their sum, or none, as the interface has.
    """

    F: Floats
    variables: Floats
    lost: Floats

    @classmethod
    def new(cls, points: int, count: int) -> "Memory":
        return cls(np.tile(np.eye(3), (points, 1, 1)), np.zeros((points, count)), np.zeros((points, 2)))

    def repeated(self, times: int) -> "Memory":
        return Memory(*(part.repeat(times, axis=0) for part in self))


# One increment to F, in a given time. The energy of its `Response` is the stored one.
Advance = Callable[[Floats, Memory, float], tuple[Response, Memory]]


def state_count(history: History) -> int:
    """The flag, then Wm, then six for each arm."""
    return 1 + bool(history.mullins) + 6 * len(history.arms)


def sudden(advance: Advance, history: History) -> Callable[[Floats], Response]:
    """A new material, loaded in no time. That is elastic, with all the work done as its energy."""

    def respond(F: Floats) -> Response:
        new = Memory.new(len(F), state_count(history))
        new.variables[:, 0] = STALE  # a flag that is not written must show
        answer, memory = advance(F, new, 0.0)
        return answer if answer.energy is None else answer._replace(energy=answer.energy + memory.lost.sum(axis=1))

    return respond
