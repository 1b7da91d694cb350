"""The units that laboratories write, and their sizes in N, mm, MPa and s."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_POUND, _INCH = 4.4482216152605, 25.4
_PSI = _POUND / _INCH**2
SIZES = {
    "length": {"mm": 1.0, "m": 1e3, "cm": 10.0, "um": 1e-3, "in": _INCH, "inch": _INCH},
    "force": {"N": 1.0, "kN": 1e3, "MN": 1e6, "daN": 10.0, "cN": 1e-2, "mN": 1e-3, "uN": 1e-6}
    | {
        "kgf": 9.80665,
        "kp": 9.80665,
        "gf": 9.80665e-3,
        "lbf": _POUND,
        "lb": _POUND,
        "lbs": _POUND,
        "kip": 1e3 * _POUND,
    },
    "stress": {"MPa": 1.0, "kPa": 1e-3, "Pa": 1e-6, "GPa": 1e3, "bar": 0.1, "psi": _PSI, "ksi": 1e3 * _PSI}
    | {"N/mm2": 1.0, "N/cm2": 1e-2, "N/m2": 1e-6, "kN/m2": 1e-3, "MN/m2": 1.0, "kN/mm2": 1e3}
    | {"kgf/mm2": 9.80665, "kgf/cm2": 9.80665e-2, "kg/cm2": 9.80665e-2}
    | {"hPa": 1e-4, "mbar": 1e-4, "dyn/cm2": 1e-7, "mN/mm2": 1e-3, "lbf/in2": _PSI},
    "time": {"s": 1.0, "sec": 1.0, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0},
    "ratio": {
        "-": 1.0,
        "1": 1.0,
        "S": 1.0,
        "mm/mm": 1.0,
        "m/m": 1.0,
        "in/in": 1.0,
    }
    | {"%": 1e-2, "percent": 1e-2, "pct": 1e-2, "mm/m": 1e-3, "um/m": 1e-6, "microstrain": 1e-6},
    "pixel": {"pixel": 1.0, "pixels": 1.0, "px": 1.0, "pix": 1.0, "voxel": 1.0, "voxels": 1.0},
    "voltage": {"V": 1.0, "mV": 1e-3},
}
BRACKETS = "()[]{}<>"
_SPELLINGS = {"newton": "N", "kilonewton": "kN", "millinewton": "mN", "pascal": "Pa", "kilopascal": "kPa"}
_SPELLINGS |= {"megapascal": "MPa", "millimeter": "mm", "millimetre": "mm", "micron": "um"}
_SPELLINGS |= {"inche": "in", "nmm-2": "N/mm2", "nm-2": "N/m2", "dyne/cm2": "dyn/cm2", "lb/in2": "psi"}
_SPELLINGS |= {"\u043d": "N", "\u043a\u043d": "kN", "\u043c\u043c": "mm"}  # in Cyrillic
_SPELLINGS |= {"\u043c\u043f\u0430": "MPa", "\u043a\u043f\u0430": "kPa", "\u043f\u0430": "Pa"}
_ALSO_WORDS = ("in", "min", "us", "bar", "um", "dan", "sec", "pascal", "newton")


class Unit(NamedTuple):
    name: str
    dimension: str
    size: float


_UNITS = [Unit(name, dimension, size) for dimension, sizes in SIZES.items() for name, size in sizes.items()]


@lru_cache(maxsize=1024)
def find_unit(text: str, dimension: str = "") -> Unit | None:
    """The unit that `text` spells, for choice one of `dimension`. Letter case counts only where it tells two apart."""
    spelling = re.sub(r"[\s^*\u00b7()\[\]{}<>]", "", unicodedata.normalize("NFKC", text)).replace("\u03bc", "u")
    spelling = _SPELLINGS.get(spelling.lower().replace("\u2212", "-").removesuffix("s"), spelling)
    alike = [unit for unit in _UNITS if unit.name.casefold() == spelling.casefold()]
    return min(alike, key=lambda unit: (unit.dimension != dimension, unit.name != spelling), default=None)


@lru_cache(maxsize=1024)
def split_unit(heading: str) -> tuple[str, str]:
    """ "Force [N]", "Force (N)", "Force / N", "Force in N" and "Force_N" are all ("Force", "N")."""
    if bracketed := re.fullmatch(r"(.*?\S)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))", heading):
        unit = (bracketed[2] or bracketed[3] or "").strip()
        return bracketed[1], unit if find_unit(unit) else _unit_within(bracketed[1]) or unit
    # Other brackets, ones that do not match, and a unit with no name
    loose = re.fullmatch(r"(.*?)\s*[(\[{<\uff08]([^(\[{<\uff08]+?)[)\]}>\uff09]?", heading)
    if loose and find_unit(loose[2]) and (loose[1] or loose[2] != "1"):
        return loose[1] or heading, loose[2].strip()
    trailing = re.fullmatch(r"(.{3,}?)(?:\s*[/,:]\s*|\s+in\s+|[\s_]+)([^\s_]+)", heading)
    unit = find_unit(trailing[2]) if trailing else None
    # A lone letter or digit is more often a component ("Displacement V", "Stress 1") than a unit
    if trailing and unit and (len(trailing[2]) > 1 or trailing[2] in "Nsm%"):
        return trailing[1], trailing[2]
    return heading, _unit_within(heading)


def _unit_within(heading: str) -> str:
    """The unit in "Load (kN) filtered", "load_kn_1" or "% strain". Missing it would give a wrong number."""
    if heading == "px":  # by itself, the nominal stress along x
        return ""
    unprefixed = re.sub(r"^[^Nm]\d?/", "", heading)  # as in F/kN
    for word in re.findall(r"%|[^\W_]+(?:/[^\W_]+(?:\^2)?)?", unprefixed):
        unit = find_unit(word)
        is_clear = len(word) > 2 or word.lower() in ("%", "kn") or (unit and len(word) == 2 and word == unit.name)
        if unit and is_clear and word.lower() not in _ALSO_WORDS:
            return word
    return ""
