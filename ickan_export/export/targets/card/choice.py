"""Choosing the law of a card, within what its solver can read."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from threadpoolctl import threadpool_limits

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.export.manifest import Entry, Manifest
from ickan_export.export.targets.card.solvers import SOLVERS
from ickan_export.model.built_in.fitting import fit_form
from ickan_export.model.built_in.form import Form
from ickan_export.model.built_in.goal import Goal
from ickan_export.model.built_in.law import BuiltIn, volume_terms
from ickan_export.model.built_in.nearest import FAR, Distance, compared_stretches, distance, learned_goal
from ickan_export.model.laws.law import initial_moduli
from ickan_export.model.material import Material
from ickan_export.model.trust.stability_margins import margins

_CALCULIX_STIFFEST = 0.99e10  # it puts a soft default in the place of any D below 1e-10
_LSDYNA_BULK_OVER_SHEAR = (0.7, 1e5)  # it takes Poisson's ratio, which must be positive and fit in ten columns
_OTHER_MODULUS = 0.2


@dataclass(frozen=True, eq=False)
class Card:
    """`unstable` is a state of the trained region where the card is unstable and the learned law is not."""

    entry: Entry
    material: Material
    solver: str
    law: BuiltIn
    distance: Distance
    unstable: Floats | None

    @property
    def sentence(self) -> str:
        where = "in its trained region" if self.material.region else "up to a stretch of 2, as it has no trained region"
        title = f"{SOLVERS[self.solver].title}'s {self.law.title}"
        return f"The card is {title}. Its stress is {self.distance} from the learned law's, {where}."

    @property
    def warnings(self) -> list[str]:
        found, bulk_modulus = [], initial_moduli(self.law)[1]
        if not self.distance.worst <= FAR:
            found.append(
                f"the card's stress is {self.distance} from the learned law's, which is more than {100 * FAR:g} %. "
                "A user material, such as --target umat, carries the law exactly."
            )
        if self.unstable is not None:
            stretches = ", ".join(f"{one:.3g}" for one in self.unstable)
            found.append(
                f"the card is unstable at the stretches {stretches}, inside the trained region, where the learned law "
                "is stable. Try another --law, or a user material."
            )
        if abs(bulk_modulus / self.material.bulk_modulus - 1) > _OTHER_MODULUS:
            found.append(
                f"the card's bulk modulus at rest is {bulk_modulus:.4g}, not {self.material.bulk_modulus:.4g}."
            )
        if self.law.form.logarithmic and not self.material.incompressible:
            found.append(
                "this card is meant for nearly incompressible rubber, and its volumetric energy is taken to be "
                "K (J - 1 - ln J), which is unconfirmed. Check one element against expected.txt."
            )
        return found


def cards_of(manifest: Manifest, materials: list[Material]) -> list[Card]:
    solver, law = manifest.options["solver"], manifest.options.get("law")
    return [_card(*pair, solver, law) for pair in zip(manifest.materials, materials, strict=True)]


@lru_cache(maxsize=64)  # each file of an export asks again
def _card(entry: Entry, material: Material, solver: str, law: str | None) -> Card:
    """The nearest of those that are stable, or else the nearest."""
    stretches = compared_stretches(material)
    if not len(stretches):
        raise InputError(f"{material.name!r} has no trained region beyond rest. Fit it again, to larger strains.")
    forms = [
        form
        for form in SOLVERS[solver].forms_with(material.incompressible, material.history.mullins)
        if law in (None, form.law)
    ]
    with threadpool_limits(1):  # the same bits on any number of cores
        goal = learned_goal(material, stretches)
        stable = np.min(margins(material, stretches, material.incompressible), axis=0) > 0
        cards = []
        for form in forms:
            fitted = _fit(form, goal, material, solver)
            lost = stable & ~(np.min(margins(fitted, stretches, material.incompressible), axis=0) >= 0)
            unstable = stretches[lost][0] if lost.any() else None
            cards.append(Card(entry, material, solver, fitted, distance(fitted, material, stretches), unstable))
    far = min(card.distance.worst for card in cards) * 2 + FAR  # stability is not worth any loss of accuracy
    best = min(cards, key=lambda card: (card.distance.worst > far, card.unstable is not None, card.distance.worst))
    _check_readable(best)
    return best


def _fit(form: Form, goal: Goal, material: Material, solver: str) -> BuiltIn:
    law = fit_form(form, goal).law
    if solver == "calculix" and _stiffest_volume_term(law) > _CALCULIX_STIFFEST:
        law = fit_form(replace(form, volume_terms=1), goal).law
    if material.incompressible:
        law = law.with_bulk_modulus(material.bulk_modulus)
    shear_modulus, bulk_modulus = initial_moduli(law)
    if form.logarithmic and bulk_modulus < (least := _LSDYNA_BULK_OVER_SHEAR[0] * shear_modulus):
        law = law.with_bulk_modulus(least)
    return law


def _stiffest_volume_term(law: BuiltIn) -> float:
    return max((law.coefficients.get(term, 0.0) for term in volume_terms(law.form, law.order)), default=0.0)


def _check_readable(card: Card) -> None:
    shear_modulus, bulk_modulus = initial_moduli(card.law)
    lead = f"the bulk modulus of {card.material.name!r} is {bulk_modulus:.4g}"
    if not shear_modulus > 0:
        raise InputError(f"no {card.law.title} comes near {card.material.name!r}. Give another --law.")
    if card.solver == "calculix" and _stiffest_volume_term(card.law) > _CALCULIX_STIFFEST:
        smaller = f"Give --bulk-modulus {1.9e10:g} or less, or fit" if card.material.incompressible else "Fit"
        raise InputError(
            f"{lead}, so D1 would be below 1e-10, and CalculiX would put a soft default in its place. "
            f"{smaller} the model in larger units of stress, such as MPa."
        )
    if card.law.form.logarithmic and bulk_modulus > (most := _LSDYNA_BULK_OVER_SHEAR[1] * shear_modulus):
        cure = (
            f"Give --bulk-modulus {0.9 * most:.2g} or less" if card.material.incompressible else "Use a user material"
        )
        raise InputError(f"{lead}, and LS-DYNA's card cannot hold a Poisson's ratio so near 0.5. {cure}.")
