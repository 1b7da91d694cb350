"""The steps that an input writes into a law's routine. This is the `Code` of `model.inputs.code`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from ickan_export.export.core import program as op
from ickan_export.export.core.arguments import Arguments
from ickan_export.export.core.functions import chain_rule, chain_series, real_power
from ickan_export.export.core.invariants import SMALLEST_J, isochoric_scale
from ickan_export.export.core.program import Program, number
from ickan_export.model.inputs.code import Jet
from ickan_export.model.mechanics.invariants import VOLUME, Invariant


@dataclass(frozen=True)
class InputCode:
    """`tag` ends the names of this input's locals. With `one_point`, the routine is given `arguments.powers`."""

    program: Program
    arguments: Arguments
    wanted: Sequence[str]
    tag: str
    one_point: bool

    @property
    def volume_change(self) -> sp.Expr:
        return self.arguments.volume_change

    def invariant(self, which: Invariant) -> sp.Expr:
        return self.arguments.value_of(which)

    def number(self, value: float) -> sp.Expr:
        return number(value)

    def explain(self, note: str) -> None:
        self.program.note = note

    def let(self, letter: str, value: sp.Expr) -> sp.Expr:
        return self.program.let(letter + self.tag, value)

    def shared(self, name: str, value: sp.Expr) -> sp.Expr:
        return self.program.let(name, value)

    def root(self, value: sp.Expr) -> sp.Expr:
        return op.root(value)

    def larger(self, value: sp.Expr, least: float) -> sp.Expr:
        return op.larger(value, sp.Float(least))

    def power(self, base: sp.Expr, exponent: float) -> sp.Expr:
        return real_power(self.program, self.tag, base, exponent)

    def log(self, value: sp.Expr) -> sp.Expr:
        return sp.log(value)

    def relative_power(self, which: Invariant, exponent: float) -> sp.Expr:
        if self.one_point and self.arguments.exponents.get(which) == exponent:
            return self.arguments.powers[which]
        return real_power(
            self.program, self.tag, self.let("q", self.invariant(which) / number(which.at_rest)), exponent
        )

    def series(self, value: sp.Expr, rates: Mapping[sp.Expr, sp.Expr]) -> list[sp.Expr]:
        return chain_series(value, rates)

    def jet(self, which: Invariant, series: Sequence[sp.Expr]) -> Jet:
        return {name: series[len(name)] if set(name) <= {which.letter} else 0 for name in self.wanted}

    def sparse_jet(self, parts: Jet) -> Jet:
        return {name: parts.get(name, 0) for name in self.wanted}

    def variable(self, which: Invariant) -> Jet:
        return self.sparse_jet({"": self.invariant(which), which.letter: 1})

    def compose(self, name: str | None, value: sp.Expr, *jets: Jet) -> Jet:
        def partial(*by: Jet) -> sp.Expr:
            return value.diff(*(jet[""] for jet in by)) if by else value

        parts = {letters: chain_rule(partial, jets, letters) for letters in self.wanted}
        return parts if name is None else self._named(name, parts)

    def power_of(self, jet: Jet, scale: float, exponent: float) -> Jet:
        """The derivatives of the value enter over the value itself, since their products could overflow."""
        if exponent == 1:
            self.explain(f"pn{self.tag} is {self._name_of(jet[''])}/{scale:g}.")
            return self._named(f"pn{self.tag}", {name: part / number(scale) for name, part in jet.items()})
        tag, base = self.tag, self._name_of(jet[""])
        self.explain(
            f"({base}/{scale:g})^{exponent:.9g} and its derivatives pn{tag}. g{tag} are those of {base}, over {base}."
        )
        inverse, k = self.let("r", 1 / jet[""]), number(exponent)
        ratio, (times, order) = self.let("q", jet[""] / number(scale)), float(exponent).as_integer_ratio()
        if self.one_point and times in (1, 3) and order in (16, 32, 64):  # a long chain of roots would hold it up
            power = self.let("p", self.let("rt", op.high_root(ratio, order)) ** times)
        else:
            power = real_power(self.program, self.tag, ratio, exponent)
        relative = self._named(f"g{self.tag}", {name: part * inverse if name else 1 for name, part in jet.items()})
        slope = self.let("ps", k * power)
        parts = {
            name: slope * chain_rule(lambda *by: sp.ff(k - 1, len(by) - 1), [relative], name) if name else power
            for name in self.wanted
        }
        return self._named(f"pn{self.tag}", parts)

    def volume_root(self, thirds: int) -> Jet:
        J = self.invariant(VOLUME)
        self.explain("cJ is the cube root of J and cJ2 its square: g0J guesses J^(-1/3), and two series correct it.")
        # With the floor that the invariants have, a compiler that inlines both takes the root once.
        volume = self.shared("vJ", op.larger(J, sp.Float(SMALLEST_J))) if self.one_point else J
        inverse, root = self.shared("rJ", 1 / J), self.shared("cJ", J * isochoric_scale(self.program, volume, "J"))
        power = self.shared(f"cJ{thirds}", root**thirds)
        series = chain_series(power, {power: sp.Rational(thirds, 3) * power * inverse, inverse: -(inverse**2)})
        return self._named(f"cJ{thirds}", self.jet(VOLUME, series))

    def _name_of(self, value: sp.Expr) -> str:
        return next((one.name for one, held in self.arguments.values.items() if held == value), str(value))

    def _named(self, stem: str, jet: Jet) -> Jet:
        return {name: self.shared(f"{stem}_{name}".rstrip("_"), part) for name, part in jet.items()}
