"""The solver's dense blocks are small: on them the threads of BLAS cost more than they save, most on a busy machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController


@contextmanager
def one_thread() -> Iterator[None]:
    busy = [(library, count) for library in _loaded_libraries().lib_controllers if (count := library.num_threads) > 1]
    for library, _ in busy:
        library.set_num_threads(1)
    try:
        yield
    finally:
        for library, count in busy:
            library.set_num_threads(count)


@cache
def _loaded_libraries() -> ThreadpoolController:
    """Looking for them takes longer than a small factorisation."""
    return ThreadpoolController().select(user_api="blas")
