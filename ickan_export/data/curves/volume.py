"""What a study states or measures of its volume, and what follows from that for its curves."""

from dataclasses import dataclass, replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.curves.lateral import measures_volume, poisson_ratio, volume_ratio, with_poisson_ratio
from ickan_export.data.curves.lateral_column import LATERALS
from ickan_export.data.journal import Journal
from ickan_export.data.measurements import Curve
from ickan_export.data.settings import Settings
from ickan_export.model.mechanics.loadings import FREE_AXES

_NEAR_HALF = 0.05  # a Poisson's ratio this near to 0.5 counts as that of a constant volume


@dataclass(frozen=True)
class StatedVolume:
    """The top-level keys. None stands for one that is not given."""

    incompressible: bool | None
    poisson_ratio: float | None
    has_fibres: bool = False

    @classmethod
    def of(cls, settings: Settings, has_fibres: bool) -> "StatedVolume":
        incompressible = settings.flag("incompressible", False) if "incompressible" in settings else None
        if "poisson_ratio" not in settings:
            return cls(incompressible, None, has_fibres)
        if has_fibres:
            raise settings.error(
                "`poisson_ratio` gives the lateral stretch of an isotropic solid, and one with fibres has a ratio for "
                "each pair of directions. Remove it. A volumetric curve, or the thickness in a biaxial or planar test, "
                "measures the volume; without those, give the export a --bulk-modulus."
            )
        if not -1 < (nu := settings.number("poisson_ratio")) < 0.5:
            raise settings.wrong("poisson_ratio", "above -1 and below 0.5. For 0.5, write `incompressible = true`")
        if incompressible:
            raise settings.error("`poisson_ratio` and `incompressible = true` contradict each other. Keep one of them.")
        return cls(False, nu)

    def applied(self, curve: Curve) -> Curve:
        """The curve with the lateral stretch that counts: none, the measured one, or else that of the stated ratio."""
        if self.leaves_out(curve):
            return replace(curve, lateral=None)
        return curve if self.poisson_ratio is None else with_poisson_ratio(curve, self.poisson_ratio)

    def leaves_out(self, curve: Curve) -> bool:
        """Whether it has a lateral stretch of which a constant volume leaves nothing to fit."""
        return bool(self.incompressible) and measures_volume(curve, self.has_fibres)

    def ratio(self, curve: Curve) -> Floats:
        """J, which is taken to be 1 where it is not known."""
        curve = self.applied(curve)
        return volume_ratio(curve) if measures_volume(curve, self.has_fibres) else np.ones_like(curve.stretch)


def note_unused_lateral(curve: Curve, settings: Settings, journal: Journal) -> None:
    """For a study that is stated to be incompressible."""
    unused = f"{settings.place}: `{settings.one_of(*LATERALS)}` is not used, because of `incompressible = true`."
    if not (found := poisson_ratio(curve)):
        journal.note(unused)
    elif abs(found[0] - 0.5) <= _NEAR_HALF + 3 * found[1]:
        journal.note(f"{unused} It shows a Poisson's ratio of {found[0]:.2f}.")
    else:
        J = max(volume_ratio(curve), key=lambda one: abs(one - 1))
        journal.warn(
            f"{unused} But it shows a Poisson's ratio of {found[0]:.2f}, and a change of volume of up to "
            f"{100 * (J - 1):+.3g} %. Remove `incompressible` to fit that."
        )


def note_stated_ratio(settings: Settings, tests: list[tuple[Settings, Curve]], journal: Journal) -> None:
    takers = [repr(curve.name) for entry, curve in tests if FREE_AXES[curve.mode] and not entry.one_of(*LATERALS)]
    if not takers:
        raise settings.error(
            "`poisson_ratio` would have no effect: it gives the lateral stretch of a uniaxial, planar, equibiaxial or "
            "biaxial curve that has no lateral column, and there is none. Remove it, or write `incompressible = false`."
        )
    journal.note(
        f"The lateral stretch of {', '.join(takers)} was not measured: it follows from the stated Poisson's ratio of "
        f"{settings.number('poisson_ratio'):g}."
    )


def compressible_curves(tests: list[tuple[Settings, Curve]], has_fibres: bool, journal: Journal) -> list[Curve]:
    """The curves of a compressible study. Unless it nearly keeps its volume, an unknown lateral stretch matters."""
    curves = [curve for _, curve in tests]
    if _is_stiff_in_bulk(curves) or _narrows_as_rubber([one for one in curves if measures_volume(one, has_fibres)]):
        return curves
    return [_of_foam(curve, entry, has_fibres, journal) for entry, curve in tests]


def _of_foam(curve: Curve, settings: Settings, has_fibres: bool, journal: Journal) -> Curve:
    is_true = "true_stress" in settings or "true_stress2" in settings
    if measures_volume(curve, has_fibres) or curve.mode == "volumetric":
        return curve
    if curve.mode != "simple-shear":
        if is_true:
            journal.warn(
                f"{settings.place}: the true stress was converted as for a constant volume, but the study is "
                "compressible. That is wrong if the volume changes in this test, as a foam's does. Give the nominal "
                f"`stress` or `force`{', or `lateral_strain`, or a `poisson_ratio`' * (not has_fibres)}."
            )
        return curve
    bonded = replace(curve, lateral=np.ones_like(curve.stretch))
    if (volume_ratio(bonded) != 1).any():
        journal.note(
            f"{settings.place}: the specimen was taken to keep its width between the plates, as a bonded foam does. "
            "If it does not, give `lateral_stretch`."
        )
    return replace(bonded, stress=curve.stress * volume_ratio(bonded)) if is_true else bonded


def _is_stiff_in_bulk(curves: list[Curve]) -> bool:
    """Whether a volumetric curve shows that no stress of the others changes the volume by as much as 1 %."""
    squeezed = [one for one in curves if one.mode == "volumetric"]
    bulk = min((np.abs(one.stress).max() / np.abs(one.stretch - 1).max() for one in squeezed), default=0.0)
    return all(np.abs(one.stress * one.stretch).max() < 0.01 * bulk for one in curves if one.mode != "volumetric")


def _narrows_as_rubber(curves: list[Curve]) -> bool:
    ratios = [found[0] for found in map(poisson_ratio, curves) if found]
    return bool(ratios) and round(min(ratios), 6) >= 0.5 - _NEAR_HALF
