"""How a routine treats its state when all is not well, and whether its tangent is symmetric."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.verify.checks.interface_probes import SHEARED, stops
from ickan_export.verify.comparing.case import Case
from ickan_export.verify.comparing.layouts import PLANE_STRAIN, SOLID
from ickan_export.verify.comparing.memory import Memory, state_count
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import Response, worst_ratio
from ickan_export.verify.history.paths import paths, steps_of_time
from ickan_export.verify.outcome import Check

_UNSYMMETRIC = 1e-6  # of the shear modulus


def keeps_state_when_refused(case: Case, bad: Floats) -> Check:
    """The flag is no part of the history, and may change."""
    assert case.advance
    old = Memory(*(part[-1:] for part in _along(case, 5)[-1][1])).repeated(len(bad))
    with np.errstate(all="ignore"):
        answer, new = case.advance(bad, old, float(steps_of_time(case.reference.material.history)[2]))
    kept = np.array_equal(new.variables[:, 1:], old.variables[:, 1:]) and np.array_equal(new.lost, old.lost)
    holds = kept and bool(np.isnan(answer.stress).all())
    return Check.condition("a refused increment leaves the state as it was", holds, case=case.label)


def too_few_variables(case: Case) -> Iterator[Check]:
    assert case.advance
    for count in (state_count(case.reference.material.history) - 1, 0):
        yield stops("too few state variables", partial(case.advance, SHEARED, Memory.new(1, count), 0.1))


def is_unsymmetric(case: Case) -> bool:
    """As measured on the compiled routine."""
    tangents = np.concatenate([np.asarray(answer.tangent) for answer, _ in _along(case, 8)])
    skew = tangents - tangents.transpose(0, 3, 4, 1, 2)
    return worst_ratio(skew, case.reference.material.shear_modulus) > _UNSYMMETRIC


def _along(case: Case, steps: int) -> list[tuple[Response, Memory]]:
    assert case.advance
    material, is_3d = case.reference.material, case.reference.layout.kinematics == "3d"
    history, F = material.history, paths(Reference(material, SOLID if is_3d else PLANE_STRAIN))
    memory, run = Memory.new(F.shape[1], state_count(history)), []
    for now, dt in zip(F[:steps], steps_of_time(history), strict=False):
        run.append(case.advance(now, memory, dt))
        memory = run[-1][1]
    return run
