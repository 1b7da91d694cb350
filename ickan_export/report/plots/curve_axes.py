"""What the pictures of test curves share: the name of their abscissa, and the scatter of replicates."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ickan_export.data.curves.replicates import at_points_of, longest
from ickan_export.data.measurements import Curve
from ickan_export.model.mechanics.standard_tests import amount_name

_MOST_POINTS = 200


def abscissa_name(mode: str) -> str:
    return "the stretch that varies most" if mode == "biaxial" else amount_name(mode)


def shade_scatter(axes: Axes, test: Sequence[Curve], shade: str) -> None:
    """From the lowest to the highest stress of the replicates."""
    curve = longest(test)
    if curve.replicate and curve.is_one_path:
        order = np.arange(len(curve.stress)) if curve.is_log else np.argsort(curve.abscissa)
        shown = order[:: 1 + len(curve.stress) // _MOST_POINTS]
        stresses = at_points_of(curve, test, [one.stress for one in test])[:, shown]
        low, high = np.nanmin(stresses, axis=0), np.nanmax(stresses, axis=0)
        axes.fill_between(curve.abscissa[shown], low, high, color=shade, alpha=0.15, linewidth=0)
