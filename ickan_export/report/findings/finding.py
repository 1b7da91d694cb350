"""One answer to a question that a signer asks."""

from typing import Literal, NamedTuple

Status = Literal["passed", "note", "not checked", "caution", "failed"]


class Finding(NamedTuple):
    topic: str
    status: Status
    text: str


def percent(share: float) -> str:
    return f"{100 * share:{'.3g' if share < 9.99 else '.0f'}}\N{NO-BREAK SPACE}%"


def sentences(lines: list[str]) -> str:
    return " ".join(f"{line[0].upper()}{line[1:]}." for line in lines)
