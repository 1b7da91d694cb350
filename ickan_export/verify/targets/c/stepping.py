"""The C library's functions for an increment of a material with a history."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from math import prod

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.verify.checks.interface_probes import BAD_F, SHEARED, unless
from ickan_export.verify.comparing.case import Case
from ickan_export.verify.comparing.layouts import SOLID
from ickan_export.verify.comparing.memory import Memory, state_count
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import Response, from_piola, jaumann_terms
from ickan_export.verify.compiling.buffers import STALE, guarded, integers, unguarded
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.compiling.library import Library
from ickan_export.verify.history.state_checks import keeps_state_when_refused
from ickan_export.verify.outcome import Check

_OUTPUTS = {"energies": (3,), "piola": (3, 3), "dPdF": (3, 3, 3, 3), "cauchy": (6,), "spatial": (6, 6)}
_BAD_TIME, _SHORT_STATE = 4, 5


@dataclass(frozen=True)
class _Host:
    """`symbol` is the function for one point. A call `in_place` has one array for the old state and the new."""

    library: Library
    symbol: str
    batch: bool
    in_place: bool = False

    def call(self, F: Floats, state: Floats, dt: float) -> tuple[dict[str, Floats], Ints]:
        count, shapes = len(F), {"new_state": state.shape[1:], **_OUTPUTS}
        arrays = {name: guarded(1, count * prod(shape)) for name, shape in shapes.items()}
        if self.in_place:
            arrays["new_state"][0, : state.size] = state.ravel()
        status, suffix = np.full(count, -1, dtype=np.intc), "_batch" * self.batch
        inputs = integers(count, state.shape[1], self.in_place), np.array([dt]), np.array(F, dtype=float), state.copy()
        self.library.call(f"step{suffix}_host", *inputs, *arrays.values(), status, routines=[self.symbol + suffix])
        return {name: unguarded(arrays[name], name).reshape(count, *shape) for name, shape in shapes.items()}, status


def stepping_cases(subject: Subject, library: Library) -> Iterator[Case]:
    for batch, label in ((False, "step"), (True, "batch of steps")):
        for piola in (False, True):
            advance = partial(_advance, _Host(library, _symbol(subject), batch, in_place=piola), piola)
            yield Case.stepping(
                label + " in Piola form, in place" * piola, library, advance, Reference(subject.material)
            )


def stepping_checks(subject: Subject, library: Library) -> Iterator[Check]:
    yield from (keeps_state_when_refused(case, BAD_F) for case in stepping_cases(subject, library))
    new = np.zeros((1, state_count(subject.material.history)))
    for batch in (False, True):
        host = _Host(library, _symbol(subject), batch)
        arrays, status = host.call(SHEARED, new[:, 1:], 0.1)
        holds = status[0] == _SHORT_STATE and bool((arrays["new_state"] == STALE).all())
        yield Check.condition("too few state variables are refused", holds)
        holds = all(host.call(SHEARED, new, dt)[1][0] == _BAD_TIME for dt in (-1.0, np.nan))
        yield Check.condition("a bad step of time is refused", holds)


def _symbol(subject: Subject) -> str:
    return subject.entry.symbol.removesuffix("evaluate") + "step"


def _advance(host: _Host, piola: bool, F: Floats, old: Memory, dt: float) -> tuple[Response, Memory]:
    arrays, status = host.call(F, old.variables, dt)
    stored, softened, relaxed = arrays["energies"].T
    if piola:
        answer = from_piola(F, stored, unless(status != 0, arrays["piola"]), arrays["dPdF"])
    else:
        stress = unless(status != 0, SOLID.tensor(arrays["cauchy"]))
        answer = Response(stored, stress, SOLID.moduli(arrays["spatial"]) + jaumann_terms(stress))
    lost = np.where(status[:, None] == 0, np.column_stack([softened, old.lost[:, 1] + relaxed]), old.lost)
    return answer._replace(flag=arrays["new_state"][:, 0]), Memory(F, arrays["new_state"], lost)
