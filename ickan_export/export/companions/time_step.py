"""The shear modulus from which an explicit solver should take its time step.

Fibres have no stiffness at rest, so the initial modulus G would give a step that is unstable once they are taut.
With c the spatial form of dP/dF, the modulus of a state is the largest D : c : D / 2 of a unit deviator D. Each
family is stretched as far as in the data, and what each adds to G is summed. Dispersed fibres also feel a stretch
across them, so the result is no less than the modulus where I1bar too is as large as in the data.
"""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import FibreArea, FibreInvariant

_WITHOUT_DATA = 1.2  # the stretch of a fibre, if the material has no trained region
_MARGIN = 1.5  # on what the fibres add: these states are only a sample of the trained region
_ANGLES = np.radians(np.arange(0, 180, 30))
_DEVIATORS = np.array(
    [
        np.diag([1, -1, 0]),
        np.diag([1, 1, -2]) / np.sqrt(3),
        *(np.outer(u, v) + np.outer(v, u) for u, v in zip(np.eye(3), np.eye(3)[[1, 2, 0]], strict=True)),
    ]
) / np.sqrt(2)


def step_modulus(material: Material) -> float:
    G, region = material.shear_modulus, material.region
    added, widened = np.zeros(len(material.fibres)), G
    for column, one in enumerate(material.invariants):
        if isinstance(one, FibreInvariant):
            most = _WITHOUT_DATA**2 if region is None else region.high[column]
            along = np.linspace(1, most, 50) ** (-1 if isinstance(one, FibreArea) else 1)
            added[one.family - 1] = max(added[one.family - 1], _stiffest(material, one, along, along**-0.5) - G)
            if region is not None:
                half = np.maximum((region.high[0] - along) / 2, along**-0.5)
                across = half + np.sqrt(np.maximum(half**2 - 1 / along, 0))
                widened = max(widened, _stiffest(material, one, along, across))
    return float(G + _MARGIN * max(added.sum(), widened - G)) + _of_arms(material)


def _of_arms(material: Material) -> float:
    """No arm relaxes within a step. Each counts with its largest 2 f'(I) up to the largest I1bar of the data."""
    I = np.linspace(3, 3 if material.region is None else material.region.high[0], 50)
    return float(sum(max(arm.shear_modulus, 2 * arm.energy(I)[1].max()) for arm in material.history.arms))


def _stiffest(material: Material, fibre: FibreInvariant, along: Floats, across: Floats) -> float:
    """Of the states with J = 1 and these squared stretches: along the fibre, and in any of six directions across it."""
    a, u, _ = np.linalg.svd([fibre.direction])[2]
    v = np.cross(a, u)
    axes = np.array([[a, c * u + s * v, c * v - s * u] for c, s in zip(np.cos(_ANGLES), np.sin(_ANGLES), strict=True)])
    stretches = np.sqrt(np.column_stack([along, across, 1 / (along * across)]))
    F = (stretches[:, None, :, None] * axes).reshape(-1, 3, 3)
    rates = (_DEVIATORS @ F[:, None]).reshape(len(F), -1, 9)
    return float(np.linalg.eigvalsh(rates @ material.tangent(F).reshape(-1, 9, 9) @ rates.mT).max() / 2)


def step_advice(material: Material) -> str:
    modulus = step_modulus(material)
    reach = f"stretched to {_WITHOUT_DATA:g}" if material.region is None else "stretched as far as in the data"
    return (
        f"fibres have no stiffness at rest, so the solver is given a shear modulus of {modulus:.3g} for its time step "
        f"({modulus / material.shear_modulus:.3g} times the initial one). That covers every family {reach}. "
        "Beyond that they may be stiffer still: scale the time step down."
    )
