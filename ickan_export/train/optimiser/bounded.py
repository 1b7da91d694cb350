"""Penalised linear least squares with lower bounds, and the choice of the penalties' strength.

    minimise  |A x - b|^2 + sum_k |R_k x / s_k - o_k|^2      over x >= lower

A and b are the weighted rows of the data. Penalty k has the rows R_k, the offset o_k and the spread s_k, which is a
Gaussian prior on R_k x. Its freedom is chosen to minimise -2 ln of the marginal likelihood (MacKay, 1992):

    that minimum + ln det(A^T A + sum_k R_k^T R_k / s_k^2) + 2 sum_k sum ln s_k + the price of the choice
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy.optimize import nnls

from ickan_export.common.arrays import Bools, Floats
from ickan_export.train.families.family import Penalty
from ickan_export.train.optimiser.tall import squared_lengths, triangle

AS_GOOD = 2.7  # the rise of chi^2 within which another value fits as well, at the 90 % level


@dataclass(frozen=True, eq=False)
class BoundedProblem:
    """|matrix x - target|^2 plus the penalties, over x >= lower."""

    matrix: Floats
    target: Floats
    lower: Floats
    penalties: Sequence[Penalty]

    def compressed(self, weights: Floats | None = None) -> "BoundedProblem":
        """The same problem, or that with `weights` on its rows, in no more rows than unknowns, plus one."""
        R = triangle(self.matrix, self.target, weights=weights)
        return BoundedProblem(R[:, :-1], R[:, -1], self.lower, self.penalties)

    def weighted(self, weights: Floats) -> "BoundedProblem":
        return BoundedProblem(weights[:, None] * self.matrix, weights * self.target, self.lower, self.penalties)

    def solve(self, freedoms: Floats) -> Floats:
        return above(self.lower, self._with_penalties(freedoms), np.append(self.target, _offsets(self.penalties)))

    def least(self, freedoms: Floats) -> float:
        x = self.solve(freedoms)
        return float(np.sum((self.matrix @ x - self.target) ** 2)) + penalty_of(self.penalties, freedoms, x)

    def leverage(self, rows: Floats, freedoms: Floats) -> Floats:
        """The share of each of these rows that the fit absorbs, if the bounds are left aside."""
        return squared_lengths(rows, np.linalg.inv(triangle(self._with_penalties(freedoms))))

    def likeliest_freedoms(self, freedoms: Floats, chance: np.random.Generator | None = None) -> Floats:
        """Improve each penalty's freedom by the marginal likelihood of the data, from the last to the first.

        With `chance` each is drawn by its likelihood instead, which is what adding Gumbel noise to the choice does.
        """
        freedoms, surprise = freedoms.copy(), cache(lambda *trial: self._surprise(np.array(trial)))
        for k, (_, choices, price, *_) in reversed(list(enumerate(self.penalties))):
            if len(choices) > 1:
                cost = partial(self._cost_of_choice, surprise, freedoms, k, 0 if chance else price)
                if chance:
                    best = int(np.argmin([cost(i) - 2 * chance.gumbel() for i in range(len(choices))]))
                else:
                    start = int(np.searchsorted(choices, freedoms[k]).clip(1, len(choices) - 1))
                    best = min(0, _downhill(cost, start, len(choices)), key=cost)
                freedoms[k] = choices[best]
        return freedoms

    def _cost_of_choice(
        self, surprise: Callable[..., float], freedoms: Floats, k: int, price: float, choice: int
    ) -> float:
        trial = np.where(np.arange(len(freedoms)) == k, self.penalties[k].choices[choice], freedoms)
        return surprise(*trial) + (price if choice else 0)

    def misfit(self, freedoms: Floats) -> float:
        return float(np.sum((self.matrix @ self.solve(freedoms) - self.target) ** 2))

    def misfit_and_freedom(self, freedoms: Floats) -> tuple[float, float]:
        """|A x - b|^2, and the degrees of freedom used: the trace of the hat matrix of the unknowns off bounds."""
        x = self.solve(freedoms)
        inverse = np.linalg.inv(triangle(self._with_penalties(freedoms)[:, x > self.lower]))
        used = np.sum((self.matrix[:, x > self.lower] @ inverse) ** 2)
        return float(np.sum((self.matrix @ x - self.target) ** 2)), float(used)

    def variances(self, freedoms: Floats, free: Bools) -> Floats:
        """Of the `free` unknowns, with the others held."""
        return np.sum(np.linalg.inv(triangle(self._with_penalties(freedoms)[:, free])) ** 2, axis=1)

    def _with_penalties(self, freedoms: Floats) -> Floats:
        return np.vstack([self.matrix, _penalty_rows(self.penalties, freedoms)])

    def _surprise(self, freedoms: Floats) -> float:
        """-2 ln of the marginal likelihood, up to a constant."""
        target = np.append(self.target, _offsets(self.penalties))
        whole = triangle(self._with_penalties(freedoms), target)
        x = above(self.lower, whole[:, :-1], whole[:, -1])
        volume = np.log(np.abs(whole.diagonal()[: len(x)])).sum()
        volume += sum(np.log(one.spread(freedom)).sum() for one, freedom in zip(self.penalties, freedoms, strict=True))
        return float(np.sum((whole[:, :-1] @ x - whole[:, -1]) ** 2) + 2 * volume)


def _downhill(cost: Callable[[int], float], start: int, end: int) -> int:
    """The lowest choice from 1 up to `end` that long steps and then short ones lead to."""
    for stride in (3, 1):
        while (best := min(start, max(start - stride, 1), min(start + stride, end - 1), key=cost)) != start:
            start = best
    return start


def _penalty_rows(penalties: Sequence[Penalty], freedoms: Floats) -> Floats:
    return np.vstack(
        [penalty.rows / penalty.spread(freedom)[:, None] for penalty, freedom in zip(penalties, freedoms, strict=True)]
    )


def penalty_of(penalties: Sequence[Penalty], freedoms: Floats, x: Floats) -> float:
    return float(np.sum((_penalty_rows(penalties, freedoms) @ x - _offsets(penalties)) ** 2))


def _offsets(penalties: Sequence[Penalty]) -> Floats:
    return np.concatenate([np.zeros(len(penalty.rows)) + penalty.offset for penalty in penalties])


def above(lower: Floats, matrix: Floats, target: Floats) -> Floats:
    """The x >= lower that minimises |matrix x - target|."""
    size = np.linalg.norm(matrix, axis=0)
    size[size == 0] = 1
    return lower + nnls(matrix / size, target - matrix @ lower, maxiter=100 * len(lower))[0] / size
