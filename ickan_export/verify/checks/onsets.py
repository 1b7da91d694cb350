"""Large deformations at which a family of fibres is just slack, unstrained, or just taut."""

import numpy as np

from ickan_export.common.arrays import Bools, Floats
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.verify.checks import samples
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import polar_rotation

_STRAINS = np.array([-1, -0.01, 0, 0.01, 0.3, 1, 3])  # in onsets
_STEPS = np.linspace(0, 1, 17)
_ZOOMS = 3
_CORNER = 1e-6  # in strain


def across_onsets(reference: Reference, F: Floats) -> Floats:
    """For each input of a fibre, on the straight line from the most slack to the most taut of these completed F.

    An input that is slack at none of them, or taut at none, gets no points.
    """
    U, found = polar_rotation(F).mT @ F, [F[:0]]
    for one in reference.material.law.inputs:
        if isinstance(one, FibreStrain):
            strains = in_onsets(reference, one, F)
            if strains.min() < 0 < strains.max():
                found.append(_crossing(reference, one, U[strains.argmin()], U[strains.argmax()]))
    U = np.concatenate(found)
    return samples.rotations(len(U), reference.layout, 7) @ U if len(U) else U


def off_the_corners(reference: Reference, F: Floats) -> Floats:
    """Leave out the points at which a fibre is unstrained. A corner of the tangent spoils a difference."""
    return F[is_off_the_corners(reference, F)]


def is_off_the_corners(reference: Reference, F: Floats) -> Bools:
    strains = [one for one in reference.material.law.inputs if isinstance(one, FibreStrain)]
    distances = [np.abs(in_onsets(reference, one, F)) * one.onset for one in strains]
    return np.asarray((np.reshape(distances, (len(strains), len(F))) > _CORNER).all(axis=0))


def in_onsets(reference: Reference, one: FibreStrain, F: Floats) -> Floats:
    """The strain of this input over its onset."""
    columns = reference.material.invariants.columns(one.reads)
    return np.asarray(one.strain(*reference.law.invariants.values(F)[:, columns].T) / one.onset)


def _crossing(reference: Reference, one: FibreStrain, slack: Floats, taut: Floats) -> Floats:
    def at(places: Floats) -> Floats:
        return reference.completed(slack + places[:, None, None] * (taut - slack))

    ends = np.array([0.0, 1.0])
    for _ in range(_ZOOMS):
        places = ends[0] + _STEPS * (ends[1] - ends[0])
        values = in_onsets(reference, one, at(places))
        first = max(int(np.argmax(values > 0)), 1)
        ends, (low, high) = places[first - 1 : first + 1], values[first - 1 : first + 1]
    return at(np.clip(ends[0] + (_STRAINS - low) * (ends[1] - ends[0]) / (high - low), 0, 1))
