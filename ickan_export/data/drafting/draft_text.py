"""The entries of a draft, and their TOML. Whatever a file calls its columns or sheets stays text."""

import json
import textwrap
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ickan_export.common.text import one_line
from ickan_export.data.study_file import MARK

GUESS = "Guess:"
_COMMENT_COLUMN, _WIDTH = 32, 118


class Line(NamedTuple):
    key: str
    value: Any
    comment: str = ""


@dataclass
class Entry:
    """One TOML table. `stress_units` are those of its loads: "" for a stress that states none, MPa for a force."""

    header: str
    lines: list[Line]
    remarks: list[str] = field(default_factory=list)
    stress_units: set[str] = field(default_factory=set)
    shows: set[str] = field(default_factory=set)  # the behaviours that its log could be fitted with

    def values(self) -> dict[str, Any]:
        return {line.key: line.value for line in self.lines}

    def text(self) -> str:
        lines = [f"{line.key} = {_toml(line.value)}" for line in self.lines]
        commented = [
            f"{text:{_COMMENT_COLUMN}} # {one_line(line.comment)}" if line.comment else text
            for text, line in zip(lines, self.lines, strict=True)
        ]
        remarks = [f"# {part}" for remark in self.remarks for part in textwrap.wrap(one_line(remark), _WIDTH)]
        return "".join(f"{line}\n" for line in [*remarks, self.header, *commented] if line)


def marked(key: str, wanted: str) -> Line:
    return Line(key, MARK, wanted)


def guessed(key: str, value: Any, reason: str) -> Line:
    return Line(key, value, f"{GUESS} {reason}")


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(one)}" for key, one in value.items()) + " }"
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, list):
        return "[\n" + "".join(f"    {_toml(one)},\n" for one in value) + "]"
    if isinstance(value, str):
        escaped = (one if one.isprintable() and one not in '"\\' else _escape(one) for one in value)
        return f'"{"".join(escaped)}"'
    return json.dumps(float(f"{value:.12g}") if isinstance(value, float) else value)


def _escape(character: str) -> str:
    return f"\\{character}" if character in '"\\' else f"\\U{ord(character):08X}"
