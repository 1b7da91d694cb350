"""The fibres of an export. Each further invariant is the squared length of a vector n, from a direction a at rest:

I4bar:  n = Fbar a,  and n x n moves as B does        A4bar:  n = Fbar^-T a,  and n x n moves as the inverse of B
"""

import sympy as sp

from ickan_export.export.core.arguments import Arguments
from ickan_export.export.core.program import Program, argument, common_argument
from ickan_export.model.mechanics.fibres import FibreArea


def moved(place: int) -> sp.Matrix:
    """n, of the further invariant at this place."""
    return sp.Matrix([argument("n", i, place) for i in range(3)])


def derive_fibres(program: Program, arguments: Arguments, F: sp.Matrix, H: sp.Matrix, J: sp.Expr, r2: sp.Expr) -> None:
    """H holds the cofactors of F, and r2 is J^(-2/3)."""
    for place, one in enumerate(arguments.fibres):
        is_area = isinstance(one, FibreArea)
        program.section = f"{one.name} = n.n with n = {'Fbar^-T' if is_area else 'Fbar'} a, exactly 1 at rest."
        scale, M = (r2, H) if is_area else (program.let("r1", J * r2 * r2), F)
        a, n = sp.Matrix([common_argument("a", one.family - 1, i) for i in range(3)]), moved(place)
        for result, value in zip(n, M * a, strict=True):
            program.put(result, scale * value)
        program.put(arguments.values[one], 1 + (n - a).dot(n + a))
