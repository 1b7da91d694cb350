"""A material whose axes differ from point to point. With Q's rows its axes, the law sees F Q^T:

P = P' Q,        dP_ij/dF_kl = A'_imkn Q_mj Q_nl
"""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.fem.materials.constitutive import Constitutive

_MOST_SHEAR_ACROSS = 0.01  # of the largest stress
# Between them they stretch every direction
_PLANE_PROBES = np.array([[[1.1, 0], [0, 1]], [[1, 0], [0, 1.1]], [[1.05, 0.1], [0, 1.05]], [[0.95, 0], [0, 0.95]]])


@dataclass(frozen=True, eq=False)
class Oriented:
    """A `Constitutive` with `axes` of shape (points, 3, 3)."""

    respond: Constitutive
    axes: Floats

    def __call__(self, F: Floats) -> tuple[Floats, Floats, Floats]:
        Q = self.axes
        W, P, A = self.respond(F @ Q.mT)
        A = (A.reshape(-1, 27, 3) @ Q).reshape(-1, 3, 3, 9)
        return W, P @ Q, (Q.mT[:, None] @ A).reshape(-1, 3, 3, 3, 3)


def check_stays_plane(constitutive: Constitutive, points: int = 1) -> None:
    """A plane or axisymmetric element has no shear out of its plane, so that plane must be a mirror of the material."""
    for probe in _PLANE_PROBES:
        F = np.zeros((points, 3, 3))
        F[:, :2, :2], F[:, 2, 2] = probe, 1 / np.linalg.det(probe)
        stress = np.abs(constitutive(F)[1] @ F.mT)
        if (stress[:, :2, 2].max(axis=1) > _MOST_SHEAR_ACROSS * stress.max(axis=(1, 2))).any():
            raise InputError(
                "the fibres cross the xy plane at a slant, so the body would shear or twist out of it, and a 2D mesh "
                "cannot. It needs fibres in the plane, normal to it, or in equal mirrored pairs. Simulate a 3D mesh."
            )
