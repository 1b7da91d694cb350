"""Mullins softening, as a change to a law's derivatives. With Wd the energy that softens and Wm its largest so far,

    dW_a <- eta dW_a,      d2W_ab <- eta d2W_ab + eta' dW_a dW_b,      eta = 1 - g'(z) / r,      z = (Wm - Wd) / s

where s = m + beta Wm, and eta' = g''(z) / (r s) in unloading and else 0. g is the integral of erf from 0. It also gives
the energies: s g(Wm / s) / r has been lost, and s g(z) / r of that is not yet missing from the stored energy.
"""

from collections.abc import Collection
from functools import cache

import numpy as np
import sympy as sp

from ickan_export.export.core import program as op
from ickan_export.export.core.arguments import Arguments
from ickan_export.export.core.program import Program, Table, argument, common_argument
from ickan_export.model.mechanics.invariants import VOLUME

LARGEST_BEFORE, LARGEST, SOFTENED = argument("Wm0"), argument("Wm"), argument("softened")
_DEPTH, _M, _BETA, _WHOLE = (common_argument("mullins", k) for k in range(4))  # the first is 1 / r
_STEP, _LAST_ROW, _DEGREE = 0.25, 25, 13  # erf to 3e-16; from the last row on it is 1


def derive_softening(arguments: Arguments, zeros: Collection[sp.Symbol], wholes: Collection[bool]) -> Program:
    """It changes W, dW and d2W in place. `zeros` vanish in every law, and `wholes` holds each `Mullins.whole`."""
    program, own = Program("z says how far the energy is below its peak.", table_prefix="tab"), arguments.softening
    # In loading z is 0 whatever s is, so the old peak serves, and the division need not wait for the law.
    inverse = program.let("rs", 1 / (_M + _BETA * LARGEST_BEFORE))
    z = program.let("z1", op.larger(LARGEST_BEFORE - own, sp.Float(0)) * inverse)
    program.section = "g1, g1' = erf and g1'' at z1, from the nearest interval of the table."
    g, erf, bell = _integral_of_erf(program, "1", z)
    program.section = "The factor eta on the stress."
    eta = program.let("eta", 1 - _DEPTH * erf)
    share = _WHOLE if len(set(wholes)) > 1 else int(any(wholes))
    of_volume = program.let("etaJ", 1 - share * _DEPTH * erf)
    for name, result in arguments.second.items():
        factor = of_volume if set(name) == {VOLUME.letter} else eta
        if len(name) == 1 and factor != 1 and result not in zeros:
            program.put(result, factor * result)
    program.section = "The energies. g2 is g at the peak."
    program.put(LARGEST, op.larger(LARGEST_BEFORE, own))
    scale = program.let("scale", _M + _BETA * LARGEST)
    g_peak = _integral_of_erf(program, "2", program.let("z2", LARGEST / scale))[0]
    W, unit = arguments.first[""], program.let("unit", _DEPTH * scale)
    program.put(SOFTENED, unit * g_peak)
    program.put(W, W - unit * (g_peak - g))
    program.section = "In unloading eta changes too. dW holds eta by now."
    reciprocal = program.let("reta2", 1 / eta**2)
    unloads = program.let(
        "unloads", op.if_positive(z, _DEPTH, sp.Float(0))
    )  # arithmetic in a branch would not vectorise
    slope = program.let("slope", unloads * inverse * bell * reciprocal)
    first = {
        I: 0 if arguments.first[I] in zeros else arguments.first[I] * (share if VOLUME.letter == I else 1)
        for I in arguments.letters
    }
    for pair in arguments.pairs:
        result, factor = arguments.second[pair], of_volume if set(pair) == {VOLUME.letter} else eta
        value = factor * result + slope * first[pair[0]] * first[pair[1]]
        if value != result and not (result in zeros and value == factor * result):
            program.put(result, value)
    return program.pruned()


def _integral_of_erf(program: Program, tag: str, z: sp.Expr) -> list[sp.Expr]:
    """g and two derivatives. The library's erf and exp would cost more than the rest of a call."""
    table = program.table("g", _table())
    program.tables[table] = _table()
    # The last row is straight. Only its linear term sees all of a large z, whose powers could overflow.
    capped = program.let(f"y{tag}", op.smaller(z, sp.Float(_STEP * _LAST_ROW)))
    row = program.let(f"j{tag}", op.whole_part(sp.Float(1 / _STEP) * capped + sp.Float(0.5)), integer=True)
    centre = program.let(f"c{tag}", sp.Float(_STEP) * row)
    u, near = z - centre, program.let(f"v{tag}", capped - centre)
    square = program.let(f"vv{tag}", near**2)
    fourth = program.let(f"vvvv{tag}", square**2)

    def tail(order: int, first: int) -> sp.Expr:
        """The terms of that derivative from u^first on, over u^first. Estrin's scheme has a short chain."""
        c = [sp.ff(k, order) * op.lookup(table, row, k) for k in range(order + first, _DEGREE + 1)]
        for power in (near, square):
            c = [c[k] + power * c[k + 1] if k + 1 < len(c) else c[k] for k in range(0, len(c), 2)]
        total = c[-1]
        for part in c[-2::-1]:
            total = part + fourth * total
        return total

    g = op.lookup(table, row, 0) + u * op.lookup(table, row, 1) + square * tail(0, 2)
    return [program.let(f"{d}g{tag}", f) for d, f in (("", g), ("d", tail(1, 0)), ("d2", tail(2, 0)))]


@cache
def _table() -> Table:
    """Taylor's coefficients. Those of g'' = 2 exp(-z^2) / sqrt(pi) follow from g''' = -2 z g''."""
    rows = []
    for z in (sp.Float(_STEP * j, 40) for j in range(_LAST_ROW + 1)):
        peak = sp.N(2 / sp.sqrt(sp.pi), 40)
        bell = [0, peak * sp.exp(-(z**2)) if z < _STEP * _LAST_ROW else 0]
        for k in range(1, _DEGREE - 1):
            bell.append(-2 * (z * bell[-1] + bell[-2]) / k)
        higher = [c / ((k + 1) * (k + 2)) for k, c in enumerate(bell[1:])]
        rows.append([z * sp.erf(z) + peak * (sp.exp(-(z**2)) - 1) / 2, sp.erf(z), *higher])
    return Table(f"g, the integral of erf: row j is its Taylor series about {_STEP} j.", np.array([rows], dtype=float))
