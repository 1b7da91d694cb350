"""Naming the table of each drafted curve, and joining the specimens of one test."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from ickan_export.data.curves.direction_names import NamedDirection, differ, directions_in
from ickan_export.data.drafting.direction_draft import direction_line, names_of
from ickan_export.data.drafting.draft_text import Entry, Line, guessed, marked
from ickan_export.data.drafting.file_names import pattern_or_list, relative
from ickan_export.data.drafting.sources import Sources
from ickan_export.data.study_file import MARK
from ickan_export.data.tables.table import Table

_SIZES = ("length", "area", "width", "thickness", "diameter")
_COUNTER = re.compile(r"[\W_]*\d+\W*$|[\W_]+[a-h]$")  # not the number in 23C or 50mm_min, which is a condition


@dataclass(frozen=True)
class Drafted:
    table: Table
    entry: Entry

    @property
    def test(self) -> tuple[object, ...]:
        """The same for the replicates of one test."""
        labels = [
            _COUNTER.sub("", name.casefold()) for name in (self.table.path.stem, self.table.sheet, self.table.caption)
        ]
        values = {key: value for key, value in self.entry.values().items() if key not in _SIZES}
        return self.table.path.parent, self.table.path.suffix, labels, values, self.entry.stress_units


def naming_lines(table: Table, sources: Sources, folder: Path) -> list[Line]:
    lines = [Line("file", relative(table.path, folder))]
    if len(sources.tables[table.path]) > 1:
        lines.append(Line("table", table.number, ", ".join(dict.fromkeys(filter(None, (table.sheet, table.caption))))))
    return lines + _decimal([table.path], sources)


def named_curves(drafted: list[Drafted], sources: Sources, folder: Path) -> list[Entry]:
    return [entry for test in _by_test(_with_directions(drafted)) for entry in _entries(test, sources, folder)]


def _by_test(drafted: list[Drafted]) -> list[list[Drafted]]:
    tests: dict[str, list[Drafted]] = {}
    for one in drafted:
        tests.setdefault(repr(one.test), []).append(one)
    return list(tests.values())


def _with_directions(drafted: list[Drafted]) -> list[Drafted]:
    """Each with its direction, if the names show more than one. Specimens that differ in it are no replicates."""
    found: list[tuple[Drafted, NamedDirection | None]] = []
    for test in _by_test(drafted):
        may_be_shear = test[0].entry.values()["mode"] in ("simple-shear", MARK)
        found += zip(test, directions_in([names_of(one.table, one.entry) for one in test], may_be_shear), strict=True)
    if not differ([direction for _, direction in found]):
        return drafted
    return [
        one
        if one.entry.values()["mode"] == "volumetric"
        else replace(one, entry=_with(one.entry, [direction_line(to)]))
        for one, to in found
    ]


def _entries(test: list[Drafted], sources: Sources, folder: Path) -> list[Entry]:
    first, files = test[0].entry, list(dict.fromkeys(one.table.path for one in test))
    if len(test) == 1:
        return [_with(first, naming_lines(test[0].table, sources, folder))]
    reason = f"{len(test)} replicates of one test, which share its weight"
    is_whole = len(test) == sum(len(sources.tables[file]) for file in files)
    if not is_whole or any(one.entry.values() != first.values() for one in test):
        share = guessed("weight", round(1 / len(test), 6), f"one of {reason}")
        return [_with(one.entry, naming_lines(one.table, sources, folder), share) for one in test]
    name = pattern_or_list(files, folder)
    naming = [guessed("file", name, reason) if len(files) > 1 else Line("file", name)]
    naming += [guessed("table", "all", reason)] * (len(test) > len(files))
    return [_with(first, naming + _decimal(files, sources))]


def _with(entry: Entry, naming: list[Line], *more: Line) -> Entry:
    mode, *rest = entry.lines
    return replace(entry, lines=[mode, *naming, *rest, *more])


def _decimal(files: list[Path], sources: Sources) -> list[Line]:
    return [marked("decimal", f'"." or ",". {sources.unclear[file]}') for file in files if file in sources.unclear][:1]
