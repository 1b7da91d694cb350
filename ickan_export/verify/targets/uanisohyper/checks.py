"""Abaqus/Standard's UANISOHYPER_INV. The solver does the kinematics, so one layout and one frame stand for all."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.fibres import FibreArea, unit
from ickan_export.verify.checks import samples
from ickan_export.verify.checks.interface_probes import SHEARED, UNKNOWN_NAME, same, stops
from ickan_export.verify.comparing.case import DIFFERENCE_LIMIT, VALUE_LIMIT, Case
from ickan_export.verify.comparing.energy_routines import from_derivatives, third_derivatives
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.rounding import LAST_PLACES, error_figure, rounding
from ickan_export.verify.comparing.spatial_response import Response, largest
from ickan_export.verify.compiled_verifier import CompiledVerifier
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.history.keywords import mullins_checks, starred_materials
from ickan_export.verify.outcome import Check
from ickan_export.verify.targets.uanisohyper.host import DRIVER, UanisohyperHost


class UanisohyperVerifier(CompiledVerifier):
    solver_routines = ("stdb_abqerr", "xit")

    def cases(self, subject: Subject) -> Iterator[Case]:
        for label, incompressible in (("compressible", False), ("incompressible", True)):
            host = replace(_host(subject), incompressible=incompressible)
            reference = Reference(subject.material, isochoric=incompressible)
            yield Case(label, host.library, partial(_respond, host), reference, from_I5=True)

    def interface_checks(self, subject: Subject, stretches: Floats) -> Iterator[Check]:
        host, material = _host(subject), subject.material
        whole, deviatoric = Reference(material), Reference(material, isochoric=True)
        F = samples.gradients(whole, samples.off_the_knots(stretches))
        output, (third, size, doubt) = host.call(F), third_derivatives(whole, F)
        listed = host.invariants.columns(material.invariants)
        error = output.third[:, listed][..., listed] - third
        if any(isinstance(one, FibreArea) for one in material.invariants):  # terms I1bar^2 times as large cancel
            cancelled = 4 * largest(third) * material.invariants.values(F)[:, 0] ** 2
            doubt += LAST_PLACES * np.finfo(float).eps * cancelled[:, None, None]
        figure = error_figure(error.ravel(), size.ravel(), doubt.ravel(), DIFFERENCE_LIMIT)
        yield Check.measured("third derivatives against finite differences", figure, DIFFERENCE_LIMIT)
        energy, doubt = hyperelastic.derivatives_at(deviatoric.law, F).W, rounding(whole, F, from_I5=True).energy
        figure = error_figure(output.deviatoric - energy, np.abs(energy), doubt, VALUE_LIMIT)
        yield Check.measured("deviatoric energy", figure, VALUE_LIMIT)
        with_state = host.call(F, states=2).derivatives
        yield Check.condition("the same without state variables", same(with_state, output.derivatives, VALUE_LIMIT))
        if material.fibres:
            one_more = replace(host, fibres=(*host.fibres, host.fibres[0]))
            other = one_more if len(host.fibres) == 1 else replace(host, fibres=host.fibres[1:])
            yield stops("another number of local directions", partial(other.call, SHEARED))
        if len(material.fibres) > 1:
            yield Check.condition("no derivative by an invariant of two families", not output.mixed.any())
            yield stops("local directions at another angle", partial(_at_another_angle(host).call, SHEARED))
        yield from mullins_checks(subject, starred_materials)
        if subject.has_siblings:
            yield stops("an unknown name", partial(replace(host, name=UNKNOWN_NAME).call, SHEARED))


VERIFIER = UanisohyperVerifier()


def _host(subject: Subject) -> UanisohyperHost:
    return UanisohyperHost(subject.export.library(DRIVER), subject.entry.solver_name, subject.material.fibres)


def _respond(host: UanisohyperHost, F: Floats) -> Response:
    output = host.call(F, states=1)
    return from_derivatives(F, output.derivatives, host.invariants)._replace(flag=output.statev[:, 0])


def _at_another_angle(host: UanisohyperHost) -> UanisohyperHost:
    """The last family lies along the first, or across it if that is further from where it was."""
    first, last = np.array(host.fibres)[[0, -1]]
    across = np.cross(first, np.eye(3)[np.abs(first).argmin()])
    return replace(host, fibres=(*host.fibres[:-1], unit(across if abs(first @ last) > 0.5 else first)))
