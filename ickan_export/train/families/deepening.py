"""The second layer, kept only if it predicts tests that it has not seen clearly better than one layer does."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ickan_export.common.progress import Progress, silent
from ickan_export.model.inputs.input import input_values
from ickan_export.train.experiments.experiment import Source, fixed
from ickan_export.train.families.coupling import asks_for_coupling
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.optimiser.descent import Fit, descend
from ickan_export.train.optimiser.weights import Layout

_CLEARLY_BETTER = 0.25  # of the held-out squared error; a smaller gain is not worth a slower and less certain law
_FIRST_FREEDOM = 10.0  # of the outer edge
_LEASHES = (1e-4, 1e-4, 0.01, 0.03, 0.1)
_PROMISING = 0.7  # of the misfit before a round
_MOST_STATES = 400_000


def deeper_on_trial(fit: Fit, progress: Progress) -> tuple[Fit | None, str]:
    """The deep fit to carry on from, if it has earned its place, and the reason either way.

    Every third curve or snapshot is held out, with its replicates. Simulations stay linearised at the one-layer law.
    """
    names = list(dict.fromkeys(one.test for one in fit.experiments))
    if len(names) < 3:
        return None, "Kept one layer: with fewer than three curves or snapshots, none can be held out to test more."
    if sum(len(one.invariants) for one in fit.experiments) > _MOST_STATES:
        return None, "Kept one layer: on a mesh this large, a second is tried only with --depth 2."
    if not asks_for_coupling(fit):
        return None, "Kept one layer: what is left of the misfit does not call for a second."
    held_out = [one.test in names[1::3] for one in fit.experiments]
    seen = _part(fit, [not held for held in held_out])
    progress("Trying a second layer")
    sources = fixed(seen.experiments)
    rivals = descend(seen, sources, rough=True), descend_deep(deepened(seen), sources, trial=True)
    unseen = _part(fit, held_out)
    shallow, deep = (rival.changed(experiments=unseen.experiments).misfit(unseen.weights) for rival in rivals)
    ratio = deep / shallow if shallow else 1.0
    found = (
        f"on the held-out tests ({len(names[1::3])} of {len(names)}), two have {ratio**0.5:.2f} times the error of one"
    )
    if ratio < _CLEARLY_BETTER:
        return rivals[1], f"Took two layers: {found}."
    return None, f"Kept one layer: {found}. A second layer must halve it."


def deepened(fit: Fit) -> Fit:
    """Nearly the same law in two layers. The new node starts as the plain law with the same slopes at rest."""
    from ickan_export.train.families.two_layers import TwoLayers  # only now is torch worth its import

    inner = fit.family
    assert isinstance(inner, OneLayer)
    states = np.vstack([one.states_of(inner.invariants) for one in fit.experiments])
    reach = np.array([edge.reach for edge in inner.edges for _ in edge.inputs])
    states = states[(input_values(inner.inputs, states, inner.invariants) <= reach * (1 + 1e-9)).all(axis=1)]
    h = inner.plain_shapes @ (
        inner.slopes_at_rest(fit.parameters) * [not one.input.is_two_sided for one in inner.edges]
    )
    family = TwoLayers(inner, h, float(inner.law(h).derivatives(states).W.max()))
    freedoms = np.append(fit.freedoms, [1, _FIRST_FREEDOM])
    return replace(fit, family=family, parameters=family.start(fit.parameters), freedoms=freedoms)


def descend_deep(start: Fit, sources: Sequence[Source], progress: Progress = silent, *, trial: bool = False) -> Fit:
    """Two layers are far from linear. So the inner one moves by degrees, and only reached residuals set the weights.

    A `trial` ends as soon as a round gains little.
    """
    from ickan_export.train.families.two_layers import TwoLayers

    fit = start.changed(experiments=[source(start.law) for source in sources])
    layout = Layout.of(fit.experiments)
    for number, leash in enumerate(_LEASHES):
        assert isinstance(fit.family, TwoLayers)
        weights = layout.weights(fit.residuals, np.zeros(len(fit.residuals))) if number or not trial else fit.weights
        before = fit.changed(family=fit.family.around(fit.parameters, leash), weights=weights)
        fit = descend(before, sources, progress, rough=True)
        if trial and fit.misfit(weights) > _PROMISING * before.misfit(weights):
            break
    if isinstance(fit.family, TwoLayers) and fit.law.is_two_sided:
        # An ensemble linearises the fit. That holds for a foam only if its members leave the inner layer as it is.
        return fit.changed(family=fit.family.around(fit.parameters, _LEASHES[0]))
    return fit


def _part(fit: Fit, chosen: Sequence[bool]) -> Fit:
    rows = np.repeat(chosen, [len(one.measured) for one in fit.experiments])
    experiments = [one for one, wanted in zip(fit.experiments, chosen, strict=True) if wanted]
    return replace(fit, experiments=experiments, weights=fit.weights[rows])
