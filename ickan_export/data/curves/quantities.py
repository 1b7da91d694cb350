"""Stretch and nominal stress from whichever columns a [[curve]] names. The suffix "2" means the second direction."""

import re

import numpy as np

from ickan_export.common.arrays import Bools, Floats, Ints
from ickan_export.common.errors import InputError
from ickan_export.data.columns import Column, Columns
from ickan_export.data.curves.cures import column_with, written
from ickan_export.data.curves.lateral_column import LATERALS, other_readings
from ickan_export.data.journal import Journal
from ickan_export.data.misread import Misread
from ickan_export.data.settings import Settings
from ickan_export.data.tables.choice import line_ranges
from ickan_export.data.unit_system import UnitSystem

MOTIONS = {"stretch": "ratio", "strain": "ratio", "true_strain": "ratio", "displacement": "length"}
LOADS = {"stress": "stress", "true_stress": "stress", "force": "force"}
SECOND = tuple(f"{key}2" for key in (*MOTIONS, *LOADS, "length", "area"))
COLUMNS = (*(key + suffix for suffix in ("", "2") for key in (*MOTIONS, *LOADS)), *LATERALS)
_NOMINAL = re.compile(r"nominal|engineering|technisch|(?<![a-z])(eng|nom)(?![a-z])", re.IGNORECASE)
_OTHER_MEASURE = re.compile(
    r"true|cauchy|wahr|hencky|logarithm|(?<![a-z])(log|ln)(?![a-z])|green|lagrang", re.IGNORECASE
)
_COMPRESSIVE = re.compile(r"(?<!in)compress|druck|stauch", re.IGNORECASE)
_LARGEST_STRAIN, _LARGEST_USUAL_STRAIN = 30, 5


