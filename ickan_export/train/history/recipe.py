"""The default recipe for a study with a `behaviour`. It starts from an elastic fit, which settles fibres and foams."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.common.progress import CHOOSING, REMEMBERING, Progress, silent
from ickan_export.data.measurements import Curve
from ickan_export.fem.solvers.load_steps import bulk_over_shear
from ickan_export.model.history.history import History
from ickan_export.model.history.stepping import softening_energy
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.loadings import moves_freely
from ickan_export.train.auto import Outcome, fit_auto
from ickan_export.train.experiments.curve_experiment import stress_scales
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.history.findings import strain_of
from ickan_export.train.history.ladder import ArmEdge, ladder_for
from ickan_export.train.history.reading import Reading
from ickan_export.train.history.remembering import LogFit, Remembering, settled
from ickan_export.train.history.search import after_a_change, with_few_arms
from ickan_export.train.history.softening import Softening
from ickan_export.train.optimiser.descent import first_weights, flexible
from ickan_export.train.options import Options
from ickan_export.train.selection.choose import STIFFEST_FOAM
from ickan_export.train.selection.finish import without_negligible
from ickan_export.train.selection.pool import Pool, part_of

_MOST_CHANGES, _MOST_READINGS = 10, 5
_FEWEST_LOADED = 5
_CLOSE, _CURED = 0.01, 0.7  # a solid's misfit that needs no rival, and the most that a foam may leave of it
_Reader = Callable[[Law, History], list[Reading]]


def fit_logs(
    sources: Sources, behaviour: tuple[str, ...], options: Options, progress: Progress
) -> tuple[LogFit, Outcome]:
    """The fit, and the elastic one that it started from."""
    if options.depth == 2:
        raise InputError("a law with a `behaviour` has one layer. Leave out --depth.")
    progress("Fitting the first loading")
    loadings, options = replace(sources, curves=tuple(map(_first_loading, sources.curves))), replace(options, depth=1)
    start = fit_auto(loadings, options, silent)
    law = start.fit.law
    if law.is_split and (sources.incompressible or "mullins" not in behaviour or bulk_over_shear(law) > STIFFEST_FOAM):
        return _from_start(start, False, sources, behaviour, progress), start
    if not law.is_split and "viscous" not in behaviour:
        return _from_start(start, True, sources, behaviour, progress), start
    # A first loading does not tell whether the volume softens, nor a foam from a solid that relaxes.
    plain = start if law.is_split else fit_auto(loadings, replace(options, inputs="wide"), silent)
    solid = _from_start(plain, False, sources, behaviour, progress)
    if _misfit(solid) > _CLOSE:
        foam = _from_start(start, True, sources, behaviour, progress)
        if _misfit(foam) < _CURED * _misfit(solid):
            return foam, start
    return solid, plain._replace(decisions=start.decisions)


def _misfit(fit: LogFit) -> float:
    return max(fit.layout.smooth_misfits(fit.residuals).values())


def _from_start(
    start: Outcome, whole: bool, sources: Sources, behaviour: tuple[str, ...], progress: Progress
) -> LogFit:
    """Any softening is of the `whole` law, or of its isochoric part."""
    ladder = ladder_for(sources.curves if "viscous" in behaviour else ())

    def read(law: Law, history: History) -> list[Reading]:
        scaled = zip(sources.curves, stress_scales(sources.curves), strict=True)
        return [Reading.of(*one, sources.invariants, ladder, law, history, sources.incompressible) for one in scaled]

    readings, offer = read(start.fit.law, History()), start.choice.offer if start.choice else None
    first = start.fit.family
    assert isinstance(first, OneLayer)
    pool = Pool.of(first, offer.edges if offer else first.sharers, [one.experiment for one in readings])
    elastic = part_of(pool.family, offer.chosen_by(first)) if offer else pool.family
    progress(REMEMBERING)
    fit = settled(_start(start, elastic, readings, whole if "mullins" in behaviour else None, ladder))
    moves = any(
        moves_freely(start.fit.law.invariants.turned(one.axes), one.mode, sources.incompressible)
        for one in sources.curves
    )
    fit = _reread(fit, read) if moves else fit
    if len(ladder):
        progress(CHOOSING)
        fit = settled(with_few_arms(fit))
    for _ in range(_MOST_CHANGES):
        progress(CHOOSING)
        if not (changed := after_a_change(fit, pool, offer)):
            break
        fit = settled(changed)
    fit = _reread(fit, read) if moves else fit
    own, *others = fit.family.split(fit.parameters)
    return replace(fit, parameters=np.concatenate([without_negligible(fit.family.elastic, own), *others]))


def _first_loading(curve: Curve) -> Curve:
    """The rows that go further from rest than all before them; of a step and hold, all its rows."""
    strain = strain_of(curve)
    rows = strain > np.maximum.accumulate(np.append(0, strain[:-1]))
    rows |= rows.sum() < _FEWEST_LOADED
    second, lateral = (None if one is None else one[rows] for one in (curve.stretch2, curve.lateral))
    stretch, stress = curve.stretch[rows], curve.stress[rows]
    return replace(curve, stretch=stretch, stress=stress, stretch2=second, lateral=lateral, is_log=False, time=None)


def _start(start: Outcome, elastic: OneLayer, readings: list[Reading], whole: bool | None, ladder: Floats) -> LogFit:
    """With no softening if `whole` is None."""
    law, softening = start.fit.law, None
    if whole is not None:
        states = np.vstack([one.experiment.states_of(law.invariants) for one in readings])
        softening = Softening(float(softening_energy(law, whole, states).max()), whole)
    arms = tuple(ArmEdge(rung, elastic.moduli.shear, degree=elastic.edges[0].degree) for rung in range(len(ladder) - 1))
    family = Remembering(elastic, softening, arms, ladder)
    x = np.concatenate([start.fit.parameters, softening.start if softening else [], np.zeros(len(arms))])
    weights = first_weights([one.experiment for one in readings])
    return LogFit(family, x, readings, weights, flexible(family.penalties, np.zeros(1)))


def _reread(fit: LogFit, read: _Reader) -> LogFit:
    """With the free motion of the fitted material, until that stays. A worse turn is not kept."""
    best = None
    for _ in range(_MOST_READINGS):
        try:
            readings = read(fit.family.law(fit.parameters), fit.family.history(fit.parameters))
        except InputError:
            if best is None:
                raise
            break
        now = replace(fit, readings=readings)
        misfit = now.objective(now.weights, now.freedoms)
        if best and misfit > best.objective(now.weights, now.freedoms):
            break
        best, fit = now, settled(now)
        if fit.objective(now.weights, now.freedoms) > 0.97 * misfit:
            return fit
    assert best is not None
    return best
