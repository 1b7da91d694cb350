"""Between a law's invariants x and those of UANISOHYPER_INV, v = (I1bar, I2bar, J, then I4 and I5 of 11, 12, 22, ...).

By Cayley and Hamilton the area of a family is I5 - I1bar I4 + I2bar. With W_a the derivatives by x:

    dW/dv_i = W_a dx_a/dv_i,      d2W/dv_i dv_j = W_ab dx_a/dv_i dx_b/dv_j + W_a d2x_a/dv_i dv_j
"""

from itertools import combinations_with_replacement, product

import sympy as sp

from ickan_export.export.core.arguments import Arguments
from ickan_export.export.core.program import Program, argument
from ickan_export.model.mechanics.fibres import FibreArea


def derive_state(arguments: Arguments) -> Program:
    program, values = Program("The invariants of the fibres." * bool(arguments.fibres)), _in_abaqus(arguments)
    for one in arguments.fibres:
        program.put(arguments.values[one], values[one.letter])
    return program


def derive_packing(arguments: Arguments) -> Program:
    """The entries of UI1, UI2 and UI3 that can differ from zero. UI3 is the derivative of UI2 by J."""
    program, x = Program("The first derivatives."), _in_abaqus(arguments)
    used = set().union(*(value.free_symbols for value in x.values()))
    v = {i: argument("v", i) for i in range(_place(len(arguments.fibres)) + 5) if argument("v", i) in used}

    def W(letters: str) -> sp.Expr:
        return arguments.third[arguments.name(letters)]

    for i in v:
        program.put(argument("u1", i), sum(W(a) * x[a].diff(v[i]) for a in x))
    for array, more, section in (("u2", "", "The second, at i + j (j - 1)/2 for i <= j."), ("u3", "J", "Those by J.")):
        program.section = section
        for i, j in sorted(combinations_with_replacement(v, 2), key=lambda pair: pair[::-1]):
            value = sum(W(a + b + more) * x[a].diff(v[i]) * x[b].diff(v[j]) for a, b in product(x, x))
            value += sum(W(a + more) * x[a].diff(v[i], v[j]) for a in x)
            program.put(argument(array, i + j * (j + 1) // 2), value)
    return program


def _place(family: int) -> int:
    """Of its I4 in v, from 0."""
    return 3 + (family - 1) * (family + 2)


def _in_abaqus(arguments: Arguments) -> dict[str, sp.Expr]:
    x: dict[str, sp.Expr] = {letter: argument("v", i) for i, letter in enumerate(arguments.letters[:3])}
    for one in arguments.fibres:
        I4, I5 = (argument("v", _place(one.family) + k) for k in range(2))
        x[one.letter] = I5 - x["1"] * I4 + x["2"] if isinstance(one, FibreArea) else I4
    return x
