"""Ci along a test whose rows may be far apart, to second order in the step. `arm.py` has its equation.

Over a step Cbar is taken as linear, from C0 to C1, and the rate of decay as constant: z = I dt / (3 tau). Then

    Ci <- unimodular(exp(-z) Ci + dt / tau ((p1 - p2) C0 + p2 C1)),      p1 = (1 - exp(-z)) / z,      p2 = (1 - p1) / z
"""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.arm import unimodular

_LONGEST_STEP = 0.03  # of F, over its size


def viscous_path(F: Floats, time: Floats | None, times: Floats) -> Floats:
    """Of shape (rows, arms, 3, 3), for arms with these relaxation `times`. F is linear in time from rest to each row.

    With no `time` the test is so slow that every arm is relaxed.
    """
    if time is None or not len(times):
        return np.repeat(unimodular(F.mT @ F)[:, None], len(times), axis=1)
    F, time = np.vstack([np.eye(3)[None], F]), np.append(0, time)
    moves = np.linalg.norm(np.linalg.solve(F[:-1], np.diff(F, axis=0)), axis=(1, 2))
    # A long wait is cut up too, because the decay slows down as an arm lets go.
    waits = np.diff(time) > 3 * np.append(np.inf, np.diff(time)[:-1])
    ends = np.cumsum(np.maximum(np.ceil(moves / _LONGEST_STEP), np.where(waits, 8, 1)).astype(int))
    places = np.interp(np.arange(ends[-1] + 1), np.append(0, ends), np.arange(len(F)))
    row = np.minimum(places.astype(int), len(F) - 2)
    fine = F[row] + (places - row)[:, None, None] * (F[row + 1] - F[row])
    Cbar, steps = unimodular(fine.mT @ fine), np.diff(np.interp(places, np.arange(len(F)), time))[:, None] / times
    path = np.tile(np.eye(3), (len(fine), len(times), 1, 1))
    for k, h in enumerate(steps):
        C0, C1 = Cbar[k : k + 2]
        z = np.maximum(h / 3 * (np.linalg.inv(path[k]).reshape(-1, 9) @ C0.ravel()), 1e-6)
        p1 = -np.expm1(-z) / z
        p2 = h * (1 - p1) / z
        path[k + 1] = unimodular(
            np.exp(-z)[:, None, None] * path[k] + np.multiply.outer(h * p1 - p2, C0) + np.multiply.outer(p2, C1)
        )
    return path[ends]
