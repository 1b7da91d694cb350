"""K as in `fibre_strain.py`, of the stretch in the plane across a family of fibres, such as that of a sheet or a mat.

That plane's principal stretches have l1^2 + l2^2 = I1bar - I4bar and (l1 l2)^2 = A4bar. So, with no eigenvalues,

    y = (t / 2)^(1/4),      t = l1^8 + l2^8 = s^2 - 2 A4bar^2,      s = (I1bar - I4bar)^2 - 2 A4bar

sqrt(y) is a norm of Fbar (1 - a x a). It feels the shear between two other families, which their stretches do not.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.inputs import power_sums
from ickan_export.model.inputs.code import Code, Jet
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.inputs.notation import Notation
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.mechanics.fibres import FibreArea, FibreStretch
from ickan_export.model.mechanics.invariants import I1BAR, Invariant


@dataclass(frozen=True)
class CrossStrain(FibreStrain):
    form = "across"
    largest_invariant = power_sums.LARGEST_INVARIANT

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.dispersion or not isinstance(self.invariant, FibreStretch):
            raise InputError("the stretch across a family of fibres takes no dispersion and no area")

    @property
    def reads(self) -> tuple[Invariant, ...]:
        return I1BAR, self.invariant, FibreArea.of(self.invariant.family, self.invariant.direction)

    @property
    def label(self) -> str:
        return f"fibre {self.invariant.family} (across)"

    @property
    def meaning(self) -> str:
        return f"a stiffness against stretch in the plane across family {self.invariant.family}"

    def square(self, *values: Floats) -> Derivatives:
        (I1, I4, A), t = values, _eighth_powers(*values)
        sums, by_area = np.array([1.0, -1, 0]), np.array([0.0, 0, 1])
        s, ds = (I1 - I4) ** 2 - 2 * A, 2 * np.outer(I1 - I4, sums) - 2 * by_area
        dt = (2 * s[:, None] * ds - 4 * np.outer(A, by_area)) / t[:, None]
        d2t = 2 * ds[:, :, None] * ds[:, None] + 4 * s[:, None, None] * np.outer(sums, sums) - 4 * np.diag(by_area)
        y = self._mixed(values)
        d2y = y[:, None, None] / 4 * (d2t / t[:, None, None] - 0.75 * dt[:, :, None] * dt[:, None])
        return Derivatives(y, y[:, None] / 4 * dt, d2y)

    def generate(self, code: Code) -> Jet:
        I1, I4, A = map(code.variable, self.reads)
        code.explain("sa and ta are the sums of the fourth and eighth powers of the stretches across the family.")
        s = code.compose(f"sa{self.invariant.letter}", (I1[""] - I4[""]) ** 2 - 2 * A[""], I1, I4, A)
        t = code.compose(f"ta{self.invariant.letter}", s[""] ** 2 - 2 * A[""] ** 2, s, A)
        t[""] = code.let("tf", code.larger(t[""], 1.0))
        power, scale = code.power_of(t, 2.0, self.exponent / 4), code.number(0.5 / self.exponent)
        x = code.let("xf", code.larger((power[""] - 1) * scale, 0.0))
        u = code.let("uf", x / (x + code.number(self.onset)))
        slope = code.let("sf", scale * x * u * (3 - u))
        curvature = code.let("cf", 2 * scale**2 * u * (3 + u * (u - 3)))
        letters = sorted(one.letter for one in self.reads)
        pairs = [(I, K) for I, K in combinations_with_replacement(letters, 2) if I + K in power]
        parts = {"": x**2 * u} | {I: slope * power[I] for I in letters}
        return code.sparse_jet(
            parts | {I + K: slope * power[I + K] + curvature * power[I] * power[K] for I, K in pairs}
        )

    def _written_square(self, notation: Notation) -> str:
        (I1, I4, A), two = map(notation.symbol, self.reads), f"2{notation.times}"
        s = notation.brackets % f"{notation.power(notation.brackets % f'{I1} - {I4}', 2)} - {two}{A}"
        return notation.brackets % notation.power(
            notation.brackets % f"{notation.power(s, 2)}/2 - {notation.power(A, 2)}", 0.25
        )

    def _mixed(self, values: tuple[Any, ...]) -> Any:
        return (_eighth_powers(*values) / 2) ** 0.25


def _eighth_powers(I1: Any, I4: Any, A: Any) -> Any:
    """t. Below 2 the plane is slack, so a floor of 1 changes nothing but keeps the root real."""
    return (((I1 - I4) ** 2 - 2 * A) ** 2 - 2 * A**2).clip(1)
