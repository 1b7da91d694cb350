"""One step of a Maxwell arm with the energy f(Ie). The state is Ci - 1, so that small strains keep their digits.

    A = (Ci + h Cbar) / (1 + h),      Ci <- A / d,      d^3 = det A,      h = dt / tau
    b = Fbar Ci^-1 Fbar^T,      Ie = tr b,      J sigma = 2 f' dev b

Ci follows Cbar within the step. With y = h / ((1 + h) d), K = b^-1 and D' the deviator of the rate of deformation,

    b' = D' b + b D' - 2 y (b D' b - b (b : D') / 3)

By Cayley and Hamilton, dev b' = dev(D' M + M D') - 4/3 y dev b (dev b : D) with M = b + y (2 K - tr K), and
Ie' = 2 (dev b - y (2/3 Ie dev b + dev K)) : D. So M joins the law's held tangent in `spatial.py`, summed over the arms,
and each arm adds one dyad, dev b x g. That is symmetric only if f'' = 0.
"""

import re
from dataclasses import replace

import sympy as sp

from ickan_export.export.core import program as op
from ickan_export.export.core.arguments import J_VALUE, Arguments
from ickan_export.export.core.invariants import DEV_B, VOIGT, isochoric_scale, symmetric
from ickan_export.export.core.law import derive_law
from ickan_export.export.core.program import Program, argument, common_argument, vector
from ickan_export.model.history.arm import Arm
from ickan_export.model.material import Material
from ickan_export.model.mechanics.invariants import I1BAR

LONGEST_STEP = 1e15  # of h; after it an arm is relaxed to rounding, and h would only magnify that in the loss
LARGEST_CONDITION = 1e12  # of I1bar I2bar and of the state; beyond it Ci has no digits left
SUMS = vector("sums", 13)  # over the arms, with w = 2 f' / J: w dev b, then 2 w y K, then w Ie / 3
RELAXED, DYAD = argument("relaxed"), vector("g", 6)
_STRAIN, _SCALE, _H = vector("strain", 6), argument("scale"), common_argument("h")
_BEFORE, _AFTER, _DEV = vector("before", 6), vector("after", 6), vector("be", 6)
_IE, _Y, _SPRING = argument("Ie"), argument("y"), vector("spring", 3)
_I1 = Arguments().values[I1BAR]
_SMALLEST_DET = 1e-3  # it is 1 unless a solver has interpolated the state
_OTHERS = ((1, 2), (0, 2), (0, 1))


def derive_distortion(F: sp.Matrix) -> Program:
    """What the arms share: `strain` = Cbar - 1, and `scale` = J^(-2/3)."""
    program = Program("C = F^T F: the gaps in its diagonal keep their digits next to F = I.")
    off = [program.let(f"o{i + 1}", F[j, i] ** 2 + F[k, i] ** 2) for i, (j, k) in enumerate(_OTHERS)]
    p, q = (
        program.let(f"gap{i + 1}", (F[i, i] - F[i + 1, i + 1]) * (F[i, i] + F[i + 1, i + 1]) + (off[i] - off[i + 1]))
        for i in range(2)
    )
    program.put(_SCALE, _I1 * program.let("rC", 1 / (sum(F[i, i] ** 2 for i in range(3)) + sum(off))))
    third, mean = program.let("third", _SCALE / 3), program.let("mean", (_I1 - 3) / 3)
    normals = [mean + third * gap for gap in (2 * p + q, q - p, -p - 2 * q)]
    for result, value in zip(_STRAIN, normals + [_SCALE * F[:, i].dot(F[:, j]) for i, j in VOIGT[3:]], strict=True):
        program.put(result, value)
    return program.pruned()


def derive_soundness() -> Program:
    """`margin` is positive if the finite state `before` is that of a positive definite Ci."""
    program = Program("The pivots of Ci.")
    Ci = symmetric(_BEFORE) + sp.eye(3)
    first = program.let("p1", Ci[0, 0])
    second, third, mixed = (
        program.let(f"p{i + 1}{j + 1}", first * Ci[i, j] - Ci[0, i] * Ci[0, j]) for i, j in ((1, 1), (2, 2), (1, 2))
    )
    last = second * third - mixed**2 - sp.Float(_SMALLEST_DET) * first
    program.put(argument("margin"), op.smaller(op.smaller(first, second), last))
    return program.pruned()


