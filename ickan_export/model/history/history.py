"""The parts of a material that remember. Its law is then that of a first loading, fully relaxed."""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.mullins import Mullins

BEHAVIOURS = ("mullins", "viscous")


@dataclass(frozen=True, eq=False)
class History:
    """False if it has neither part. Softening acts on the law, and the arms add their stress to that."""

    mullins: Mullins | None = None
    arms: tuple[Arm, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.behaviours)

    @property
    def behaviours(self) -> tuple[str, ...]:
        return tuple(name for name, part in zip(BEHAVIOURS, (self.mullins, self.arms), strict=True) if part)

    @property
    def times(self) -> Floats:
        return np.array([arm.time for arm in self.arms])

    @property
    def shear_moduli(self) -> Floats:
        """The arms' initial ones."""
        return np.array([arm.shear_modulus for arm in self.arms])
