"""At time zero Abaqus/Explicit passes made-up strains with no deformation, and takes the wave speed from the answer."""

from collections.abc import Iterator

import numpy as np

from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import FibreStretch
from ickan_export.verify.comparing.memory import state_count
from ickan_export.verify.comparing.spatial_response import largest, worst_ratio
from ickan_export.verify.outcome import Check
from ickan_export.verify.targets.vumat.host import Kinematics, VumatHost, VumatState

_POINTS = 5


def data_checks(host: VumatHost, material: Material, limit: float) -> Iterator[Check]:
    """The shear modulus is the initial one. With fibres or spline arms it is read from the answer, and bounded."""
    layout, history, rest = host.layout, material.history, Kinematics.at_rest(_POINTS)
    strain = layout.tensor(np.random.default_rng(0).uniform(-1e-3, 1e-3, (_POINTS, layout.size)))
    new = VumatState.at_rest(_POINTS, state_count(history) * bool(history))
    state, returned = host.call(rest, rest, strain, np.ones(_POINTS), new, time=0.0, dt=1.0)
    shear = least = _least_modulus(material)
    if material.fibres or not all(arm.is_neo_hookean for arm in history.arms):
        shear = float(np.median(state.stress[:, 0, 1] / strain[:, 0, 1])) / 2
        holds, note = shear >= least * (1 - limit), f"it is {shear:.4g}, and must be {least:.4g} or more"
        yield Check.condition("the data check's modulus covers the stiffening", holds, note=note * (not holds))
    lame = material.bulk_modulus - 2 / 3 * shear
    if layout.is_plane_stress:
        strain[:, 2, 2] = -lame / (lame + 2 * shear) * (strain[:, 0, 0] + strain[:, 1, 1])
    stress = 2 * shear * strain + np.multiply.outer(lame * np.trace(strain, axis1=1, axis2=2), np.eye(3))
    size = largest(strain)
    errors = worst_ratio(state.stress - stress, (lame + 2 * shear) * size), worst_ratio(returned - strain, size)
    yield Check.measured("linear elasticity in the data check", np.max(errors), limit)
    if history:
        yield Check.condition("the data check leaves the material new", not state.states[:, 1:].any())


def _least_modulus(material: Material) -> float:
    """The arms' moduli, and the largest D : c : D / 2 of a further pull along a family as taut as in the data."""
    moduli = [material.shear_modulus]
    for column, one in enumerate(material.invariants):
        if isinstance(one, FibreStretch) and material.region:
            along, stretch = np.outer(one.direction, one.direction), np.sqrt(material.region.high[column])
            F = stretch * along + (np.eye(3) - along) / np.sqrt(stretch)
            rate = (3 * along - np.eye(3)) / np.sqrt(6) @ F
            moduli.append(np.einsum("ij,ijkl,kl", rate, material.tangent(F), rate) / 2)
    return float(max(moduli) + material.history.shear_moduli.sum())
