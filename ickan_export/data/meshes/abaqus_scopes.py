"""The parts and instances of an Abaqus model, each with its own numbers and names."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.data.meshes.abaqus_keywords import Keyword, numbers

Label = tuple[str, int]  # an instance in upper case, or "" for the scope at hand, and a number within it
_MOST_GENERATED = 50_000_000


class Element(NamedTuple):
    type: str
    nodes: list[int]
    place: str


@dataclass
class Group:
    """A set. `missing` are the names in it that the file does not define."""

    title: str
    members: list[Label] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)


@dataclass
class Scope:
    """A part, an instance, or the assembly, which is also all of a flat file. `keywords` are those left to read.

    An instance has put the point x of its part at `rotation` x + `shift`.
    """

    title: str = ""
    part: str = ""
    nodes: dict[int, list[float]] = field(default_factory=dict)
    elements: dict[int, Element] = field(default_factory=dict)
    sets: dict[tuple[str, str], Group] = field(default_factory=dict)  # by "nset" or "elset", and name in upper case
    keywords: list[Keyword] = field(default_factory=list)
    rotation: Floats = field(default_factory=lambda: np.eye(3))
    shift: Floats = field(default_factory=lambda: np.zeros(3))

    def group(self, kind: str, title: str) -> Group:
        return self.sets.setdefault((kind, title.upper()), Group(title))

    def instance(self, title: str) -> "Scope":
        sets = {key: replace(one, members=[*one.members], missing=[*one.missing]) for key, one in self.sets.items()}
        return Scope(title, self.part, dict(self.nodes), dict(self.elements), sets, list(self.keywords))


def look_up(scopes: dict[str, Scope], scope: Scope, kind: str, text: str, instance: str = "") -> Group:
    """What a number or the name of a set stands for in `scope`. Either may follow an instance and a dot."""
    name, owner = text.replace('"', "").upper(), instance.upper()
    if "." in name and (kind, name) not in scope.sets:
        *_, owner, name = name.split(".")
        owner = owner if owner in scopes or (kind, name) not in scope.sets else ""  # the assembly's own name
    home = scopes.get(owner) if owner else scope
    if home is not None and name.isdecimal():
        return Group(text, [(owner, int(name))])
    if home is None or (kind, name) not in home.sets:
        return Group(text, missing=[f"{instance}.{text}" if instance else text])
    found = home.sets[kind, name]
    return Group(text, [(own or owner, number) for own, number in found.members], list(found.missing))


def add_set(scopes: dict[str, Scope], scope: Scope, keyword: Keyword) -> None:
    """*Nset and *Elset."""
    if not (title := keyword.option(keyword.name)):
        raise InputError(f"{keyword.place}: {keyword.title} has no name. Add {keyword.name}=NAME.")
    pieces = list(_pieces(scopes, scope, keyword))
    group = scope.group(keyword.name, title)
    for piece in pieces:
        group.members += piece.members
        group.missing += piece.missing


def _pieces(scopes: dict[str, Scope], scope: Scope, keyword: Keyword) -> Iterator[Group]:
    instance = keyword.option("instance")
    if keyword.name == "nset" and "elset" in keyword.options:
        names = [keyword.option("elset"), *(cell for _, cells in keyword.rows for cell in cells)]
        for found in (look_up(scopes, scope, "elset", name, instance) for name in names if name):
            elements = ((own, (scopes[own] if own else scope).elements.get(number)) for own, number in found.members)
            yield replace(found, members=[(own, node) for own, one in elements if one for node in one.nodes])
        return
    for place, cells in keyword.rows:
        if "generate" not in keyword.options:
            yield from (look_up(scopes, scope, keyword.name, cell, instance) for cell in cells if cell)
        elif instance and instance.upper() not in scopes:
            yield Group("", missing=[instance])
        elif any(cells):
            first, last, step = numbers(int, cells, place, 3)
            yield Group("", [(instance.upper(), number) for number in sequence(first, last or first, step, place)])


def sequence(first: int, last: int, step: int, place: str) -> range:
    """With the last number. A step that is left out is 1."""
    step = step or 1
    if not 0 <= (last - first) // step <= _MOST_GENERATED:
        raise InputError(f"{place}: give the first number, the last, and a positive step.")
    return range(first, last + (1 if step > 0 else -1), step)
