"""LS-DYNA's umat and utan, for solids."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.verify.checks.interface_probes import BAD_F, SHEARED, same, stops, unless
from ickan_export.verify.comparing.case import VALUE_LIMIT, Case
from ickan_export.verify.comparing.layouts import CYCLIC_SOLID
from ickan_export.verify.comparing.memory import Memory, state_count
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import Response, jaumann_terms
from ickan_export.verify.compiled_verifier import CompiledVerifier
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.compiling.library import Stopped
from ickan_export.verify.history.keywords import lsdyna_checks
from ickan_export.verify.history.state_checks import keeps_state_when_refused, too_few_variables
from ickan_export.verify.outcome import Check
from ickan_export.verify.targets.lsdyna.host import DRIVER, LsdynaHost


class LsdynaVerifier(CompiledVerifier):
    solver_routines = ("adios", "cstop")

    def cases(self, subject: Subject) -> Iterator[Case]:
        for single in (False, True):
            host = _host(subject, single)
            reference = Reference(subject.material, CYCLIC_SOLID)
            yield Case.stepping("solid", host.library, partial(_advance, host), reference, single=single)

    def interface_checks(self, subject: Subject, stretches: Floats) -> Iterator[Check]:
        host = _host(subject, single=False)
        case = next(self.cases(subject))
        if subject.material.history:
            yield from _refusals(case)
            yield from too_few_variables(case)
            yield from lsdyna_checks(subject)
        else:
            with_history, without = (host.call(SHEARED, old=np.zeros((1, count)))[:2] for count in (1, 0))
            yield Check.condition("the same without history variables", same(with_history, without, VALUE_LIMIT))
        yield Check.condition("a bad F is refused", all(_refuses(host, F[None]) for F in BAD_F))
        flags = [bool(host.call(SHEARED, dt=1.0, unsym=unsym).unsym[0]) for unsym in (False, True)]
        if all(arm.is_neo_hookean for arm in subject.material.history.arms):
            yield Check.condition("leaves unsym as the caller set it", flags == [False, True])
        else:
            yield Check.condition("sets unsym, which the tangent needs", all(flags))
        yield stops("a shell element", lambda: host.call(SHEARED, element="shell"))


VERIFIER = LsdynaVerifier()


def _host(subject: Subject, single: bool) -> LsdynaHost:
    library = subject.export.library(DRIVER, single=single, wide=not single)
    moduli = subject.material.bulk_modulus, subject.material.shear_modulus
    zeros = state_count(subject.material.history) if subject.material.history else 0
    return LsdynaHost(library, subject.entry.number, moduli, single, zeros)


def _advance(host: LsdynaHost, F: Floats, old: Memory, dt: float) -> tuple[Response, Memory]:
    stress, truesdell, history, refused, _ = host.call(F, old=old.variables, dt=dt)
    answer = Response(None, unless(refused, stress), truesdell + jaumann_terms(stress), history[:, 0])
    return answer, Memory(F, history, old.lost[:, :0])


def _refusals(case: Case) -> Iterator[Check]:
    """A routine that stops the job has no state to keep."""
    for F in BAD_F:
        with suppress(Stopped):
            yield keeps_state_when_refused(case, F[None])


def _refuses(host: LsdynaHost, F: Floats) -> bool:
    """By stopping the job, or by rejecting the step with finite numbers."""
    try:
        output = host.call(F)
    except Stopped:
        return True
    return bool(output.refused.all()) and all(np.isfinite(part).all() for part in output)
