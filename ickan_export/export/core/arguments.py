"""The arrays that the generated routines hand to each other. Their sizes and order follow a law's invariants.

x holds I1bar, I2bar, J, J - 1, any further invariants, and for one point the two `powers`. dW holds the first
derivatives of W. d2W holds the pure second ones and then the mixed ones, and d3W those of d2W by J.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import sympy as sp

from ickan_export.export.core.program import argument, vector
from ickan_export.model.mechanics.fibres import FibreInvariant
from ickan_export.model.mechanics.invariants import I1BAR, I2BAR, ISOTROPIC, J_COLUMN, VOLUME, Invariant, Invariants

# The roots in these powers of I / 3 need not wait for the cube root of J, so the inputs of one point can start sooner.
WIDE_EXPONENTS: dict[Invariant, float] = {I1BAR: 0.75, I2BAR: 1.5}
SQUARE_ROOTS: dict[Invariant, float] = {I1BAR: 0.5, I2BAR: 0.5}
J_VALUE = argument("x", J_COLUMN)
Results = dict[str, sp.Symbol]


@dataclass(frozen=True)
class Arguments:
    """A derivative is named by the letters of its invariants: "" is W itself, and "1J" is that by I1bar and J."""

    invariants: Invariants = ISOTROPIC
    has_wide_powers: bool = True

    @classmethod
    def shared_by(cls, lists: Iterable[Invariants]) -> "Arguments":
        """With every invariant of any of them. The letter counts, since the directions are arguments too."""
        by_letter = {one.letter: one for invariants in lists for one in invariants}
        return cls(Invariants.including(by_letter.values()))

    @property
    def fibres(self) -> list[FibreInvariant]:
        return [one for one in self.invariants if isinstance(one, FibreInvariant)]

    def value_of(self, which: Invariant) -> sp.Symbol:
        return list(self.values.values())[self.letters.index(which.letter)]

    @property
    def letters(self) -> str:
        return "".join(one.letter for one in self.invariants)

    @cached_property
    def values(self) -> dict[Invariant, sp.Symbol]:
        return {one: argument("x", k + (k > J_COLUMN)) for k, one in enumerate(self.invariants)}

    @property
    def volume_change(self) -> sp.Symbol:
        return argument("x", J_COLUMN + 1)

    @property
    def exponents(self) -> dict[Invariant, float]:
        return WIDE_EXPONENTS if self.has_wide_powers else SQUARE_ROOTS

    @cached_property
    def powers(self) -> dict[Invariant, sp.Symbol]:
        return {one: argument("x", k) for k, one in enumerate(self.exponents, len(self.invariants) + 1)}

    @cached_property
    def first(self) -> Results:
        return {"": argument("W")} | _array("dW", list(self.letters))

    @property
    def softening(self) -> sp.Symbol:
        """The energy that Mullins softening looks at. It follows the derivatives in dW, where a source has it."""
        return argument("dW", len(self.invariants))

    @cached_property
    def second(self) -> Results:
        return self.first | _array("d2W", self.pairs)

    @cached_property
    def third(self) -> Results:
        by_volumes = sorted(self.pairs, key=lambda pair: pair.count(VOLUME.letter))
        return self.second | _array("d3W", [self.name(pair + VOLUME.letter) for pair in by_volumes])

    @property
    def sizes(self) -> dict[str, int]:
        """For the templates. `xp` is x with the powers."""
        count, pairs = len(self.invariants), len(self.pairs)
        return {"x": count + 1, "xp": count + 1 + len(self.powers), "dW": count, "d2W": pairs, "d3W": pairs}

    def name(self, letters: str) -> str:
        """Of the derivative by these invariants, in any order."""
        return "".join(sorted(letters, key=self.letters.index))

    @property
    def pairs(self) -> list[str]:
        return [2 * letter for letter in self.letters] + ["".join(pair) for pair in combinations(self.letters, 2)]


def _array(name: str, derivatives: list[str]) -> Results:
    return dict(zip(derivatives, vector(name, len(derivatives)), strict=True))
