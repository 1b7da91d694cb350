"""From an isotropic start to one with an edge on each set of families, in the directions that fit best."""

from dataclasses import replace

import numpy as np

from ickan_export.model.mechanics.fibres import Direction
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.families.start import plain_amounts, spanning_edges
from ickan_export.train.fibres.edges import FibreEdges
from ickan_export.train.fibres.plan import Plan
from ickan_export.train.fibres.scan import Scan, directions_on_grid
from ickan_export.train.optimiser.descent import Fit


def first_directions(start: Fit, plan: Plan) -> tuple[Direction, ...]:
    if not plan.unknowns:
        return plan.directions(np.zeros(0))
    assert isinstance(start.family, OneLayer)
    scan = Scan.of(start.family, start.experiments, start.weights, directions_on_grid(plan))
    return plan.directions(scan.best_angles(plan))


def with_plain_fibres(start: Fit, plan: Plan, directions: tuple[Direction, ...]) -> Fit:
    """Fibres may be a thousand times as stiff as their matrix, so their edges get a scale of their own."""
    if not directions:
        return start
    base, experiments = start.family, start.experiments
    assert isinstance(base, OneLayer)
    polyconvex = all(one.is_polyconvex for one in base.inputs)
    added = FibreEdges(directions, plan.tied, experiments, polyconvex).first()

    def family(fibre_modulus: float) -> OneLayer:
        moduli = base.moduli._replace(fibre=fibre_modulus)
        edges = spanning_edges(added, experiments, moduli, base.edges[0].degree) if added else ()
        return replace(base, edges=base.edges + edges, moduli=moduli, directions=directions)

    amounts = plain_amounts(family(base.moduli.shear), experiments, start.weights)[0]
    stiffest = amounts[len(base.edges) :].max(initial=1.0)
    amounts[len(base.edges) :] /= stiffest
    found = family(stiffest * base.moduli.shear)
    parameters = np.maximum(found.plain_shapes @ amounts, found.lower)
    return Fit(found, parameters, experiments, start.weights, np.ones(len(found.penalties)))
