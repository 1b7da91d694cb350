"""A material with a history, over one increment. Calling it changes nothing, so Newton may try any state."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats, Ints


class Stepped(NamedTuple):
    """The end of an increment. Per reference volume: the energy `stored`, all that was `softened` away so far, and
    what the arms `relaxed` away in this increment. `A` is the consistent dP/dF, and `factor` is Mullins' eta."""

    P: Floats
    A: Floats
    state: Floats
    stored: Floats
    softened: Floats
    relaxed: Floats
    factor: Floats


# From F (n, 3, 3), the state variables (n, k) at the start, which it must not change, and the time step.
Update = Callable[[Floats, Floats, float], Stepped]


class Memory(NamedTuple):
    """What the points hold after a converged increment. Here `relaxed` is the sum over all increments."""

    state: Floats
    stored: Floats
    softened: Floats
    relaxed: Floats
    factor: Floats


@dataclass(frozen=True, eq=False)
class Remembering:
    """A `Constitutive` whose W is the energy stored and dissipated. With no `memory` the material is new."""

    update: Update
    variables: int
    relaxes: bool
    dt: float | None = None
    memory: Memory | None = None

    def __call__(self, F: Floats) -> tuple[Floats, Floats, Floats]:
        P, A, after = self._step(F)
        return after.stored + after.softened + after.relaxed, P, A

    def committed(self, F: Floats) -> "Remembering":
        """The material once the increment has ended at F. It needs a new time step."""
        return replace(self, dt=None, memory=self._step(F)[2])

    def at(self, points: Ints) -> "Remembering":
        return self if self.memory is None else replace(self, memory=Memory(*(one[points] for one in self.memory)))

    def _step(self, F: Floats) -> tuple[Floats, Floats, Memory]:
        if self.dt is None:
            raise ValueError("this material has a history: step it through time, or ask for its `first_loading`")
        state = np.zeros((len(F), self.variables)) if self.memory is None else self.memory.state
        end = self.update(F, state, self.dt)
        relaxed = end.relaxed + (0 if self.memory is None else self.memory.relaxed)
        return end.P, end.A, Memory(end.state, end.stored, end.softened, relaxed, end.factor)
