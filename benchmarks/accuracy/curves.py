"""Public test curves: the default fit beside Ogden (N = 3) and Yeoh, both fitted by felupe."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import felupe
import numpy as np
from scipy.optimize import least_squares

from benchmarks.datasets import ROOT, public_data
from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Curve, Study
from ickan_export.data.study import read_study
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.material import Material
from ickan_export.model.mechanics import loadings
from ickan_export.train.assessment.assess import curve_stress
from ickan_export.train.fit import fit_study
from ickan_export.train.options import Options

Predictor = Callable[[Curve], Floats]

# The studies, and the part of a name that marks the curves to hold out
HELD_OUT = {
    "treloar": "planar",
    "kawabata": "planar",
    "james": "direction 2",
    "budday_cortex": "simple-shear",
    "budday_basal_ganglia": "simple-shear",
    "budday_corpus_callosum": "simple-shear",
    "budday_corona_radiata": "shear",
    "marechal_ecoflex_00_30": None,
    "marechal_ecoflex_00_50": None,
    "marechal_dragon_skin_30": None,
}
_OGDEN_EXPONENTS = ([1.3, 5.0, -2.0], [2.0, 4.0, -4.0], [1.0, 8.0, -10.0])


def table() -> Iterator[list[str]]:
    public_data("curves")
    laws = {"ours": ours, "Ogden": ogden, "Yeoh": _yeoh}
    yield ["Study", "Added inputs", *(f"RMSE, {law}" for law in laws), "Held out", *(f"Error, {law}" for law in laws)]
    for name, mark in HELD_OUT.items():
        study = read_study(ROOT / "examples" / "studies" / f"{name}.toml")
        row = [f"{name} ({study.units.stress})", added_inputs(fit_study(study, Options()))]
        row += [f"{np.sqrt(np.mean(_errors(fit(study), study.curves) ** 2)):#.3g}" for fit in laws.values()]
        held = [curve for curve in study.curves if mark and mark in curve.name]
        rest = replace(study, curves=tuple(curve for curve in study.curves if curve not in held))
        yield [*row, mark or "none", *(relative_error(fit(rest), held) if held else "" for fit in laws.values())]


def added_inputs(material: Material) -> str:
    named = input_set("wide") + input_set("incompressible")
    return ", ".join(one.label for one in material.law.inputs if one not in named).replace("|", "\\|") or "none"


def _errors(predict: Predictor, curves: Sequence[Curve]) -> Floats:
    return np.concatenate([predict(curve) - curve.stress for curve in curves])


def relative_error(predict: Predictor, curves: Sequence[Curve]) -> str:
    size = np.linalg.norm(np.concatenate([curve.stress for curve in curves]))
    return f"{100 * np.linalg.norm(_errors(predict, curves)) / size:.1f} %"


def ours(study: Study) -> Predictor:
    return partial(curve_stress, fit_study(study, Options()))


def ogden(study: Study) -> Predictor:
    starts = [np.array([0.3, 0.01, 0.01, *alpha]) for alpha in _OGDEN_EXPONENTS]
    return _fitted(lambda x: felupe.Hyperelastic(felupe.ogden, mu=list(x[:3]), alpha=list(x[3:])), starts, study)


def _yeoh(study: Study) -> Predictor:
    return _fitted(lambda x: felupe.Hyperelastic(felupe.yeoh, C10=x[0], C20=x[1], C30=x[2]), [np.full(3, 0.01)], study)


def _fitted(law_of: Callable[[Floats], felupe.Hyperelastic], starts: list[Floats], study: Study) -> Predictor:
    """felupe's laws by least squares, as in its `optimize`, which itself takes no biaxial or shear curve."""

    def predictor(constants: Floats) -> Predictor:
        return partial(_felupe_stress, law_of(constants))

    with warnings.catch_warnings(action="ignore"):
        fits = [
            least_squares(lambda x: _errors(predictor(x), study.curves), start, x_scale="jac", max_nfev=150)
            for start in starts
        ]
    return predictor(min(fits, key=lambda fit: fit.cost).x)


def _felupe_stress(law: felupe.Hyperelastic, curve: Curve) -> Floats:
    F = loadings.nominal_deformation(curve.mode, curve.stretch, curve.stretch2)
    P = law.gradient([np.ascontiguousarray(F.transpose(1, 2, 0))[..., None], None])[0][..., 0].transpose(2, 0, 1)
    return np.einsum("nij,nij->n", loadings.stress_reader(curve.mode, F, curve.direction), P)
