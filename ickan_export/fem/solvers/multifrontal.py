"""K = L S L^T for a sparse symmetric K, with S = diag(+-1), by dense operations on the blocks of a dissection.

It is here for its speed: on larger mesh-like matrices it measured 2 to 12 times faster than SuperLU, qdldl and
cholespy. `python -m benchmarks.speed solver` compares it with SuperLU.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, eigh, lapack
from scipy.sparse import csr_array

from ickan_export.common.arrays import Floats, Ints
from ickan_export.fem.jit import kernel, plain
from ickan_export.fem.solvers.dissection import dissect
from ickan_export.fem.threads import one_thread

_SMALLEST_PIVOT = 1e-8  # of the largest, in an indefinite block


class _Front(NamedTuple):
    """A block's own unknowns, the later ones that it touches, and where those of each child are among the two."""

    own: slice
    border: Ints
    places: list[Ints]
    storage: slice


class Fronts:
    """All that the factorisation can know from the pattern. Unknowns are numbered in the order of elimination."""

    def __init__(self, pattern: csr_array) -> None:
        blocks = dissect(pattern)
        self.order = np.concatenate([block.unknowns for block in blocks])
        self.rank = np.argsort(self.order)
        rows, columns = self.rank.repeat(np.diff(pattern.indptr)), self.rank[pattern.indices]
        lower = np.flatnonzero(rows >= columns)
        self.entries = lower[np.argsort(columns[lower], kind="stable")].astype(np.int32)
        rows, columns = rows[self.entries], columns[self.entries]
        self.slots = np.empty(len(rows), np.intp)
        self.fronts: list[_Front] = []
        self.size = start = 0
        waiting: list[Ints] = []
        for block in blocks:
            count = len(block.unknowns)
            mine = slice(*np.searchsorted(columns, [start, start + count]))
            borders = [waiting.pop() for _ in range(block.children)]
            members = np.unique(np.concatenate([rows[mine], *borders]))
            self.slots[mine] = self.size + np.searchsorted(members, rows[mine]) * count + columns[mine] - start
            places: list[Ints] = [np.searchsorted(members, border) for border in borders]
            storage = slice(self.size, self.size + len(members) * count)
            self.fronts.append(_Front(slice(start, start + count), members[count:], places, storage))
            waiting.append(members[count:])
            self.size, start = storage.stop, start + count
        self.borders = np.concatenate([front.border for front in self.fronts]).astype(np.intp)
        self.sizes = np.array([(front.own.stop - front.own.start, len(front.border)) for front in self.fronts], np.intp)


class SymmetricFactors:
    """Raises `LinAlgError` if a block is nearly singular, since no pivot is sought outside it."""

    @one_thread()
    def __init__(self, fronts: Fronts, entries: Floats) -> None:
        self._fronts = fronts
        self._signs = np.ones(len(fronts.order))
        storage = self._storage = np.zeros(fronts.size)
        storage[fronts.slots] = entries[fronts.entries]
        updates: list[Floats] = []
        for own, border, places, stored in fronts.fronts:
            count = own.stop - own.start
            panel, rest = storage[stored].reshape(count + len(border), count), np.zeros((len(border), len(border)))
            for child in places:
                _add_update(updates.pop(), child, panel, rest)
            if count:
                self._signs[own] = _eliminate(panel[:count], panel[count:], rest)
            updates.append(rest)

    @property
    def is_definite(self) -> bool:
        return bool((self._signs > 0).all())

    @one_thread()
    def solve(self, B: Floats) -> Floats:
        fronts = self._fronts
        X = np.asarray(B, dtype=float).take(fronts.order, axis=0)
        columns = plain(X.reshape(len(X), -1))
        work = np.empty((fronts.sizes.sum(axis=1).max(), columns.shape[1]))
        _substitute(self._storage, fronts.sizes, fronts.borders, self._signs, columns, work)
        return columns.take(fronts.rank, axis=0).reshape(X.shape)


def _eliminate(block: Floats, below: Floats, rest: Floats) -> Floats | float:
    """In place, `block` becomes the inverse of its part of L, `below` its part of L, and `rest` the Schur complement.

    Only lower triangles count. LAPACK sees each array transposed, which saves it a copy. Returns the block's signs.
    """
    factor, failed = lapack.dpotrf(block.T)
    if failed:
        return _eliminate_indefinite(block, below, rest)
    block[:] = lapack.dtrtri(factor, overwrite_c=True)[0].T
    if len(below):
        blas.dtrmm(1.0, block.T, below.T, trans_a=True, overwrite_b=True)
        blas.dsyrk(-1.0, below.T, 1.0, rest.T, trans=True, overwrite_c=True)
    return 1.0


def _eliminate_indefinite(block: Floats, below: Floats, rest: Floats) -> Floats:
    values, vectors = eigh(block, check_finite=False, driver="evd")
    signs, sizes = np.sign(values), np.abs(values)
    if not sizes.min() > _SMALLEST_PIVOT * sizes.max():
        raise np.linalg.LinAlgError("a block of the matrix is singular")
    block[:] = (vectors / np.sqrt(sizes)).T
    below[:] = below @ block.T * signs
    rest -= below * signs @ below.T
    return signs


@kernel
def _add_update(update: Floats, places: Ints, panel: Floats, rest: Floats) -> None:
    count = panel.shape[1]
    own = 0
    for i in range(places.shape[0]):
        row = places[i]
        own += row < count
        for j in range(own):
            panel[row, places[j]] += update[i, j]
        for j in range(own, i + 1):
            rest[row - count, places[j] - count] += update[i, j]


@kernel
def _substitute(storage: Floats, sizes: Ints, borders: Ints, signs: Floats, X: Floats, work: Floats) -> None:
    """X becomes L^-T S L^-1 X: forward through the fronts, then back. `sizes` are those of a block and its border."""
    width = X.shape[1]
    own = stored = listed = 0
    for front in range(len(sizes)):
        count, touched = sizes[front, 0], sizes[front, 1]
        panel = storage[stored : stored + (count + touched) * count].reshape(count + touched, count)
        if count:
            np.dot(panel[:count], X[own : own + count], work[:count])
            for i in range(count):
                for j in range(width):
                    X[own + i, j] = work[i, j]
        if count and touched:
            np.dot(panel[count:], X[own : own + count], work[:touched])
            for i in range(touched):
                row = borders[listed + i]
                for j in range(width):
                    X[row, j] -= work[i, j]
        own, stored, listed = own + count, stored + panel.size, listed + touched
    for front in range(len(sizes) - 1, -1, -1):
        count, touched = sizes[front, 0], sizes[front, 1]
        own, stored, listed = own - count, stored - (count + touched) * count, listed - touched
        panel = storage[stored : stored + (count + touched) * count].reshape(count + touched, count)
        if count:
            for i in range(touched):
                row = borders[listed + i]
                for j in range(width):
                    work[count + i, j] = X[row, j]
            if touched:
                np.dot(panel[count:].T, work[count : count + touched], work[:count])
            for i in range(count):
                for j in range(width):
                    work[i, j] = signs[own + i] * X[own + i, j] - (work[i, j] if touched else 0.0)
            np.dot(panel[:count].T, work[:count], X[own : own + count])
