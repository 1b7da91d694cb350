"""The small-strain shear moduli of a new material with arms, of moduli G_k and times tau_k, and how far they are known.

G(t) = G + sum G_k exp(-t / tau_k),      G' + i G'' = G + sum G_k i w tau_k / (1 + i w tau_k),      w = 2 pi f
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.laws.law import initial_moduli
from ickan_export.model.record import TIMES_SETTING
from ickan_export.model.trust.bands import INSTANTANEOUS, UNDETERMINED, Band, band_around, ensemble_of, modulus_bands

_NEAR_THE_END = 3.2  # times the shortest time: half a decade
_TELLING = 0.1  # of the instantaneous modulus


class Times(NamedTuple):
    """Those that the data determine, in seconds, and whether any test came near to fully relaxed."""

    shortest: float
    longest: float
    relaxes: bool

    @property
    def frequencies(self) -> tuple[float, float]:
        """In Hz: an arm loses most at w tau = 1."""
        return 1 / (2 * np.pi * self.longest), 1 / (2 * np.pi * self.shortest)


def determined_times(material: BareMaterial) -> Times | None:
    """None where the record has none, as for a material that was made by hand."""
    try:
        entry = material.record.settings[TIMES_SETTING]
        times = Times(float(entry["shortest"]), float(entry["longest"]), bool(entry["relaxes"]))
    except (KeyError, TypeError, ValueError):
        return None
    return times if 0 < times.shortest <= times.longest < np.inf else None


def relaxation_modulus(material: BareMaterial, time: Floats) -> Band:
    return _prony(material, 1, lambda tau: np.exp(-time[:, None] / tau))


def storage_modulus(material: BareMaterial, hertz: Floats) -> Band:
    return _prony(material, 1, lambda tau: _dynamic(hertz, tau)[0])


def loss_modulus(material: BareMaterial, hertz: Floats) -> Band:
    return _prony(material, 0, lambda tau: _dynamic(hertz, tau)[1])


def next_times(material: BareMaterial) -> list[str]:
    """A longer hold and a faster ramp, where the stiffness still changes at that end, or its band is wide."""
    times, history = determined_times(material), material.history
    if times is None or not history.arms:
        return []
    advice, moduli = [], history.shear_moduli
    wide = [name for name, band in modulus_bands(material).items() if band.high > UNDETERMINED * band.low]
    if not times.relaxes or "shear" in wide:
        advice.append(f"For the long-term stiffness, hold a stretch for {_rounded(10 * times.longest)} s or more.")
    fastest = moduli[history.times < _NEAR_THE_END * times.shortest].sum()
    if INSTANTANEOUS in wide or fastest > _TELLING * (material.shear_modulus + moduli.sum()):
        advice.append(f"For the instantaneous stiffness, log a ramp that takes {_rounded(times.shortest)} s or less.")
    return advice


def _rounded(seconds: float) -> str:
    return f"{float(f'{seconds:.2g}'):g}"


def _dynamic(hertz: Floats, tau: Floats) -> tuple[Floats, Floats]:
    x = 2 * np.pi * hertz[:, None] * tau
    return x**2 / (1 + x**2), x / (1 + x**2)


def _prony(material: BareMaterial, lasting: float, shares: Callable[[Floats], Floats]) -> Band:
    moduli = [
        lasting * initial_moduli(law)[0] + shares(own.times) @ own.shear_moduli for law, own in ensemble_of(material)
    ]
    return band_around(moduli[0], np.array(moduli[1:]))
