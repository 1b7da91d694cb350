"""The region of invariant space that a law was trained on, and how far a state is from it."""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.mechanics.fibres import FibreInvariant, FibreStretch
from ickan_export.model.mechanics.invariants import I1BAR, ISOTROPIC, Invariants

MOST_FACES = 48
_MARGIN = 1.02  # training points lie strictly inside
_SMALL_STRAIN = 0.02  # near rest all modes of an isotropic solid are one, so a small neighbourhood counts as measured
_FIBRE_ROOM = 0.002  # in I - 1. Rounding must not flag a family that kept its length, but any real stretch must
_MOST_SLANTED = 3  # faces of one structural invariant, beside the two of its range
_WORTH_A_FACE = 0.02  # the share of the possible states that it cuts off


@dataclass(frozen=True, eq=False)
class Region:
    """`low` and `high` are the trained range of each invariant. The flag is max(0, max over k of faces[k] . s).

    s = (sqrt(I1bar - 3), sqrt(I2bar - 3), J - 1, ...) grows like a strain. The flag is 0 at rest, below 1 inside the
    convex hull of the training states, and n where s is n times what was measured in its direction. A hull in all
    the invariants of fibres would be too tight, so each of those has a hull of its own, against the distortion.
    """

    low: Floats
    high: Floats
    faces: Floats
    invariants: Invariants = ISOTROPIC

    def __post_init__(self) -> None:
        shaped = (
            self.low.shape == self.high.shape == self.faces.shape[1:] == (len(self.invariants),) and len(self.faces) > 0
        )
        if not shaped or not all(np.isfinite(part).all() for part in (self.low, self.high, self.faces)):
            raise InputError("the trained region needs one finite number an invariant for each bound and each face")

    def flag(self, states: Floats) -> Floats:
        return np.maximum((self.invariants.strains(states) @ self.faces.T).max(axis=1), 0)

    @property
    def longest_fibres(self) -> Floats:
        """The largest isochoric stretch of each family."""
        return np.sqrt(self.high[[isinstance(one, FibreStretch) for one in self.invariants]])

    @property
    def isotropic(self) -> "Region":
        """The wider region that takes no notice of the fibres."""
        count = len(ISOTROPIC)
        faces = self.faces[:, :count] * ~self.faces[:, count:].any(axis=1, keepdims=True)
        return Region(self.low[:count], self.high[:count], faces)

    @classmethod
    def around(cls, states: Floats, invariants: Invariants = ISOTROPIC, *, incompressible: bool = False) -> "Region":
        """The region of these states. For an incompressible material J plays no part in the flag."""
        states = np.vstack([states, invariants.at_rest])
        counted = np.flatnonzero(1 - incompressible * ISOTROPIC.unit_volume)
        strains = invariants.strains(states)
        s = np.ascontiguousarray(strains[:, counted])
        size = np.maximum(np.abs(s).max(axis=0), 1e-6)
        near_rest = np.diag(np.minimum(_SMALL_STRAIN / size, 0.05))
        faces = _hull_faces(np.vstack([s / size, near_rest, -near_rest])) / (size * _MARGIN)
        faces_in_all = np.zeros((len(faces), len(invariants)))
        faces_in_all[:, counted] = faces
        for one in invariants.structural:
            pair = invariants.columns([one.isotropic if isinstance(one, FibreInvariant) else I1BAR, one])
            faces_in_all = np.vstack([faces_in_all, _fibre_faces(strains[:, pair]) @ np.eye(len(invariants))[pair]])
        return cls(states.min(axis=0), states.max(axis=0), faces_in_all, invariants)


def _hull_faces(points: Floats) -> Floats:
    """The faces that matter most, scaled so that face . x = 1 on them. Leaving one out only widens the region."""
    from scipy.spatial import ConvexHull

    hull = ConvexHull(points)
    faces = hull.equations[:, :-1] / -hull.equations[:, -1:]
    centres = points[hull.simplices].mean(axis=1)
    kept: list[int] = []
    flag = np.full(len(faces), -np.inf)
    while flag.min() < 0.98 and len(kept) < MOST_FACES:
        kept.append(int(flag.argmin()))
        flag = np.maximum(flag, centres @ faces[kept[-1]])
    return faces[kept]


def _fibre_faces(s: Floats) -> Floats:
    """In s = (sqrt(I1bar - 3), I4bar - 1): the range of I4bar, and the faces that cut most possible states from it.

    A state is possible if I4bar + 2 / sqrt(I4bar) <= I1bar. The same holds of A4bar and I2bar.
    """
    from scipy.spatial import ConvexHull

    near_rest, room = min(_SMALL_STRAIN, 0.05 * s[:, 0].max() + 1e-4), np.array([0, _FIBRE_ROOM])
    points = np.vstack([s, [near_rest, 0], [-near_rest, 0], [0, -near_rest]])  # slack, it is as it is at rest
    hull = ConvexHull(np.vstack([points + room, points - room]))
    slanted = hull.equations[:, :-1] / -hull.equations[:, -1:]
    low, high = hull.min_bound, hull.max_bound
    faces = [np.array([0, 1 / high[1]]), np.array([0, 1 / low[1]])]
    grid = np.stack(np.meshgrid(*np.linspace([0, s[:, 1].min()], s.max(axis=0), 41).T), axis=-1).reshape(-1, 2)
    possible = grid[grid[:, 1] + 2 / np.sqrt(1 + grid[:, 1]) <= 2 + grid[:, 0] ** 2]
    cuts = possible @ slanted.T > _MARGIN
    while len(faces) < 2 + _MOST_SLANTED and cuts.sum(axis=0).max() > _WORTH_A_FACE * len(possible):
        best = int(cuts.sum(axis=0).argmax())
        faces.append(slanted[best])
        cuts = cuts[~cuts[:, best]]
    return np.array(faces) / _MARGIN
