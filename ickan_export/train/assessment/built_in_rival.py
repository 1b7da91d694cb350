"""The best built-in law for a study, fitted to the same measurements as the learned law and judged by the same errors.

Curves are compared exactly. A field is compared on a few snapshots, to first order about the learned law's simulation.
The rival of a law with fibres is that of Gasser, Ogden and Holzapfel, with the same directions.
That of a law that softens is in `softening_rival.py`.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.data.measurements import Curve
from ickan_export.fem.errors import NotConverged
from ickan_export.fem.solvers.load_steps import could_lock
from ickan_export.model.built_in.comparison import SETTING, Comparison, Pair, allowed_error, why_no_comparison
from ickan_export.model.built_in.fitting import fit_form, refit
from ickan_export.model.built_in.form import usual_forms
from ickan_export.model.built_in.goal import Goal
from ickan_export.model.built_in.holzapfel import Holzapfel, fit_holzapfel
from ickan_export.model.built_in.law import BuiltIn
from ickan_export.model.built_in.nearest import can_be_matched, learned_goal
from ickan_export.model.built_in.states import States
from ickan_export.model.laws.law import Law
from ickan_export.model.material import Material
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.fibres import Direction, with_fibres
from ickan_export.model.mechanics.invariants import Invariants
from ickan_export.train.assessment.softening_rival import compare_softening
from ickan_export.train.experiments.balance import balance_experiment
from ickan_export.train.experiments.dense_curves import prediction
from ickan_export.train.experiments.experiment import Experiment
from ickan_export.train.experiments.lists import slopes_in
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.snapshots.frames import Frame

_MOST_SNAPSHOTS = 4
_MOST_POINTS = 100  # of a curve, while searching
_ENOUGH = 0.1  # of the allowed error
_Key = tuple[int, str, str]  # a test's number and name, and a quantity


class _Test(NamedTuple):
    """`parts` are the rows of each quantity, and what was measured of it."""

    experiment: Experiment
    parts: dict[_Key, tuple[slice, Floats]]


def with_comparison(material: Material, sources: Sources) -> Material:
    """The material with the comparison in its record."""
    comparison = compare_with_built_in(material, sources)
    settings = {**material.record.settings, **({SETTING: comparison.as_setting()} if comparison else {})}
    return replace(material, record=replace(material.record, settings=settings))


def compare_with_built_in(material: Material, sources: Sources) -> Comparison | None:
    """`sources` have simulated the material. None where the data or the law give nothing to compare."""
    if why_no_comparison(material) or not (material.fibres or can_be_matched(material)):
        return None
    if material.history:
        return compare_softening(material, sources.curves)
    learned: Law = material.law if sources.incompressible else material
    fields, thinned = _field_tests(sources, learned), tuple(map(_thinned, sources.curves))

    def errors_of(law: Law, curves: tuple[Curve, ...]) -> dict[_Key, float]:
        return _curve_errors(curves, law, sources.incompressible) | _field_errors(fields, law)

    ours = errors_of(learned, sources.unbinned)
    if not ours or not np.isfinite(list(ours.values())).all():
        return None
    allowed = {key: allowed_error(key[2], error) for key, error in ours.items()}

    def goal_near(law: Law) -> Goal:
        return _goal([*_curve_tests(thinned, law, sources), *fields], allowed, material, sources)

    def cost(law: Law) -> float:
        return sum((error / allowed[key]) ** 2 for key, error in errors_of(law, thinned).items())

    try:
        with np.errstate(all="ignore"):
            law = _best_law(goal_near(learned), material, sources)
            # Its free stretches are not those of the learned law.
            if isinstance(law, Holzapfel):
                if _move_freely(thinned, sources):
                    law = min(law, fit_holzapfel(goal_near(law), law.invariants), key=cost)
            elif thinned and not sources.incompressible:
                law = min(law, refit(law, goal_near(law), 6).law, key=cost)
            theirs = errors_of(law, sources.unbinned)
    except InputError:  # a law that is far off may have no stress-free thickness
        return None
    if not np.isfinite(list(theirs.values())).all():
        return None
    return Comparison(law.title, tuple(Pair(*key[1:], ours[key], theirs[key]) for key in ours))


def holzapfel_of(curves: Sequence[Curve], directions: Sequence[Direction]) -> Holzapfel:
    """The incompressible law with the least sum of squared errors of stress, each times its curve's weight."""
    sources = Sources(True, tuple(replace(one, lateral=None) for one in curves), [], with_fibres(directions))
    scale = np.concatenate([np.full(len(one.stress), one.weight**0.5) for one in curves])

    def fitted(experiments: list[Experiment]) -> Holzapfel:
        return fit_holzapfel(_weighted_goal(experiments, sources.invariants, scale, 0.0, None), sources.invariants)

    law = fitted(sources.first_experiments())
    for _ in range(3 * _move_freely(sources.curves, sources)):
        law = fitted([source(law) for source in sources.near(law)])
    return law


def _move_freely(curves: tuple[Curve, ...], sources: Sources) -> bool:
    """Whether the deformation of any depends on the law."""
    return any(
        loadings.moves_freely(sources.invariants.turned(one.axes), one.mode, sources.incompressible) for one in curves
    )


def _best_law(goal: Goal, material: Material, sources: Sources) -> BuiltIn | Holzapfel:
    """Fields are too dear to search on, so there the learned law gives the exponents their start."""
    if material.fibres:
        return fit_holzapfel(goal, with_fibres(material.fibres))
    forms = usual_forms(sources.incompressible)
    if sources.frames:
        rough = learned_goal(material, goal.states.stretches())
        fits = [refit(fit_form(form, rough).law, goal, 4) for form in forms]
    else:
        fits = [fit_form(form, goal) for form in forms]
    return min(fits, key=lambda fit: fit.error).law


