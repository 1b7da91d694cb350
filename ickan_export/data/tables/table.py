"""A table that has been read: its columns by name or number, as checked numbers."""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.common.errors import InputError, unknown_name
from ickan_export.data.decoding import CODE_PAGES
from ickan_export.data.tables.cells import cell_of, is_gap, split
from ickan_export.data.tables.metadata import Stated, stated_in
from ickan_export.data.tables.numbers import likely_mark, proven_mark, to_numbers
from ickan_export.data.units import split_unit

_MOST_KEPT = 50_000  # rows whose cells stay in memory


@dataclass(frozen=True, eq=False)
class Table:
    """Columns count from 0 here, and from 1 for users. `lines` are the rows' line numbers in the file.

    `refusals` say, for a name in the file that is no column, why it is none. `number` counts the file's tables from 1,
    and is what the key `table` takes. `caption` is the table's title, or "". `aliases` are further rows of names.
    """

    path: Path
    names: list[str]
    units: list[str]
    rows: list[str]
    lines: Ints
    preamble: list[str]
    separator: str
    decimal: str
    encoding: str
    plain: Floats | None
    refusals: dict[str, str] = field(default_factory=dict)
    number: int = 1
    caption: str = ""
    sheet: str = ""
    aliases: list[list[str]] = field(default_factory=list)

    @classmethod
    def blank(cls, path: Path) -> "Table":
        return cls(path, [], [], [], np.zeros(0, np.int64), [], "\t", "", "utf-8", None)

    def holding(self, cells: Floats) -> "Table":
        """With these numbers, in which NaN is an empty cell."""
        rows = ["\t".join("" if math.isnan(cell) else repr(cell) for cell in row) for row in cells.tolist()]
        return replace(self, rows=rows, separator="\t", decimal=".", plain=cells)

    def part(self, rows: slice) -> "Table":
        plain = None if self.plain is None else self.plain[rows]
        return replace(self, rows=self.rows[rows], lines=self.lines[rows], plain=plain)

    @cached_property
    def metadata(self) -> list[Stated]:
        """The names, values and units that stand above the table."""
        above = [line for line in self.preamble if line.strip()]
        mark = self.decimal or proven_mark(cell for row in self.rows[:50] for cell in split(row, self.separator))
        headings = {*self.names, *self.units}
        return [
            one
            for one in stated_in(above, self.separator, mark)
            if one.value.strip("()[]") not in headings and one.value not in headings
        ]

    def find(self, name: str) -> int | None:
        """The column with this name. Its unit, and then its letter case, count only where they tell two apart."""
        bare = [split_unit(heading)[0] for heading in self.names]
        full = [f"{heading} ({unit})" for heading, unit in zip(bare, self.units, strict=True)]
        for spelling in self._spellings(name):
            for fold in (str.strip, folded):
                for headings in (self.names, bare, full):
                    found = [column for column, heading in enumerate(headings) if fold(heading) == fold(spelling)]
                    if len(found) > 1:
                        numbers = " and ".join(str(column + 1) for column in found)
                        raise InputError(f"{self.path}: columns {numbers} are all called {name!r}. Give a number.")
                    if found:
                        return found[0]
        return self._find_alias(name)

    def _find_alias(self, name: str) -> int | None:
        """In a heading of several rows, by an upper row alone or read together with the lowest."""
        found = {
            column
            for row in self.aliases
            for column, (upper, lower) in enumerate(zip(row, self.names, strict=False))
            if folded(name) in map(folded, (upper, split_unit(upper)[0], upper + lower, upper + split_unit(lower)[0]))
        }
        return found.pop() if len(found) == 1 else None

    def column(self, key: str | int) -> int:
        """The column that a user means by a name, or by a number from 1."""
        found = self.find(key) if isinstance(key, str) else None
        if found is not None:
            return found
        if isinstance(key, str) and not key.strip().isdecimal():
            if key in self.refusals:
                raise InputError(f"{self.path}: {key!r} {self.refusals[key]}")
            if not any(self.names):
                raise InputError(f"{self.path} has no row of names, so no column {key!r}. Add one, or give a number.")
            raise InputError(f"{self.path}: {unknown_name('column', key, filter(None, self.names))}")
        if not 1 <= int(key) <= len(self.names):
            raise InputError(f"{self.path} has no column {key}. Give a number from 1 to {len(self.names)}.")
        return int(key) - 1

    def unit(self, column: int) -> str:
        has_sign = self.plain is None and any("%" in row for row in self.rows)
        in_per_cent = has_sign and any(cell.endswith("%") for cell in self.texts(column))
        return "%" if in_per_cent else self.units[column]

    def texts(self, column: int) -> list[str]:
        if len(self.rows) <= _MOST_KEPT:
            return [cells[column] if column < len(cells) else "" for cells in self._cells]
        return [cell_of(row, self.separator, column) for row in self.rows]

    def numbers(self, column: int, gaps: bool = False) -> Floats:
        """Finite numbers. With `gaps`, a cell that is empty or NaN gives NaN instead of an error."""
        if self.plain is not None:
            values = self.plain[:, column].copy() if column < self.plain.shape[1] else np.full(len(self.rows), np.nan)
        else:
            if column not in self._read:
                cells = self.texts(column)
                self._read[column] = to_numbers(cells, self._decimal_mark(column, cells))
            values = self._read[column]
        for row in np.flatnonzero(~np.isfinite(values)).tolist() if self.plain is None or not gaps else ():
            if not (gaps and is_gap(self.cell(row, column))):
                raise self.bad_cell(row, column, "a finite number")
        return np.where(np.isfinite(values), values, np.nan)

    def integers(self, column: int) -> Ints:
        values = self.numbers(column)
        if (wrong := (values != np.rint(values)) | (np.abs(values) > 2**53)).any():
            raise self.bad_cell(int(wrong.argmax()), column, "a whole number")
        return values.astype(np.int64)

    def bad_cell(self, row: int, column: int, expected: str) -> InputError:
        cell = self.cell(row, column)
        found = f"holds {cell[:40]!r}" if cell else "is empty"
        return InputError(f"{self.place(row, column)} {found}, but must be {expected}. Correct it in the file.")

    def place(self, row: int, column: int) -> str:
        return f"{self.path}, line {self.lines[row]}, column {self.title(column)}"

    def title(self, column: int) -> str:
        return repr(self.names[column]) if self.names[column] else str(column + 1)

    def cell(self, row: int, column: int) -> str:
        return cell_of(self.rows[row], self.separator, column)

    @cached_property
    def _cells(self) -> list[list[str]]:
        return [split(row, self.separator) for row in self.rows]

    @cached_property
    def _read(self) -> dict[int, Floats]:
        """The columns that have been turned into numbers."""
        return {}

    @cached_property
    def _proven_mark(self) -> str:
        return proven_mark(cell for row in self.rows for cell in split(row, self.separator))

    def _decimal_mark(self, column: int, cells: list[str]) -> str:
        mark = self.decimal or proven_mark(cells) or self._proven_mark
        if mark := mark or likely_mark(cells, self.separator):
            return mark
        row = next(row for row, cell in enumerate(cells) if "," in cell or "." in cell)
        raise InputError(
            f"{self.place(row, column)}: the mark in {cells[row]!r} may stand before decimals or between thousands. "
            'State the decimal mark with `decimal = ","` or `decimal = "."`.'
        )

    def _spellings(self, name: str) -> Iterable[str]:
        """The name, and how it would read had the code page of the file been guessed wrongly."""
        yield name
        if not name.isascii() and not self.encoding.startswith("utf"):
            for code_page in CODE_PAGES:
                yield name.encode(code_page, "replace").decode(self.encoding, "replace")


def folded(name: str) -> str:
    """A name without what people vary freely: case, spaces, underscores, hyphens and the kind of bracket."""
    plain = unicodedata.normalize("NFKC", name).casefold().translate(str.maketrans("[]", "()", "_-"))
    return "".join(plain.split())
