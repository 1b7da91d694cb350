"""Straight-line code as named sympy expressions: what is derived once, and printed in each language."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import sympy as sp

from ickan_export.common.arrays import Floats

# Operations that sympy must leave as they are. Each printer spells them in its own language.
larger, smaller, magnitude, whole_part = sp.symbols("larger smaller magnitude whole_part", cls=sp.Function)
lookup, lookup_all, entry = sp.symbols("lookup lookup_all entry", cls=sp.Function)
root_guess, root, log_1_plus, if_positive = sp.symbols("root_guess root log_1_plus if_positive", cls=sp.Function)
high_root = sp.Function("high_root")  # the 16th, 32nd or 64th, for one point in Fortran

OPTIONAL = "The second derivatives."


class Step(NamedTuple):
    target: sp.Symbol
    value: sp.Expr
    section: str
    note: str = ""


class Table(NamedTuple):
    """`edges[e, j]` is row j of edge e."""

    title: str
    edges: Floats


@dataclass
class Program:
    """Assignments in order. Each belongs to the `section` that was current, which is printed as a comment.

    So is the current `note`, which unlike a section does not end a loop over the points.
    """

    section: str = ""
    note: str = ""
    steps: list[Step] = field(default_factory=list)
    tables: dict[sp.Symbol, Table] = field(default_factory=dict)
    results: set[sp.Symbol] = field(default_factory=set)
    table_prefix: str = ""
    sizes: dict[sp.Symbol, int] = field(default_factory=dict)  # of the names that are arrays
    _names: dict[sp.Expr, sp.Symbol] = field(default_factory=dict)

    def let(self, name: str, value: sp.Expr, *, integer: bool = False, size: int = 1) -> sp.Expr:
        """Name an intermediate. What is already a number, or has a name, gets no second one."""
        value = sp.sympify(value)
        if value.is_Atom:
            return value
        if value not in self._names:
            self._names[value] = sp.Symbol(name, integer=True) if integer else sp.Symbol(name)
            self.steps.append(Step(self._names[value], value, self.section, self.note))
            if size > 1:
                self.sizes[self._names[value]] = size
        return self._names[value]

    def put(self, result: sp.Symbol, value: sp.Expr) -> None:
        self.results.add(result)
        self.steps.append(Step(result, sp.sympify(value), self.section))

    def table(self, name: str, table: Table) -> sp.Symbol:
        """Identical splines share one."""
        for symbol, known in self.tables.items():
            if np.array_equal(known.edges, table.edges):
                self.tables[symbol] = known._replace(title=f"{known.title} It serves f{name} too.")
                return symbol
        symbol = sp.Symbol(self.table_prefix + name)
        self.tables[symbol] = table
        return symbol

    def in_two_parts(self, early: Iterable[sp.Symbol]) -> "Program":
        """With all that the `early` results do not need moved to the end, where a caller may leave it out."""
        first = self.pruned(early).steps
        targets = {step.target for step in first}
        rest = [step._replace(section=OPTIONAL, note="") for step in self.steps if step.target not in targets]
        return replace(self, steps=first + rest)

    def pruned(self, results: Iterable[sp.Symbol] | None = None) -> "Program":
        """Without the steps and tables that no result needs, or none of these `results`; the others count as given."""
        results = self.results if results is None else set(results)
        needed, kept = set(results), []
        for step in reversed(self.steps):
            if step.target in results or (step.target in needed and step.target not in self.results):
                kept.append(step)
                needed |= step.value.free_symbols
        tables = {name: table for name, table in self.tables.items() if name in needed}
        return replace(self, steps=kept[::-1], tables=tables, results=results)


def argument(name: str, *index: int) -> sp.Symbol:
    """An argument of a routine, or an element of one. It is written `@name` or `@name[i][j]`, counting from 0."""
    return sp.Symbol(f"@{name}" + "".join(f"[{i}]" for i in index))


def common_argument(name: str, *index: int) -> sp.Symbol:
    """One that all the points of a block share. It is written `@@name[i]`."""
    return argument(f"@{name}", *index)


def vector(name: str, size: int) -> list[sp.Symbol]:
    return [argument(name, i) for i in range(size)]


def matrix(name: str, size: int) -> sp.Matrix:
    return sp.Matrix(size, size, lambda i, j: argument(name, i, j))


def number(value: float) -> sp.Expr:
    """A constant to its last bit. Small whole numbers become exact, so that 0 x and 1 x fold away."""
    return sp.Integer(int(value)) if abs(value) < 100 and value == int(value) else sp.Float(float(value))
