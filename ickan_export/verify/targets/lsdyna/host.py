"""The host of an LS-DYNA umat and utan with IHYPER = 1."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Bools, Floats
from ickan_export.verify.comparing.layouts import CYCLIC_SOLID
from ickan_export.verify.compiling.buffers import by_columns, guarded, integers, letters, unguarded
from ickan_export.verify.compiling.library import Library

DRIVER = Path(__file__).with_name("lsdyna.f90")
_CONSTANTS = 48


class LsdynaOutput(NamedTuple):
    """Cauchy stress and Truesdell tangent as tensors, the first NHV history variables, and `reject` or `failel`."""

    stress: Floats
    truesdell: Floats
    history: Floats
    refused: Bools
    unsym: Bools


@dataclass(frozen=True)
class LsdynaHost:
    """`number` is MT. `moduli` are the bulk and the shear modulus, which the constants begin with; NHV follows.

    `zeros` is the NHV of a call that gives no history variables.
    """

    library: Library
    number: int
    moduli: tuple[float, float]
    single: bool = False
    zeros: int = 0

    def call(
        self, F: Floats, *, old: Floats | None = None, dt: float = 0.0, element: str = "solid", unsym: bool = False
    ) -> LsdynaOutput:
        """`old` are the history variables."""
        count, real = len(F), np.float32 if self.single else float
        old = np.zeros((count, self.zeros)) if old is None else old
        history = old.shape[1]
        cm, eps = np.zeros(_CONSTANTS, dtype=real), np.zeros((count, 6), dtype=real)
        cm[:3] = *self.moduli, history
        sig, hsv, es = (guarded(count, width, real) for width in (6, history + 9, 36))
        hsv[:, :history] = old
        with np.errstate(over="ignore"):
            hsv[:, history : history + 9] = by_columns(F).reshape(count, 9)
        sizes, refused = integers(count, sig.shape[1], hsv.shape[1], es.shape[1]), np.zeros(count, dtype=np.intc)
        flags = np.full(count, unsym, dtype=np.intc)
        routines = [f"umat{self.number}_", f"utan{self.number}_"]
        arrays = (sizes, letters(element), np.array([dt], dtype=real), cm, eps, sig, hsv, es, refused, flags)
        self.library.call("lsdyna_host", *arrays, routines=routines)
        return LsdynaOutput(
            CYCLIC_SOLID.tensor(unguarded(sig, "sig")),
            CYCLIC_SOLID.moduli(unguarded(es, "es").reshape(count, 6, 6).mT),
            unguarded(hsv, "hsv")[:, :history],
            refused == 1,
            flags == 1,
        )
