"""Public curves in several directions, beside the law of Gasser, Ogden and Holzapfel with the same fibres."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.datasets import ROOT, public_data
from ickan_export.data.measurements import Curve, Study
from ickan_export.data.study import read_study
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.train.assessment.built_in_rival import holzapfel_of
from ickan_export.train.fit import fit_study
from ickan_export.train.options import Options


def study_of(name: str) -> Study:
    public_data("curves")
    return read_study(ROOT / "examples" / "studies" / f"{name}.toml")


def ours(study: Study) -> Law:
    return fit_study(study, Options()).law


def theirs(study: Study) -> Law:
    return holzapfel_of(study.curves, [one.direction for one in study.fibres])


def stresses(law: Law, curves: Sequence[Curve]) -> list[np.ndarray]:
    found = []
    for one in curves:
        turned = in_axes(law, one.axes)
        F = loadings.deformation(turned, one.mode, one.stretch, one.stretch2, True)
        found.append(loadings.measured_stress(turned, one.mode, F, one.direction))
    return found


def pooled_r2(predicted: list[np.ndarray], study: Study) -> float:
    measured = np.concatenate([one.stress for one in study.curves])
    return float(1 - np.sum((np.concatenate(predicted) - measured) ** 2) / np.sum((measured - measured.mean()) ** 2))


def left_out(fit: Callable[[Study], Law], study: Study) -> list[np.ndarray]:
    """Each path is a pair of curves, predicted from the other paths."""
    curves = study.curves
    laws = {k: fit(replace(study, curves=curves[:k] + curves[k + 2 :])) for k in range(0, len(curves), 2)}
    return [one for k, law in laws.items() for one in stresses(law, curves[k : k + 2])]


def table() -> Iterator[list[str]]:
    yield ["Data", "Figure", "Ours", "Gasser-Ogden-Holzapfel"]
    for name in ("tac_p12ac1", "tac_p12bc2"):
        study, start = study_of(name), time.process_time()
        law, seconds = ours(study), time.process_time() - start
        fitted = [pooled_r2(stresses(one, study.curves), study) for one in (law, theirs(study))]
        yield [name, f"R², fitted in {seconds:.1f} s", *(f"{one:.4f}" for one in fitted)]
        yield [name, "R², each path left out", *(f"{pooled_r2(left_out(f, study), study):.3f}" for f in (ours, theirs))]
    study = study_of("diani")
    for curve, *both in zip(study.curves, *(stresses(f(study), study.curves) for f in (ours, theirs)), strict=True):
        errors = [np.linalg.norm(one - curve.stress) / np.linalg.norm(curve.stress) for one in both]
        yield ["diani", f"Error, {curve.name}", *(f"{100 * one:.1f} %" for one in errors)]
