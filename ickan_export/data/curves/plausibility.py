"""Sizes that no soft solid has, and names that speak of another kind of test."""

import re

import numpy as np

from ickan_export.data.curves.quantities import LOADS, MOTIONS, Quantities
from ickan_export.data.measurements import Curve
from ickan_export.data.units import find_unit

_SIZES_IN_MM = {"thickness": (0.005, 1000), "area": (1e-3, 1e6)}
_LENGTHS_IN_MM = (0.2, 2000)
_MODULI_IN_MPA = (1e-5, 5000)  # softer than any gel, and stiffer than any plastic
_STIFFEST_CORDS = 100_000  # MPa: a ply of steel cords
_USUAL_STRAINS = (0.005, 15)
_WORDS = {
    "uniaxial": r"uni.?axial|einachs",
    "equibiaxial": r"bi.?ax|zweiachs|bulge",
    "planar": r"planar|pure.?shear|reine.?scher",
    "simple-shear": r"(simple|lap|quad).?shear|einfache.?scher",
    "volumetric": r"volumetri|hydrostat",
}
_SHEAR = re.compile(r"shear|schub|scher|cisaille|cizall|gamma|γ|τ|(?<![a-z])tau(?![a-z])|剪切", re.IGNORECASE)  # noqa: RUF001


def check_plausible(curve: Curve, has_fibres: bool, quantities: Quantities) -> None:
    """One warning of size at most: a wrong size explains the strain or the modulus that follows from it."""
    size = _odd_size(quantities) or _other_size(quantities) or _odd_response(curve, has_fibres, quantities)
    for doubt in (size, _other_mode(curve, quantities)):
        if doubt:
            quantities.journal.warn(f"{quantities.settings.place}: {doubt}")


def _odd_size(quantities: Quantities) -> str:
    settings, unit = quantities.settings, quantities.units.chosen.get("length")
    for key in ("length", "length2", "width", "thickness", "diameter", "area", "area2"):
        if unit and key in settings:
            (low, high), is_area = _SIZES_IN_MM.get(key.removesuffix("2"), _LENGTHS_IN_MM), "area" in key
            if not low <= (size := settings.positive(key)) * unit.size ** (1 + is_area) <= high:
                return (
                    f"`{key}` is {size:g} {unit.name}{'^2' * is_area}, which is an unlikely size for a specimen. "
                    f"Sizes are in the study's unit of length, {unit.name}: convert it, or set `length` under [units]."
                )
    return ""


def _other_size(quantities: Quantities) -> str:
    """The file of a replicate may state a size of its own."""
    settings, unit = quantities.settings, quantities.units.chosen.get("length")
    if not unit or not (keys := [key for key in ("width", "thickness", "diameter") if key in settings]):
        return ""
    for stated in next(iter(quantities.columns.values())).table.metadata:
        key, own = stated.name.lower().removeprefix("specimen").strip(" :"), find_unit(stated.unit, "length")
        if key in keys and stated.number and own and own.dimension == "length":
            size = stated.number * own.size / unit.size
            if abs(size / settings.positive(key) - 1) > 0.02:
                return (
                    f"`{key}` is {settings.positive(key):g} {unit.name}, but the file states {size:g}. Correct "
                    "whichever is wrong. Replicates take a list, with one size for each."
                )
    return ""


def _odd_response(curve: Curve, has_fibres: bool, quantities: Quantities) -> str:
    settings, unit = quantities.settings, quantities.units.chosen.get("stress")
    strain = max(np.abs(curve.stretch - (curve.mode != "simple-shear")).max(), np.ptp(curve.abscissa))
    if curve.mode == "volumetric" or not strain:
        return ""
    motion = settings.one_of(*MOTIONS)
    if strain < _USUAL_STRAINS[0] or (strain > _USUAL_STRAINS[1] and motion == "displacement"):
        length = ", and that `length` is in the study's unit" * (motion == "displacement")
        return (
            f"the largest strain is {100 * strain:.3g} %, which is unlikely in a test of a soft solid. Check the unit "
            f'of `{motion}`, which {{ column = ..., unit = "..." }} states{length}.'
        )
    modulus = np.abs(curve.stress).max() / strain
    highest = _STIFFEST_CORDS if has_fibres else _MODULI_IN_MPA[1]
    if unit and modulus and not _MODULI_IN_MPA[0] <= modulus * unit.size <= highest:
        load = next(key for key in quantities.columns if key.removesuffix("2") in LOADS)
        sizes = [f"`{key}`" for key in ("area", "area2", "diameter", "width", "thickness") if key in settings]
        return (
            f"the stress over the strain is {modulus:.3g} {unit.name}, which is unlikely for a soft solid. Check the "
            f'unit of `{load}`, which {{ column = ..., unit = "..." }} states, and {", ".join(sizes) or "[units]"}.'
        )
    return ""


def _other_mode(curve: Curve, quantities: Quantities) -> str:
    """A test whose `name` holds its mode has been thought about."""
    settings, mode = quantities.settings, curve.mode.replace("biaxial", "equibiaxial").replace("equiequi", "equi")
    columns = [column for key, column in quantities.columns.items() if not key.startswith("lateral")]
    names, table = " ".join(column.name for column in columns), columns[0].table
    if re.search(_WORDS[mode], settings.text("name", ""), re.IGNORECASE) or curve.mode == "biaxial":
        return ""
    confirm = f'If `mode` is right, confirm it with a `name` that holds "{mode}".'
    for source in (names, table.caption, table.sheet, table.path.stem):
        if named := [one for one, words in _WORDS.items() if re.search(words, source, re.IGNORECASE)]:
            wanted = f'{source.strip()!r} suggests `mode` = "{named[0]}", but it was read as {mode}. {confirm}'
            return "" if mode in named else wanted
    is_meant = settings.text("mode").strip().lower() == "planar" and _sags(curve)
    if mode != "simple-shear" and _SHEAR.search(names) and not is_meant:
        return (
            f'the names of the columns suggest `mode` = "simple-shear", for plates that slide past each other. It was '
            f"read as {mode}, a pull{' on a wide sheet' * (mode == 'planar')}, which gives a modulus several times "
            f"lower. {confirm}"
        )
    return ""


def _sags(curve: Curve) -> bool:
    """Whether the secant modulus falls at first, as it does in a pull and does not in simple shear."""
    strain = curve.stretch - 1
    shown = np.flatnonzero(strain > 0.1 * np.abs(strain).max())
    secants = (curve.stress[shown] / strain[shown])[np.argsort(strain[shown])]
    return len(shown) > 1 and bool(secants.min() < 0.95 * secants[0])
