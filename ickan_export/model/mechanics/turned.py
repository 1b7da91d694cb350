"""A law as seen from the axes of a specimen, which may be cut at any angle to the material's."""

from dataclasses import dataclass
from functools import cached_property

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.law import Derivatives, Law
from ickan_export.model.mechanics.invariants import Invariants


@dataclass(frozen=True, eq=False)
class _Turned:
    law: Law
    axes: Floats

    @cached_property
    def invariants(self) -> Invariants:
        return self.law.invariants.turned(self.axes)

    def derivatives(self, invariants: Floats) -> Derivatives:
        return self.law.derivatives(invariants)


def in_axes(law: Law, axes: Floats | None) -> Law:
    """Row i of `axes` is the specimen's axis i in the material's. The result at F is the law's at F `axes`."""
    return law if axes is None or not law.invariants.structural else _Turned(law, axes)
