"""What a study says of its fibres, and which angles are left to the fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Fibre
from ickan_export.model.mechanics.fibres import Direction, in_plane, with_fibres
from ickan_export.train.experiments.experiment import Experiment
from ickan_export.train.fibres.edges import Families


@dataclass(frozen=True)
class Plan:
    """In a `mirrored` study every test is symmetric about x, so an angle and its negative fit alike.

    Two unknown families are then taken to be such a pair, as in an artery or a hose.
    """

    fibres: tuple[Fibre, ...]
    mirrored: bool = False

    @classmethod
    def of(cls, fibres: tuple[Fibre, ...], experiments: Sequence[Experiment]) -> "Plan":
        if all(one.direction for one in fibres):
            return cls(fibres)
        diagonals = with_fibres([in_plane(45), in_plane(-45)])
        states = np.vstack([one.states_of(diagonals) for one in experiments])
        return cls(fibres, bool(np.allclose(states[:, -1], states[:, -2], rtol=1e-6)))

    @cached_property
    def unknowns(self) -> list[Families]:
        """For each unknown angle, the family at that angle, and any at its negative."""
        learned = [number for number, one in enumerate(self.fibres, 1) if one.direction is None]
        pairs = [(i, j) for i in learned for j in learned if i < j and self.mirrored]
        pair = max(pairs, key=lambda pair: self.fibres[pair[1] - 1].same_as == pair[0], default=())
        return [pair] * bool(pair) + [(one,) for one in learned if one not in pair]

    @cached_property
    def tied(self) -> tuple[Families, ...]:
        """The sets of families that share their edges."""
        leads = [one.same_as or number for number, one in enumerate(self.fibres, 1)]
        for first, *mirror in self.unknowns:
            leads = [leads[first - 1] if lead in [leads[one - 1] for one in mirror] else lead for lead in leads]
        return tuple(tuple(n for n, own in enumerate(leads, 1) if own == lead) for lead in dict.fromkeys(leads))

    def directions(self, angles: Floats) -> tuple[Direction, ...]:
        """Of all the families, with the `unknowns` at these angles in degrees."""
        found = {
            family: in_plane(sign * angle)
            for families, angle in zip(self.unknowns, angles, strict=True)
            for family, sign in zip(families, (1, -1), strict=False)
        }
        return tuple(one.direction or found[number] for number, one in enumerate(self.fibres, 1))

    def angles(self, directions: Sequence[Direction]) -> Floats:
        """The reverse of `directions`, from above -90 to 90."""
        firsts = np.reshape([directions[families[0] - 1] for families in self.unknowns], (-1, 3))
        return 90 - (90 - np.degrees(np.arctan2(firsts[:, 1], firsts[:, 0]))) % 180
