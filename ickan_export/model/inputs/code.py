"""What an input may ask of the code generator. Expressions are sympy's, which the model itself never imports."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from ickan_export.model.mechanics.invariants import Invariant

Expression = Any
# A function's derivatives, each named by the letters of its invariants: "" is the value, "1J" that by I1bar and J.
Jet = dict[str, Expression]


class Code(Protocol):
    """The steps of one input, in a routine that is being written."""

    @property
    def volume_change(self) -> Expression:
        """J - 1, with all its digits next to J = 1."""

    def invariant(self, which: Invariant) -> Expression: ...

    def number(self, value: float) -> Expression: ...

    def explain(self, note: str) -> None:
        """A comment on the steps that follow."""

    def let(self, letter: str, value: Expression) -> Expression:
        """A local variable with this value."""

    def shared(self, name: str, value: Expression) -> Expression:
        """A local variable that other inputs may ask for too. It is computed once."""

    def root(self, value: Expression) -> Expression: ...

    def larger(self, value: Expression, least: float) -> Expression: ...

    def power(self, base: Expression, exponent: float) -> Expression: ...

    def log(self, value: Expression) -> Expression: ...

    def relative_power(self, which: Invariant, exponent: float) -> Expression:
        """(I / I at rest)^exponent."""

    def series(self, value: Expression, rates: Mapping[Expression, Expression]) -> list[Expression]:
        """A value and its first three derivatives in one variable, given the derivative of each name in it."""

    def jet(self, which: Invariant, series: Sequence[Expression]) -> Jet:
        """Of a function of this invariant alone."""

    def sparse_jet(self, parts: Jet) -> Jet:
        """With zero for every derivative that is not given."""

    def variable(self, which: Invariant) -> Jet:
        """Of the invariant itself."""

    def compose(self, name: str | None, value: Expression, *jets: Jet) -> Jet:
        """Of an expression in the values of `jets`, by the chain rule. With a `name`, its parts are `shared`."""

    def power_of(self, jet: Jet, scale: float, exponent: float) -> Jet:
        """Of (value / scale)^exponent. No step is larger than the value."""

    def volume_root(self, thirds: int) -> Jet:
        """Of J^(thirds / 3)."""
