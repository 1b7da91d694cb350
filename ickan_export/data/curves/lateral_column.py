"""The column of a curve that holds its lateral stretch, and the mistakes that it can show."""

from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.curves.lateral import imposed_stretch, measures_volume, poisson_ratio
from ickan_export.data.journal import Journal
from ickan_export.data.measurements import Curve
from ickan_export.data.settings import Settings

LATERALS = ("lateral_stretch", "lateral_strain")
_PLAUSIBLE = (-1.0, 0.6)  # Poisson's ratios: the bounds of an isotropic solid, with room for error above
_PLAUSIBLE_WIDTH = (-3.0, 5.0)  # with fibres, the thickness can make up for what the width does
_WIDENING = -0.02
_OFFSET = 0.05  # of the lateral strain at rest


def other_readings(key: str) -> str:
    """What else a column may hold, if its numbers are impossible."""
    if key == "lateral_strain":
        return (
            f'If it is in per cent, write {key} = {{ column = ..., unit = "%" }}. If it is a stretch, use the key '
            "`lateral_stretch`. If it is a change of width, give 1 over the width at rest as its `scale`."
        )
    return (
        "If it is a strain, use the key `lateral_strain`. If it is a width, write "
        f'{key} = {{ column = ..., scale = ..., unit = "-" }} with 1 over the width at rest.'
    )


def check_lateral(curve: Curve, has_fibres: bool, settings: Settings, journal: Journal) -> None:
    """Warn of a size or a sign that such a solid is unlikely to have."""
    assert curve.lateral is not None
    key, imposed = settings.one_of(*LATERALS), np.abs(np.log(imposed_stretch(curve)))
    place, given = f"{settings.place}: `{key}`", settings.values[key]
    least = int(imposed.argmin())
    nu, error = poisson_ratio(curve) or (0.0, 0.0)
    low, high = _PLAUSIBLE if measures_volume(curve, has_fibres) else _PLAUSIBLE_WIDTH
    if imposed[least] < 0.01 and abs(np.log(curve.lateral[least])) > _OFFSET:
        journal.warn(
            f"{place} means a lateral stretch of {curve.lateral[least]:.4g} at rest, where it must be 1. "
            f"{other_readings(key)} If the gauge was not zeroed, give the column its `zero`."
        )
    elif not low - 3 * error <= nu <= high + 3 * error:
        which = "is unlikely even with fibres" if has_fibres else "no isotropic solid has"
        fibres = " If the material has fibres, add a [[fibre]]." * (not has_fibres and 0 < nu < _PLAUSIBLE_WIDTH[1])
        journal.warn(f"{place} means a Poisson's ratio of {nu:.3g}, which {which}. {other_readings(key)}{fibres}")
    elif nu + 3 * error < _WIDENING and not (isinstance(given, dict) and given.get("scale") == 1):
        strain = "scale = -1" if key == "lateral_strain" else "zero = 2, scale = -1"
        journal.warn(
            f"{place} means a Poisson's ratio of {nu:.2g}: the specimen widens when pulled, or narrows when pressed. "
            f"If the file counts narrowing as positive, write {key} = {{ column = ..., {strain} }}; `compression` "
            "does not change this column. If the material is auxetic, say so with scale = 1."
        )


def from_new_rest(zeroed: Curve, stretch: Floats) -> Curve:
    """The curve with `stretch` counted from zero stress. Its lateral gauge too was zeroed under the preload."""
    curve, imposed = replace(zeroed, stretch=stretch), np.log(imposed_stretch(zeroed))
    before = np.log(imposed_stretch(curve))[0] - imposed[0]
    if zeroed.lateral is None or not before:
        return curve
    near = np.abs(imposed) <= max(0.05, np.unique(np.abs(imposed))[:3].max())
    slope = imposed[near] @ np.log(zeroed.lateral[near]) / (imposed[near] @ imposed[near])
    return replace(curve, lateral=zeroed.lateral * np.exp(slope * before))
