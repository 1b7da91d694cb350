"""The unit of each column, from wherever the file states it."""

import re
from itertools import pairwise

from ickan_export.data.journal import Journal
from ickan_export.data.tables.layout import Layout
from ickan_export.data.units import find_unit, split_unit


def column_units(
    layout: Layout, width: int, above: list[str], place: str, journal: Journal
) -> tuple[list[str], list[str]]:
    """The names and the units of `width` columns. `above` are the lines above the table."""
    upper = next((row for row in layout.aliases if sum(bool(_bracketed_unit(cell)) for cell in row) > 1), [])
    names, stated, upper = ([*cells, *[""] * width][:width] for cells in (layout.names, layout.units, upper))
    remarks = "\n".join(line for line in above[-200:] if len(line) < 500)
    units = []
    for name, in_row, upper_name in zip(names, stated, upper, strict=True):
        bare, in_name = split_unit(name)
        one, other = find_unit(in_row), find_unit(in_name)
        is_dash = not in_row.strip("-\u2013\u2014")
        if one and other and not is_dash and one[1:] != other[1:] and in_name != "-":
            journal.warn(f"{place}: the column {name!r} has the unit {in_row} below it, which was used. Correct one.")
        unit = (
            in_name
            if other and (is_dash or (not one and _bracketed_unit(name)))
            else in_row or in_name or _bracketed_unit(upper_name)
        )
        if not unit and (unit := _remarked_unit(bare, remarks, names)):
            journal.note(f"{place}: the column {name!r} is in {unit}, as a line above the table says.")
        units.append(unit)
    return names, units


def _bracketed_unit(name: str) -> str:
    unit = split_unit(name)[1]
    return unit if name.endswith((")", "]")) and find_unit(unit) else ""


def _remarked_unit(name: str, remarks: str, names: list[str]) -> str:
    """The unit in "Force unit: kN", "stress in kPa" or "Column 2: Load (kN)", but not in "Peak load (kN), 1.2"."""
    if len(name) < 3 or name.lower() not in remarks.lower():
        return ""
    link = r"""(?: units?| is| are| values)*(?: in |["\t ]*[:=,;\t]["\t ]*| ?[(\[])"""
    pattern = rf"(?<!\w){re.escape(name)}{link}([^\s,;\"()\[\]]+)(?![^\s,;\")\]])(?![)\]\"\t ,;:=]*[-+.]?\d)"
    for word in reversed(re.findall(pattern, remarks, re.I)):
        word = word.rstrip(".")
        if f"{name} {word}" in map(" ".join, pairwise(names)):  # a heading that is a comment, as in "# Xlam,PX"
            continue
        if find_unit(word) and word != "in" and (len(word) > 1 or word in "Nsm%"):
            return str(word)
    return ""
