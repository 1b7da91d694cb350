"""Sympy expressions as Fortran and as C, for one point or for lane k of a block of points."""

import re
from collections.abc import Collection
from typing import Any, ClassVar

import sympy as sp
from sympy.printing.c import C99CodePrinter
from sympy.printing.codeprinter import CodePrinter
from sympy.printing.fortran import FCodePrinter

# Taking a third of a float's bits from this gives its inverse cube root within 8 %, and exactly 1 for 1.
_ROOT_BITS = 0x3F800000 + 0x3F800000 // 3


def fortran_number(value: float) -> str:
    """The shortest text that reads back to the same bits."""
    mantissa, _, exponent = repr(float(value)).partition("e")
    return f"{mantissa.removesuffix('.0')}d{int(exponent or 0)}"


class Printer(CodePrinter):
    """`lanes` are the local names that hold a value for each point of a block; None means that there is no block."""

    operations: ClassVar[dict[str, str]]
    not_vectorised: ClassVar[tuple[str, ...]] = ("exp", "log", "log_1_plus")

    def __init__(self, lanes: Collection[sp.Symbol] | None = None, **settings: Any) -> None:
        super().__init__(settings)
        self.lanes = lanes

    def text(self, expression: sp.Expr) -> str:
        return str(self._print(expression))

    @classmethod
    def stops_vectorising(cls, expression: sp.Expr) -> bool:
        """Whether it would stop a compiler from vectorising the loop around it."""
        general_power = any(not power.exp.is_Integer or abs(power.exp) > 8 for power in expression.atoms(sp.Pow))
        return general_power or any(call.func.__name__ in cls.not_vectorised for call in expression.atoms(sp.Function))

    def element(self, name: str, index: list[int], *, in_block: bool, is_argument: bool) -> str:
        raise NotImplementedError

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        name, *index = re.findall(r"\w+", symbol.name)
        is_argument = symbol.name.startswith("@")
        in_block = self.lanes is not None and (is_argument or symbol in self.lanes) and "@@" not in symbol.name
        return self.element(name, [int(i) for i in index], in_block=in_block, is_argument=is_argument)

    def _print_Function(self, call: sp.Function) -> str:
        return self.operations[call.func.__name__].format(*map(self._print, call.args))

    _print_exp = _print_log = _print_Function


class FortranPrinter(Printer, FCodePrinter):
    operations: ClassVar = {
        "exp": "exp({})",
        "log": "log({})",
        "log_1_plus": "2*atanh({0}/(2 + {0}))",
        "root": "sqrt({})",
        "root_guess": "root_guess({})",
        "high_root": "root{1}({0})",
        "larger": "max({}, {})",
        "smaller": "min({}, {})",
        "magnitude": "abs({})",
        "whole_part": "int({})",
        "lookup": "{0}({1},{2})",
        "lookup_all": "{0}(:,{1},{2})",
        "entry": "{}({})",
        "if_positive": "merge({1}, {2}, {0} > 0)",
    }

    def element(self, name: str, index: list[int], *, in_block: bool, is_argument: bool) -> str:
        subscripts = ["k"] * in_block + [str(i + 1) for i in index]
        return f"{name}({','.join(subscripts)})" if subscripts else name

    def _print_Function(self, call: sp.Function) -> str:
        in_lanes = self.lanes is not None and call.func.__name__ == "root_guess"
        return "lane_" * in_lanes + super()._print_Function(call)

    def _print_Float(self, value: sp.Float) -> str:
        return fortran_number(value)

    def _print_Integer(self, value: sp.Integer) -> str:
        return str(value) if abs(value) < 2**31 else fortran_number(value)

    def _print_Rational(self, value: sp.Rational) -> str:
        return f"{value.p}d0/{value.q}"

    def _print_Pow(self, power: sp.Pow) -> str:
        if power.exp == -1:
            return f"1/{self.parenthesize(power.base, 60)}"
        return f"{self.parenthesize(power.base, 60)}**{self.parenthesize(power.exp, 60)}"


class CPrinter(Printer, C99CodePrinter):
    """The arguments are the members of one structure `p`, so the compiler knows that they do not overlap."""

    not_vectorised = (*Printer.not_vectorised, "root", "smaller")  # sqrt may set errno; gcc branches on a clamp
    operations: ClassVar = {
        "exp": "exp({})",
        "log": "log({})",
        "log_1_plus": "log1p({})",
        "root": "sqrt({})",
        "root_guess": f"third_of_bits_from({_ROOT_BITS}u, {{}})",
        "larger": "LARGER({}, {})",
        "smaller": "SMALLER({}, {})",
        "magnitude": "fabs({})",
        "whole_part": "(int)({})",
        "lookup": "{0}[{2}][{1}]",
        "if_positive": "({} > 0 ? {} : {})",
    }

    def element(self, name: str, index: list[int], *, in_block: bool, is_argument: bool) -> str:
        return "p->" * is_argument + name + "".join(f"[{i}]" for i in index) + "[k]" * in_block

    def _print_Float(self, value: sp.Float) -> str:
        return repr(float(value))

    def _print_Rational(self, value: sp.Rational) -> str:
        return f"{value.p}.0/{value.q}"

    def _print_Pow(self, power: sp.Pow) -> str:
        if not power.exp.is_Integer or abs(power.exp) > 8:
            return f"pow({self._print(power.base)}, {self._print(power.exp)})"
        factors = [self.parenthesize(power.base, 50)] * abs(int(power.exp))
        product = f"({'*'.join(factors)})" if len(factors) > 1 else factors[0]
        return product if power.exp > 0 else f"1/{product}"
