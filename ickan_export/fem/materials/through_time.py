"""Carrying the material of a body from one increment to the next. An elastic one passes through unchanged."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.fem.materials.constitutive import Constitutive
from ickan_export.fem.materials.oriented import Oriented
from ickan_export.fem.materials.patchwork import Patchwork
from ickan_export.fem.materials.remembering import Memory, Remembering


def lasting(constitutive: Constitutive, dt: float) -> Constitutive:
    """The response at the end of an increment that takes the time `dt`."""
    if isinstance(constitutive, Oriented):
        return replace(constitutive, respond=lasting(constitutive.respond, dt))
    if isinstance(constitutive, Patchwork):
        return replace(constitutive, responses=[lasting(one, dt) for one in constitutive.responses])
    return replace(constitutive, dt=dt) if isinstance(constitutive, Remembering) else constitutive


def committed(constitutive: Constitutive, F: Floats) -> Constitutive:
    """The material after an increment that converged at F, which is the `F` of the body's response."""
    if isinstance(constitutive, Oriented):
        return replace(constitutive, respond=committed(constitutive.respond, F @ constitutive.axes.mT))
    if isinstance(constitutive, Patchwork):  # each part keeps a state for all points, and those of the others rest
        own = (
            np.where(constitutive.choices[:, None, None] == k, F, np.eye(3)) for k in range(len(constitutive.responses))
        )
        return replace(constitutive, responses=list(map(committed, constitutive.responses, own)))
    return constitutive.committed(F) if isinstance(constitutive, Remembering) else constitutive


def remembering_parts(constitutive: Constitutive) -> Iterator[Remembering]:
    if isinstance(constitutive, Oriented):
        yield from remembering_parts(constitutive.respond)
    elif isinstance(constitutive, Patchwork):
        for one in constitutive.responses:
            yield from remembering_parts(one)
    elif isinstance(constitutive, Remembering):
        yield constitutive


def memory_of(constitutive: Constitutive) -> Memory | None:
    """That of each point, once an increment is committed. Elastic parts beside the law hold that of a new material."""
    found = [one.memory for one in remembering_parts(constitutive) if one.memory is not None]
    if not found:
        return None
    *sums, factors = map(np.array, zip(*found, strict=True))
    return Memory._make([*(one.sum(axis=0) for one in sums), factors.min(axis=0)])
