"""Two acrylic elastomers that relax, and a rubber that softens."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.accuracy.tissue import study_of
from ickan_export.data.measurements import Curve
from ickan_export.model.history.logged_test import stress_along
from ickan_export.model.material import Material
from ickan_export.train.assessment.assess import curve_stress
from ickan_export.train.assessment.softening_rival import ogden_roxburgh_of
from ickan_export.train.fit import fit_study
from ickan_export.train.options import Options


def error(predicted: Sequence[np.ndarray], measured: Sequence[np.ndarray]) -> float:
    """In %, over all the rows."""
    return float(100 * np.linalg.norm(np.hstack(predicted) - np.hstack(measured)) / np.linalg.norm(np.hstack(measured)))


def arms_of(material: Material) -> str:
    return ", ".join(f"{arm.time:g} s{'' if arm.is_neo_hookean else ' (spline)'}" for arm in material.history.arms)


def fitted_and_left_out(name: str, is_fitted: Callable[[Curve], bool]) -> tuple[Material, list[float]]:
    study = study_of(name)
    parts = [tuple(one for one in study.curves if is_fitted(one) == wanted) for wanted in (True, False)]
    material = fit_study(replace(study, curves=parts[0]), Options())
    return material, [
        error([curve_stress(material, one) for one in part], [one.stress for one in part]) for part in parts if part
    ]


def by_branch(curve: Curve, stress: np.ndarray) -> list[float]:
    """The errors of the loading and of the unloading."""
    branches = (np.split(one, [curve.stretch.argmax() + 1]) for one in (stress, curve.stress))
    return [error([ours], [measured]) for ours, measured in zip(*branches, strict=True)]


def rows() -> Iterator[list[str]]:
    for title, name, is_fitted in (
        ("Hossain: the cycles to 3; the other nine", "hossain", lambda one: one.name.startswith("3")),
        ("Hossain: all eleven", "hossain", lambda one: True),
        ("Zhao: rates 1 and 5; rate 2", "zhao", lambda one: one.name != "rate 2"),
    ):
        material, errors = fitted_and_left_out(name, is_fitted)
        yield [title, "; ".join(f"{one:.2f}" for one in errors), arms_of(material)]
    study = study_of("ghaderi")
    material, rival = fit_study(study, Options()), ogden_roxburgh_of(study.curves)
    for one in study.curves:
        both = by_branch(one, curve_stress(material, one)) + by_branch(one, stress_along(*rival, one.log, True)[1])
        yield [f"Ghaderi, {one.name}: loading; unloading", "{:.1f}; {:.1f} (Ogden: {:.1f}; {:.1f})".format(*both), ""]
