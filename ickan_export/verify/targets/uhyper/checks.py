"""Abaqus/Standard's UHYPER. The solver does the kinematics, so one layout stands for all."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.mechanics import kinematics
from ickan_export.model.mechanics.invariants import ISOTROPIC
from ickan_export.verify.checks import samples
from ickan_export.verify.checks.interface_probes import UNKNOWN_NAME, same, stops
from ickan_export.verify.comparing.case import DIFFERENCE_LIMIT, VALUE_LIMIT, Case
from ickan_export.verify.comparing.energy_routines import from_derivatives, third_derivatives
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.rounding import error_figure, rounding
from ickan_export.verify.comparing.spatial_response import Response
from ickan_export.verify.compiled_verifier import CompiledVerifier
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.history.keywords import mullins_checks, starred_materials
from ickan_export.verify.outcome import Check
from ickan_export.verify.targets.uhyper.host import DRIVER, UhyperHost


class UhyperVerifier(CompiledVerifier):
    solver_routines = ("stdb_abqerr", "xit")

    def cases(self, subject: Subject) -> Iterator[Case]:
        library = subject.export.library(DRIVER)
        for label, incompressible in (("compressible", False), ("incompressible", True)):
            host = UhyperHost(library, subject.entry.solver_name, incompressible)
            yield Case(label, library, partial(_respond, host), Reference(subject.material, isochoric=incompressible))

    def interface_checks(self, subject: Subject, stretches: Floats) -> Iterator[Check]:
        host = UhyperHost(subject.export.library(DRIVER), subject.entry.solver_name)
        whole, deviatoric = Reference(subject.material), Reference(subject.material, isochoric=True)
        F = samples.gradients(whole, samples.off_the_knots(stretches))
        invariants = kinematics.invariants(F)
        output, (third, size, doubt) = host.call(invariants), third_derivatives(whole, F)
        figure = error_figure((output.third - third).ravel(), size.ravel(), doubt.ravel(), DIFFERENCE_LIMIT)
        yield Check.measured("third derivatives against finite differences", figure, DIFFERENCE_LIMIT)
        energy = deviatoric.law.derivatives(invariants).W
        figure = error_figure(output.deviatoric - energy, np.abs(energy), rounding(whole, F).energy, VALUE_LIMIT)
        yield Check.measured("deviatoric energy", figure, VALUE_LIMIT)
        with_state = host.call(invariants, states=2).derivatives
        yield Check.condition("the same without state variables", same(with_state, output.derivatives, VALUE_LIMIT))
        yield from mullins_checks(subject, starred_materials)
        if subject.has_siblings:
            yield stops("an unknown name", lambda: UhyperHost(host.library, UNKNOWN_NAME).call(ISOTROPIC.at_rest))


VERIFIER = UhyperVerifier()


def _respond(host: UhyperHost, F: Floats) -> Response:
    output = host.call(kinematics.invariants(F), states=1)
    return from_derivatives(F, output.derivatives)._replace(flag=output.statev[:, 0])
