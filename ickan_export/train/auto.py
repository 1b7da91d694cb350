"""The default recipe: the convex one-layer solve, its refinement by simulation, further inputs, and a second layer."""

from typing import NamedTuple

import numpy as np

from ickan_export.common.errors import InputError
from ickan_export.common.progress import MATCHING, Progress
from ickan_export.fem.errors import NotConverged
from ickan_export.fem.solvers.load_steps import bulk_over_shear
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.laws.law import initial_moduli
from ickan_export.model.mechanics.fibres import directions_of
from ickan_export.model.record import Detail
from ickan_export.train.assessment.findings import assumed_shares
from ickan_export.train.experiments.experiment import Experiment
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.families.deepening import deepened, deeper_on_trial, descend_deep
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.families.start import plain_start
from ickan_export.train.fibres.angles import Angle, learned_angles
from ickan_export.train.fibres.first_fibres import first_directions, with_plain_fibres
from ickan_export.train.fibres.plan import Plan
from ickan_export.train.fibres.turning import with_best_angles
from ickan_export.train.optimiser.descent import Fit, descend_anew
from ickan_export.train.options import Options
from ickan_export.train.selection.choose import Choice, choose_inputs
from ickan_export.train.selection.finish import straightened
from ickan_export.train.selection.mesh_allowance import allow_for_meshes

NEARLY_INCOMPRESSIBLE = 100.0  # bulk over shear modulus: Poisson's ratio 0.495
_MOST_RESTARTS = 10
_FAR_BETTER = 0.25  # of the squared misfit


class Outcome(NamedTuple):
    """`choice` is None where the user named the inputs."""

    fit: Fit
    choice: Choice | None
    decisions: list[str]
    plan: Plan
    angles: list[Angle]


def fit_auto(sources: Sources, options: Options, progress: Progress) -> Outcome:
    fit, plan = fit_balance(sources, options, progress)
    if sources.frames:
        progress(MATCHING)
    sources.simulate(fit.law, progress)
    if sources.biased or sources.has_lateral:
        fit = _plain_restart(fit, plan, sources, options, progress)
        if not sources.simulations:
            fit = descend_anew(fit, sources.near(fit.law), lambda message: progress(f"Fitting one layer: {message}"))
    fit = with_best_angles(_match_simulations(fit, sources, progress), plan, sources, progress)
    if allow_for_meshes(fit, sources, progress):
        fit = _match_simulations(fit, sources, progress)
    why, plain, choice = _why_these_inputs(fit, sources, options), fit, None
    if options.inputs is None:
        fit, choice = choose_inputs(fit, plan, sources, progress)
        fit = with_best_angles(fit, plan, sources, progress)
        choice = choice.turned(directions_of(fit.law.invariants))
        simulated = len(sources.simulations)
        sources.simulate(fit.law, progress)
        if len(sources.simulations) > simulated:
            plain = fit = _match_simulations(fit, sources, progress)
    fit = straightened(fit)
    assert isinstance(fit.family, OneLayer)
    added, assumed = [choice.reason(fit)] if choice else [], assumed_shares(fit.family, fit.freedoms)
    deep, depth = _two_layers(fit, sources, options, progress)
    if deep and plain.law.inputs != fit.law.inputs:
        # The added inputs may only have stood in for the coupling that a second layer gives.
        leaner, leaner_depth = _two_layers(plain, sources, options, progress)
        if leaner and leaner.misfit(fit.weights) < _FAR_BETTER * fit.misfit(fit.weights):
            deep, depth, added = leaner, leaner_depth, ["Added no further input: a second layer does better without."]
    return Outcome(
        deep or fit,
        choice,
        [Detail(why), *map(Detail, added), *assumed, Detail(depth)],
        plan,
        learned_angles(fit, plan),
    )


def _two_layers(fit: Fit, sources: Sources, options: Options, progress: Progress) -> tuple[Fit | None, str]:
    """The deep fit, if it was asked for or has earned its place, and the reason either way."""
    if options.depth:
        deep, decision = deepened(fit) if options.depth == 2 else None, f"Used a depth of {options.depth}, as asked."
    else:
        deep, decision = deeper_on_trial(fit, progress)
    try:
        return deep and descend_deep(
            deep, sources.near(fit.law), lambda step: progress(f"Fitting two layers: {step}")
        ), decision
    except NotConverged:
        return None, "Kept one layer: the simulations do not converge with two."


def fit_balance(sources: Sources, options: Options, progress: Progress) -> tuple[Fit, Plan]:
    """The first stage, whose time and memory grow in proportion to the data."""
    if options.barrier and sources.incompressible:
        raise InputError("the barrier resists a loss of volume, which an incompressible material has none of.")
    progress("Solving the one-layer problem")
    fit = _start(sources.first_experiments(), sources, options)
    plan = Plan.of(sources.fibres, fit.experiments)
    fit = with_plain_fibres(fit, plan, first_directions(fit, plan)).changed(experiments=())
    fit = descend_anew(fit, sources.near(fit.law), lambda message: progress(f"Fitting one layer: {message}"))
    return with_best_angles(fit, plan, sources, progress), plan


def _start(experiments: list[Experiment], sources: Sources, options: Options) -> Fit:
    def with_inputs(name: str) -> Fit:
        inputs = input_set(name, volumetric=not sources.incompressible, barrier=options.barrier)
        return plain_start(inputs, experiments, options.degree)

    if options.inputs or sources.incompressible:
        return with_inputs(options.inputs or "incompressible")
    wide = with_inputs("wide")
    return with_inputs("incompressible") if bulk_over_shear(wide.law) > NEARLY_INCOMPRESSIBLE else wide


def _why_these_inputs(fit: Fit, sources: Sources, options: Options) -> str:
    if options.inputs:
        return f"Used the {options.inputs} inputs, as asked."
    if all(one.is_polyconvex for one in fit.law.inputs):
        return "Used the wide inputs, which are polyconvex everywhere."
    keeps = "keeps" if sources.incompressible else "nearly keeps"
    return f"Used the incompressible inputs, because the material {keeps} its volume."


def _match_simulations(fit: Fit, sources: Sources, progress: Progress) -> Fit:
    """A snapshot that the first law could not follow gets another chance with the matched one."""
    matched = 0
    while matched < len(sources.simulations):
        matched = len(sources.simulations)
        fit = descend_anew(fit, sources.near(fit.law), lambda message: progress(f"Matching the simulations: {message}"))
        sources.simulate(fit.law, progress)
    return fit


def _plain_restart(fit: Fit, plan: Plan, sources: Sources, options: Options, progress: Progress) -> Fit:
    """Noisy strains mislead the shapes, the knots and above all the bulk modulus. Take them from the simulations."""
    experiments = [source(fit.law) for source in sources.near(fit.law)]
    for _ in range(_MOST_RESTARTS):
        try:
            plain = with_plain_fibres(_start(experiments, sources, options), plan, directions_of(fit.law.invariants))
            progress(f"Starting again from the simulations: shear modulus {initial_moduli(plain.law)[0]:.4g}")
            sources.unlock(plain.law)
            experiments = [source(plain.law) for source in sources.near(plain.law)]
        except (NotConverged, InputError):
            break
        settled = np.allclose(initial_moduli(plain.law), initial_moduli(fit.law), rtol=0.2, atol=0)
        fit = plain
        if settled:
            break
    return fit
