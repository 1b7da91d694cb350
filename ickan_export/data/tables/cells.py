"""Cutting a line into cells, and telling a number from a gap and from a word."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

WHITESPACE = " "
_GROUPED = r"\d{1,3}(?:[.,'\u2019\u00a0\u202f ]\d{3})+(?:[.,]\d*)?"
_NUMBER = re.compile(
    rf"[-+\u2212\u2013]?(?:\d+[.,]?\d*|[.,]\d+|{_GROUPED})(?:[eEdD][-+\u2212]?\d+)?(?:\s?%)?", re.ASCII
)
_GAP = re.compile(r"|[-+]?(?:nan|inf|infinity|1\.#\w+)|-nan\(ind\)|#?n/?a|#[\w/]+[!?]|null|none|-+|\?+", re.IGNORECASE)
_RULE = re.compile(r'[-=_+:|,;"\s]+')
_COMMENT = re.compile(r'\s*"?(?:#(?!N/A|[A-Z/0]+[!?])+|\*+|//|!|%(?![,;\t]))\s*')
_ONE_DIGIT = bytes.maketrans(b"023456789", b"111111111")


def split(line: str, separator: str) -> list[str]:
    if '"' in line:
        line = line.strip().replace("\t", " ") if separator == WHITESPACE else line
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(None if separator == WHITESPACE else separator)
    return [cell.strip().strip("'\"").strip() for cell in cells]


def cell_of(line: str, separator: str, column: int) -> str:
    """One cell of `split`, or "" beyond the last."""
    if '"' in line or "'" in line or separator == WHITESPACE:
        cells = split(line, separator)
    else:
        cells = line.split(separator, column + 1)
    return cells[column].strip() if column < len(cells) else ""


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_gap(cell: str) -> bool:
    return _GAP.fullmatch(cell) is not None


def kinds(cells: Sequence[str]) -> str:
    """A letter a cell: n for a number, t for text, - for a gap. Empty cells at the end are left out."""
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return "".join("n" if is_number(cell) else "-" if is_gap(cell) else "t" for cell in cells[:count])


def line_kinds(line: str, separator: str) -> str:
    """The `kinds` of a line. Most lines of a file differ only in their digits, so the answers are kept."""
    return _line_kinds(line.encode(errors="replace").translate(_ONE_DIGIT), separator)


@lru_cache(maxsize=4096)
def _line_kinds(line: bytes, separator: str) -> str:
    return kinds(split(line.decode(), separator))


def by_form(test: Callable[[str], bool]) -> Callable[[str], bool]:
    """A test that is blind to the values of digits, made once for all the lines that differ only in those."""
    known: dict[bytes, bool] = {}

    def remembered(line: str) -> bool:
        form = line.encode(errors="surrogatepass").translate(None if "#" in line else _ONE_DIGIT)  # as in #DIV/0!
        if form not in known:
            known[form] = test(line)
        return known[form]

    return remembered


def sample_of(lines: Sequence[str]) -> list[str]:
    """Some lines from all over a file, so that a long preamble cannot outvote the data."""
    stride = len(lines) // 30 | 1
    picked = [line for row in range(0, len(lines), stride) for line in lines[row : row + min(stride, 2)]]
    return [line for line in picked if line.strip()]


def is_rule(line: str) -> bool:
    """A line drawn under the names, or a row of units in which every unit is a dash."""
    return _RULE.fullmatch(line) is not None


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def uncommented(line: str) -> str:
    return line.lstrip().lstrip("#*/!%").lstrip(" ") if is_comment(line) else line


def guess_separator(lines: Sequence[str]) -> str:
    """The separator that puts the most digits into numbers. Tabs, semicolons and bars are rarely anything else."""
    text = "".join(lines)
    tables = {mark: [split(line, mark) for line in lines] for mark in ("\t", ";", "|", ",") if mark in text}
    tables[WHITESPACE] = [split(line, WHITESPACE) for line in lines]
    digits = {mark: sum(map(_digits_in_numbers, rows)) for mark, rows in tables.items()}
    best = max(digits.values())
    for mark, rows in tables.items():
        if mark == WHITESPACE or digits[mark] < (1 if mark == "," else 0.75) * best:
            continue
        widths = Counter(len(row) for row in rows if _digits_in_numbers(row))
        if widths[1] > widths.total() / 2:
            continue
        if mark != "\t" or _is_even(rows) or not _is_even(tables[WHITESPACE]):  # or the tabs only line columns up
            return mark
    return WHITESPACE


def _digits_in_numbers(cells: Sequence[str]) -> int:
    return sum(len(re.findall(r"\d", cell)) for cell in cells if is_number(cell))


def _is_even(rows: Sequence[Sequence[str]]) -> bool:
    return len({len(row) for row in rows if "t" not in kinds(row) and any(row)}) <= 1
