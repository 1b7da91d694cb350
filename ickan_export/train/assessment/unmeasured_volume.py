"""A compressible study in which nothing tells how the volume changes."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ickan_export.common.errors import InputError
from ickan_export.data.curves.lateral import with_poisson_ratio
from ickan_export.data.measurements import Study
from ickan_export.model.record import Misfit
from ickan_export.train.experiments.curve_experiment import measures_lateral

_USUAL_RATIOS = (0.499, 0.0)
_POOR = 0.02
_CURED = 0.5  # the most that may be left of the misfit


def with_assumed_volume(study: Study, misfits_of: Callable[[Study], tuple[Misfit, ...]]) -> Study:
    """The study with the Poisson's ratio of a rubber, or else of a foam, if its curves fit far better so."""
    if study.incompressible or study.fields:
        return study
    if any(one.mode == "volumetric" or measures_lateral(one) for one in study.curves):
        return study
    best, least = study, _misfit(misfits_of(study))
    for nu in _USUAL_RATIOS:
        if least < _POOR:
            break
        with suppress(InputError):
            if (misfit := _misfit(misfits_of(rival := _with_ratio(study, nu)))) < _CURED * least:
                best, least = rival, misfit
    return best


def unmeasured_volume_warning(nu: float) -> str:
    return (
        "The data do not determine the initial bulk modulus: no test measures the volume, so a Poisson's ratio of "
        f"{nu:.3g} is assumed. Give `lateral_strain` on a curve, add a volumetric curve, state `poisson_ratio`, or set "
        "`incompressible = true`."
    )


def _with_ratio(study: Study, nu: float) -> Study:
    """The reader holds the width of a sheared specimen, as of a bonded foam. A rubber does not keep it."""
    curves = [replace(one, lateral=None) if nu else one for one in study.curves]
    warnings = (*study.warnings, unmeasured_volume_warning(nu))
    return replace(study, curves=tuple(with_poisson_ratio(one, nu) for one in curves), warnings=warnings)


def _misfit(misfits: tuple[Misfit, ...]) -> float:
    return float(np.sqrt(np.mean([one.relative**2 for one in misfits if one.quantity == "stress"])))
