"""The sign of a stress. Tension is positive, however the file counts it."""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.journal import Journal
from ickan_export.data.misread import Misread
from ickan_export.data.settings import Settings

_OTHER_SIDE = 0.02  # of the largest strain or stress: less is noise about zero


def signed_as_strain(strain: Floats, stress: Floats, mode: str, settings: Settings, journal: Journal) -> Floats:
    """Under a stretch below 1, a positive number can only be a pressure."""
    if is_unsigned(strain, stress):
        _report_unsigned(strain, settings, journal)
        return np.abs(stress) * np.sign(strain)
    if strain @ stress > 0:
        return stress
    if strain[np.abs(strain).argmax()] > 0 and mode != "simple-shear":
        raise Misread(
            f"{settings.place}: the stress is negative where the specimen is stretched.", "Check the columns."
        )
    stated = "" if "compression" in settings else "`compression` = true, or "
    journal.warn(
        f"{settings.place}: the stress has the opposite sign to the strain, so its sign was changed. "
        f"Confirm that with {stated}a `scale` of -1 on the column."
    )
    return -stress


def is_unsigned(strain: Floats, stress: Floats) -> bool:
    """Whether the stress is a V: it grows from zero at rest, with one sign, both ways."""
    size = stress * np.sign(stress[np.abs(stress).argmax()])
    ends, least = [strain.argmin(), strain.argmax()], _OTHER_SIDE * size.max()
    if min(-strain.min(), strain.max()) < _OTHER_SIDE * np.abs(strain).max() or size.min() < -least:
        return False
    order = np.argsort(strain)
    inner = np.interp(strain[ends] / 3, strain[order], size[order])
    return bool(
        (size[ends] > np.maximum(least, 1.5 * inner)).all() and size[np.abs(strain).argmin()] < size[ends].min()
    )


def _report_unsigned(strain: Floats, settings: Settings, journal: Journal) -> None:
    found = f"{settings.place}: the stress has one sign on both sides of rest, so it was given that of the strain."
    if "stretch" not in settings and strain.max() > -strain.min():  # here `compression` would turn the strain round
        journal.warn(f"{found} Check that the column is the right one, and give it signs in the file.")
    elif settings.flag("compression", False):
        journal.note(found)
    else:
        journal.warn(f"{found} If the file counts compression as positive too, confirm with `compression` = true.")
