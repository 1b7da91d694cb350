"""Softening and relaxation: public logs, and cycles simulated with felupe's laws."""

from collections.abc import Iterator

from benchmarks.accuracy.history import public_logs, simulated_cycles


def table() -> Iterator[list[str]]:
    yield ["Data", "Error in %", "Arms"]
    yield from public_logs.rows()
    yield from simulated_cycles.rows()
