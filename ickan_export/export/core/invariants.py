"""From F to the invariants, and to the deviators of B = J^(-2/3) F F^T and of its inverse A.

I1bar = tr B and I2bar = tr A. A comes from the cofactors of F, so large stretches lose no digits. Differences are
factored, so that J - 1 and the deviators keep their relative accuracy next to F = I.
"""

from itertools import product
from typing import NamedTuple

import sympy as sp

from ickan_export.export.core import program as op
from ickan_export.export.core.arguments import Arguments
from ickan_export.export.core.fibres import derive_fibres
from ickan_export.export.core.program import Program, vector
from ickan_export.model.mechanics.invariants import I1BAR, I2BAR, VOLUME

VOIGT = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
DEV_B, DEV_A = vector("devB", 6), vector("devA", 6)
SMALLEST_J = 1e-12
LARGEST_F = 1e6
_CYCLES = ((0, 1, 2), (1, 2, 0), (2, 0, 1))


class _Squares(NamedTuple):
    """Of M M^T: its trace, and what each diagonal entry has beside M_ii^2."""

    name: str
    M: sp.Matrix
    off: list[sp.Expr]
    trace: sp.Expr


def symmetric(components: list[sp.Expr]) -> sp.Matrix:
    return sp.Matrix(3, 3, lambda i, j: components[VOIGT.index((min(i, j), max(i, j)))])


def derive_invariants(F: sp.Matrix, arguments: Arguments, *, powers: bool = False) -> Program:
    """With `powers`, those of x too: one point is bound by its longest chain of operations, and they shorten it."""
    program, x = Program("The cofactors H, and J."), arguments.values
    crossed = [program.let(f"y{i + 1}", F[j, k] * F[k, j]) for i, j, k in _CYCLES]
    H = cofactors(program, F, crossed)
    J = program.let("det", F[0, 0] * H[0, 0] + F[0, 1] * H[0, 1] + F[0, 2] * H[0, 2])
    program.put(x[VOLUME], J)
    volume = program.let("vol", op.larger(J, sp.Float(SMALLEST_J)))
    program.section = (
        "r2 = J^(-2/3) with no library call. The bits of J give a guess g of J^(-1/3). With e = 1 - J g^3, "
        "a binomial series in e corrects g, and a second one corrects its square."
    )
    scale = isochoric_scale(program, volume)
    program.section = "The traces of F F^T and of H H^T."
    of_F, of_H = _squares(program, "b", F), _squares(program, "a", H)
    if powers:
        _powers(program, arguments, of_F.trace, of_H.trace, volume, scale)
    program.section = "J - 1, with all its digits."
    rest = program.let("y0", F[0, 1] * H[0, 1] + F[0, 2] * H[0, 2] - F[0, 0] * crossed[0])
    program.put(
        arguments.volume_change,
        program.let("y4", F[0, 0] - 1) + F[0, 0] * program.let("y6", _product_less_one(program, F)) + rest,
    )
    program.section = "B = J^(-2/3) F F^T: its trace and its deviator."
    _trace_and_deviator(program, of_F, [F[i, i] - F[i + 1, i + 1] for i in range(2)], scale, [x[I1BAR], *DEV_B])
    program.section = "A = J^(-4/3) H H^T, the inverse of B: its trace and its deviator."
    gaps = [F[k, k] * (F[j, j] - F[i, i]) + crossed[j] - crossed[i] for i, j, k in _CYCLES[:2]]
    _trace_and_deviator(program, of_H, gaps, program.let("r4", scale**2), [x[I2BAR], *DEV_A])
    derive_fibres(program, arguments, F, H, volume, scale)
    return program.pruned()


def cofactors(program: Program, F: sp.Matrix, crossed: list[sp.Expr]) -> sp.Matrix:
    """`crossed` are the products F23 F32, F31 F13 and F12 F21."""
    H = sp.zeros(3)
    for (i, j, k), (p, q, r) in product(_CYCLES, repeat=2):
        H[i, p] = program.let(f"H{i + 1}{p + 1}", F[j, q] * F[k, r] - (crossed[i] if i == p else F[j, r] * F[k, q]))
    return H


def _product_less_one(program: Program, F: sp.Matrix) -> sp.Expr:
    """F22 F33 - 1."""
    return program.let("y5", F[1, 1] - 1) + F[1, 1] * (F[2, 2] - 1)


def _squares(program: Program, name: str, M: sp.Matrix) -> _Squares:
    off = [program.let(f"{name}{i + 1}", M[i, j] ** 2 + M[i, k] ** 2) for i, j, k in _CYCLES]
    diagonal = program.let(f"{name}d", sum(M[i, i] ** 2 for i in range(3)))
    return _Squares(name, M, off, program.let(f"tr{name}", diagonal + program.let(f"{name}o", sum(off))))


def _powers(program: Program, arguments: Arguments, I1: sp.Expr, I2: sp.Expr, J: sp.Expr, scale: sp.Expr) -> None:
    program.section = "The two powers in x, whose square roots need not wait for the cube root."
    q1, q2 = program.let("q1", I1 / 3), program.let("q2", I2 / 3)
    first, second = arguments.powers.values()
    if arguments.has_wide_powers:
        inverse = program.let("rJ", 1 / J)
        program.put(first, op.root(q1 * inverse * op.root(q1)))
        program.put(second, q2 * inverse**2 * op.root(q2))
    else:
        program.put(first, program.let("q3", J * op.root(q1)) * program.let("r4", scale**2))
        program.put(second, op.root(q2) * scale)


def isochoric_scale(program: Program, J: sp.Expr, tag: str = "") -> sp.Expr:
    """J^(-2/3). Two corrections of degree 4 take a guess within 8 % to the last bit."""
    r = program.let(f"g0{tag}", op.root_guess(J))
    for power, name in ((1, "g1"), (2, "r2")):
        square = program.let(f"m{power}{tag}", r**2)
        e = program.let(f"e{power}{tag}", 1 - program.let(f"n{power}{tag}", J * r) * square)
        start = square if power == 2 else r
        c = [sp.rf(sp.Rational(power, 3), k) / sp.factorial(k) for k in range(5)]
        series = c[1] + c[2] * e + e**2 * (c[3] + c[4] * e)
        r = program.let(name + tag, start + start * e * series)
    return r


def _trace_and_deviator(
    program: Program, squares: _Squares, gaps: list[sp.Expr], scale: sp.Expr, results: list[sp.Symbol]
) -> None:
    """Of scale M M^T. `gaps` are M11 - M22 and M22 - M33."""
    name, M, off, trace = squares
    p, q = (
        program.let(f"{name}{i + 1}{i + 2}", gap * (M[i, i] + M[i + 1, i + 1]) + (off[i] - off[i + 1]))
        for i, gap in enumerate(gaps)
    )
    third = program.let(f"{name}0", scale / 3)
    shears = [scale * M[i, :].dot(M[j, :]) for i, j in VOIGT[3:]]
    values = [scale * trace, third * (2 * p + q), third * (q - p), -third * (p + 2 * q), *shears]
    for result, value in zip(results, values, strict=True):
        program.put(result, value)
