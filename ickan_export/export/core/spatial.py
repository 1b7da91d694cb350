"""The Cauchy stress and the spatial tangents, derived from how the invariants change with the rate of deformation D.

With D' the deviator of D, the Jaumann rates are  B' = D' B + B D',  A' = -(D' A + A D')  and  J' = J tr D.
The power J sigma : D is the rate of W, and the tangent maps D to the rate of J sigma, over J:

    sigma = sum_a W_a g_a / J,      c = (sum_ab W_ab g_a x g_b + sum_a W_a dg_a/dD) / J,      g_a = dI_a/dD

with g_1 = 2 dev B, g_2 = -2 dev A and g_J = J 1. A fibre's n x n enters as B does, and its area's as A does.
"""

from collections.abc import Collection
from functools import cache

import sympy as sp

from ickan_export.export.core.arguments import J_VALUE, Arguments
from ickan_export.export.core.arms import SUMS
from ickan_export.export.core.fibres import moved
from ickan_export.export.core.invariants import DEV_A, DEV_B, VOIGT, symmetric
from ickan_export.export.core.program import Program, matrix, vector
from ickan_export.model.mechanics.invariants import I1BAR, I2BAR, VOLUME

STRESS, TANGENT = vector("s", 6), matrix("c", 6)
_STRAIN_RATE = sp.symbols("D:6")  # with engineering shears
_D = symmetric([*_STRAIN_RATE[:3], *(shear / 2 for shear in _STRAIN_RATE[3:])])
_FULL_B, _FULL_A, _J = sp.symbols("B:6"), sp.symbols("A:6"), J_VALUE
_I1, _I2 = (Arguments().values[one] for one in (I1BAR, I2BAR))


def derive_response(
    arguments: Arguments, zeros: Collection[sp.Symbol], *, truesdell: bool = False, arms: bool = False
) -> Program:
    """The stress, and the tangent of the Jaumann rate (Abaqus's) or of the Truesdell rate.

    `zeros` are the derivatives of W that vanish. With `arms`, it adds their `SUMS`: all but the dyads of `arms.py`.
    """
    program = Program("The stress is the sum of dW/dI dI/dD over J, for D the rate of deformation.")
    weights, letters = _weights(program, arguments, zeros), arguments.letters
    g = _gradients() | _fibre_gradients(program, arguments)
    for k, result in enumerate(STRESS):
        program.put(result, sum(weights[I] * g[I][k] for I in letters) + int(arms) * SUMS[k])
    program.section = "With dW/dI held, the tangent is linear in M = W1 B + W2 A"
    program.section += f"{' + the like of each n x n' * bool(arguments.fibres)}"
    program.section += f"{' + the M of each arm' * arms}: its deviator, and its mean."
    held = _held_tangent(program, arguments, weights, g, arms)
    program.section = "The tangent, column by column. hI_l is the change of wI with component l of D."
    spin = _truesdell_terms() if truesdell else sp.zeros(6)
    for l in range(6):
        rates = {
            I: program.let(f"h{I}_{l + 1}", sum(weights[arguments.name(I + K)] * g[K][l] for K in letters))
            for I in letters
        }
        for k in range(l + 1):
            program.put(TANGENT[k, l], held[k, l] + sum(g[I][k] * rates[I] for I in letters) + spin[k, l])
            if k != l:
                program.put(TANGENT[l, k], TANGENT[k, l])
    return program.pruned()


def _weights(program: Program, arguments: Arguments, zeros: Collection[sp.Symbol]) -> dict[str, sp.Expr]:
    """The derivatives of W over J, with the factor that `_gradients` leaves out of each invariant."""
    inverse, factors = program.let("rJ", 1 / _J), _factors()
    factors |= {one.letter: factors[one.isotropic.letter] for one in arguments.fibres}
    return {
        name: program.let(
            f"w{name}",
            0 if symbol in zeros else symbol * (sp.Mul(*(factors[I] for I in name)) * inverse).subs(inverse * _J, 1),
        )
        for name, symbol in arguments.second.items()
    }


def _fibre_gradients(program: Program, arguments: Arguments) -> dict[str, list[sp.Expr]]:
    """The deviator of each n x n."""
    gradients = {}
    for place, one in enumerate(arguments.fibres):
        program.note = f"g{one.letter} is the deviator of n x n for {one.name}."
        n, mean = moved(place), program.let(f"g{one.letter}_0", arguments.values[one] / 3)
        gradients[one.letter] = [
            program.let(f"g{one.letter}_{k}", n[i] * n[j] - int(i == j) * mean) for k, (i, j) in enumerate(VOIGT, 1)
        ]
    program.note = ""
    return gradients


