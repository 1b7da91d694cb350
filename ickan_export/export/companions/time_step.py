"""The shear modulus from which an explicit solver should take its time step.

Fibres have no stiffness at rest, so the initial modulus G would give a step that is unstable once they are taut.
Each family adds what its stretch adds to G, as far as the data went: with c the spatial form of dP/dF,

    G_step = G + sum over families of max(D : c : D / 2 - G),      for D traceless and symmetric, with D : D = 1
"""

import numpy as np

from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import FibreArea, FibreInvariant

_WITHOUT_DATA = 1.2  # the stretch of a fibre, if the material has no trained region
_DEVIATORS = np.array(
    [
        np.diag([1, -1, 0]),
        np.diag([1, 1, -2]) / np.sqrt(3),
        *(np.outer(u, v) + np.outer(v, u) for u, v in zip(np.eye(3), np.eye(3)[[1, 2, 0]], strict=True)),
    ]
) / np.sqrt(2)


def step_modulus(material: Material) -> float:
    G, region = material.shear_modulus, material.region
    reach = np.full(len(material.invariants), _WITHOUT_DATA) if region is None else np.sqrt(np.abs(region.high))
    added = np.zeros(len(material.fibres))
    for one, most in zip(material.invariants, reach, strict=True):
        if isinstance(one, FibreInvariant):
            stretch = np.linspace(1, most, 100)[:, None, None] ** (-1 if isinstance(one, FibreArea) else 1)
            along = np.outer(one.direction, one.direction)
            F = stretch * along + (np.eye(3) - along) / np.sqrt(stretch)
            rates = (_DEVIATORS @ F[:, None]).reshape(len(F), -1, 9)
            c = rates @ material.tangent(F).reshape(-1, 9, 9) @ rates.mT
            added[one.family - 1] = max(added[one.family - 1], np.linalg.eigvalsh(c).max() / 2 - G)
    return float(G + added.sum())


def step_advice(material: Material) -> str:
    modulus = step_modulus(material)
    reach = f"stretched to {_WITHOUT_DATA:g}" if material.region is None else "stretched as far as in the data"
    return (
        f"fibres have no stiffness at rest, so the solver is given a shear modulus of {modulus:.3g} for its time step "
        f"({modulus / material.shear_modulus:.3g} times the initial one). That is with every family {reach}. "
        "Beyond that they may be stiffer still: scale the time step down."
    )
