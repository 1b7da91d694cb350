"""The order of a law's steps for one call a point.

A norm is a long chain of roots or Newton steps. A processor looks only a little way ahead, so it works such chains
one after another unless the source takes them in turns. The order changes no digit.
"""

from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from ickan_export.export.core import program as op
from ickan_export.export.core.program import Program

_ROOTS, _DIVISION, _OTHER = {op.root: 20, op.high_root: 45}, 13, 3  # about the cycles until a result is ready
_TURN = 12  # cycles; shorter turns would cut the listing into single lines


def in_turns(program: Program) -> Program:
    """The sections advance together. Each comment is printed in full where its first step is."""
    ready: dict[sp.Expr, int] = {}
    for step in program.steps:
        ready[step.target] = _ready(step.value, ready)
    inner = [step for step in program.steps if step.target not in program.results]
    inner.sort(key=lambda step: ready[step.target] // _TURN)
    steps, said, last, heading = [], {""}, None, ""
    for step in inner:
        if step.section != last:
            heading = f"{step.section.rstrip('.')}, continued." if step.section in said else step.section
        steps.append(step._replace(section=heading, note="" if step.note in said else step.note))
        said |= {step.section, step.note}
        last = step.section
    return replace(program, steps=steps + [step for step in program.steps if step.target in program.results])


def _ready(value: sp.Expr, known: Mapping[sp.Expr, int]) -> int:
    if value.is_Atom:
        return known.get(value, 0)
    own = _ROOTS.get(value.func, _DIVISION if value.is_Pow and value.exp.is_negative else _OTHER)
    return own + max(_ready(part, known) for part in value.args)
