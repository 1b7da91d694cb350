"""K = I^a - 3^a, with I = I1bar or I2bar.

x^p / J^q is convex exactly when p >= q + 1. So K is polyconvex for a >= 3/4 with I1bar and a >= 3/2 with I2bar
(Hartmann and Neff, 2003), and on J = 1 for a >= 1/2.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError, unknown_name
from ickan_export.model.inputs.code import Code, Jet
from ickan_export.model.inputs.input import LEAST_SLOPE, Input, Prior, of_one_invariant
from ickan_export.model.inputs.notation import Notation
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.mechanics.invariants import I1BAR, I2BAR, Invariant

POLYCONVEX_EXPONENTS: dict[Invariant, float] = {I1BAR: 0.75, I2BAR: 1.5}
SMALLEST_EXPONENT = 0.5
_SHARE_IN_RUBBER = 0.1  # of the initial shear modulus, on a straight edge of sqrt(I2bar)


@dataclass(frozen=True)
class InvariantPower(Input):
    form = "power"
    invariant: Invariant
    exponent: float = 1.0

    def __post_init__(self) -> None:
        if not SMALLEST_EXPONENT <= self.exponent < np.inf:
            raise InputError(
                f"the exponent {self.exponent} of {self.invariant.name} is not convex; it must be at least 0.5"
            )

    @property
    def reads(self) -> tuple[Invariant, ...]:
        return (self.invariant,)

    @property
    def is_polyconvex(self) -> bool:
        return self.exponent >= POLYCONVEX_EXPONENTS[self.invariant]

    @property
    def label(self) -> str:
        power = "" if self.exponent == 1 else f"^{self.exponent:g}"
        return f"{self.invariant.name}{power} - 3{power}"

    @property
    def prior(self) -> Prior:
        """In rubber it is I1bar that carries the stiffening, and a wrong I2bar edge does harm outside the data."""
        if self.invariant == I1BAR:
            return Prior((100.0,), 6.0, LEAST_SLOPE, plain_power=1 / self.exponent, keeps_stiffening=True)
        share = _SHARE_IN_RUBBER if self.exponent == SMALLEST_EXPONENT else 0.0
        return Prior((1e-5, 0.1, 0.25), 20.0, needs_two_paths=True, usual_share=share)

    @property
    def shift(self) -> float:
        return float(3**self.exponent)

    def with_exponent(self, exponent: float) -> Input:
        return replace(self, exponent=exponent)

    def evaluate(self, *values: Floats) -> Derivatives:
        """Rounding never takes the value below zero."""
        (I,), a = values, self.exponent
        ratio = (I / 3) ** a
        slope = a * 3**a * ratio / I
        return of_one_invariant(np.maximum(3**a * (ratio - 1), 0), slope, (a - 1) * slope / I)

    def in_torch(self, *values: Any) -> Any:
        return self.shift * ((values[0] / 3) ** self.exponent - 1)

    def generate(self, code: Code) -> Jet:
        I = code.invariant(self.invariant)
        if self.exponent == 1:
            return code.jet(self.invariant, code.series(I - 3, {I: 1}))
        inverse = code.let("r", 1 / I)
        power = code.relative_power(self.invariant, self.exponent)
        rates = {power: code.number(self.exponent) * power * inverse, inverse: -(inverse**2)}
        return code.jet(self.invariant, code.series(code.number(self.shift) * (power - 1), rates))

    def written(self, notation: Notation) -> str:
        moved, at_rest = (notation.power(base, self.exponent) for base in (notation.symbol(self.invariant), "3"))
        return notation.brackets % f"{moved} - {at_rest}"

    @classmethod
    def from_entry(cls, entry: Mapping[str, Any]) -> Self:
        known = {one.name: one for one in POLYCONVEX_EXPONENTS}
        if entry["invariant"] not in known:
            raise InputError(unknown_name("invariant of a power", str(entry["invariant"]), known))
        return cls(known[entry["invariant"]], entry["exponent"])
