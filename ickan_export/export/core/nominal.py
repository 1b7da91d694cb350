"""The first Piola-Kirchhoff stress and dP/dF, pulled back from the Cauchy stress and the Truesdell tangent."""

from itertools import combinations_with_replacement, product

import sympy as sp

from ickan_export.export.core.arguments import J_VALUE
from ickan_export.export.core.invariants import VOIGT, cofactors, symmetric
from ickan_export.export.core.program import Program, matrix
from ickan_export.export.core.spatial import STRESS, TANGENT

_F = matrix("F", 3)
_PAIRS = tuple(product(range(3), repeat=2))


def derive_piola() -> Program:
    program = Program("P = sigma H, with H the cofactors of F.")
    for result, value in zip(matrix("P", 3), symmetric(STRESS) * _cofactors(program), strict=True):
        program.put(result, value)
    return program.pruned()


def derive_nominal_tangent(*, is_symmetric: bool = True) -> Program:
    """dP_iJ/dF_kL = H_jJ (c_ijkl + delta_ik sigma_jl) H_lL / J, one index at a time."""
    program, A = Program("The cofactors H of F, and G = H / J."), matrix("dPdF", 9)
    H, stress = _cofactors(program), symmetric(STRESS)
    inverse = program.let("rJ", 1 / J_VALUE)
    G = sp.Matrix(3, 3, lambda i, j: program.let(f"G{i + 1}{j + 1}", H[i, j] * inverse))
    position = symmetric(list(range(len(VOIGT))))
    for i, k in combinations_with_replacement(range(3), 2) if is_symmetric else _PAIRS:
        program.section = f"dP_{i + 1}J/dF_{k + 1}L, for all J and L."
        block = sp.Matrix(3, 3, lambda j, l, i=i, k=k: TANGENT[position[i, j], position[k, l]]) + int(i == k) * stress
        half = block * G
        for j, L in _PAIRS:
            half[j, L] = program.let(f"t{i + 1}{j + 1}{k + 1}{L + 1}", half[j, L])
        for J, L in _PAIRS:
            row, column = 3 * i + J, 3 * k + L
            if row <= column or not is_symmetric:
                program.put(A[row, column], H[:, J].dot(half[:, L]))
            if row < column and is_symmetric:
                program.put(A[column, row], A[row, column])
    return program.pruned()


def _cofactors(program: Program) -> sp.Matrix:
    return cofactors(program, _F, [_F[1, 2] * _F[2, 1], _F[2, 0] * _F[0, 2], _F[0, 1] * _F[1, 0]])
