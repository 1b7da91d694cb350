"""An experiment and a law may have different lists of invariants, if those of the law are sums of the experiment's.

A fibre's invariant is linear in its structural tensor a x a. So three directions in the x-y plane stand for all the
others in it, and one experiment serves a law with its fibres at any angle:

    I_law = T I_listed,      dW/dI_listed = T^T dW/dI_law
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.fibres import Direction, FibreArea, FibreInvariant, FibreStretch, in_plane
from ickan_export.model.mechanics.invariants import Invariant, Invariants

_SPANNING = [in_plane(degrees) for degrees in (0, 60, 120)]


def list_for(directions: Sequence[Direction | None], *, areas: bool = True) -> Invariants:
    """For the experiments on these families. None is any direction in the x-y plane."""
    known = [(number, one) for number, one in enumerate(directions, 1) if one]
    if len(known) < len(directions):
        known = [(1, one) for one in _SPANNING] + [(number, one) for number, one in known if one[2]]
    kinds = (FibreStretch, FibreArea)[: 1 + areas]
    return Invariants(tuple(kind.of(number, one) for number, one in known for kind in kinds))


def states_in(wanted: Invariants, listed: Invariants, states: Floats) -> Floats:
    """The `wanted` invariants, at `states` of the `listed` ones."""
    if wanted == listed:
        return states
    return wanted.at_rest + (states - listed.at_rest) @ _change(wanted, listed).T


def slopes_in(listed: Invariants, own: Invariants, slopes: Floats) -> Floats:
    """Derivatives by the `listed` invariants, from those by the `own` ones, which are along axis 1."""
    if own == listed:
        return slopes
    return (_change(own, listed).T @ slopes.reshape(*slopes.shape[:2], -1)).reshape(len(slopes), -1, *slopes.shape[2:])


def law_slopes(law: Law, listed: Invariants, states: Floats) -> Floats:
    """dW by the `listed` invariants, at states of them."""
    return slopes_in(listed, law.invariants, law.derivatives(states_in(law.invariants, listed, states)).dW)


@lru_cache(256)
def _change(wanted: Invariants, listed: Invariants) -> Floats:
    """T."""
    return np.array([_row(one, list(listed)) for one in wanted])


def _row(wanted: Invariant, listed: list[Invariant]) -> Floats:
    if wanted in listed or not isinstance(wanted, FibreInvariant):
        return np.eye(len(listed))[listed.index(wanted)]
    own = _tensor(wanted)
    tensors = np.array([_tensor(one) if isinstance(one, type(wanted)) else 0 * own for one in listed]).T
    row = np.linalg.lstsq(tensors, own)[0]
    assert np.allclose(tensors @ row, own), f"the experiments do not tell {wanted.name}"
    return row


def _tensor(one: FibreInvariant) -> Floats:
    return np.outer(one.direction, one.direction).ravel()
