"""Compiling the solver's kernels. They fill arrays that the caller made, which keeps compilation short."""

from collections.abc import Callable
from functools import cache, wraps

import numpy as np

from ickan_export.common.arrays import Floats


def kernel(function: Callable[..., None]) -> Callable[..., None]:
    """Compile on first use. Python calls a kernel: one cannot call another."""

    @wraps(function)
    def run(*arguments: object) -> None:
        _compiled(function)(*arguments)

    return run


@cache
def _compiled(function: Callable[..., None]) -> Callable[..., None]:
    """The result is kept on disk beside the source, or else in the user's cache folder."""
    import numba  # slow to import, and a fit of curves runs no kernel

    try:
        return numba.njit(function, cache=True, error_model="numpy")
    except RuntimeError:  # neither place can be written
        return numba.njit(function, error_model="numpy")


def plain(array: Floats) -> Floats:
    """A contiguous, writeable array of doubles. For any other kind a kernel would be compiled anew."""
    return np.require(array, float, ["C", "W", "E"])
