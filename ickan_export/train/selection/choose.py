"""The stage of the default recipe that adds inputs to those that it starts with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ickan_export.common.errors import InputError
from ickan_export.common.progress import CHOOSING, Progress
from ickan_export.fem.errors import NotConverged
from ickan_export.fem.solvers.load_steps import bulk_over_shear
from ickan_export.model.laws.law import initial_moduli
from ickan_export.model.mechanics.fibres import Direction
from ickan_export.train.experiments.experiment import Experiment
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.fibres.edges import FibreEdges, redirected
from ickan_export.train.fibres.plan import Plan
from ickan_export.train.fibres.turning import turned
from ickan_export.train.optimiser.descent import Fit, descend_anew, first_weights
from ickan_export.train.optimiser.weights import Layout
from ickan_export.train.selection.offer import Offer
from ickan_export.train.selection.pool import Pool
from ickan_export.train.selection.search import best_inputs

_MOST_ROUNDS = 3
STIFFEST_FOAM = 10.0  # bulk over shear modulus: Poisson's ratio 0.45
# Smooth misfits. A law that keeps shape and volume apart must be this far off before a foam's inputs are on offer.
_POOR = {"stress": 0.02, "pressure": 0.02, "lateral": 0.02, "force": 0.02, "displacement": 0.004}
_CURED = 0.5  # the most that further inputs may leave of a poor misfit
_REPORTED = ("stress", "force", "displacement")


@dataclass(frozen=True)
class Choice:
    """What the inputs were chosen from, and the smooth misfits before and after."""

    base: OneLayer
    offer: Offer
    before: dict[str, float]
    after: dict[str, float]

    def turned(self, directions: tuple[Direction, ...]) -> "Choice":
        edges = tuple(redirected(one, directions) for one in self.offer.edges)
        return replace(self, base=turned(self.base, directions), offer=replace(self.offer, edges=edges))

    def reason(self, fit: Fit) -> str:
        added = [f"{one.label} ({one.meaning})" for one in fit.law.inputs if one not in self.base.inputs]
        if added and self.base.directions:
            added = [one.label for one in fit.law.inputs[self.offer.fixed :]]
        if not added and _hides_a_fault(self.before, self.after):
            return "Added no further input: none halves the misfit of the field, so that has another cause."
        if not added:
            return "Added no further input: none lowers the misfit enough to be worth its cost."
        gains = [
            f"in {kind} from {_per_cent(self.before[kind])} to {_per_cent(self.after[kind])}"
            for kind in _REPORTED
            if self.after.get(kind, float("inf")) < self.before.get(kind, 0)
            and _per_cent(self.after[kind]) != _per_cent(self.before[kind])
        ]
        verb = "Described the fibres by" if self.base.directions else "Added"
        return f"{verb} {' and '.join(added)}, which lowered the misfit {' and '.join(gains) or 'a little'}."


def choose_inputs(fit: Fit, plan: Plan, sources: Sources, progress: Progress) -> tuple[Fit, Choice]:
    base, before = fit.family, _misfits(fit)
    assert isinstance(base, OneLayer)
    fibres = FibreEdges(base.directions, plan.tied, fit.experiments, all(one.is_polyconvex for one in base.inputs))
    offer = Offer.beside(base, foam=_may_be_foam(fit, sources, before), fibres=fibres.on_offer())
    found = _after_rounds(fit, base, offer, sources, progress)
    after = _misfits(found)
    return (fit if _hides_a_fault(before, after) else found), Choice(base, offer, before, after)


def _hides_a_fault(before: dict[str, float], after: dict[str, float]) -> bool:
    """Further inputs absorb part of any fault of a field, such as anisotropy, and bend the law to do so."""
    is_poor = after.get("displacement", 0) > _POOR["displacement"]
    return is_poor and not any(
        after[kind] < _CURED * before[kind] for kind in ("displacement", "stress") if kind in after
    )


def _after_rounds(fit: Fit, base: OneLayer, offer: Offer, sources: Sources, progress: Progress) -> Fit:
    """Each round searches on the experiments as they are at the last law, and then runs them with the new one."""
    # A law that knows no foam gets its lateral stretch far wrong, so the first search is on the measured one.
    measured_states = sources.has_lateral and offer.has_foam and not sources.frames
    for number in range(_MOST_ROUNDS):
        progress(CHOOSING)
        experiments = sources.first_experiments() if measured_states and not number else fit.experiments
        better = _after_a_round(fit, base, offer, experiments, sources, progress)
        if better is None:
            break
        fit = better
        if sources.are_linear:
            break
    return fit


def _after_a_round(
    fit: Fit, base: OneLayer, offer: Offer, experiments: Sequence[Experiment], sources: Sources, progress: Progress
) -> Fit | None:
    """None if the inputs stay as they are, or if the new ones give no usable law."""
    weights = fit.weights if experiments is fit.experiments else first_weights(experiments)
    assert isinstance(fit.family, OneLayer)
    found = best_inputs(Pool.of(base, offer.edges, experiments), offer, offer.chosen_by(fit.family), weights)
    if found.law.inputs == fit.law.inputs:
        return None
    try:
        found = descend_anew(found, sources.near(found.law), lambda message: progress(f"Further inputs: {message}"))
    except (NotConverged, InputError):
        return None
    shear, bulk = initial_moduli(found.law)
    return found if shear > 0 and (bulk > 0 or sources.incompressible) else None


def _may_be_foam(fit: Fit, sources: Sources, misfits: dict[str, float]) -> bool:
    if sources.incompressible or not sources.sees_volume or not all(one.is_polyconvex for one in fit.law.inputs):
        return False
    is_poor = any(misfits.get(kind, 0) > limit for kind, limit in _POOR.items())
    return is_poor and (sources.has_lateral or bulk_over_shear(fit.law) < STIFFEST_FOAM)


def _misfits(fit: Fit) -> dict[str, float]:
    return Layout.of(fit.experiments).smooth_misfits(fit.residuals)


def _per_cent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):g} %"
