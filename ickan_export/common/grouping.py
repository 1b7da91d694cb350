"""One message for one cause: those that differ only in their place and their figures become one."""

import re
from collections.abc import Iterable

_PLACE = re.compile(r"(.+?)((?:: | (?:is|was|has|means) ).*)", re.DOTALL)
_FIGURE = re.compile(r"(?<![\w.])[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def grouped(messages: Iterable[str], most_named: int | None = 8) -> tuple[str, ...]:
    """The first of each cause in full, then the other places, each with those of its figures that vary."""
    causes: dict[str, list[tuple[str, str]]] = {}
    for message in dict.fromkeys(messages):
        place, text = found.groups() if (found := _PLACE.fullmatch(message)) else ("", message)
        causes.setdefault(_FIGURE.sub("#", text) if place else text, []).append((place, text))
    return tuple(_as_one(alike, most_named) for alike in causes.values())


def _as_one(alike: list[tuple[str, str]], most_named: int | None) -> str:
    (place, text), *others = alike
    if not others:
        return place + text
    figures = zip(*(_FIGURE.findall(text) for _, text in alike), strict=False)
    varying = [column[1:] for column in figures if len(set(column)) > 1]
    named = [
        other + f" ({', '.join(column[number] for column in varying)})" * bool(varying)
        for number, (other, _) in enumerate(others[:most_named])
    ]
    if more := len(others) - len(named):
        named.append(f"and {more} more, which `ickan inspect --verbose` lists")
    return f"{place}{text} Likewise{', with other figures' * bool(varying)}: {'; '.join(named)}."
