"""The edges on fibres from which a fit may choose."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.inputs.input import Input
from ickan_export.model.inputs.kinds.cross_strain import CrossStrain
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.inputs.kinds.invariant_power import POLYCONVEX_EXPONENTS, SMALLEST_EXPONENT
from ickan_export.model.mechanics.fibres import Direction, FibreArea, FibreInvariant, FibreStretch
from ickan_export.model.mechanics.invariants import Invariants
from ickan_export.train.experiments.experiment import Experiment
from ickan_export.train.families.spline_edge import Sharers

Families = tuple[int, ...]


class _Shape(NamedTuple):
    kind: type[FibreStrain] = FibreStrain
    invariant: type[FibreInvariant] = FibreStretch
    dispersion: float = 0.0


_ALIGNED = _Shape()
_SHAPES = (
    *(_Shape(dispersion=k) for k in (0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3)),
    *(_Shape(invariant=FibreArea, dispersion=k) for k in (0.0, 0.2)),
    _Shape(CrossStrain),
)
LEAST_STRAIN = 1e-4
_ONSET = 0.01  # of the largest strain in the data
_BARELY = 0.1  # of a family's largest strain. An edge that the data barely reach would be all extrapolation
_ALIKE = 0.05  # of the strain: families that differ by less in every test cannot be told apart


@dataclass(frozen=True, eq=False)
class FibreEdges:
    """For families in these `directions`, over the states of the `experiments`.

    `tied` are the families that must share their edges. `polyconvex` asks for that guarantee at every volume.
    """

    directions: tuple[Direction, ...]
    tied: tuple[Families, ...]
    experiments: Sequence[Experiment]
    polyconvex: bool

    def first(self) -> list[Sharers]:
        """The aligned fibres of each set of families that the tests stretch."""
        return [edge for families in self.sets() if (edge := self.edge(families))]

    def on_offer(self) -> Iterator[Sharers]:
        sets = self.sets()
        stretched = tuple(sorted(one for families in sets if self.edge(families) for one in families))
        for families in filter(None, dict.fromkeys([*sets, stretched])):
            least = _BARELY * self._reach(self._inputs(families))
            yield from filter(None, (self.edge(families, shape, least) for shape in _SHAPES))

    def sets(self) -> list[Families]:
        """Those that are tied, or that every test strains alike: the data could not share a load out between them."""
        sets: list[Families] = []
        for families in self.tied:
            twin = next((one for one in sets if self._are_alike(one[0], families[0])), ())
            sets = [one for one in sets if one != twin] + [tuple(sorted(twin + families))]
        return sorted(sets)

    def edge(self, families: Families, shape: _Shape = _ALIGNED, least: float = 0.0) -> Sharers:
        """Empty if the data do not strain it by the `least`."""
        inputs = self._inputs(families, shape)
        reach = self._reach(inputs)
        onset = float(f"{_ONSET * reach:.1g}")
        return tuple(replace(one, onset=onset) for one in inputs) if reach > max(least, LEAST_STRAIN) else ()

    def _inputs(self, families: Families, shape: _Shape = _ALIGNED) -> list[FibreStrain]:
        kind, invariant, dispersion = shape
        exponent = POLYCONVEX_EXPONENTS[invariant.isotropic] if self.polyconvex else SMALLEST_EXPONENT
        return [kind(invariant.of(one, self.directions[one - 1]), dispersion, exponent) for one in families]

    def _strains(self, one: FibreStrain) -> Floats:
        own = Invariants.including(one.reads)
        states = np.vstack([experiment.states_of(own) for experiment in self.experiments])
        return np.asarray(one.strain(*states.T[own.columns(one.reads)]))

    def _reach(self, inputs: Sequence[FibreStrain]) -> float:
        return max(float(np.quantile(self._strains(one), 0.995)) for one in inputs)

    def _are_alike(self, first: int, second: int) -> bool:
        one, other = map(self._strains, self._inputs((first, second)))
        return bool(np.linalg.norm(one - other) <= _ALIKE * np.linalg.norm(one))


def families_of(inputs: Sequence[Input]) -> Families:
    return tuple(one.invariant.family for one in inputs if isinstance(one, FibreStrain))


def redirected(inputs: Sharers, directions: Sequence[Direction]) -> Sharers:
    """The same inputs, for families in other directions."""
    return tuple(
        replace(one, invariant=one.invariant.of(one.invariant.family, directions[one.invariant.family - 1]))
        if isinstance(one, FibreStrain)
        else one
        for one in inputs
    )
