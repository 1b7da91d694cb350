"""Reading numbers whose decimal mark is a point or a comma, with or without marks between the thousands."""

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.tables.cells import is_number

_PLAIN = str.maketrans("\u2212\u2013dD", "--ee", "'\u2019\u00a0\u202f %")
_EITHER = re.compile(r"[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}")
_OTHER = {".": ",", ",": "."}


def proven_mark(cells: Iterable[str]) -> str:
    """The decimal mark of the first cell that can be read in one way only, or "" if there is none."""
    for cell in cells:
        marks = re.findall("[.,]", cell)
        if marks and is_number(cell) and not _EITHER.fullmatch(cell):
            return _OTHER[marks[-1]] if len(marks) > 1 and len(set(marks)) == 1 else marks[-1]
    return ""


def likely_mark(cells: list[str], separator: str) -> str:
    """The decimal mark of a column that proves none, as in 1,250 or 1.250. It is "" where both are likely."""
    marked = next((cell for cell in cells if _EITHER.fullmatch(cell)), "")
    if not marked:
        return "."
    if "." in marked and separator == ",":
        return "."
    if any(re.fullmatch(r"[-+]?\d{3}", cell) for cell in cells):  # 950 beside 1.250
        return ""
    return "." if "." in marked else "," if separator == ";" else ""


def to_numbers(cells: list[str], mark: str) -> Floats:
    """`to_number` of each. Cells of nothing but digits, signs, exponents and that mark need no thought."""
    if re.fullmatch(rf"[-+0-9eE{mark}]*", "".join(cells)):
        with suppress(ValueError):
            return np.fromiter(map(float, cells if mark == "." else (one.replace(",", ".") for one in cells)), float)
    return np.array([to_number(cell, mark) for cell in cells])


def to_number(cell: str, mark: str) -> float:
    """NaN for a cell that is no number with this decimal mark."""
    if not is_number(cell):
        return float("nan")
    plain, group = cell.translate(_PLAIN), _OTHER[mark]
    if group in plain and not re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{mark}\d*)?", plain):
        return float("nan")
    return float(plain.replace(group, "").replace(mark, ".")) if plain.count(mark) < 2 else float("nan")
