"""The mistakes that tests in several directions invite, and what is no mistake in a material with fibres."""

from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.curves.direction_names import differ, direction_in, directions_in
from ickan_export.data.curves.lateral import poisson_ratio
from ickan_export.data.curves.specimens import Specimen
from ickan_export.data.history import scatter
from ickan_export.data.journal import Journal
from ickan_export.data.measurements import Curve, Fibre
from ickan_export.data.orientation import AXES_KEYS
from ickan_export.data.settings import Settings


def check_replicates(specimens: list[Specimen], mode: str, settings: Settings, journal: Journal) -> None:
    """One entry has one pair of axes, so specimens cut in several directions would be averaged."""
    labels = [[one.label.removesuffix(Path(str(one.settings.values.get("file"))).suffix)] for one in specimens]
    if differ(directions_in(labels, mode == "simple-shear")):
        journal.warn(
            f"{settings.place}: {'; '.join(one.label for one in specimens[:10])} were read as replicates of one test, "
            "but their names suggest different directions. If so, give each direction a [[curve]] with its `angle` or "
            "`axes`, and add a [[fibre]]."
        )


def check_direction(settings: Settings, mode: str, journal: Journal) -> None:
    """With fibres, a curve that states no axes is taken along x."""
    columns = [settings.values.get(key) for key in ("stress", "true_stress", "force", "table", "sheet")]
    names = [one for one in (settings.values.get("name"), *columns, *settings.listed("file")) if isinstance(one, str)]
    named = direction_in(names, mode == "simple-shear")
    if mode != "volumetric" and named and named.value not in (0, ("x", "y")) and not settings.one_of(*AXES_KEYS):
        journal.warn(
            f"{settings.place}: {named.name!r} suggests a direction, but the test was taken along x and y. State its "
            f"`{named.key}`, or confirm with `angle` = 0."
        )


def check_start(curves: list[Curve], settings: Settings, journal: Journal) -> None:
    """A biaxial test of a tissue is often zeroed under a tare load, which is large beside the stress in the toe."""
    for curve in curves:
        assert curve.stretch2 is not None
        start, is_at_rest = curve.stress[0], max(abs(curve.stretch[0] - 1), abs(curve.stretch2[0] - 1)) < 1e-3
        if is_at_rest and abs(start) > max(
            0.02 * np.abs(curve.stress).max(), 4 * scatter(curve.abscissa, curve.stress)
        ):
            journal.warn(
                f"{settings.place}: the stress at rest along axis {curve.direction + 1} is {start:.4g}, as under a "
                "preload. It was kept, but no law has one. To subtract it, give the load its first reading as "
                "{ column = ..., zero = ... }."
            )


def check_narrowing(tests: list[tuple[Settings, Curve]], fibres: tuple[Fibre, ...], journal: Journal) -> None:
    """For an incompressible study. Pulled along its only family, a specimen narrows alike in width and thickness."""
    if len(fibres) > 1 or fibres[0].direction is None:
        return
    for entry, curve in tests:
        pull = np.eye(3)[0] if curve.axes is None else curve.axes[0]
        found = poisson_ratio(curve) if curve.mode == "uniaxial" and abs(pull @ fibres[0].direction) > 0.9999 else None
        if found and abs(found[0] - 0.5) > 0.05 + 3 * found[1]:
            journal.warn(
                f"{entry.place}: the lateral column shows a Poisson's ratio of {found[0]:.2f}, where an "
                "incompressible solid that is pulled along its only family has 0.5. Add a second [[fibre]], or "
                "write `incompressible = false`."
            )


def biaxial_lead(strains: tuple[Floats, Floats], measured: dict[int, Floats]) -> int:
    """The axis that does the most work. Across the fibres the load may be faint, or fall, with no rupture."""
    return max(measured, key=lambda axis: float(np.max(strains[axis] * measured[axis])))
