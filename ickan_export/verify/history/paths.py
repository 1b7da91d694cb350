"""The paths along which a history is checked. They are the same in every run."""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.history.history import History
from ickan_export.verify.checks import samples
from ickan_export.verify.comparing.layouts import PLANE_STRAIN
from ickan_export.verify.comparing.reference import Reference

# For each step: the shares of two strains, whether the body turns, and its time as a place on the ladder of the arms'
# times, from 0 (the shortest) to 1 (the longest). -inf is no time, and inf a very long one.
_STEPS = (
    (0.3, 0.0, 1, -0.2),  # load
    (0.7, 0.1, 1, 0.1),
    (0.7, 0.1, 0, 0.5),  # hold
    (0.7, 0.1, 1, -np.inf),  # only turn
    (0.5, 0.1, 1, 0.0),  # unload
    (0.1, 0.3, 1, -np.inf),
    (-0.3, 0.2, 1, 0.8),
    (0.6, -0.1, 1, 0.3),  # reload, then past the first peak
    (1.0, -0.4, 1, -1.0),
    (0.8, -0.4, 0, np.inf),
    (0.2, 0.6, 1, 1.0),
    (0.0, 0.0, 1, 0.4),  # release, and recover
    (0.0, 0.0, 0, 1.0),
)
MID_PATH = 5
_STRAINS = np.geomspace(0.05, 0.7, 6)  # the largest logarithmic one of each path's two
_VERY_LONG = 1e8  # times the longest
_TOO_LONG = 1e15  # times the shortest: beyond it, the loss dt / tau |dev b|^2 is magnified rounding


def steps_of_time(history: History) -> Floats:
    times = history.times if history.arms else np.ones(1)
    shortest, longest, places = times.min() / 2, 2 * times.max(), np.array(_STEPS)[:, 3]
    return np.minimum(shortest * (longest / shortest) ** places, min(_VERY_LONG * longest, _TOO_LONG * shortest))


def paths(reference: Reference) -> Floats:
    """F (steps, paths, 3, 3), not completed. In every other path the pressure is as small as the other stresses."""
    layout, material, count = reference.layout, reference.material, len(_STRAINS)
    chance = np.random.default_rng(7)
    strains = chance.normal(size=(2, count, 3, 3))
    strains, normals = strains + strains.mT, np.diag([1.0, 1, layout.kinematics != "plane-strain"])
    if layout.kinematics != "3d":
        strains *= PLANE_STRAIN.tensor(np.array([1, 1, normals[2, 2], 1]))
    unit = normals / normals.trace()
    strains -= np.multiply.outer(np.trace(strains, axis1=2, axis2=3), unit)
    strains /= np.abs(np.linalg.eigvalsh(strains)).max(axis=2)[..., None, None]
    swelling = np.resize([min(material.shear_modulus / material.bulk_modulus, 0.6), -0.6], count)
    strains += np.multiply.outer(np.outer([1, -0.5], swelling), unit)
    shares, turns = np.array(_STEPS)[:, :2], np.cumsum([step[2] for step in _STEPS])
    logarithms, axes = np.linalg.eigh(np.tensordot(shares, strains, 1) * _STRAINS[:, None, None])
    U = (axes * np.exp(logarithms)[..., None, :]) @ axes.mT
    if layout.kinematics != "3d":
        U *= PLANE_STRAIN.tensor(np.ones(4))
    F = np.array([samples.rotations(count, layout, 20 + turn) for turn in turns]) @ U
    if layout.is_plane_stress:
        F = F[:, samples.has_one_thickness(reference, F.reshape(-1, 3, 3)).reshape(F.shape[:2]).all(axis=0)]
    return np.asarray(F)
