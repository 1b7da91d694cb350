"""The arms and inputs that the logs pay for, by the criterion of `selection/search.py`.

First all the rungs are fitted as neo-Hookean arms, and arms are taken away while that costs less than their price.
Then an arm may gain a spline, move or go, and the law may gain or lose an input, one change at a time.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.train.families.spline_edge import CURVING
from ickan_export.train.history.ladder import ArmEdge
from ickan_export.train.history.remembering import LogFit, Remembering
from ickan_export.train.optimiser.bounded import BoundedProblem
from ickan_export.train.selection.offer import Offer, price
from ickan_export.train.selection.pool import Pool, part_of
from ickan_export.train.selection.search import close_cost

MOST_ARMS = 8
_FINALISTS = 2
_CLOSE_ENOUGH = 0.007  # of a log's stress: about what a time between two rungs leaves
_FIRST_CURVING = (1.0, 30.0)
_SHIFTS = (-4, -1, 1, 4)  # rungs by which an arm may move at a time


class _Rival(NamedTuple):
    cost: float
    family: Remembering
    freedoms: Floats


@dataclass(frozen=True, eq=False)
class _Columns:
    """The weighted and compressed rows of a fit, with the columns of every edge that is on offer."""

    of_edge: Mapping[object, Floats]
    target: Floats

    @classmethod
    def of(cls, fit: LogFit, wide: Remembering) -> "_Columns":
        known = by_edge(fit.family, fit.parameters)
        x = np.concatenate([known.get(edge, 0 * edge.lower) for edge in _edges(wide)])
        weights = np.minimum(fit.weights, fit.layout.floor_weights(_CLOSE_ENOUGH))
        problem = replace(fit, family=wide, parameters=x).problem.weighted(weights).compressed()
        return cls({edge: one.T for edge, one in by_edge(wide, problem.matrix.T).items()}, problem.target)

    def problem(self, family: Remembering) -> BoundedProblem:
        matrix = np.hstack([self.of_edge[edge] for edge in _edges(family)])
        return BoundedProblem(matrix, self.target, family.lower, family.penalties).compressed()


def _edges(family: Remembering) -> list[Any]:
    return [*family.elastic.edges, *family.parts[1:]]


def by_edge(family: Remembering, x: Floats) -> dict[Any, Floats]:
    edges = _edges(family)
    return dict(zip(edges, np.split(x, np.cumsum([len(one.lower) for one in edges])[:-1]), strict=True))


def _freedoms(family: Remembering, fit: "LogFit | _Rival", curving: float = CURVING[0]) -> Floats:
    """Those of the edges that `fit` has too. A new one gets its widest slope, and this freedom to curve."""
    edges = _edges(fit.family)
    known = dict(zip(edges, np.split(fit.freedoms, np.cumsum([len(one.penalties) for one in edges])[:-1]), strict=True))
    new = {edge: [edge.penalties[0].choices[-1], curving][: len(edge.penalties)] for edge in _edges(family)}
    return np.concatenate([known.get(edge, own) for edge, own in new.items()])


def with_family(fit: LogFit, family: Remembering, freedoms: Floats | None = None) -> LogFit:
    """Edges that stay keep their parameters."""
    known = by_edge(fit.family, fit.parameters)
    x = np.concatenate([known.get(edge, edge.lower) for edge in _edges(family)])
    return LogFit(family, x, fit.readings, fit.weights, _freedoms(family, fit) if freedoms is None else freedoms)


def with_few_arms(fit: LogFit) -> LogFit:
    """From a fit with a neo-Hookean arm on every rung."""
    wide, columns = fit.family, _Columns.of(fit, fit.family)

    def family(rungs: tuple[int, ...]) -> Remembering:
        return replace(wide, arms=tuple(wide.arms[k] for k in rungs))

    @cache
    def misfit(rungs: tuple[int, ...]) -> float:
        return columns.problem(family(rungs)).least(_freedoms(family(rungs), fit))

    def placed(rungs: tuple[int, ...]) -> tuple[int, ...]:
        while True:
            moved = [
                tuple(sorted({*rungs, k + way} - {k}))
                for k in rungs
                for way in (-1, 1)
                if 0 <= k + way < len(wide.arms)
            ]
            best = min([rungs, *moved], key=misfit)
            if misfit(best) > misfit(rungs) - 0.05:
                return rungs
            rungs = best

    carried = by_edge(wide, fit.parameters)
    rungs = tuple(k for k, edge in enumerate(wide.arms) if carried[edge].any())
    while rungs:
        dropped = [rungs[:k] + rungs[k + 1 :] for k in range(len(rungs))]
        merged = [(*rungs[:k], (rungs[k] + rungs[k + 1]) // 2, *rungs[k + 2 :]) for k in range(len(rungs) - 1)]
        fewer = min([*dropped, *merged], key=misfit)
        fewer = fewer if misfit(fewer) < misfit(rungs) + 1 else placed(fewer)
        if len(rungs) <= MOST_ARMS and misfit(fewer) - misfit(rungs) > _arm_price(fit):
            break
        rungs = fewer
    return with_family(fit, family(placed(rungs)))


def _arm_price(fit: LogFit) -> float:
    return 2 + price(fit.layout.curve_points / 2)


def after_a_change(fit: LogFit, pool: Pool, offer: Offer | None) -> LogFit | None:
    """With the one change that lowers the cost most, or None if none does. `pool` has all the edges on offer."""
    own, rivals = fit.family, list(_neighbours(fit, pool, offer))
    if not rivals:
        return None
    arms = tuple(dict.fromkeys(edge for one in (own, *rivals) for edge in one.arms))
    columns = _Columns.of(fit, replace(own, elastic=pool.family, arms=arms))

    def prices(family: Remembering) -> float:
        inputs = offer.prices(fit.layout.curve_points)[list(offer.chosen_by(family.elastic))].sum() if offer else 0
        return float(inputs) + _arm_price(fit) * sum(1 + (one.reach is not None) for one in family.arms)

    def first_look(family: Remembering) -> _Rival:
        problem, has_spline = (
            columns.problem(family),
            any(len(one.lower) > 3 for one in set(_edges(family)) - set(_edges(own))),
        )
        trials = [_freedoms(family, fit, curving) for curving in _FIRST_CURVING[: 1 + has_spline]]
        costs = [np.dot(problem.misfit_and_freedom(freedoms), (1, 2)) + prices(family) for freedoms in trials]
        return _Rival(min(costs), family, trials[int(np.argmin(costs))])

    held = columns.problem(own).misfit(fit.freedoms)
    finalists = [
        _Rival(held, own, fit.freedoms),
        *sorted(map(first_look, rivals), key=lambda one: one.cost)[:_FINALISTS],
    ]
    costs = [close_cost(columns.problem(one.family), one.freedoms, held) + prices(one.family) for one in finalists]
    winner = int(np.argmin(costs))
    return with_family(fit, *finalists[winner][1:]) if costs[winner] < costs[0] - 1 else None


def _neighbours(fit: LogFit, pool: Pool, offer: Offer | None) -> Iterator[Remembering]:
    family = fit.family

    def curved(edge: ArmEdge, rung: int) -> ArmEdge:
        return replace(edge, rung=rung, reach=max(float(one.arm_states[:, rung].max()) for one in fit.readings))

    for k, edge in enumerate(family.arms):
        rungs = [edge.rung + shift for shift in _SHIFTS if 0 <= edge.rung + shift < len(family.ladder) - 1]
        moved = [replace(edge, rung=rung) if edge.reach is None else curved(edge, rung) for rung in rungs]
        other = curved(edge, edge.rung) if edge.reach is None else replace(edge, reach=None)
        for arms in [(), (other,), *((one,) for one in moved if one not in family.arms)]:
            yield replace(family, arms=family.arms[:k] + arms + family.arms[k + 1 :])
    if offer:
        for chosen in offer.neighbours(offer.chosen_by(family.elastic)):
            other_law = part_of(pool.family, chosen)
            is_split = not any(one.sees_shape and one.sees_volume for one in other_law.inputs)
            if is_split or not family.softening or family.softening.whole:
                yield replace(family, elastic=other_law)
