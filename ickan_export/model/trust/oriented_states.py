"""Deformations whose principal axes take all orientations to the fibres, with the mildest first."""

from itertools import permutations

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.mechanics.fibres import directions_of
from ickan_export.model.mechanics.invariants import Invariants
from ickan_export.model.trust.directions import bisector_frame, family_frame, frame
from ickan_export.model.trust.region import Region
from ickan_export.model.trust.stretch_grids import trained_states

_MOST_STATES, _MOST_STRETCHES, _OBLIQUE_FRAMES = 1000, 500, 60


def oriented(stretches: Floats, invariants: Invariants, region: Region | None = None) -> Floats:
    """F at these principal stretches. With fibres it is a seeded sample, within the `region` if there is one."""
    F = stretches[:, :, None] * np.eye(3)
    if not invariants.structural:
        return F
    random = np.random.default_rng(0)
    F = (F[_sample(np.ones(len(F)), _MOST_STRETCHES, random), None] @ _frames(invariants, random)).reshape(-1, 3, 3)
    if region is None:
        return F[_sample(np.ones(len(F)), _MOST_STATES, random)]
    flag = region.flag(invariants.values(F))
    return F[flag <= 1][_sample(0.1 + flag[flag <= 1] ** 2, _MOST_STATES, random)]  # a law fails first near the edge


def trained_deformations(region: Region, incompressible: bool) -> Floats:
    """F (n, 3, 3) across the trained region."""
    return oriented(trained_states(region.isotropic, incompressible), region.invariants, region)


def _frames(invariants: Invariants, random: np.random.Generator) -> Floats:
    """Tests are made along the fibres and the material's axes, and the region may hold little else."""
    fibres = directions_of(invariants)
    special = [np.eye(3), bisector_frame(fibres), *(family_frame(fibres, n + 1) for n in range(len(fibres)))]
    aligned = np.array([one[list(order)] for one in special if one is not None for order in permutations(range(3))])
    aligned[:, 2] = np.cross(aligned[:, 0], aligned[:, 1])
    return np.vstack([aligned, [frame(*pair) for pair in random.normal(size=(_OBLIQUE_FRAMES, 2, 3))]])


def _sample(weights: Floats, count: int, random: np.random.Generator) -> list[int]:
    """In order, and with the first."""
    chosen = random.choice(len(weights), min(count, len(weights)), replace=False, p=weights / weights.sum())
    return sorted({0, *chosen.tolist()})
