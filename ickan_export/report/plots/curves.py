"""A model against test curves, one panel a mode."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ickan_export.common.arrays import Floats
from ickan_export.data.curves.replicates import by_test
from ickan_export.data.measurements import Curve
from ickan_export.model.material_plot import label_axes, with_unit
from ickan_export.model.mechanics.standard_tests import stress_name
from ickan_export.model.trust.directions import written
from ickan_export.report.plots.canvas import colour, legend, panels
from ickan_export.report.plots.curve_axes import abscissa_name, shade_scatter
from ickan_export.train.assessment.assess import CurveFit

_MOST_CIRCLES = 60  # of a curve: more would hide the model's line
_MOST_NAMED = 8  # curves in a panel: beyond this the colours repeat


def curves_figure(fits: Sequence[CurveFit], unit: str) -> Figure:
    def draw(axes: Axes, fit: CurveFit, shade: str) -> None:
        _draw_against(axes, fit.curve, fit.curve.stress, fit.stress, shade)

    return _by_mode(fits, draw, lambda mode: with_unit(stress_name(mode), unit), shaded=True)


def lateral_figure(fits: Sequence[CurveFit]) -> Figure:
    """Of curves that have a lateral stretch."""

    def draw(axes: Axes, fit: CurveFit, shade: str) -> None:
        assert fit.curve.lateral is not None and fit.lateral is not None
        _draw_against(axes, fit.curve, fit.curve.lateral, fit.lateral, shade)

    return _by_mode(fits, draw, lambda mode: "lateral stretch")


def curve_residuals_figure(fits: Sequence[CurveFit], unit: str) -> Figure:
    """Logs go against time, since a hold would pile its points up at one stretch."""
    timed = all(fit.curve.time is not None for fit in fits)

    def draw(axes: Axes, fit: CurveFit, shade: str) -> None:
        x = fit.curve.time if timed and fit.curve.time is not None else fit.curve.abscissa
        residual = fit.stress - fit.curve.stress
        axes.plot(x, residual, ".", color=shade, markersize=4, label=fit.curve.test, rasterized=len(x) > 500)
        axes.axhline(0, color="0.4", linewidth=0.8)

    return _by_mode(fits, draw, lambda mode: with_unit("model - measured", unit), x_label="time [s]" * timed)


def _draw_against(axes: Axes, curve: Curve, measured: Floats, predicted: Floats, shade: str) -> None:
    x = curve.abscissa
    size = 4 if len(x) <= _MOST_CIRCLES else 1.5
    axes.plot(x, measured, "o", color=shade, label=curve.test, ms=size, mfc="none", rasterized=len(x) > 500)
    if curve.is_log:
        axes.plot(x, predicted, color=shade, linewidth=1.1, rasterized=len(x) > 500)
        return
    order = np.argsort(x)
    axes.plot(x[order], predicted[order], "-" if curve.is_one_path else "+", color=shade, markersize=4)


def _by_mode(
    fits: Sequence[CurveFit],
    draw: Callable[[Axes, CurveFit, str], None],
    y_label: Callable[[str], str],
    shaded: bool = False,
    x_label: str = "",
) -> Figure:
    titles = list(dict.fromkeys(_title(fit.curve) for fit in fits))
    figure, grid = panels(len(titles), 2 if len(titles) == 4 else 3, height=3.0)
    for title, axes in zip(titles, grid, strict=True):
        chosen = [fit for fit in fits if _title(fit.curve) == title]
        tests, firsts = by_test([fit.curve for fit in chosen]), dict[str, Line2D]()
        for number, (name, test) in enumerate(tests.items()):
            for fit in (fit for fit in chosen if fit.curve.test == name):
                draw(axes, fit, colour(number))
                firsts.setdefault(name, axes.lines[-2])
            if shaded:
                shade_scatter(axes, test, colour(number))
        mode = chosen[0].curve.mode
        label_axes(axes, title, x_label or abscissa_name(mode), y_label(mode))
        if 1 < len(tests) <= _MOST_NAMED:
            legend(axes, list(firsts.values()))
    return figure


def _title(curve: Curve) -> str:
    if curve.mode == "biaxial" and curve.axes is not None:
        return f"biaxial, stress along {written(curve.axes[curve.direction])}"
    return f"biaxial, stress along axis {curve.direction + 1}" if curve.mode == "biaxial" else curve.mode
