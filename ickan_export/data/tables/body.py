"""Sorting the lines under a table's heading into data and everything else."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.tables.cells import WHITESPACE, by_form, is_comment, is_gap, is_rule, split
from ickan_export.data.tables.layout import Shape

ONLY_FIGURES = re.compile(r"[-+.,;|\"\s]*+\d[-+.,;|\"\s\deE]*")
_SUMMARY = re.compile(r'[\s",;]*(total|sum|mean|average|median|max|min|std\w*|mittelwert|summe)[\s":]*[,;\t]', re.I)


def plain_numbers(rows: Sequence[str], separator: str, decimal: str) -> Floats | None:
    """All the cells at once, if each is a number that needs no thought. Most large files are like that."""
    if decimal == "," and (separator == "," or any("." in row for row in rows)):
        return None
    lines: Iterable[str] = rows  # changed one at a time, so that a large file is not held twice
    if separator != WHITESPACE and all(row.endswith(separator) and len(row) > 1 for row in rows):
        lines = (row[:-1] for row in lines)  # many machines end every cell with the separator
    if decimal == ",":
        lines = (row.replace(",", ".") for row in lines)
    try:
        delimiter = None if separator == WHITESPACE else separator
        return np.loadtxt(lines, delimiter=delimiter, comments=None, quotechar='"', ndmin=2)
    except ValueError:
        return None


def data_rows(lines: Sequence[str], span: range, shape: Shape, heading: set[str]) -> tuple[list[int], list[int]]:
    """The lines that hold data, bad cells and all, and the other lines that are not blank, comments or `heading`."""
    rows, others = [], []
    is_data = by_form(lambda line: shape.is_data(line) and not is_summary(line))
    for row in span:
        line = lines[row]
        if ONLY_FIGURES.fullmatch(line) or is_data(line):
            rows.append(row)
        elif line in heading or (is_rule(line) and lines[row - 1] in heading):
            continue
        elif any(split(line, shape.separator)) and not is_comment(line) and (rows or not is_rule(line)):
            others.append(row)
    if not rows:
        return [], others
    # A last row with a bad cell is still data, but one that starts with a word is a summary
    last = max([rows[-1], *(row for row in others if not starts_with_word(lines[row], shape))])
    damaged = {row for row in others if row <= last and is_damaged_data(lines[row], shape)}
    return sorted([*rows, *damaged]), [row for row in others if row not in damaged]


def is_summary(line: str) -> bool:
    return _SUMMARY.match(line) is not None


def starts_with_word(line: str, shape: Shape) -> bool:
    first = next(filter(None, split(line, shape.separator)), "")
    return not is_gap(first) and not re.match(r"[-+.,]*\d", first)


def is_damaged_data(line: str, shape: Shape) -> bool:
    found = shape.kinds(line)
    if "n" not in found:
        return not starts_with_word(line, shape)
    return len(found) == len(shape.pattern) or not starts_with_word(line, shape)
