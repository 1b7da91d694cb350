"""A curve of very many rows. It counts as 25 points anyway, so bins are fitted; its misfit is that of every row."""

from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.measurements import Curve
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.train.experiments.curve_experiment import MOST_PATCHES, lateral_stretch, measures_lateral

DENSE = 20_000  # rows
_BINS = (2_000, 10_000)  # the second where the first are too wide
_WIDEST = 0.005  # a bin's standard deviation over the range of a stretch. The curvature then adds about 1e-4
_SAMPLES = 4_000


def binned(curve: Curve) -> Curve:
    """Means of equally many rows, so that each part of the curve keeps its weight. A log is left as it is.

    Rows are sorted only within a patch, as `curve_experiment` forms them: the branches of a loop stay apart.
    """
    count = len(curve.stress)
    if count <= DENSE or curve.is_log:
        return curve
    ordered = curve.at(np.lexsort([curve.abscissa, np.arange(count) * MOST_PATCHES // count]))
    for number in _BINS:
        edges = -(np.arange(number + 1) * -count // number)  # rounded up, as those of the patches are
        if all(_is_narrow(one, edges) for one in (ordered.stretch, ordered.stretch2) if one is not None):
            return replace(
                curve,
                stretch=_means(ordered.stretch, edges),
                stress=_robust_means(ordered.stress, edges),
                stretch2=None if ordered.stretch2 is None else _means(ordered.stretch2, edges),
                lateral=None if ordered.lateral is None else 1 + _robust_means(ordered.lateral - 1, edges),
            )
    return curve


def _means(values: Floats, edges: Ints) -> Floats:
    """Counted from the first value, so that a constant stays exact."""
    return values[0] + np.add.reduceat(values - values[0], edges[:-1]) / np.diff(edges)


def _is_narrow(values: Floats, edges: Ints) -> bool:
    offsets = values - np.repeat(_means(values, edges), np.diff(edges))
    return bool(_means(offsets**2, edges).max() <= (_WIDEST * np.ptp(values)) ** 2)


def _robust_means(values: Floats, edges: Ints) -> Floats:
    """As in the fit, a row pulls no harder than one that is off by 5 standard deviations, or by a tenth if more."""
    sizes = np.diff(edges)
    bins = values[edges[:-1, None] + np.arange(sizes.min())]
    middle = np.median(bins, axis=1)
    scatter, size = 1.483 * np.median(np.abs(bins - middle[:, None]), axis=1), np.abs(middle)
    limit = np.maximum(5 * scatter, 0.1 * np.maximum(size, size.mean() / 2))
    return _means(np.clip(values, np.repeat(middle - limit, sizes), np.repeat(middle + limit, sizes)), edges)


def binning_decisions(curves: tuple[Curve, ...], fitted: tuple[Curve, ...]) -> list[str]:
    pairs = [(len(one.stress), len(bins.stress)) for one, bins in zip(curves, fitted, strict=True) if bins is not one]
    if not pairs:
        return []
    rows, points = np.sum(pairs, axis=0)
    return [
        f"Averaged {rows:,} rows into {points:,} points, giving outliers less weight. The fit quality counts every row."
    ]


def outline(curve: Curve) -> Curve:
    """Enough rows to show which states it reaches: evenly spread ones, and the extremes."""
    if len(curve.stress) <= DENSE:
        return curve
    columns = [one for one in (curve.stretch, curve.stretch2) if one is not None]
    rows = [np.linspace(0, len(curve.stress) - 1, _SAMPLES).astype(int)]
    for one in columns:  # a quick ramp has few of the rows
        order = np.argsort(one)
        rows.append(order[np.searchsorted(one[order], np.linspace(one.min(), one.max(), _SAMPLES // 10))])
    return curve.at(np.unique(np.concatenate(rows)))


def prediction(law: Law, curve: Curve, incompressible: bool) -> tuple[Floats, Floats | None]:
    """The stress at every row, and the lateral stretch if the curve has one to compare with."""
    count = len(curve.stress)
    if count <= DENSE:
        law = in_axes(law, curve.axes)
        F = loadings.deformation(law, curve.mode, curve.stretch, curve.stretch2, incompressible, curve.lateral)
        stress = loadings.measured_stress(law, curve.mode, F, curve.direction)
        return stress, lateral_stretch(curve, F) if measures_lateral(curve) else None
    held = (curve.stretch2, None if measures_lateral(curve) else curve.lateral)
    if any(one is not None and np.ptp(one) for one in held):  # in parts, to save memory
        parts = np.array_split(np.arange(count), count // DENSE + 1)
        stresses, laterals = zip(*(prediction(law, curve.at(rows), incompressible) for rows in parts), strict=True)
        return np.concatenate(stresses), np.concatenate(laterals) if measures_lateral(curve) else None
    # One stretch sets the state, so the law's curve is interpolated: to about 1e-5 of the stress.
    grid, order = np.linspace(curve.stretch.min(), curve.stretch.max(), _SAMPLES), np.argsort(curve.stretch)
    nearest = curve.at(order[np.searchsorted(curve.stretch[order], grid)])
    stress, lateral = prediction(law, replace(nearest, stretch=grid), incompressible)
    return np.interp(curve.stretch, grid, stress), None if lateral is None else np.interp(curve.stretch, grid, lateral)
