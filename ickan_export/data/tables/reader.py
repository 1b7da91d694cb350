"""Reading the tables of a text file, a workbook, an LS-DYNA deck or a MATLAB file."""

import re
from dataclasses import replace
from pathlib import Path

from ickan_export.common.errors import InputError
from ickan_export.data.decoding import decode
from ickan_export.data.journal import Journal
from ickan_export.data.tables.choice import Found, Hints, choose_all, choose_one
from ickan_export.data.tables.formats.dyna import defines_curves, dyna_curves
from ickan_export.data.tables.formats.workbook import is_workbook, sheet_lines
from ickan_export.data.tables.matlab import is_matlab, matlab_tables
from ickan_export.data.tables.table import Table
from ickan_export.data.tables.text import TextTables

MAX_LINES = 10_000_000
MAX_LINE_LENGTH = 100_000


def read_tables(path: Path, journal: Journal | None = None, hints: Hints | None = None) -> list[Table]:
    """Every table on every sheet of a file, or those that `hints.table` chooses."""
    journal, hints = journal or Journal(), hints or Hints()
    found = _find(journal.read(path), path, journal, hints)
    if hints.table is not None:
        found = choose_all(found, hints, journal) if hints.takes_all else [choose_one(found, hints, journal)]
    elif sound := [one for one in found if not one.fault]:
        for one in found:
            if one.fault:
                journal.note(f"Table {one.table.number} was left out. {one.fault}")
        found = sound
    return [one.use(journal) for one in found]


def read_table(path: Path, journal: Journal | None = None, hints: Hints | None = None) -> Table:
    journal = journal or Journal()
    return parse_table(journal.read(path), path, journal, hints or Hints())


def parse_table(content: bytes, path: Path, journal: Journal, hints: Hints) -> Table:
    return choose_one(_find(content, path, journal, hints), hints, journal).use(journal)


def _find(content: bytes, path: Path, journal: Journal, hints: Hints) -> list[Found]:
    if is_matlab(content, path):
        if hints.decimal or hints.sheet is not None or hints.skip:
            raise InputError(
                f"{path} is a MATLAB file, where `decimal`, `sheet` and `skip` have no meaning. Remove them."
            )
        found = matlab_tables(content, path, hints, journal)
    elif is_workbook(content):
        found = []
        for sheet, lines in sheet_lines(content, path, hints.sheet, journal).items():
            separator = "\t" if any("\t" in line for line in lines) else ""
            found += _in_lines(lines, separator, replace(Table.blank(path), sheet=sheet), hints, journal)
    else:
        if hints.sheet not in (None, 1) and not hints.is_shared:
            raise InputError(f"{path} is a text file, which has no sheets. Remove `sheet`, or choose with `table`.")
        text, encoding = decode(content, path)
        if text.count("\n") > MAX_LINES:
            raise InputError(f"{path} has more than {MAX_LINES:,} lines. Export fewer rows.")
        lines = _join_wrapped_names(text).split("\n")
        stated = re.fullmatch(r'"?sep=(.)"?[,; ]*', lines[0], re.IGNORECASE)
        lines[0] = "" if stated else lines[0]
        blank = replace(Table.blank(path), encoding=encoding)
        may_be_deck = "*" in text
        del text  # which may be large
        found = _in_lines(lines, stated[1] if stated else "", blank, hints, journal, may_be_deck)
    if not found:
        keys = " and ".join(f"`{key}`" for key in ("lines", "skip") if getattr(hints, key))
        raise InputError(f"{path} holds no rows of numbers. Check {keys or 'that it is the right file'}.")
    return [one._replace(table=replace(one.table, number=number)) for number, one in enumerate(found, 1)]


def _in_lines(
    lines: list[str], separator: str, blank: Table, hints: Hints, journal: Journal, may_be_deck: bool = False
) -> list[Found]:
    last = int(max(min(hints.lines[1], len(lines)), 0)) if hints.lines else len(lines)
    if hints.skip or hints.lines:
        first = max(hints.skip + 1, hints.first_line)
        if any(re.search(r"\d", line) for part in (lines[: first - 1], lines[last:]) for line in part):
            key = "lines" if hints.lines else "skip"
            journal.note(f"{blank.path.name}: only lines {first}-{last} were read, as `{key}` says.")
        lines = [""] * min(hints.skip, last) + lines[hints.skip : last]
    if max(map(len, lines), default=0) > MAX_LINE_LENGTH:
        raise InputError(f"{blank.path} has a line of more than {MAX_LINE_LENGTH:,} characters. Save one row a line.")
    if may_be_deck and defines_curves(lines):
        return dyna_curves(lines, blank, hints.first_line, journal)
    return TextTables(lines, separator, blank, hints).find(journal)


def _join_wrapped_names(text: str) -> str:
    """Put a quoted name that holds a line break on one line, and keep the line numbers below it."""
    head, rest = text[:20_000], text[20_000:]
    wrapped = r'(?m)^(?:[^"\n]|"[^"\n]*")*(?<![^,;\t\n])"[^"\n]*\n[^"\n]*"(?:[^"\n]|"[^"\n]*(?:\n[^"\n]*)?")*$'
    return re.sub(wrapped, lambda row: "\n" * row[0].count("\n") + row[0].replace("\n", " "), head) + rest
