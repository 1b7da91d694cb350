"""How a formula is spelled: as text that Python and sympy read, or as LaTeX."""

import re
from dataclasses import dataclass
from math import isclose

from ickan_export.model.mechanics.invariants import Invariant


@dataclass(frozen=True)
class Notation:
    """The fields with `%s` are templates."""

    is_latex: bool = False
    times: str = "*"
    brackets: str = "(%s)"
    raised: str = "%s**%s"
    log: str = "log"
    exp: str = "exp"
    power_of_ten: str = "%se%s"
    positive: str = "Max(%s, 0)"
    digits: int = 7

    def symbol(self, invariant: Invariant) -> str:
        return invariant.latex if self.is_latex else invariant.name

    def stretches(self, isochoric: bool) -> list[str]:
        """The symbols of the principal stretches, or of those times J^(-1/3)."""
        if self.is_latex:
            return [rf"\bar{{\lambda}}_{i}" if isochoric else rf"\lambda_{i}" for i in (1, 2, 3)]
        return [f"l{i}bar" if isochoric else f"l{i}" for i in (1, 2, 3)]

    def number(self, value: float) -> str:
        mantissa, _, exponent = f"{value:.{self.digits}g}".partition("e")
        return self.power_of_ten % (mantissa, int(exponent)) if exponent else mantissa

    def power(self, base: str, exponent: float) -> str:
        return base if isclose(exponent, 1) else self.raised % (base, self.number(exponent))


TEXT = Notation()
LATEX = Notation(
    True, r"\,", r"\left(%s\right)", "{%s}^{%s}", r"\ln", r"\exp", r"%s \cdot 10^{%s}", r"\left\langle %s\right\rangle"
)
_OF_FIBRES = {
    "I4bar": "J^(-2/3) |F a|^2, the squared stretch along a family of fibres",
    "A4bar": "J^(-4/3) |cof(F) a|^2, the squared area across a family of fibres",
}


def legend(text: str) -> list[str]:
    """What the stretches and the invariants of fibres in this text are, if it has any."""
    meanings = {False: "the principal stretches", True: "the principal stretches times J^(-1/3)"}
    words = set(re.findall(r"\w+", text))
    lines = [
        f"{', '.join(symbols)} are {meaning}"
        for isochoric, meaning in meanings.items()
        if words.intersection(symbols := TEXT.stretches(isochoric))
    ]
    for symbol, meaning in _OF_FIBRES.items():
        if used := sorted(word for word in words if re.fullmatch(rf"{symbol}_\d", word)):
            lines.append(f"{', '.join(used)}: {meaning}, where a is that family's unit direction at rest")
    return lines
