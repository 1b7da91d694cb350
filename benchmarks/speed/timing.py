"""How the parts of the speed benchmark time things and report them."""

from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    """One line of the table, ready to print."""

    what: str
    measured: str


def in_turns(*sides: Callable[[], float], rounds: int = 7) -> list[float]:
    """The least of the seconds that each side reports. Taking turns spreads a busy spell over all of them."""
    timings = [[side() for side in sides] for _ in range(rounds)]
    return [min(column) for column in zip(*timings, strict=True)]