def derive_flow(F: sp.Matrix) -> Program:
    """From the state `before` to that `after`, with Ie, `be` = dev b and y."""
    program = Program("A = (Ci + h Cbar)/(1 + h) is 1 + a, and its cofactors are 1 + n.")
    kept = program.let("kept", 1 / (1 + _H))
    taken = program.let("taken", _H * kept)
    a = _named(program, "a", [kept * old + taken * new for old, new in zip(_BEFORE, _STRAIN, strict=True)])
    full = [program.let(f"d{i + 1}", 1 + a[i, i]) for i in range(3)]

    def cofactor(i: int, j: int) -> sp.Expr:
        if i == j:
            k, l = _OTHERS[i]
            return a[k, k] + full[k] * a[l, l] - a[k, l] ** 2
        return a[i, 3 - i - j] * a[j, 3 - i - j] - a[i, j] * full[3 - i - j]

    n = _named(program, "n", [cofactor(i, j) for i, j in VOIGT])
    program.section = (
        "det A = 1 + grown, by elimination. r2 is its power -2/3, as in the invariants, and r1 its power -1/3."
    )
    pivot = program.let("rd", 1 / full[0])
    grown = program.let(
        "grown", pivot * (n[1, 1] * n[2, 2] - n[1, 2] ** 2 + program.let("linear", n[1, 1] + n[2, 2] - a[0, 0]))
    )
    det = program.let("det", 1 + grown)
    r2 = isochoric_scale(program, det)
    r1 = program.let("r1", det * r2**2)
    program.section = "b = r2 (B + scale F n F^T): its trace and its deviator."
    half = sp.Matrix(3, 3, lambda i, j: program.let(f"t{i + 1}{j + 1}", F[i, :].dot(n[:, j])))
    pushed = _named(program, "p", [half[i, :].dot(F[j, :]) for i, j in VOIGT])
    trace = program.let("trp", pushed.trace())
    mean = program.let("p0", trace / 3)
    program.put(_IE, r2 * (_I1 + _SCALE * trace))
    for result, own, (i, j) in zip(_DEV, DEV_B, VOIGT, strict=True):
        program.put(result, r2 * (own + _SCALE * (pushed[i, j] - int(i == j) * mean)))
    program.put(_Y, taken * r1)
    program.section = "The new Ci is r1 A. less is 1 - r1, to its last digit."
    less = program.let("less", grown / (det * (1 + r1 + r2)))
    for result, (i, j) in zip(_AFTER, VOIGT, strict=True):
        program.put(result, r1 * a[i, j] - int(i == j) * less)
    return program.pruned()


def derive_spring(arm: Arm, table_prefix: str) -> Program:
    """`spring` is f, f' and f'' at Ie."""
    arguments = Arguments()
    results = dict(zip(("", I1BAR.letter, 2 * I1BAR.letter), _SPRING, strict=True))
    program = derive_law(Material(arm.law), arguments, results, table_prefix)
    own = {_I1: _IE, arguments.volume_change: sp.Integer(0)}
    return replace(program, steps=[step._replace(value=step.value.xreplace(own)) for step in program.steps])


def derive_arm(*, curved: bool) -> Program:
    """It adds to W, `relaxed` and `sums` in place, and gives g. Unless some arm is `curved`, f'' is not read."""
    program, W = Program("The energies, and the stress w dev b."), argument("W")
    inverse = program.let("rJ", 1 / J_VALUE)
    w = program.let("w1", 2 * inverse * _SPRING[1])
    program.put(W, W + _SPRING[0])
    squares = sum(one**2 for one in _DEV[:3]) + 2 * program.let("shears", sum(one**2 for one in _DEV[3:]))
    program.put(RELAXED, RELAXED + _H * _SPRING[1] * squares)
    for total, one in zip(SUMS, _DEV, strict=False):
        program.put(total, total + w * one)
    program.section = "For the tangent: q is the inverse of b, and the arm's dyad is dev b x g."
    mean = program.let("b0", _IE / 3)
    b = _named(program, "b", [one + int(i == j) * mean for one, (i, j) in zip(_DEV, VOIGT, strict=True)])
    K = _named(program, "q", [b.cofactor(i, j) for i, j in VOIGT])
    wy = program.let("wy", 2 * w * _Y)
    for total, value in zip(SUMS[6:], [*(wy * K[index] for index in VOIGT), w * mean], strict=True):
        program.put(total, total + value)
    bend = program.let("w11", 4 * inverse * _SPRING[2] * int(curved))
    along = program.let("along", bend * (1 - 2 * _Y * mean) - 2 * wy / 3)
    across, K0 = program.let("across", bend * _Y), program.let("q0", K.trace() / 3)
    for result, one, (i, j) in zip(DYAD, _DEV, VOIGT, strict=True):
        program.put(result, along * one - across * (K[i, j] - int(i == j) * K0))
    return program.pruned()


def across_arms(program: Program) -> Program:
    """For a block whose lanes are the arms of one point. What an arm would add to a total is then its own result."""
    names = {name for step in program.steps for name in (step.target, *step.value.free_symbols)}
    lanes = {_H: argument("h")} | {
        name: sp.Symbol(f"@{name}") for name in names if re.match(r"@(F|scale|strain|x|devB)\b", name.name)
    }
    steps = [step._replace(value=step.value.xreplace(lanes | {step.target: 0})) for step in program.steps]
    return replace(program, steps=steps)


def _named(program: Program, stem: str, components: list[sp.Expr]) -> sp.Matrix:
    return symmetric([program.let(f"{stem}{i + 1}{j + 1}", one) for (i, j), one in zip(VOIGT, components, strict=True)])
