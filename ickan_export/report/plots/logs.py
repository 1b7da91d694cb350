"""A model against logged tests, a panel each: the loops in the order of the test, and stress against time."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.measurements import Curve
from ickan_export.model.material import Material
from ickan_export.model.material_plot import MODEL_COLOUR, label_axes, shared_legend, with_unit
from ickan_export.model.mechanics.standard_tests import stress_name
from ickan_export.model.trust.bands import Band
from ickan_export.model.trust.history_bands import log_band
from ickan_export.report.plots.canvas import panels
from ickan_export.report.plots.curve_axes import abscissa_name
from ickan_export.train.assessment.assess import CurveFit

MOST_LOGS = 24
_TOLERANCE, _MOST_CORNERS = 0.003, 300
_MOST_DRAWN = 500  # points as vectors; more become pixels, so that the file stays small
_LONGEST_TITLE = 34


class ShownLog(NamedTuple):
    """The `band` is at the `rows` only, and there is none without an ensemble."""

    fit: CurveFit
    rows: Ints
    band: Band | None


def shown_logs(material: Material, fits: Sequence[CurveFit]) -> list[ShownLog]:
    """Of very many, those that are fitted worst."""
    errors = [np.linalg.norm(one.stress - one.curve.stress) / (np.linalg.norm(one.curve.stress) or 1) for one in fits]
    shown = []
    for fit in (fits[number] for number in np.sort(np.argsort(errors)[-MOST_LOGS:])):
        rows, band = corners(fit), None
        if material.members:
            band = log_band(material, at_rows(fit.curve, rows).log, fit.curve.axes, fit.curve.direction)
            band = Band(*(one - band.value + fit.stress[rows] for one in band))
        shown.append(ShownLog(fit, rows, band))
    return shown


def corners(fit: CurveFit) -> Ints:
    """The rows between which the clock, the motion and the model's stress are nearly straight (Douglas and Peucker)."""
    curve, order = fit.curve, np.arange(len(fit.stress))
    columns = [one for one in (curve.stretch, curve.stretch2, curve.time, fit.stress) if one is not None]
    columns, rows = [one / (np.ptp(one) or 1) for one in columns], np.unique(order[[0, -1]])
    while len(rows) < _MOST_CORNERS:
        gaps = np.max([np.abs(one - np.interp(order, rows, one[rows])) for one in columns], axis=0)
        worst = np.array([first + gaps[first:last].argmax() for first, last in pairwise(rows)], dtype=int)
        worst = worst[gaps[worst] > max(_TOLERANCE, gaps.max() / 4)]
        if not len(worst):
            break
        rows = np.union1d(rows, worst)
    return rows


def at_rows(curve: Curve, rows: Ints) -> Curve:
    columns = {name: getattr(curve, name) for name in ("stretch", "stress", "time", "stretch2", "lateral")}
    return replace(curve, **{name: one[rows] for name, one in columns.items() if one is not None})


def logs_figure(logs: Sequence[ShownLog], unit: str, against_time: bool = False) -> Figure:
    figure, grid = panels(len(logs), 3 if len(logs) <= 9 else 4, height=2.8 if len(logs) <= 9 else 2.2)
    for log, axes in zip(logs, grid, strict=True):
        curve = log.fit.curve
        x = curve.time if against_time and curve.time is not None else curve.abscissa
        _draw(axes, log, x)
        name = curve.name if len(curve.name) <= _LONGEST_TITLE else f"...{curve.name[3 - _LONGEST_TITLE :]}"
        along = "time [s]" if against_time else abscissa_name(curve.mode)
        label_axes(axes, name, along, with_unit(stress_name(curve.mode), unit))
        if against_time and _is_mostly_a_hold(x, curve.abscissa):
            axes.set_xscale("log", nonpositive="mask")
    shared_legend(figure)
    return figure


def _draw(axes: Axes, log: ShownLog, x: Floats) -> None:
    many = len(x) > _MOST_DRAWN
    axes.plot(x, log.fit.curve.stress, "o", color="0.55", ms=2 if many else 3, mew=0, label="measured", rasterized=many)
    axes.plot(x, log.fit.stress, color=MODEL_COLOUR, linewidth=1.1, label="model", rasterized=many)
    if log.band is None:
        return
    x = x[log.rows]
    turns = np.flatnonzero(np.diff(np.diff(x) >= 0)) + 1
    for first, last in pairwise([0, *turns, len(x) - 1]):  # a shade cannot double back
        run = slice(first, last + 1)
        low, high = log.band.low[run], log.band.high[run]
        axes.fill_between(x[run], low, high, color=MODEL_COLOUR, alpha=0.25, linewidth=0, label="90 % band")


def _is_mostly_a_hold(time: Floats, stretch: Floats) -> bool:
    later = stretch[time > 0.1 * time[-1]]
    return len(later) > 1 and np.ptp(later) < 0.05 * np.abs(stretch - 1).max()
