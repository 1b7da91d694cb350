"""The homogeneous tests of a laboratory: their deformation gradients, and the stress that a law gives in them.

`stretch` is the stretch along axis 1, but the amount of shear F12 in simple shear and the volume ratio J in a
volumetric test. `stretch2` is the stretch along axis 2 of a biaxial test, or that across the plates in simple shear.
"""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import hyperelastic, kinematics
from ickan_export.model.mechanics.free_motion import FreeMotion
from ickan_export.model.mechanics.invariants import Invariants

# The axes along which a test leaves the specimen free of stress
FREE_AXES = {
    "uniaxial": (1, 2),
    "equibiaxial": (2,),
    "planar": (2,),
    "biaxial": (2,),
    "simple-shear": (),
    "volumetric": (),
}
MODES = tuple(FREE_AXES)
_TRUSTED_STEPS = 20
_NUDGE = 1e-8


def nominal_deformation(
    mode: str, stretch: Floats, stretch2: Floats | None = None, lateral: Floats | None = None
) -> Floats:
    """F, with the `lateral` stretch along the free axes, or in simple shear along 1 and 3. By default J = 1."""
    F = _isochoric_deformation(mode, stretch, stretch2)
    if lateral is not None:
        axes = (0, 2) if mode == "simple-shear" else FREE_AXES[mode]
        F[:, axes, axes] = lateral[:, None]
    return F


def _isochoric_deformation(mode: str, stretch: Floats, stretch2: Floats | None) -> Floats:
    other = np.ones_like(stretch) if stretch2 is None else stretch2
    if mode == "simple-shear":
        F = np.stack([other**-0.5, other, other**-0.5], axis=1)[:, :, None] * np.eye(3)
        F[:, 0, 1] = stretch * other
        return F
    if mode == "volumetric":
        return np.cbrt(stretch)[:, None, None] * np.eye(3)
    second = {"uniaxial": stretch**-0.5, "equibiaxial": stretch, "planar": np.ones_like(stretch), "biaxial": other}[
        mode
    ]
    return np.stack([stretch, second, 1 / (stretch * second)], axis=1)[:, :, None] * np.eye(3)


def relax(law: Law, F: Floats, axes: tuple[int, ...]) -> Floats:
    """F with the one stretch along `axes` at which a compressible law gives no stress along axis 3."""
    F = F.copy()
    if not axes:
        return F
    log_stretch = np.log(F[:, axes[0], axes[0]])
    low, high = log_stretch - 8, log_stretch + 8
    for step in range(100):
        F[:, axes, axes] = np.exp(log_stretch)[:, None]
        further = F.copy()
        further[:, axes, axes] *= 1 + _NUDGE  # a difference is several times faster than the whole tangent
        stress, more = hyperelastic.piola(law, np.vstack([F, further]))[:, 2, 2].reshape(2, -1)
        stiffness = (more - stress) / _NUDGE
        low, high = np.where(stress < 0, log_stretch, low), np.where(stress > 0, log_stretch, high)
        newton = log_stretch - np.clip(stress / np.where(stiffness > 0, stiffness, np.nan), -0.5, 0.5)
        # Between two plateaus of a foam, Newton's method can jump from end to end of the bracket for ever.
        gains = (step < _TRUSTED_STEPS) | (np.abs(newton - log_stretch) <= (high - low) / 2)
        proposal = np.where((newton >= low) & (newton <= high) & gains, newton, (low + high) / 2)
        if np.abs(proposal - log_stretch).max(initial=0) < 1e-12:
            return F
        log_stretch = proposal
    raise InputError("the law has no stress-free thickness at these stretches; it is too far outside its data")


def deformation(
    law: Law, mode: str, stretch: Floats, stretch2: Floats | None, incompressible: bool, lateral: Floats | None = None
) -> Floats:
    """A law that is compressible or has fibres sets the free motion itself. `lateral` is where the search starts."""
    F = nominal_deformation(mode, stretch, stretch2, None if incompressible else lateral)
    if law.invariants.structural:
        return FreeMotion.of(law.invariants, FREE_AXES[mode], incompressible).relaxed(law, F)
    return F if incompressible else relax(law, F, FREE_AXES[mode])


def moves_freely(invariants: Invariants, mode: str, incompressible: bool) -> bool:
    """Whether the deformation of such a test depends on the law. `invariants` are in the test's axes."""
    is_known = incompressible and not invariants.structural
    return not is_known and bool(FreeMotion.of(invariants, FREE_AXES[mode], incompressible))


def stress_reader(mode: str, F: Floats, direction: int = 0) -> Floats:
    """R, of shape (n, 3, 3), such that R : P is the stress that the test measures, whatever pressure P leaves out.

    That is the nominal stress along axis `direction` (from 0), the nominal shear stress P12, or in a volumetric test
    the mean Cauchy stress.
    """
    if mode == "volumetric":
        return F / (3 * kinematics.determinant(F))[:, None, None]
    R = np.zeros_like(F)
    if mode == "simple-shear":
        R[:, 0, 1] = 1
    else:
        R[:, direction, direction] = 1
        R[:, 2, 2] = -F[:, 2, 2] / F[:, direction, direction]
    return R


def measured_stress(law: Law, mode: str, F: Floats, direction: int = 0) -> Floats:
    """The stress that a test measures, at F from `deformation`."""
    return np.einsum("nij,nij->n", stress_reader(mode, F, direction), hyperelastic.piola(law, F))
