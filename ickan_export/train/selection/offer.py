"""The inputs from which the default recipe may choose, and what each must gain."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.inputs.input_sets import foam_inputs, stretch_norms
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.families.spline_edge import Sharers
from ickan_export.train.fibres.edges import families_of
from ickan_export.train.selection.pool import Chosen

_PRICE = 4.0  # in chi^2
_PRICE_A_POINT = 0.05  # more points of a curve do not average its systematic errors away
_MOST_ADDED, _MOST_IN_A_FOAM = 2, 4  # each costs time in the solver
_MOST_A_FAMILY = 2


def price(curve_points: float) -> float:
    """What a usual input must gain in chi^2."""
    return _PRICE + _PRICE_A_POINT * curve_points


@dataclass(frozen=True)
class Offer:
    """The first `fixed` of the `edges` are always taken. The next lets a law soften."""

    edges: tuple[Sharers, ...]
    fixed: int

    @classmethod
    def beside(cls, base: OneLayer, *, foam: bool, fibres: Iterable[Sharers] = ()) -> "Offer":
        """With the guarantee of the inputs of `base`, and all its edges."""
        norms = stretch_norms(polyconvex=all(one.is_polyconvex for one in base.inputs))
        told_apart = (one for one in norms if not (base.edges[0].one_path and one.prior.needs_two_paths))
        fixed = [one for one in base.inputs if not one.is_directed]
        alone = [(one,) for one in (*fixed, *told_apart, *(foam_inputs() if foam else ()))]
        return cls(tuple(dict.fromkeys((*alone, *base.sharers, *fibres))), len(fixed))

    @property
    def has_foam(self) -> bool:
        return any(one.is_two_sided for one, *_ in self.edges)

    def chosen_by(self, family: OneLayer) -> Chosen:
        return tuple(map(self.edges.index, family.sharers))

    def prices(self, curve_points: float) -> Floats:
        factors = np.array([one.prior.relative_price for one, *_ in self.edges])
        return price(curve_points) * factors * (np.arange(len(factors)) >= self.fixed)

    def neighbours(self, chosen: Chosen) -> Iterator[Chosen]:
        """One input more, less or swapped. A stiffening input may pay only beside the one that softens, so both too."""
        dropped = [None, *(i for i in chosen if i >= self.fixed)]
        added = [None, *(i for i in range(len(self.edges)) if i not in chosen)]
        others = [{*chosen, new} - {old} for old in dropped for new in added]
        others += [{*chosen, new, self.fixed} for new in added]
        for other in dict.fromkeys(tuple(sorted(i for i in one if i is not None)) for one in others):
            if other != chosen and self._is_affordable(other):
                yield other

    def _is_affordable(self, chosen: Chosen) -> bool:
        added = [one for i in chosen[self.fixed :] for one in self.edges[i]]
        families = Counter(families_of(added))
        others = len(added) - families.total()
        if max(families.values(), default=0) > _MOST_A_FAMILY:
            return False
        return others <= (_MOST_IN_A_FOAM if any(one.is_two_sided for one in added) else _MOST_ADDED - bool(families))
