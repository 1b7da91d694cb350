"""K = x^3 / (x + d) for x > 0, and 0 otherwise: the squared strain of a family of fibres, which carries tension only.

    x = (y^a - 1) / (2 a),      y = (1 - 3 k) I4bar + k I1bar,      or the same of A4bar and I2bar

k is the dispersion of Gasser, Ogden and Holzapfel (2006). The `onset` d rounds the corner: the second derivative of K
rises from 0 to 2 over a few d, so the tangent is continuous where a fibre goes slack. sqrt(y) is a norm of Fbar, or of
its cofactor. So K is polyconvex on J = 1 for a >= 1/2, and everywhere for a >= 3/4, or 3/2 with the area.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any, Self

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError, unknown_name
from ickan_export.model.inputs.code import Code, Jet
from ickan_export.model.inputs.input import Input, Prior
from ickan_export.model.inputs.kinds.invariant_power import POLYCONVEX_EXPONENTS, SMALLEST_EXPONENT
from ickan_export.model.inputs.notation import Notation
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.mechanics.fibres import FibreArea, FibreInvariant, FibreStretch
from ickan_export.model.mechanics.invariants import Invariant

_MEASURES: dict[str, type[FibreInvariant]] = {"stretch": FibreStretch, "area": FibreArea}


@dataclass(frozen=True)
class FibreStrain(Input):
    form, format_version, is_directed = "fibre", 3, True
    invariant: FibreInvariant
    dispersion: float = 0.0
    exponent: float = 0.5
    onset: float = 0.002

    def __post_init__(self) -> None:
        if not SMALLEST_EXPONENT <= self.exponent < np.inf:
            raise InputError(f"the exponent {self.exponent} of a fibre is not convex; it must be at least 0.5")
        if not 0 <= self.dispersion < 1 / 3:
            raise InputError(f"the dispersion of a fibre is {self.dispersion}; it must be from 0 to below 1/3")
        if not 0 < self.onset < np.inf:
            raise InputError(f"the onset of a fibre is {self.onset}; it must be a positive strain")

    @property
    def reads(self) -> tuple[Invariant, ...]:
        return (self.invariant, self.invariant.isotropic)[: len(self._shares)]

    @property
    def is_polyconvex(self) -> bool:
        return self.exponent >= POLYCONVEX_EXPONENTS[self.invariant.isotropic]

    @property
    def label(self) -> str:
        spread = f", dispersion {self.dispersion:g}" * bool(self.dispersion)
        return f"fibre {self.invariant.family} ({self._measure}{spread})"

    @property
    def meaning(self) -> str:
        what = "stretch along" if self._measure == "stretch" else "area across"
        return f"a stiffness against a growing {what} family {self.invariant.family}"

    @property
    def prior(self) -> Prior:
        return Prior((10.0,), 3.0, keeps_stiffening=True)

    @property
    def stretch(self) -> FibreStretch:
        """That of its family."""
        return FibreStretch.of(self.invariant.family, self.invariant.direction)

    @property
    def brings(self) -> tuple[Invariant, ...]:
        return self.stretch, *self.reads

    def strain(self, *values: Any) -> Any:
        """x, of arrays or tensors. It is negative in a slack fibre."""
        return (self._mixed(values) ** self.exponent - 1) / (2 * self.exponent)

    def evaluate(self, *values: Floats) -> Derivatives:
        """With u = x / (x + d):  K = x^2 u,  K' = x u (3 - u),  K'' = 2 u (3 - 3 u + u^2)."""
        (y, dy, d2y), x = self.square(*values), np.maximum(self.strain(*values), 0)
        u, rate = x / (x + self.onset), y ** (self.exponent - 1) / 2
        slope = x * u * (3 - u) * rate
        curvature = 2 * u * (3 - u * (3 - u)) * rate**2 + slope * (self.exponent - 1) / y
        d2K = curvature[:, None, None] * dy[:, :, None] * dy[:, None] + slope[:, None, None] * d2y
        return Derivatives(x**2 * u, slope[:, None] * dy, d2K)

    def square(self, *values: Floats) -> Derivatives:
        """y and its derivatives, in shapes that broadcast."""
        return Derivatives(self._mixed(values), np.array([self._shares]), np.zeros((1, 1, 1)))

    def in_torch(self, *values: Any) -> Any:
        x = self.strain(*values).clamp(min=0)
        return x**3 / (x + self.onset)

    def generate(self, code: Code) -> Jet:
        """A slack fibre is given y = 1, where K and both its derivatives are 0. Only J needs a third one."""
        own, a = code.invariant(self.invariant), code.number(self.exponent)
        mixed = own + code.number(self.dispersion) * code.let("yd", code.invariant(self.invariant.isotropic) - 3 * own)
        code.explain("xf is the strain of the family, and 0 where it is slack. uf rounds the corner.")
        y = code.let("yf", code.larger(mixed, 1.0))
        inverse, power = code.let("r", 1 / y), code.power(y, self.exponent)
        x = code.let("xf", (power - 1) * code.number(0.5 / self.exponent))
        u, rate = code.let("uf", x / (x + code.number(self.onset))), code.let("vf", power * inverse / 2)
        slope = code.let("sf", x * rate * u * (3 - u))
        curvature = code.let("cf", 2 * rate**2 * u * (3 + u * (u - 3)) + (a - 1) * inverse * slope)
        shares = sorted(zip((one.letter for one in self.reads), self._shares, strict=True))
        parts = {"": x**2 * u} | {I: code.number(c) * slope for I, c in shares}
        parts |= {I + K: code.number(c * e) * curvature for (I, c), (K, e) in combinations_with_replacement(shares, 2)}
        return code.sparse_jet(parts)

    def written(self, notation: Notation) -> str:
        x = notation.positive % f"{notation.power(self._written_square(notation), self.exponent)} - 1"
        if self.exponent != SMALLEST_EXPONENT:
            x = notation.brackets % f"{x}/{notation.number(2 * self.exponent)}"
        return (
            notation.brackets % f"{notation.power(x, 3)}/{notation.brackets % f'{x} + {notation.number(self.onset)}'}"
        )

    def entry(self) -> dict[str, Any]:
        own = {"measure": self._measure, "family": self.invariant.family, "direction": list(self.invariant.direction)}
        return super().entry() | own | {"dispersion": self.dispersion, "onset": self.onset}

    @classmethod
    def from_entry(cls, entry: Mapping[str, Any]) -> Self:
        if entry["measure"] not in _MEASURES:
            raise InputError(unknown_name("measure of a fibre", str(entry["measure"]), _MEASURES))
        invariant = _MEASURES[entry["measure"]].of(entry["family"], entry["direction"])
        return cls(invariant, entry["dispersion"], entry["exponent"], entry["onset"])

    def _written_square(self, notation: Notation) -> str:
        symbols = [notation.symbol(one) for one in self.reads]
        terms = [f"{notation.number(c)}{notation.times}{I}" for c, I in zip(self._shares, symbols, strict=True)]
        return notation.brackets % " + ".join(terms) if self.dispersion else symbols[0]

    @property
    def _measure(self) -> str:
        return next(name for name, kind in _MEASURES.items() if isinstance(self.invariant, kind))

    @property
    def _shares(self) -> tuple[float, ...]:
        """Of the invariants in y."""
        return (1 - 3 * self.dispersion, self.dispersion) if self.dispersion else (1.0,)

    def _mixed(self, values: tuple[Any, ...]) -> Any:
        """y, summed so that it is exactly 1 at rest."""
        return values[0] + self.dispersion * (values[1] - 3 * values[0]) if self.dispersion else values[0]
