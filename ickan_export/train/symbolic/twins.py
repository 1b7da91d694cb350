"""Families of fibres that share their edges in the network, and so share their terms in the formula."""

from dataclasses import replace

import numpy as np

from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.laws.network import Formula, Network

_STRAINS = np.geomspace(1e-4, 3, 30)


def twins_of(law: Network | Formula) -> dict[int, int]:
    """For each input that has the edges of an earlier one, the first such."""
    twins: dict[int, int] = {}
    fibres = [(i, one) for i, one in enumerate(law.inputs) if isinstance(one, FibreStrain)]
    slopes = {i: law.layers[0].edges(i, _STRAINS**2)[1] for i, _ in fibres}
    for place, (i, one) in enumerate(fibres):
        for j, other in fibres[:place]:
            same_kind = (
                type(one.invariant) is type(other.invariant) and replace(one, invariant=other.invariant) == other
            )
            if same_kind and np.allclose(slopes[i], slopes[j], rtol=1e-9, atol=0):
                twins.setdefault(i, j)
    return twins
