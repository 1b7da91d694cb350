"""One [[curve]] of a study file."""

from dataclasses import replace

from ickan_export.data.columns import HINT_KEYS, Columns
from ickan_export.data.curves.anisotropy import check_direction, check_replicates
from ickan_export.data.curves.lateral_column import LATERALS
from ickan_export.data.curves.quantities import COLUMNS, LOADS, MOTIONS, SECOND
from ickan_export.data.curves.replicates import as_replicates
from ickan_export.data.curves.specimen_curves import read_specimen
from ickan_export.data.curves.specimens import SIZES, specimens_of
from ickan_export.data.curves.volume import StatedVolume
from ickan_export.data.journal import Journal
from ickan_export.data.logs.behaviour import check_timing
from ickan_export.data.measurements import Curve
from ickan_export.data.orientation import AXES_KEYS, read_axes
from ickan_export.data.settings import Settings
from ickan_export.data.unit_system import UnitSystem
from ickan_export.model.mechanics.loadings import MODES

_HISTORY = ("compression", "lines", "range", "keep", "preload", "time", "rate")
CURVE_KEYS = ("name", "mode", "file", "weight", *MOTIONS, *LOADS, *SIZES, *SECOND, "fixed_stretch2")
CURVE_KEYS += (*LATERALS, *AXES_KEYS, *_HISTORY, *HINT_KEYS)


def read_mode(settings: Settings) -> str:
    if settings.text("mode", "").strip().lower() == "shear":
        raise settings.error(
            'which shear is meant? Write "simple-shear" for plates that slide past each other, or "planar" for a '
            "wide, short sheet in tension, which is also called pure shear."
        )
    return settings.choice("mode", (*MODES, "pure-shear")).replace("pure-shear", "planar")


def read_curves(
    settings: Settings, name: str, volume: StatedVolume, behaviour: tuple[str, ...], units: UnitSystem, journal: Journal
) -> list[Curve]:
    """For each specimen one curve, or two from a test with the stresses of both axes."""
    settings, mode = _with_two_loads(settings, read_mode(settings))
    _check_keys(settings, mode)
    check_timing(settings, mode, behaviour, journal)
    axes, specimens = read_axes(settings, journal), specimens_of(settings, journal)
    read = {
        one.label: read_specimen(Columns(one.settings, journal, one.table), name, mode, volume, behaviour, units)
        for one in specimens
    }
    check_replicates(specimens, mode, settings, journal)
    if volume.has_fibres:
        check_direction(settings, mode, journal)
        if mode == "equibiaxial":
            journal.note(f"{settings.place}: with fibres the two stresses differ. This one was taken along axis 1.")
    curves = as_replicates(read, settings.place, journal) if len(read) > 1 else next(iter(read.values()))
    return [replace(curve, axes=axes) for curve in curves]


def _with_two_loads(settings: Settings, mode: str) -> tuple[Settings, str]:
    """An equibiaxial or planar test with a load along axis 2 is a biaxial one whose second stretch is known."""
    if mode not in ("equibiaxial", "planar"):
        return settings, mode
    if second := settings.one_of(*(f"{key}2" for key in MOTIONS), "fixed_stretch2"):
        raise settings.error(f'`{second}` has no meaning in a {mode} test. Remove it, or write `mode` = "biaxial".')
    if not any(f"{key}2" in settings for key in LOADS):
        return settings, mode
    settings.refuse(["length2"], f"in a {mode} test")
    both = {f"{key}2": settings.values.get(key) for key in (*MOTIONS, "length")}
    return settings.changed(**(both if mode == "equibiaxial" else {"fixed_stretch2": 1})), "biaxial"


def _check_keys(settings: Settings, mode: str) -> None:
    second_motion = settings.one_of(*(f"{key}2" for key in MOTIONS), "fixed_stretch2")
    if not settings.one_of(*MOTIONS):
        raise settings.wrong("stretch", "its column, or that of `strain`, `true_strain` or `displacement`")
    if not any(key in settings or f"{key}2" in settings for key in LOADS):
        raise settings.wrong("stress", "the column of nominal stress, or that of `true_stress` or `force`")
    if mode == "volumetric":
        settings.refuse(LATERALS, "in a volumetric test, which has no free axis")
        settings.refuse(AXES_KEYS, "in a volumetric test, which has no direction")
    if mode == "biaxial":
        settings.refuse(["preload"], "in a biaxial test, or one with two loads")
        if not second_motion:
            raise settings.wrong("stretch2", "the column of the second stretch, or its value as `fixed_stretch2`")
    else:
        unused = [f"{key}2" for key in LOADS] if mode == "simple-shear" else [*SECOND, "fixed_stretch2"]
        settings.refuse(unused, f"in a {mode} test")
    for key, sizes in (("displacement", SIZES[:1]), ("force", SIZES[1:])):
        if key not in settings:
            settings.refuse(sizes, f"without `{key}`")
    if "width" not in settings:
        settings.refuse(["thickness"], "without `width`")
    for key, size in (("displacement2", "length2"), ("force2", "area2")):
        if key not in settings:
            settings.refuse([size], f"without `{key}`")
    columns = [settings.values[key] for key in (*COLUMNS, "time") if key in settings]
    if all(isinstance(column, dict) and "file" in column for column in columns):
        settings.refuse(["file"], "where every column names its own")
