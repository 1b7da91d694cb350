"""Fitting a built-in law. For given exponents the coefficients are linear, so only the exponents are searched for.

Ogden and hyperfoam terms have mu > 0 and |alpha| >= 1, so each meets Drucker's condition at every distortion.
"""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares, nnls

from ickan_export.common.arrays import Floats
from ickan_export.model.built_in.form import Form
from ickan_export.model.built_in.goal import Goal
from ickan_export.model.built_in.law import BuiltIn, monomials, volume_terms
from ickan_export.model.built_in.stable_polynomials import least_squares_above, stability_conditions
from ickan_export.model.built_in.terms import FoamTerm, Monomial, OgdenTerm, Term

STABLE_STRETCH = 10.0  # as far as Abaqus checks a card
EXPONENTS = (1.0, 25.0)  # a higher power overflows in single precision
RATIOS = (1e-4, 0.495)  # some solvers divide by beta, or take a ratio of 0 as not given
_FIRST_EXPONENTS = [sign * size for size in (1.1, 2, 3.2, 5, 8, 13, 20) for sign in (1.0, -1.0)]
_FIRST_RATIOS = (0.02, 0.25, 0.45)
_GAIN = 0.95  # a higher order must bring the error down to this share
_LEAST_BULK = 0.05  # of the rough bulk modulus: a solver reads none at all as incompressible
_TELLING_VOLUME = 0.05  # a smaller change of volume cannot tell the higher powers of J - 1


class Fitted(NamedTuple):
    law: BuiltIn
    error: float


def fit_form(form: Form, goal: Goal) -> Fitted:
    """At the lowest order that no higher one clearly beats."""
    fits = _by_order(form, goal)
    best = next(fits)
    while best.error > goal.enough and (higher := next(fits, None)):
        best = higher if higher.error < _GAIN * best.error else best
    return best


def refit(law: BuiltIn, goal: Goal, steps: int) -> Fitted:
    """From a law that is already close, for a goal that is dear to evaluate."""
    if powers := _powers(law):
        return _refined(law.form, powers, goal, steps)
    return _polynomial(law.form, law.order, goal)


def _by_order(form: Form, goal: Goal) -> Iterator[Fitted]:
    if form.law in ("yeoh", "polynomial"):
        for order in (3,) if form.law == "yeoh" else range(1, form.highest_order + 1):
            yield _polynomial(form, order, goal)
        return
    powers: list[OgdenTerm | FoamTerm] = []
    for _ in range(form.highest_order):
        trials = [[*powers, new] for new in _additions(form, powers) if new not in powers]
        start = min(trials, key=lambda trial: np.linalg.norm(_linear_fit(form, trial, goal)[1]))
        fitted = _refined(form, start, goal, 25)
        powers = _powers(fitted.law)
        yield fitted


def _powers(law: BuiltIn) -> list[OgdenTerm | FoamTerm]:
    return [term for term in law.coefficients if isinstance(term, OgdenTerm | FoamTerm)]


def _additions(form: Form, powers: list[OgdenTerm | FoamTerm]) -> Iterable[OgdenTerm | FoamTerm]:
    if form.law == "ogden":
        return map(OgdenTerm, _FIRST_EXPONENTS)
    shared = _ratios(form, powers) if form.one_ratio else []
    return (FoamTerm(alpha, nu) for alpha, nu in product(_FIRST_EXPONENTS, shared or _FIRST_RATIOS))


def _ratios(form: Form, powers: list[OgdenTerm | FoamTerm]) -> list[float]:
    ratios = [term.nu for term in powers if isinstance(term, FoamTerm)]
    return ratios[:1] if form.one_ratio else ratios


def _refined(form: Form, start: list[OgdenTerm | FoamTerm], goal: Goal, steps: int) -> Fitted:
    """The unknowns are ln |alpha| of each term, and then the ratios."""
    count, signs, ratios = len(start), np.sign([term.alpha for term in start]), _ratios(form, start)

    def powers(x: Floats) -> list[OgdenTerm | FoamTerm]:
        alphas = (signs * np.exp(x[:count])).tolist()
        return [*map(FoamTerm, alphas, np.resize(x[count:], count).tolist())] if ratios else [*map(OgdenTerm, alphas)]

    low, high = np.transpose([np.log(EXPONENTS)] * count + [RATIOS] * len(ratios))
    first = np.clip([*np.log([abs(term.alpha) for term in start]), *ratios], low, high)
    # The shift keeps x from 0, where a relative step would drown in rounding.
    found = least_squares(
        lambda x: _linear_fit(form, powers(x - 1), goal)[1],
        first + 1,
        bounds=(low + 1, high + 1),
        method="dogbox",
        diff_step=1e-6,
        ftol=1e-3,
        max_nfev=steps,
    )
    best = powers(found.x - 1)
    coefficients = _linear_fit(form, best, goal)[0]
    used = [term for term in dict.fromkeys(best) if coefficients[term] > 0] or best[:1]
    coefficients, residual = _linear_fit(form, used, goal)
    return Fitted(BuiltIn(form, len(used), coefficients), float(np.linalg.norm(residual)))


def _linear_fit(form: Form, powers: list[OgdenTerm | FoamTerm], goal: Goal) -> tuple[dict[Term, float], Floats]:
    volume, floors = _volume(form, len(powers), goal)
    terms: list[Term] = [*dict.fromkeys(powers), *volume]
    A, lengths = goal.columns(terms)
    least = np.append(np.zeros(len(terms) - len(volume)), floors) * lengths
    x = least + nnls(A, goal.wanted - A @ least, maxiter=200)[0]
    return _coefficients(terms, x, lengths, volume), A @ x - goal.wanted


def _polynomial(form: Form, order: int, goal: Goal) -> Fitted:
    shape = [Monomial(i) for i in (1, 2, 3)] if form.law == "yeoh" else monomials(order)
    volume, floors = _volume(form, order, goal)
    terms: list[Term] = [*(term for term in shape if (term.first, term.second) not in form.lacks), *volume]
    A, lengths = goal.columns(terms)
    reach = max(STABLE_STRETCH, float(np.ceil(np.sqrt(goal.states.I1.max()))))
    G, h = stability_conditions(terms, goal.shear_modulus, reach)
    G, h = np.vstack([G, np.eye(len(terms))[len(terms) - len(volume) :]]), np.append(h, floors)
    x = least_squares_above(A, goal.wanted, G / lengths, h)
    x[np.abs(x) < 1e-11 * np.abs(x).max()] = 0  # rounding, at a bound
    law = BuiltIn(form, order, _coefficients(terms, x, lengths, volume))
    return Fitted(law, float(np.linalg.norm(A @ x - goal.wanted)))


def _coefficients(terms: list[Term], x: Floats, lengths: Floats, volume: list[Term]) -> dict[Term, float]:
    """A higher volumetric term that does next to nothing is left out."""
    idle = np.array([term in volume[1:] for term in terms]) & (x < 1e-4 * np.abs(x).max())
    return dict(zip(terms, np.where(idle, 0, x / lengths).tolist(), strict=True))


def _volume(form: Form, order: int, goal: Goal) -> tuple[list[Term], list[float]]:
    """The volumetric terms that are fitted, and the least coefficient of each."""
    if goal.bulk_modulus is None:
        return [], []
    terms = volume_terms(form, order if np.abs(goal.states.J - 1).max() > _TELLING_VOLUME else 1)
    return terms, [_LEAST_BULK * goal.bulk_modulus / 2, 0.0, 0.0][: len(terms)]
