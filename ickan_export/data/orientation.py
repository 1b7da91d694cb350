"""Directions in the material: those of the families of fibres, and the axes along which a specimen was tested."""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.journal import Journal
from ickan_export.data.measurements import Fibre
from ickan_export.data.settings import Settings, is_finite
from ickan_export.model.mechanics.fibres import MOST_FAMILIES, Direction, in_plane, unit

FIBRE_KEYS = ("direction", "angle", "same_as")
AXES_KEYS = ("axes", "angle")
_NAMED = {
    sign + name: float(f"{sign}1") * axis for sign in ("", "-") for name, axis in zip("xyz", np.eye(3), strict=True)
}
_DEGREES = "a number of degrees from x towards y, from -360 to 360 and without quotes"
_PARALLEL = 1e-3  # a sine
_SQUARE = 2e-3  # a cosine: that of vectors written to three places


def read_fibres(settings: Settings, journal: Journal) -> tuple[Fibre, ...]:
    entries = settings.tables("fibre", FIBRE_KEYS)
    if len(entries) > MOST_FAMILIES:
        raise settings.error(
            f"it has {len(entries)} families of fibres, and the limit is {MOST_FAMILIES}. Join the nearest: the fit "
            "allows for the dispersion of a family."
        )
    fibres: list[Fibre] = []
    for entry in entries:
        direction = _direction(entry, journal)
        for number, other in enumerate(fibres, 1):
            if direction and other.direction and np.linalg.norm(np.cross(direction, other.direction)) < _PARALLEL:
                raise entry.error(
                    f"it lies along fibre {number}, so no test can tell the two apart. Remove it, or correct its "
                    "direction: the mirror image of `angle` = 30 is -30."
                )
        fibres.append(Fibre(direction, _same_as(entry, fibres)))
    return tuple(fibres)


def read_axes(settings: Settings, journal: Journal) -> Floats | None:
    """The rotation whose rows are the test's axes, or None if those are the material's."""
    key = settings.one_of(*AXES_KEYS)
    if not key:
        return None
    if key == "angle":
        if isinstance(settings.values[key], list):
            raise settings.error("`angle` is a list, but replicates share one. Give each direction its own [[curve]].")
        first = np.array(in_plane(_angle(settings, _DEGREES, journal)))
        second = np.cross([0, 0, 1], first)
    else:
        first, second = _two_axes(settings)
    axes = np.array([first, second, np.cross(first, second)]) + 0.0  # no negative zero
    return None if (axes == np.eye(3)).all() else axes


def direction_text(direction: Direction | Floats) -> str:
    """The name of an axis, an angle in the x-y plane, or else the vector."""
    x, y, z = direction
    named = [name for name, axis in _NAMED.items() if np.abs(axis - direction).max() < 1e-9]
    if named:
        return f"along {named[0]}"
    return f"along [{x:z.3g}, {y:z.3g}, {z:z.3g}]" if z else f"at {np.degrees(np.arctan2(y, x)):.4g} degrees"


def _direction(entry: Settings, journal: Journal) -> Direction | None:
    key = entry.one_of("direction", "angle")
    if not key:
        raise entry.wrong("angle", f'{_DEGREES}, or "learn", or else a `direction` such as [1, 0, 0]')
    if key == "angle":
        is_learned = str(entry.values[key]).strip().lower() == "learn"
        return None if is_learned else in_plane(_angle(entry, f'{_DEGREES}, or "learn"', journal))
    if (vector := _vector(entry.values[key])) is None:
        raise entry.wrong(key, 'three numbers that are not all 0, such as [1, 0, 0]. To find it, write angle = "learn"')
    return unit(vector)


def _angle(settings: Settings, expected: str, journal: Journal) -> float:
    angle = settings.values["angle"]
    if not is_finite(angle) or abs(angle) > 360:
        raise settings.wrong("angle", expected)
    if 0.2 < abs(angle) < 3.15 and round(angle, 1) != angle:
        journal.warn(
            f"{settings.place}: `angle` was read as {angle:g} degrees. If it is in radians, write "
            f"{np.degrees(angle):.4g}; if not, round it to a tenth of a degree."
        )
    return float(angle)


def _same_as(entry: Settings, earlier: list[Fibre]) -> int | None:
    if "same_as" not in entry:
        return None
    if not earlier:
        raise entry.error("`same_as` names an earlier family, and this is the first. Put it on the later one.")
    number = entry.values["same_as"]
    if type(number) is not int or not 1 <= number <= len(earlier):
        raise entry.wrong("same_as", f"the number of an earlier family: {' or '.join('12'[: len(earlier)])}")
    return earlier[number - 1].same_as or number


def _two_axes(settings: Settings) -> tuple[Floats, Floats]:
    vectors = [vector for one in settings.listed("axes") if (vector := _vector(one)) is not None]
    if len(vectors) != 2 or len(settings.listed("axes")) != 2:
        names = 'two of "x", "y", "z", "-x", "-y" and "-z", as in ["x", "z"], or two vectors of three numbers'
        raise settings.wrong("axes", f"the test's axes 1 and 2 in the material's: {names}")
    first, second = vectors
    if abs(cosine := first @ second) > _SQUARE:
        between = np.degrees(np.arccos(np.clip(cosine, -1, 1)))
        raise settings.error(f"the two `axes` are {between:.4g} degrees apart. Give two that are at right angles.")
    return first, np.array(unit(second - cosine * first))


def _vector(value: object) -> Floats | None:
    """Of unit length, from the name of an axis or from three numbers."""
    if isinstance(value, str):
        return _NAMED.get(value.strip().lower().removeprefix("+"))
    if not isinstance(value, list) or len(value) != 3 or not all(map(is_finite, value)) or not any(value):
        return None
    return np.array(unit(np.array(value, dtype=float) / max(map(abs, value))))
