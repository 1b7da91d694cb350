"""The README's picture: default fits of public data, beside built-in laws that are fitted to the same points.

Only data under the MIT licence are drawn. An error is |fitted - measured| / |measured| over all the points of a panel.
"""

from collections.abc import Callable, Sequence
from io import BytesIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image
from scipy.optimize import least_squares, newton

from benchmarks.accuracy import curves, tissue
from benchmarks.accuracy.history.public_logs import error
from benchmarks.accuracy.hyperfoam import FOAMS, Hyperfoam
from benchmarks.datasets import ROOT
from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Curve, Study
from ickan_export.model.history.logged_test import stress_along
from ickan_export.train.assessment.softening_rival import ogden_roxburgh_of

PICTURE = ROOT / "docs" / "images" / "fits.png"
Fitter = Callable[[Study], curves.Predictor]


def _holzapfel(study: Study) -> curves.Predictor:
    law = tissue.theirs(study)
    return lambda curve: tissue.stresses(law, [curve])[0]


def _ogden_roxburgh(study: Study) -> curves.Predictor:
    rival = ogden_roxburgh_of(study.curves)
    return lambda curve: stress_along(*rival, curve.log, True)[1]


def _hyperfoam(study: Study) -> curves.Predictor:
    """Three terms with positive moduli, fitted like ours to stress and lateral stretch: the best of three starts."""

    def response(constants: Floats, curve: Curve) -> tuple[Floats, Floats]:
        foam, pull = Hyperfoam(tuple(map(tuple, constants.reshape(3, 3)))), curve.stretch

        def kirchhoff(log_width: Floats) -> Floats:
            return foam.kirchhoff(np.array([pull, np.exp(log_width), np.exp(log_width)]))

        log_width = newton(lambda one: kirchhoff(one)[2], np.zeros_like(pull), disp=False)
        return kirchhoff(log_width)[0] / pull, np.exp(log_width)

    def residuals(constants: Floats) -> Floats:
        rows = []
        for curve in map(_thinned, study.curves):
            for fitted, measured in zip(response(constants, curve), (curve.stress, curve.lateral), strict=True):
                assert measured is not None
                rows.append((fitted - measured) / np.linalg.norm(measured))
        return np.concatenate(rows)

    starts = FOAMS["E"].terms, ((40, 20, 0.1), (20, 8, 0.1), (5, 2, 0.1)), ((60, 8, 0.2), (5, -1, 0.05), (1, -4, 0.05))
    bounds = np.tile([0, -25, 0], 3), np.tile([np.inf, 25, 0.45], 3)
    fits = [least_squares(residuals, np.ravel(one), bounds=bounds, x_scale="jac", max_nfev=100) for one in starts]
    return lambda curve: response(min(fits, key=lambda fit: fit.cost).x, curve)[0]


def _thinned(curve: Curve) -> Curve:
    return curve.at(np.arange(0, len(curve.stress), max(len(curve.stress) // 40, 1)))


# The study, its title, and its rival
_PANELS: Sequence[tuple[str, str, tuple[str, Fitter] | None]] = (
    ("treloar", "Rubber in three modes (Treloar)", ("Ogden, N = 3", curves.ogden)),
    ("landauer", "Foam (Landauer et al.)", ("Hyperfoam, N = 3", _hyperfoam)),
    ("budday_cortex", "Brain cortex (Budday et al.)", ("Ogden, N = 3", curves.ogden)),
    ("diani", "Rubber in two directions (Diani et al.)", ("Gasser-Ogden-Holzapfel", _holzapfel)),
    ("ghaderi", "Softening in three modes (Ghaderi et al.)", ("Ogden-Roxburgh", _ogden_roxburgh)),
    ("zhao", "Relaxation in shear, at three rates (Zhao)", None),
)


def _abscissa(curve: Curve, study: Study) -> Floats:
    if "viscous" in study.behaviour:
        assert curve.time is not None
        return curve.time
    return curve.stretch + (curve.mode == "simple-shear")


def _draw(axes: Axes, study: Study, rival: tuple[str, Fitter] | None) -> None:
    for curve in map(_thinned, study.curves):
        axes.plot(_abscissa(curve, study), curve.stress, "o", color="0.35", mfc="none", ms=4, mew=0.7)
    axes.lines[0].set_label("Measured")
    laws = [("Learned", curves.ours, "C0-"), *([(*rival, "C1--")] if rival else [])]
    for name, fit, style in laws:
        fitted = list(map(fit(study), study.curves))
        for curve, stress in zip(study.curves, fitted, strict=True):
            (line,) = axes.plot(_abscissa(curve, study), stress, style, lw=1.3)
        line.set_label(f"{name}: {error(fitted, [one.stress for one in study.curves]):.1f} %")
        print(study.name, line.get_label())
    sheared = any(one.mode == "simple-shear" for one in study.curves)
    axes.set_xlabel("Time, s" if "viscous" in study.behaviour else "Stretch" + ", or 1 + shear" * sheared)
    axes.set_ylabel(f"Nominal stress, {study.units.stress}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, fontsize=9, handlelength=1.5, borderaxespad=0.2)


def main() -> None:
    figure = Figure(figsize=(12, 6.4), layout="constrained")
    for axes, (name, title, rival) in zip(np.ravel(figure.subplots(2, 3)), _PANELS, strict=True):
        _draw(axes, tissue.study_of(name), rival)
        axes.set_title(title, fontsize=11)
    figure.savefig(drawn := BytesIO(), dpi=100)
    Image.open(drawn).convert("RGB").quantize(64, Image.Quantize.MAXCOVERAGE).save(PICTURE, optimize=True)


if __name__ == "__main__":
    main()
