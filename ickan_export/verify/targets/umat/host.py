"""The host of an Abaqus/Standard UMAT."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.verify.comparing.layouts import SOLID, Layout
from ickan_export.verify.comparing.memory import Memory
from ickan_export.verify.comparing.spatial_response import polar_rotation
from ickan_export.verify.compiling.buffers import STALE, by_columns, guarded, integers, letters, unguarded
from ickan_export.verify.compiling.library import Library

DRIVER = Path(__file__).with_name("umat.f90")
LARGE_PNEWDT = 1e36


class UmatOutput(NamedTuple):
    """`ddsdde[n, i, j]` is DDSDDE(i+1, j+1). `hybrid` is STRESS(NTENS+2) and STRESS(NTENS+3), if J_hat was given.

    `lost` is SPD and SCD.
    """

    stress: Floats
    ddsdde: Floats
    sse: Floats
    pnewdt: Floats
    statev: Floats
    hybrid: Floats
    lost: Floats


@dataclass(frozen=True)
class UmatHost:
    """`library` holds the exported file and `DRIVER`. `name` is CMNAME. Only fibres need a `constant`.

    `zeros` is the number of state variables of a call that gives none: a material with a history needs them.

    An `oriented` element is a solid under *ORIENTATION. With F = R U in the local axes at rest, it passes R^T F R, and
    takes the answer in the local axes turned by R (Nolan, Lally and McGarry, 2022).
    """

    library: Library
    name: str
    layout: Layout = SOLID
    constant: float | None = None
    oriented: bool = False
    zeros: int = 0

    @property
    def label(self) -> str:
        return self.layout.label + " under an orientation" * self.oriented

    def call(
        self,
        F: Floats,
        *,
        old: Memory | None = None,
        dt: float = 0.0,
        J_hat: Floats | None = None,
        strains: tuple[Floats, Floats] | None = None,
        nlgeom: bool = True,
    ) -> UmatOutput:
        """One increment to F, from rest unless `old` and `strains` (the tensors STRAN and DSTRAN) say otherwise."""
        count, size, direct = len(F), self.layout.size, self.layout.direct
        F_old, variables, lost = old or Memory.new(count, self.zeros)
        rest, states, lost = np.broadcast_to(np.eye(3), F.shape), variables.shape[1], lost.copy()
        drot: Floats = rest
        if self.oriented:
            (R, F), F_old = _under_orientation(F), _under_orientation(F_old)[1]
        elif dt and np.isfinite(F).all() and not self.layout.is_plane_stress:
            drot = polar_rotation(F @ np.linalg.inv(F_old))
        strains = strains or (0 * rest, np.nan_to_num(F / 2 + F.mT / 2 - rest).clip(-1, 1))
        stress = guarded(count, size if J_hat is None else size + 3)
        if J_hat is not None:
            stress[:, size] = J_hat
        ddsdde, statev = guarded(count, size**2), guarded(count, states)
        ddsdde[:, : size**2], statev[:, :states] = np.nan, variables
        sse, pnewdt = np.full(count, STALE), np.full(count, LARGE_PNEWDT)
        rooms = (array.shape[1] for array in (stress, ddsdde, statev))
        self.library.call(
            "umat_host",
            *(
                integers(count, direct, size - direct, states, nlgeom, *rooms, self.constant is not None),
                letters(self.name),
            ),
            np.array([1.0 if self.constant is None else self.constant]),  # what lies beyond NPROPS may look valid
            *(
                np.array([dt]),
                by_columns(drot),
                by_columns(F_old),
                by_columns(F),
                *map(self.layout.engineering, strains),
            ),
            *(stress, ddsdde, sse, lost, pnewdt, statev),
        )
        stress, ddsdde = unguarded(stress, "STRESS"), unguarded(ddsdde, "DDSDDE").reshape(count, size, size).mT
        if self.oriented:
            turn = self.layout.tensor(np.eye(size))
            turn = (R[:, None] @ turn @ R.mT[:, None])[..., *self.layout.indices].mT
            stress[:, :size], ddsdde = (turn @ stress[:, :size, None])[..., 0], turn @ ddsdde @ turn.mT
        return UmatOutput(
            stress[:, :size], ddsdde, sse, pnewdt, unguarded(statev, "STATEV"), stress[:, size + 1 :], lost
        )


def _under_orientation(F: Floats) -> tuple[Floats, Floats]:
    """R and R^T F R. R is made orthogonal to more digits, so that the turn does not change the volume."""
    R = polar_rotation(F).astype(np.longdouble)
    R = R @ (3 * np.eye(3) - R.mT @ R) / 2
    return R.astype(float), (R.mT @ F @ R).astype(float)