def _goal(tests: list[_Test], allowed: dict[_Key, float], material: Material, sources: Sources) -> Goal:
    sizes = _sizes(tests)
    weights = [np.zeros(len(test.experiment.measured)) for test in tests]
    for test, weight in zip(tests, weights, strict=True):
        for key in test.parts.keys() & sizes.keys() & allowed.keys():
            weight[test.parts[key][0]] = 1 / (sizes[key] * allowed[key] * np.sqrt(len(allowed)))
    experiments, bulk_modulus = (
        [test.experiment for test in tests],
        None if sources.incompressible else material.bulk_modulus,
    )
    return _weighted_goal(
        experiments, with_fibres(material.fibres), np.concatenate(weights), material.shear_modulus, bulk_modulus
    )


def _weighted_goal(
    experiments: list[Experiment], own: Invariants, scale: Floats, shear_modulus: float, bulk_modulus: float | None
) -> Goal:
    ends = np.cumsum([0, *(len(one.invariants) for one in experiments)])

    def predict(dW: Floats) -> Floats:
        dW = slopes_in(experiments[0].listed, own, dW)
        rows = [one.operator @ dW[ends[k] : ends[k + 1]].ravel() for k, one in enumerate(experiments)]
        return scale * np.concatenate(rows)

    states = States(np.vstack([one.states_of(own) for one in experiments]))
    wanted = scale * np.concatenate([one.measured for one in experiments])
    return Goal(states, predict, wanted, _ENOUGH, shear_modulus, bulk_modulus)


def _sizes(tests: list[_Test]) -> dict[_Key, float]:
    """Of each quantity that is not zero throughout."""
    squares: dict[_Key, float] = {}
    for test in tests:
        for key, (_, measured) in test.parts.items():
            squares[key] = squares.get(key, 0.0) + float(np.sum(measured**2))
    return {key: square**0.5 for key, square in squares.items() if square > 0}


def _field_errors(tests: list[_Test], law: Law) -> dict[_Key, float]:
    residuals = [(test, test.experiment.residual(law)) for test in tests]
    return {
        key: float(np.linalg.norm(np.hstack([r[test.parts[key][0]] for test, r in residuals if key in test.parts])))
        / size
        for key, size in _sizes(tests).items()
    }


def _curve_errors(curves: tuple[Curve, ...], law: Law, incompressible: bool) -> dict[_Key, float]:
    errors = {}
    for number, curve in enumerate(curves):
        stress, lateral = prediction(law, curve, incompressible)
        compared = [("stress", stress, curve.stress)]
        if lateral is not None and curve.lateral is not None and not incompressible:
            compared.append(("lateral stretch", lateral, curve.lateral))
        for quantity, found, measured in compared:
            if size := np.linalg.norm(measured):
                errors[number, curve.name, quantity] = float(np.linalg.norm(found - measured) / size)
    return errors


def _curve_tests(curves: tuple[Curve, ...], law: Law, sources: Sources) -> list[_Test]:
    """`law` sets the free stretches."""
    tests = []
    curves = tuple(replace(one, lateral=None) for one in curves) if sources.incompressible else curves
    near = Sources(sources.incompressible, curves, [], sources.invariants).near(law)
    for number, (curve, source) in enumerate(zip(curves, near, strict=True)):
        experiment, count = source(law), len(curve.stress)
        parts = {(number, curve.name, "stress"): (slice(count), curve.stress)}
        if curve.lateral is not None and len(experiment.measured) > count:
            parts[number, curve.name, "lateral stretch"] = slice(count, None), curve.lateral
        tests.append(_Test(experiment, parts))
    return tests


def _thinned(curve: Curve) -> Curve:
    kept = np.linspace(0, len(curve.stress) - 1, min(len(curve.stress), _MOST_POINTS)).round().astype(int)
    stretch2, lateral = (None if column is None else column[kept] for column in (curve.stretch2, curve.lateral))
    return replace(curve, stretch=curve.stretch[kept], stress=curve.stress[kept], stretch2=stretch2, lateral=lateral)


def _field_tests(sources: Sources, law: Law) -> list[_Test]:
    tests = []
    for number, (field, frames) in enumerate(sources.frames_by_field.items()):
        usable = [frame for frame in frames if frame in sources.simulations] or frames
        usable = sorted(usable, key=lambda frame: float(np.ptp(frame.displacements, axis=0).max()))
        count = min(len(usable), _MOST_SNAPSHOTS)
        name = field.name + f" ({count} of {len(frames)} snapshots)" * (count < len(frames))
        for k in range(1, count + 1):
            with suppress(NotConverged):  # the assessment has said so
                tests.append(_snapshot_test(sources, usable[len(usable) * k // count - 1], law, number, name))
    return tests


def _snapshot_test(sources: Sources, frame: Frame, law: Law, number: int, name: str) -> _Test:
    snapshot = frame.snapshot
    if not (simulation := sources.simulations.get(frame)):
        mixed = could_lock(law, frame.field.kinematics)
        experiment = balance_experiment(frame, None if sources.incompressible else law, mixed)
        return _Test(experiment, {(number, name, "balance of forces"): (slice(None), snapshot.reactions)})
    experiment, seen = simulation(law), snapshot.displacements[snapshot.measured]
    parts = {
        (number, name, "force"): (slice(len(experiment.measured) - experiment.forces, None), snapshot.reactions),
        (number, name, "displacement"): (slice(len(simulation.seen)), seen - seen.mean(axis=0)),
    }
    return _Test(experiment, parts)
