"""Matrices with a row for each measured number, worked on in blocks of rows that stay in the processor's cache."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import blas, lapack

from ickan_export.common.arrays import Floats

_ROWS = 512


def triangle(*columns: Floats, weights: Floats | None = None) -> Floats:
    """R of the QR factorisation of these columns side by side, with each row times its weight."""

    def block(rows: slice) -> Floats:
        joined = np.column_stack([part[rows] for part in columns])
        return joined if weights is None else joined * weights[rows, None]

    count, size = len(columns[0]), block(slice(0)).shape[1]
    if count <= _ROWS:
        return np.asarray(np.linalg.qr(block(slice(None)), mode="r"))
    R = np.zeros((size, size), order="F")
    for rows in _blocks(count):
        R = lapack.dtpqrt(0, min(size, 8 if size < 100 else 16), R, block(rows), overwrite_a=True, overwrite_b=True)[0]
    return R


def squared_lengths(matrix: Floats, upper: Floats) -> Floats:
    """Of each row of `matrix @ upper`, where `upper` is triangular."""
    upper = np.asfortranarray(upper)
    products = (blas.dtrmm(1.0, upper, matrix[rows].T, trans_a=True) for rows in _blocks(len(matrix)))
    return np.concatenate([np.einsum("ij,ij->j", one, one) for one in products])


def _blocks(count: int) -> Iterator[slice]:
    return (slice(start, start + _ROWS) for start in range(0, max(count, 1), _ROWS))
