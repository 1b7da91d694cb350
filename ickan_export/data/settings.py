"""The tables of a study file, with keys and values checked as they are asked for."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ickan_export.common.errors import InputError, unknown_name

_TOP_KEYS = ("incompressible", "poisson_ratio", "behaviour")  # TOML gives a line added at the end to the last test


class Settings:
    """One TOML table. `place` names it in messages, and paths start from `folder`."""

    def __init__(self, values: Any, known: Sequence[str], place: str, folder: Path) -> None:
        self.values, self.place, self.folder = values, place, folder
        if not isinstance(values, dict):
            raise self.error(f"{values!r} must be a table of keys, out of: {', '.join(known)}.")
        for key in values:
            if key in _TOP_KEYS and key not in known:
                raise self.error(f"`{key}` belongs at the top of the file, above the first line in square brackets.")
            if key not in known:
                raise self.error(unknown_name("key", key, known))

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def changed(self, **values: Any) -> "Settings":
        """A copy with these values. None takes a key out."""
        merged = {key: value for key, value in (self.values | values).items() if value is not None}
        return Settings(merged, tuple(merged), self.place, self.folder)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def wrong(self, key: str, expected: str) -> InputError:
        if key not in self:
            return self.error(f"the key `{key}` is missing. Give {expected}.")
        return self.error(f"`{key}` is {str(self.values[key])[:60]!r}, but must be {expected}.")

    def one_of(self, *keys: str) -> str:
        """Which of these alternatives is given, or "" if none is."""
        given = [key for key in keys if key in self]
        if len(given) > 1:
            raise self.error(f"`{given[0]}` and `{given[1]}` exclude each other. Keep one of them.")
        return "".join(given)

    def refuse(self, keys: Sequence[str], reason: str) -> None:
        """A key that would have no effect is a mistake."""
        for key in keys:
            if key in self:
                raise self.error(f"`{key}` has no meaning {reason}. Remove it.")

    def text(self, key: str, default: str | None = None) -> str:
        value = self.values.get(key, default)
        if not isinstance(value, str):
            raise self.wrong(key, "text in quotes")
        return value

    def choice(self, key: str, options: Sequence[str], default: str | None = None) -> str:
        if key not in self and default is None:
            raise self.wrong(key, f"one of: {', '.join(options)}")
        value = "-".join(self.text(key, default).lower().replace("_", " ").split())
        if key in self and value not in options:
            raise self.error(unknown_name(key, self.values[key], options))
        return value

    def flag(self, key: str, default: bool) -> bool:
        value = self.values.get(key, default)
        if not isinstance(value, bool):
            raise self.wrong(key, "true or false, without quotes")
        return value

    def number(self, key: str, default: float | None = None) -> float:
        value = self.values.get(key, default)
        if not is_finite(value):
            raise self.wrong(key, "a number, without quotes or a unit")
        return float(value)

    def positive(self, key: str, default: float | None = None) -> float:
        if (value := self.number(key, default)) <= 0:
            raise self.wrong(key, "a number above 0")
        return value

    def count(self, key: str, default: int, least: int) -> int:
        value = self.number(key, default)
        if value != int(value) or value < least:
            raise self.wrong(key, f"a whole number, {least} or more")
        return int(value)

    def numbers(self, key: str, length: int | None = None, each: str = "") -> list[float]:
        """With `each`, there is one number for each of `length` such things."""
        values = self.values.get(key)
        if each and isinstance(values, list) and len(values) != length:
            raise self.error(f"`{key}` has {len(values)} numbers, but must be a list of {length}, one for each {each}.")
        if not isinstance(values, list) or not all(map(is_finite, values)) or length not in (None, len(values)):
            raise self.wrong(key, f"a list of {length or 'finite'} numbers in square brackets")
        return [float(value) for value in values]

    def interval(self, key: str) -> tuple[float, float]:
        """Everything, if the key is absent."""
        ends = self.values.get(key, [-math.inf, math.inf])
        is_pair = isinstance(ends, list) and len(ends) == 2 and all(type(end) in (int, float) for end in ends)
        if not is_pair or not ends[0] <= ends[1]:
            raise self.wrong(key, "[lowest, highest], where -inf or inf leaves an end open")
        return ends[0], ends[1]

    def path(self, key: str) -> Path:
        return self.locate(self.text(key))

    def locate(self, name: str) -> Path:
        if not name.isprintable():
            raise self.error(f"{name!r} is no file name. Write a path with / and not with backslashes.")
        return self.folder / name.replace("\\", "/")

    def table(self, key: str, known: Sequence[str]) -> "Settings":
        return Settings(self.values.get(key, {}), known, f"{self.place}, {key}", self.folder)

    def tables(self, key: str, known: Sequence[str]) -> list["Settings"]:
        entries = self.listed(key)
        return [Settings(one, known, f"{self.place}, {key} {k}", self.folder) for k, one in enumerate(entries, 1)]

    def listed(self, key: str) -> list[Any]:
        """A list, of which one entry may be given without the brackets."""
        entries = self.values.get(key, [])
        return entries if isinstance(entries, list) else [entries]


def is_finite(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300