def _rate(expression: sp.Expr) -> sp.Expr:
    """Its Jaumann rate."""
    return sum(expression.diff(name) * rate for name, rate in _rates().items())


@cache
def _rates() -> dict[sp.Symbol, sp.Expr]:
    deviator = _D - _D.trace() / 3 * sp.eye(3)
    rates = {_J: _J * _D.trace()}
    for names, sign in ((_FULL_B, 1), (_FULL_A, -1)):
        rate = sign * (deviator * symmetric(names) + symmetric(names) * deviator)
        rates |= {name: rate[index] for name, index in zip(names, VOIGT, strict=True)}
    return rates


def _by_strain_rate(expression: sp.Expr) -> list[sp.Expr]:
    linear = sp.expand(expression)
    return [linear.coeff(component) for component in _STRAIN_RATE]


@cache
def _full_gradients() -> dict[str, list[sp.Expr]]:
    invariants = {I1BAR: sum(_FULL_B[:3]), I2BAR: sum(_FULL_A[:3]), VOLUME: _J}
    return {one.letter: _by_strain_rate(_rate(I)) for one, I in invariants.items()}


def _factors() -> dict[str, sp.Expr]:
    return {"1": sp.Integer(2), "2": sp.Integer(-2), "J": _J}


@cache
def _gradients() -> dict[str, list[sp.Expr]]:
    """dI/dD over its common factor. They turn out to be the deviators of B and A, and the identity."""
    return {
        I: [_split(_split(g / _factors()[I], _FULL_B, DEV_B, _I1 / 3), _FULL_A, DEV_A, _I2 / 3) for g in gradient]
        for I, gradient in _full_gradients().items()
    }


def _held_tangent(
    program: Program, arguments: Arguments, weights: dict[str, sp.Expr], g: dict[str, list[sp.Expr]], arms: bool
) -> sp.Matrix:
    """The sum of dW/dI d2I/dDdD over J. A enters just as B does, so one derivation serves their weighted sum."""
    like = {I1BAR: I1BAR, I2BAR: I2BAR} | {one: one.isotropic for one in arguments.fibres}
    w = {one: weights[one.letter] * (1 if twin == I1BAR else -1) for one, twin in like.items()}
    more = [sp.Integer(0)] * 7
    if arms:
        inverse = program.let("q0", sum(SUMS[6:9]) / 3)
        more = [*(SUMS[k] + SUMS[k + 6] - int(k < 3) * inverse for k in range(6)), SUMS[12] - inverse / 2]
    deviator = [program.let(f"m{k + 1}", sum(w[one] * g[one.letter][k] for one in w) + more[k]) for k in range(6)]
    mean = program.let("m0", sum(w[one] * arguments.values[one] for one in w) / 3 + more[6])
    first, volume = (
        sp.Matrix(
            [
                _by_strain_rate(_rate(part / _factors()[I])) if I == "1" else _by_strain_rate(_rate(part) / _J)
                for part in _full_gradients()[I]
            ]
        )
        for I in "1J"
    )
    return first.applyfunc(lambda entry: _split(entry, _FULL_B, deviator, mean)) + weights["J"] * volume


def _split(linear: sp.Expr, full: tuple[sp.Symbol, ...], deviator: list[sp.Expr], mean: sp.Expr) -> sp.Expr:
    """An expression that is linear in a tensor, in the tensor's deviator and mean. The zero trace shortens it."""
    expanded = sp.expand(linear)
    factors = [expanded.coeff(name) for name in full]
    common = max(factors[:3], key=factors[:3].count)
    shortened = [factor - common for factor in factors[:3]] + factors[3:]
    others = expanded.xreplace(dict.fromkeys(full, sp.Integer(0)))
    return others + sum(factors[:3]) * mean + sum(f * d for f, d in zip(shortened, deviator, strict=True))


def _truesdell_terms() -> sp.Matrix:
    """The Truesdell rate is the Jaumann rate less D sigma + sigma D."""
    difference = -(_D * symmetric(STRESS) + symmetric(STRESS) * _D)
    return sp.Matrix([_by_strain_rate(difference[index]) for index in VOIGT])
