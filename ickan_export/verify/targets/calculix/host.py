"""The host of a CalculiX user material."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.mechanics import kinematics
from ickan_export.verify.comparing.layouts import SOLID
from ickan_export.verify.comparing.orientation import Orientation
from ickan_export.verify.compiling.buffers import by_columns, guarded, integers, letters, unguarded
from ickan_export.verify.compiling.build import ExportFault
from ickan_export.verify.compiling.library import Library

DRIVER = Path(__file__).with_name("calculix.f90")
LINKED_IN = "umat_user_"
POINT = np.array([0.9, -0.4, 1.7])  # where every integration point is
_STRESS_ONLY = 3
_OF_ANOTHER_PART = Orientation((0.0, 1.0, 1.0), (1.0, 0.0, 0.5))


class CalculixOutput(NamedTuple):
    """The second Piola-Kirchhoff stress and its derivative by the Green strain, as tensors."""

    S: Floats
    dSdE: Floats
    states: Floats
    pnewdt: Floats


@dataclass(frozen=True)
class CalculixHost:
    """`symbol` is the routine that the solver calls, and `name` the amat that it passes.

    Under an `orientation` the strain and the answer are still in global axes. `zeros` is the number of state
    variables of a call that gives none. xstate comes in stale, as it does from the last iteration.
    """

    library: Library
    symbol: str
    name: str
    orientation: Orientation | None = None
    zeros: int = 0

    def call(
        self,
        F: Floats,
        *,
        strain: Floats | None = None,
        old: Floats | None = None,
        dt: float = 0.0,
        stress_only: bool = False,
    ) -> CalculixOutput:
        """The mechanical Green strain is that of F, unless `strain` gives another. `old` is xstateini."""
        count = len(F)
        old = np.zeros((count, self.zeros)) if old is None else old
        states, xstateini = old.shape[1], old.copy()
        emec = SOLID.vector((F.mT @ F - np.eye(3)) / 2 if strain is None else strain)
        stre, stiff, xstate, pnewdt = guarded(count, 6), guarded(count, 21), guarded(1, count * states), -np.ones(count)
        orientations = [_OF_ANOTHER_PART, self.orientation or _OF_ANOTHER_PART]
        orab = np.array([[*one.a, *one.b, -1 if one.cylindrical else 1] for one in orientations])
        iorien = len(orab) if self.orientation else 0
        sizes = integers(count, _STRESS_ONLY if stress_only else 0, states, stre.shape[1], stiff.shape[1], iorien)
        inputs = (
            sizes,
            letters(self.name),
            POINT.copy(),
            orab,
            np.array([dt]),
            emec,
            by_columns(F),
            kinematics.determinant(F),
        )
        self.library.call("calculix_host", *inputs, stre, stiff, xstateini, xstate, pnewdt, routines=[self.symbol])
        if (xstateini != old).any():
            raise ExportFault("the routine wrote into xstateini")
        matrix, (columns, rows) = np.zeros((count, 6, 6)), np.tril_indices(6)
        matrix[:, rows, columns] = matrix[:, columns, rows] = unguarded(stiff, "stiff")
        S, xstate = SOLID.tensor(unguarded(stre, "stre")), unguarded(xstate, "xstate").reshape(count, states)
        return CalculixOutput(S, SOLID.moduli(matrix), xstate, pnewdt)