class Quantities:
    """The rows of one curve. `lines` are their places in the file."""

    def __init__(self, reader: Columns, mode: str, units: UnitSystem, journal: Journal) -> None:
        settings = reader.settings
        self.settings, self.mode, self.units, self.journal = settings, mode, units, journal
        self.columns = {key: reader[key] for key in COLUMNS if key in settings}
        self._rows = _filled_rows(list(self.columns.values()), settings, journal)
        self.clock = reader["time"] if "time" in settings else None
        if self.clock:
            _check_together(next(iter(self.columns.values())), self.clock)
        self._sign = -1 if settings.flag("compression", False) else 1

    @property
    def rows(self) -> Ints:
        return np.flatnonzero(self._rows)

    @property
    def lines(self) -> Ints:
        return next(iter(self.columns.values())).table.lines[self._rows]

    @property
    def is_zeroed(self) -> bool:
        """Whether the study gives the motion's reading at rest."""
        return bool(self.columns[self.settings.one_of(*MOTIONS)].zero)

    def strain(self, suffix: str = "") -> Floats | None:
        """Stretch - 1, or the amount of shear."""
        key = self.settings.one_of(*(motion + suffix for motion in MOTIONS))
        if not key:
            return None
        kind, is_shear = key.removesuffix("2"), self.mode == "simple-shear" and not suffix
        values = self._values(key, MOTIONS[kind])
        if kind == "stretch":
            strain = values if is_shear else values - 1
        elif kind == "true_strain":
            if is_shear:
                raise self.settings.error("simple shear has no `true_strain`. Give the amount of shear as `stretch`.")
            strain = np.expm1(np.minimum(self._signed(values), 100))
        else:
            strain = self._signed(values) / (self._size(f"length{suffix}") if kind == "displacement" else 1)
        self._check_strain(key, strain, is_shear)
        self._check_compression(self.columns[key], strain)
        return strain

    def lateral(self) -> Floats | None:
        """The stretch along the free axes. `compression` leaves it alone: a foam may bulge or not, in either sign."""
        key = self.settings.one_of(*LATERALS)
        if not key:
            return None
        column, stretch = self.columns[key], self._values(key, "ratio") + (key == "lateral_strain")
        if stretch.min() <= 0:
            place = column.table.place(int(np.flatnonzero(self._rows)[stretch.argmin()]), column.index)
            raise InputError(f"{place} means a lateral stretch of 0 or less. {other_readings(key)}")
        if key == "lateral_strain" and _OTHER_MEASURE.search(column.name):
            self.journal.warn(
                f"{column} was read as nominal. If it is a true strain, give its exp as `lateral_stretch`."
            )
        return stretch

    def stress(self, stretch: Floats, suffix: str = "") -> Floats | None:
        """Nominal stress. `stretch` is the ratio of the loaded area at rest to that under load."""
        key = self.settings.one_of(*(load + suffix for load in LOADS))
        if not key:
            return None
        kind = key.removesuffix("2")
        values = self._signed(self._values(key, LOADS[kind]))
        return values / (self._area(suffix) if kind == "force" else stretch if kind == "true_stress" else 1)

    def _values(self, key: str, dimension: str) -> Floats:
        column = self.columns[key]
        if key.startswith("true_") and _NOMINAL.search(column.name):
            self.journal.warn(f"{column} was read as `{key}`. If it is nominal, use the key `{key[5:]}`.")
        if key.startswith(("stress", "strain")) and _OTHER_MEASURE.search(column.name) and self.mode != "volumetric":
            self.journal.warn(f"{column} was read as nominal. If it is a true measure, use the key `true_{key}`.")
        return column.numbers(gaps=True)[self._rows] * self.units.factor(column, dimension)

    def _signed(self, values: Floats) -> Floats:
        return -values if self._sign < 0 and values[np.abs(values).argmax()] > 0 else values

    def _size(self, key: str) -> float:
        if key not in self.settings:
            raise self.settings.wrong(key, "the gauge length (in shear, the gap) over which the displacement is taken")
        return self.settings.positive(key)

    def _area(self, suffix: str) -> float:
        key = "area2" if suffix else self.settings.one_of("area", "diameter", "width")
        if key == "width":
            return self.settings.positive("width") * self.settings.positive("thickness")
        if key not in self.settings:
            raise self.settings.wrong(f"area{suffix}", "the area that carries the force, at rest")
        return np.pi / 4 * self.settings.positive(key) ** 2 if key == "diameter" else self.settings.positive(key)

    def _check_strain(self, key: str, strain: Floats, is_shear: bool) -> None:
        column = self.columns[key]
        largest, is_ratio = np.abs(strain).max(), "displacement" not in key
        advice = f"Check `{key}` and its unit" + ("." if is_ratio else ", and `length`.")
        if not is_shear and strain.min() <= -1:
            row = int(np.flatnonzero(self._rows)[strain.argmin()])
            raise Misread(f"{column.table.place(row, column.index)} means a stretch of 0 or less.", advice, key)
        if largest > _LARGEST_STRAIN:
            raise Misread(f"{column} means a strain of {largest:.4g}, which no rubber reaches.", advice, key)
        cure = f"If it is in per cent, write {written(key, column_with(self.settings, key, unit='%'))}"
        if largest > _LARGEST_USUAL_STRAIN and is_ratio and not column.unit and (is_shear or "strain" in key):
            self.journal.warn(f'{column} was read as a strain of up to {100 * largest:.0f} %. {cure}; if not, "-".')

    def _check_compression(self, column: Column, strain: Floats) -> None:
        """Machines log compression as positive, and then only names and shapes tell it from tension."""
        names = [*(one.name for one in self.columns.values()), column.table.path.name, self.settings.text("name", "")]
        is_button = self.settings.number("diameter", 0.0) >= self.settings.number("length", 1e299)
        is_likely = self.mode == "uniaxial" and (is_button or _COMPRESSIVE.search(" ".join(names)))
        is_tension = "compression" not in self.settings and strain.min() > -0.02 * strain.max()
        if self._sign < 0 and "stretch" not in self.settings and self._is_two_sided(column):
            self.journal.warn(
                f"{column} has both signs and is mostly negative, so `compression` did not change it. If it counts "
                "compression as positive, give it and the load a `scale` of -1. Either way, remove `compression`."
            )
        if is_tension and (is_likely or self.mode == "volumetric"):
            self.journal.warn(
                f"{self.settings.place}: it was read as tension, but looks like compression counted as positive. "
                "Say which with `compression` = true or false."
            )

    def _is_two_sided(self, column: Column) -> bool:
        values = column.numbers(gaps=True)[self._rows]
        load = next(one for key, one in self.columns.items() if key.removesuffix("2") in LOADS).numbers(gaps=True)
        is_signed = -0.02 * np.nanmin(load) < np.nanmax(load) < -50 * np.nanmin(load)
        return bool(is_signed and -0.2 * values.min() < values.max() < -values.min())


def _check_together(first: Column, other: Column) -> None:
    if len(other.table.rows) != len(first.table.rows):
        counts = f"{len(first.table.rows)} rows, but {other} has {len(other.table.rows)}"
        raise InputError(f"{first} has {counts}. Give columns that belong together.")


def _filled_rows(columns: list[Column], settings: Settings, journal: Journal) -> Bools:
    """The rows within `lines` that hold anything, since tests of different lengths may lie side by side."""
    first = columns[0]
    for other in columns:
        _check_together(first, other)
    low, high = settings.interval("lines")
    gaps = np.isnan([column.numbers(gaps=True) for column in columns])
    rows = (first.table.lines >= low) & (first.table.lines <= high) & ~gaps.all(axis=0)
    for column, missing in zip(columns, gaps & rows, strict=True):
        if missing.any():
            raise column.table.bad_cell(int(missing.argmax()), column.index, "a finite number")
    if not rows.any():
        raise settings.error(f"{first} has no numbers to use. Check the column, and `lines` if it is given.")
    if empty := first.table.lines[gaps.all(axis=0)].tolist():
        journal.note(f"{settings.place}: left out {line_ranges(empty)}, where its columns are empty.")
    return rows
