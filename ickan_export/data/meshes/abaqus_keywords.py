"""The syntax of an Abaqus input file: keyword lines, each with its lines of data."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from ickan_export.common.errors import InputError
from ickan_export.data.decoding import decode
from ickan_export.data.journal import Journal

_MAX_INCLUDES = 1000
_BARE_OPTIONS = ("generate", "internal", "unsorted", "composite")
_COMMA = re.compile(r',(?=(?:[^"]*"[^"]*")*[^"]*$)')  # one that is not between quotes
Number = TypeVar("Number", int, float)


@dataclass
class Keyword:
    """Its name and the names of its options are in lower case. Each row is a place and the cells there."""

    name: str
    options: dict[str, str]
    place: str
    rows: list[tuple[str, list[str]]] = field(default_factory=list)
    title: str = ""  # as the file spells it, with its star

    def option(self, name: str) -> str:
        """Its value, or "". Spaces in its name mean nothing."""
        return self.options.get(name) or self.options.get(name.replace(" ", ""), "")


def numbers(kind: Callable[[str], Number], cells: list[str], place: str, count: int | None = None) -> list[Number]:
    """All the cells, or the first `count`. One that is empty or left out is 0."""
    wanted = cells if count is None else (cells + [""] * count)[:count]
    try:
        return [kind(cell.lower().replace("d", "e") or "0") for cell in wanted]
    except ValueError:
        raise InputError(f"{place}: {', '.join(cells)[:60]!r} must be numbers between commas. Correct it.") from None


def read_keywords(path: Path, journal: Journal) -> list[Keyword]:
    keywords: list[Keyword] = []
    for place, line in _lines(path, journal, []):
        if line.startswith("*"):
            keywords.append(_keyword(line, place))
        elif keywords:
            keywords[-1].rows.append((place, [cell.strip().strip('"') for cell in _split(line.rstrip(", \t"))]))
    return keywords


def _split(line: str) -> list[str]:
    return _COMMA.split(line) if '"' in line and len(line) < 1000 else line.split(",")


def _keyword(line: str, place: str) -> Keyword:
    name, *options = _split(line[1:])
    pairs = (option.partition("=") for option in options)
    named = {" ".join(key.lower().split()): value.strip().strip('"') for key, _, value in pairs}
    return Keyword("".join(name.lower().split()), named, place, title=f"*{' '.join(name.split())}")


def _lines(
    path: Path, journal: Journal, included: list[Path], parents: tuple[Path, ...] = ()
) -> Iterator[tuple[str, str]]:
    """The lines that are not comments, with those of included files in their place."""
    lines = [line.strip() for line in decode(journal.read(path), path)[0].split("\n")]
    for row, line in enumerate(lines):
        if not line or line.startswith("**"):
            continue
        place = f"{path}, line {row + 1}"
        line = _continued(lines, row) if line.startswith("*") else line
        keyword = _keyword(line, place) if line.startswith("*") else None
        if not keyword or keyword.name != "include":
            yield place, line
        if keyword and keyword.name in ("include", "node", "element", "distribution") and "input" in keyword.options:
            other = _located(keyword.options["input"].replace("\\", "/"), [path, *parents])
            if keyword.name == "distribution" and not other.is_file():
                continue  # only fibres need it, and they will miss its values
            included.append(other)
            if len(included) > _MAX_INCLUDES or included.count(included[-1]) > 20:
                raise InputError(f"{place}: the files include each other without end. Remove the loop.")
            yield from _lines(included[-1], journal, included, (path, *parents))


def _continued(lines: list[str], row: int) -> str:
    """A keyword line with the lines that go on from it, which are blanked. A comma at its end may also be stray."""
    line = lines[row]
    for below in range(row + 1, len(lines)):
        following = lines[below]
        if not following or following.startswith("**"):
            continue
        has_option = "=" in following or following.split(",")[0].strip().lower() in _BARE_OPTIONS
        if not line.endswith(",") or following.startswith("*") or not has_option:
            break
        line, lines[below] = line + following, ""
    return line


def _located(name: str, including: list[Path]) -> Path:
    """Beside the file that names it, or beside one that includes that. Windows takes a name in any letter case."""
    places = [path.parent / name for path in including]
    for place in places:
        with suppress(OSError, ValueError):
            if place.exists():
                return place
            if len(alike := [one for one in place.parent.iterdir() if one.name.lower() == place.name.lower()]) == 1:
                return alike[0]
    return places[0]
