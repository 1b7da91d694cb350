"""Reading all the tests on one material."""

from collections import Counter
from pathlib import Path

from ickan_export.data.curves.anisotropy import check_narrowing
from ickan_export.data.curves.curve_entry import CURVE_KEYS, read_curves, read_mode
from ickan_export.data.curves.lateral import measures_volume
from ickan_export.data.curves.volume import StatedVolume, compressible_curves, note_stated_ratio
from ickan_export.data.decks.deck_entry import read_deck
from ickan_export.data.fields.field_entry import FIELD_KEYS, read_field
from ickan_export.data.fields.material_axes import refuse_own_axes, report_axes
from ickan_export.data.journal import Journal
from ickan_export.data.logs.behaviour import read_behaviour
from ickan_export.data.measurements import Study
from ickan_export.data.orientation import read_fibres
from ickan_export.data.settings import Settings
from ickan_export.data.study_file import open_study, study_path
from ickan_export.data.unit_system import UnitSystem


def read_study(path: str | Path, material: str | None = None) -> Study:
    """Read a study file, a folder in the EUCLID layout, or the test data of `material` in an Abaqus deck."""
    path, journal = study_path(Path(path)), Journal()
    settings = open_study(path, journal, material)
    units = UnitSystem(settings.table("units", ("stress", "length")), journal)
    refuse_own_axes(settings)
    curve_entries, field_entries = settings.tables("curve", CURVE_KEYS), settings.tables("field", FIELD_KEYS)
    if not curve_entries and not field_entries and "deck" not in settings:
        raise settings.error("it names no test. Add a [[curve]] or a [[field]].")
    fibres, behaviour = read_fibres(settings, journal), read_behaviour(settings)
    names, volume = iter(_names(curve_entries, field_entries)), StatedVolume.of(settings, bool(fibres))
    tests = [
        (one, curve)
        for one in curve_entries
        for curve in read_curves(one, next(names), volume, behaviour, units, journal)
    ]
    deck = read_deck(settings, volume, behaviour, units, journal)
    tests += deck.tests
    if volume.poisson_ratio is not None:
        note_stated_ratio(settings, tests, journal)
    fields = [read_field(entry, next(names), units, journal) for entry in field_entries]
    sees_volume = any(curve.mode == "volumetric" or measures_volume(curve, bool(fibres)) for _, curve in tests)
    sees_volume |= any(field.kinematics != "plane-stress" for field in fields)
    incompressible = settings.flag("incompressible", not sees_volume)
    curves = [curve for _, curve in tests] if incompressible else compressible_curves(tests, bool(fibres), journal)
    if fibres:
        for field, entry in zip(fields, field_entries, strict=True):
            report_axes(field, entry, journal)
        if incompressible:
            check_narrowing(tests, fibres, journal)
    return Study(
        name=settings.text("name", deck.name or (path.resolve().name if path.is_dir() else path.stem)),
        incompressible=incompressible,
        curves=tuple(curves),
        fields=tuple(fields),
        units=units.settle(),
        notes=tuple(note.replace(f"{path}, ", "") for note in journal.notes),
        warnings=tuple(warning.replace(f"{path}, ", "") for warning in journal.warnings),
        source=path.resolve().name,
        sha256=journal.sha256,
        bulk_ratio=deck.bulk_ratio,
        fibres=fibres,
        behaviour=behaviour,
    )


def _names(curves: list[Settings], fields: list[Settings]) -> list[str]:
    """A name for each test, and no two alike."""
    defaults = [read_mode(entry) for entry in curves]
    defaults += [entry.path("folder").resolve().name if "folder" in entry else "field" for entry in fields]
    names = [entry.text("name", default) for entry, default in zip(curves + fields, defaults, strict=True)]
    counts = Counter(names)
    return [f"{name} {names[:k].count(name) + 1}" if counts[name] > 1 else name for k, name in enumerate(names)]
