"""What a state of the body looks like, cell by cell."""

from functools import partial

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.fem.elements.body_response import Response
from ickan_export.fem.materials.remembering import Memory
from ickan_export.fem.materials.tensors import invariants_and_gradients
from ickan_export.model.history.history import History
from ickan_export.model.mechanics.fibres import directions_of
from ickan_export.model.mechanics.invariants import Invariants
from ickan_export.model.trust.region import Region


def cell_fields(
    response: Response, listed: Invariants, region: Region | None, axes: Floats | None = None
) -> dict[str, Floats]:
    """Means over each cell's points, but `extrapolation` is their largest. Stress is in the order xx yy zz xy yz xz.

    `axes` are the material's in each cell. Stress and directions are in the mesh's.
    """
    volumes = response.assembly.volumes
    F = response.F if axes is None else response.F @ axes.repeat(volumes.shape[1], axis=0).mT
    invariants = invariants_and_gradients(F, listed)[0]

    mean = partial(_mean, volumes)
    cauchy = mean(response.P @ response.F.mT / invariants[:, 2, None, None])
    deviator = cauchy - np.einsum("cii,jk->cjk", cauchy, np.eye(3)) / 3
    fields = {
        "cauchy_stress": cauchy[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]],
        "von_mises": np.sqrt(1.5 * (deviator**2).sum(axis=(1, 2))),
        "energy": mean(response.W),
        **dict(zip(listed.names, mean(invariants).T, strict=True)),
    }
    for family, direction in enumerate(directions_of(listed), 1):
        along = mean(F @ direction)
        fields[f"fibre_{family}"] = along / np.linalg.norm(along, axis=1, keepdims=True)
        fields[f"fibre_{family}_stretch"] = mean(np.linalg.norm(F @ direction, axis=1))
    if region is not None:
        fields["extrapolation"] = region.flag(invariants).reshape(volumes.shape).max(axis=1)
    return fields


def history_fields(response: Response, memory: Memory, history: History) -> dict[str, Floats]:
    """`energy` is what is still stored. The dissipated energies are per reference volume, since the start."""
    fields: dict[str, Floats] = {"energy": response.W - memory.softened - memory.relaxed}
    fields |= {"mullins_dissipation": memory.softened, "softening": memory.factor} if history.mullins else {}
    fields |= {"viscous_dissipation": memory.relaxed} if history.arms else {}
    return {name: _mean(response.assembly.volumes, values) for name, values in fields.items()}


def _mean(volumes: Floats, values: Floats) -> Floats:
    shares = volumes / volumes.sum(axis=1, keepdims=True)
    return np.einsum("cq,cq...->c...", shares, values.reshape(*volumes.shape, *values.shape[1:]))
