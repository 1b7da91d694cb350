"""A UMAT in the total hybrid formulation, where the solver has a volume ratio of its own, J_hat."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.material import Material
from ickan_export.model.mechanics import kinematics
from ickan_export.verify.checks import samples
from ickan_export.verify.checks.interface_probes import SHEARED, stops
from ickan_export.verify.comparing.case import DIFFERENCE_LIMIT, TANGENT_LIMIT, VALUE_LIMIT
from ickan_export.verify.comparing.energy_routines import third_derivatives
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.rounding import error_figure, rounding
from ickan_export.verify.comparing.spatial_response import largest
from ickan_export.verify.compiling.buffers import STALE
from ickan_export.verify.outcome import Check
from ickan_export.verify.targets.umat.host import UmatHost

_APART = 1.7  # J_hat / J or its inverse. The routine takes more than 2 for an element that is not hybrid


def total_hybrid_checks(host: UmatHost, material: Material, stretches: Floats) -> Iterator[Check]:
    """With J_hat far from J = det F, and U the volumetric energy:

    stress = deviator + U'(J_hat) I,  K_hat = J U''(J_hat),  DDSDDE = deviatoric part + K_hat I x I.
    """
    whole, deviatoric = Reference(material), Reference(material, host.layout, isochoric=True)
    dilations = np.cbrt(samples.off_the_knots(stretches).prod(axis=1))[:, None, None] * np.eye(3)
    F = np.resize(samples.gradients(deviatoric, samples.large_stretches()), dilations.shape)
    J_hat = kinematics.determinant(dilations)
    F *= np.cbrt(J_hat * np.where(J_hat < 1, _APART, 1 / _APART) / kinematics.determinant(F))[:, None, None]
    J = kinematics.determinant(F)
    output, expected = host.call(F, J_hat=J_hat), deviatoric.respond(F)
    _, dU, d2U = material.derivatives(material.invariants.values(dilations))
    of_F, of_J_hat = rounding(deviatoric, F), rounding(whole, dilations)
    K_hat, K_hat_rounding = J * d2U[:, 2, 2], J * of_J_hat.d2W[:, 2, 2]
    third, third_size, third_doubt = (part[:, 2, 2] for part in third_derivatives(whole, dilations))

    def check(name: str, error: Floats, size: Floats, doubt: Floats, limit: float) -> Check:
        figure = error_figure(error, largest(size), doubt, limit)
        return Check.measured(f"{name}, with J_hat apart from J", figure, limit, case=host.label)

    stress = expected.stress + np.multiply.outer(dU[:, 2], np.eye(3))
    error = host.layout.tensor(output.stress) - stress
    yield check("stress", error, stress, of_F.stress + of_J_hat.stress, VALUE_LIMIT)
    tangent = expected.tangent + np.multiply.outer(K_hat, np.multiply.outer(np.eye(3), np.eye(3)))
    error = host.layout.moduli(output.ddsdde) - tangent
    yield check("tangent", error, tangent, of_F.tangent + K_hat_rounding, TANGENT_LIMIT)
    yield check("K_hat", output.hybrid[:, 0] - K_hat, K_hat, K_hat_rounding, TANGENT_LIMIT)
    yield check("derivative of K_hat", output.hybrid[:, 1] / J - third, third_size, third_doubt, DIFFERENCE_LIMIT)


def not_hybrid_checks(host: UmatHost) -> Iterator[Check]:
    """Such an element has no J_hat, so the routine reads whatever lies behind STRESS."""
    for leftover in (0.0, np.nan, -1.0, 0.1, 30.0, STALE):
        yield stops("an element that is not hybrid", partial(host.call, SHEARED, J_hat=np.array([leftover])))
    wild = host.call(0.6 * np.eye(3)[None], J_hat=np.array([-0.2]))  # 1 + the trace of the strain increment
    cuts_back = bool(wild.pnewdt[0] < 1 and (wild.hybrid == STALE).all())
    yield Check.condition("a wild J_hat asks for a smaller increment", cuts_back)
