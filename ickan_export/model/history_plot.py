"""What `material.plot()` adds to the standard curves: cycles for softening, and relaxation and dynamic moduli."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from ickan_export.common.arrays import Floats
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.history.logged_test import Log
from ickan_export.model.material_plot import (
    COLOURS,
    SIZE,
    draw_standard_curves,
    label_axes,
    shade_extrapolated,
    shared_legend,
    with_unit,
)
from ickan_export.model.mechanics.standard_tests import StandardTest, amount_name, stress_name
from ickan_export.model.trust import relaxation
from ickan_export.model.trust.bands import Band, ensemble_of
from ickan_export.model.trust.fibre_tests import directed_tests
from ickan_export.model.trust.history_bands import log_band, unloading_band
from ickan_export.model.trust.limits import last_trained_strain

ROW_HEIGHT = 3.3
_PEAKS = (0.5, 0.75, 1.0)  # of the strain that a test is taken to
_BEYOND = 30  # times the range of the data's times
_UNDETERMINED: dict[str, Any] = {"color": "0.5", "alpha": 0.18, "linewidth": 0, "zorder": 0}


def plot_material(material: BareMaterial) -> Figure:
    """A pyplot figure, so that a notebook or `pyplot.show()` displays it."""
    from matplotlib import pyplot

    rows = [draw_cycles] * bool(material.history.mullins) + [draw_relaxation] * bool(material.history.arms)
    heights = [SIZE[1], *[ROW_HEIGHT] * len(rows)]
    figure = pyplot.figure(figsize=(SIZE[0], sum(heights)), layout="constrained")
    figure.suptitle(material.name, parse_math=False)
    parts = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0] if rows else [figure]
    for draw, part in zip([draw_standard_curves, *rows], parts, strict=True):
        draw(part, material)
    return figure


def draw_cycles(figure: FigureBase, material: BareMaterial) -> None:
    figure.suptitle("softening" + ", fully relaxed" * bool(material.history.arms), fontsize=11)
    others = [_first(material, kind) for kind in ("equibiaxial tension", "planar tension")]
    tests = [_uniaxial(material), *((test, test.reach(material.region)) for test in others)]
    for number, (test, reach) in enumerate(tests, 1):
        axes, strain = figure.add_subplot(1, len(tests), number), np.linspace(0, reach, 61)
        first = test.stress(material, strain, material.incompressible)
        axes.plot(test.stretch(strain), first, color=COLOURS[0], label="first loading", zorder=3)
        for peak in _PEAKS:
            band = unloading_band(material, test, peak * strain)
            _draw_band(axes, test.stretch(peak * strain), band, COLOURS[1], "unloading and reloading")
        if material.region is not None:
            flag = material.extrapolation(test.deformation(material, strain, material.incompressible))
            shade_extrapolated(axes, test.stretch(strain), flag)
        title = f"{test.kind}\n{test.where}".strip()
        label_axes(axes, title, amount_name(test.mode), with_unit(stress_name(test.mode), material.units.stress))
        axes.margins(x=0)
    shared_legend(figure)


def draw_relaxation(figure: FigureBase, material: BareMaterial) -> None:
    figure.suptitle("relaxation" + ", in a first loading" * bool(material.history.mullins), fontsize=11)
    step, decay, dynamic = (figure.add_subplot(1, 3, number) for number in (1, 2, 3))
    known, unit = relaxation.determined_times(material), material.units.stress
    ends = np.append(material.history.times, known[:2] if known else [])
    slowest = max(own.times.max(initial=0) for _, own in ensemble_of(material))  # where the band opens
    time = np.geomspace(ends.min() / _BEYOND, max(ends.max() * _BEYOND, 3 * slowest), 100)
    hertz, whose = 1 / (2 * np.pi * time), ", matrix" * bool(material.fibres)

    test, reach = _uniaxial(material)
    held = Log(test.mode, test.stretch(np.full(len(time) + 1, reach)), np.append(0, time))
    _draw_band(step, time, Band(*(one[1:] for one in log_band(material, held, test.axes))), COLOURS[0])
    is_guess = material.region is not None and reach > last_trained_strain(material, test)
    title = f"uniaxial step to {test.at(reach)}\n{test.where}".strip() + " (extrapolated)" * is_guess
    label_axes(step, title, "time [s]", with_unit(stress_name(test.mode), unit))
    _draw_band(decay, time, relaxation.relaxation_modulus(material, time), COLOURS[0])
    label_axes(decay, "small step in shear", "time [s]", with_unit(f"shear modulus{whose}", unit))
    _draw_band(dynamic, hertz, relaxation.storage_modulus(material, hertz), COLOURS[2], "storage modulus")
    _draw_band(dynamic, hertz, relaxation.loss_modulus(material, hertz), COLOURS[1], "loss modulus", "--")
    label_axes(dynamic, "small oscillation in shear", "frequency [Hz]", with_unit(f"shear modulus{whose}", unit))

    for axes, x in ((step, time), (decay, time), (dynamic, hertz)):
        axes.set(xscale="log", xlim=(x.min(), x.max()))
        line = np.hstack([0, *(np.asarray(one.get_ydata()) for one in axes.lines)])
        # Far outside the data a band can be so wide that it would flatten the line.
        axes.set_ylim(np.clip(np.sort([0, max(axes.get_ylim(), key=abs)]), 2 * line.min(), 2 * line.max()).tolist())
        if known:
            low, high = known.frequencies if axes is dynamic else (known.shortest, known.longest)
            for span in ((x.min(), low), (high, x.max())):
                axes.axvspan(*span, label="not determined by the data", **_UNDETERMINED)
    shared_legend(figure)


def _first(material: BareMaterial, kind: str) -> StandardTest:
    return next(test for test in directed_tests(material) if test.kind == kind)


def _uniaxial(material: BareMaterial) -> tuple[StandardTest, float]:
    """Tension, but for a foam that was mostly crushed, and the strain to take it to."""
    tension, compression = (_first(material, f"uniaxial {way}") for way in ("tension", "compression"))
    reach = tension.reach(material.region)
    if material.region is None:
        return tension, reach
    pulled, crushed = (last_trained_strain(material, test) for test in (tension, compression))
    if material.law.is_two_sided and crushed > pulled:
        return compression, crushed
    return tension, pulled if pulled > 0.5 * reach else reach


def _draw_band(axes: Axes, x: Floats, band: Band, colour: str, label: str = "", dashes: str = "-") -> None:
    axes.plot(x, band.value, dashes, color=colour, label=label)
    if (band.high > band.low).any():
        axes.fill_between(x, band.low, band.high, color=colour, alpha=0.22, linewidth=0)
        axes.fill_between([], [], color=COLOURS[0], alpha=0.22, linewidth=0, label="90 % band")
