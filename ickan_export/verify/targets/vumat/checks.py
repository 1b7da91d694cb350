"""Abaqus/Explicit's VUMAT."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.material import Material
from ickan_export.model.mechanics import hyperelastic, kinematics
from ickan_export.verify.checks import samples
from ickan_export.verify.checks.dynamics import explicit_checks
from ickan_export.verify.checks.interface_probes import (
    INVERTED,
    NOT_FINITE,
    OBLIQUE_IN_PLANE_STRESS,
    SHEARED,
    UNKNOWN_NAME,
    stops,
)
from ickan_export.verify.comparing.case import SINGLE_LIMIT, VALUE_LIMIT, Case, precision_suffix
from ickan_export.verify.comparing.layouts import (
    AXISYMMETRIC,
    CYCLIC_SOLID,
    EXPLICIT_PLANE_STRESS,
    PLANE_STRAIN,
    Layout,
)
from ickan_export.verify.comparing.memory import Memory, state_count
from ickan_export.verify.comparing.reference import Reference, has_plane_stress
from ickan_export.verify.comparing.rounding import error_figure, rounding
from ickan_export.verify.comparing.spatial_response import Response
from ickan_export.verify.compiled_verifier import CompiledVerifier
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.history.keywords import starred_checks
from ickan_export.verify.history.state_checks import too_few_variables
from ickan_export.verify.outcome import Check
from ickan_export.verify.targets.vumat.data_check import data_checks
from ickan_export.verify.targets.vumat.host import DRIVER, Kinematics, VumatHost, VumatIncrements, VumatState

_ONLY_SOLIDS = 3  # the constant that keywords.txt gives
_CONSTANTS = {CYCLIC_SOLID: _ONLY_SOLIDS, PLANE_STRAIN: None, AXISYMMETRIC: 2, EXPLICIT_PLANE_STRESS: 1}
_DENSITY = 1.1e-3
_STALE_THICKNESS = 0.83  # in plane stress the solver's U33 does not yet know of this increment


class VumatVerifier(CompiledVerifier):
    solver_routines = ("xplb_abqerr", "xplb_exit")
    has_tangent = False  # an explicit run takes the place of the twisted block

    def cases(self, subject: Subject) -> Iterator[Case]:
        for single in (False, True):
            for layout in _layouts(subject):
                host = _host(subject, single, layout)
                reference = Reference(subject.material, layout)
                yield Case.stepping(layout.label, host.library, partial(_advance, host), reference, single=single)

    def interface_checks(self, subject: Subject, stretches: Floats) -> Iterator[Check]:
        material, count = subject.material, state_count(subject.material.history)
        for single in (False, True):
            host, limit = _host(subject, single), SINGLE_LIMIT if single else VALUE_LIMIT
            suffix = precision_suffix(single)
            for layout in _layouts(subject):
                for check in data_checks(_host(subject, single, layout), material, limit):
                    yield replace(check, name=check.name + suffix, case=layout.label)
            if has_plane_stress(material):
                figure = _thickness_error(_host(subject, single, EXPLICIT_PLANE_STRESS), material, limit)
                yield Check.measured(f"thickness strain in plane stress{suffix}", figure, limit)
            for check in explicit_checks(
                material, partial(VumatIncrements, host, states=count * bool(material.history))
            ):
                yield replace(check, name=check.name + suffix)
        host = _host(subject, single=False)
        for what, U in (("an inverted element", INVERTED[:1]), ("a stretch that is not a number", NOT_FINITE[:1])):
            bad, rest = Kinematics(U, np.eye(3)[None], U), Kinematics.at_rest(1)
            yield stops(what, partial(host.call, rest, bad, U - rest.U, np.ones(1), VumatState.at_rest(1, count)))
        if material.history:
            yield from too_few_variables(next(self.cases(subject)))
            yield from starred_checks(subject)
        sheared = partial(_advance, F=SHEARED, old=Memory.new(1, count), dt=0.0)
        yield stops("a 2D element with the constant for 3D", partial(sheared, replace(host, layout=PLANE_STRAIN)))
        if not has_plane_stress(material):
            yield stops(OBLIQUE_IN_PLANE_STRESS, partial(sheared, _host(subject, False, EXPLICIT_PLANE_STRESS)))
        if subject.has_siblings:
            yield stops("an unknown name", partial(sheared, replace(host, name=UNKNOWN_NAME)))


VERIFIER = VumatVerifier()


def _layouts(subject: Subject) -> list[Layout]:
    return [layout for layout in _CONSTANTS if has_plane_stress(subject.material) or not layout.is_plane_stress]


def _host(subject: Subject, single: bool, layout: Layout = CYCLIC_SOLID) -> VumatHost:
    library = subject.export.library(DRIVER, single=single)
    return VumatHost(library, subject.entry.solver_name, layout, single, _CONSTANTS[layout])


def _as_passed(host: VumatHost, F: Floats) -> Kinematics:
    if host.layout.is_plane_stress:
        F = F.copy()
        F[:, 2, 2] = _STALE_THICKNESS
    return Kinematics.of(F)


def _advance(host: VumatHost, F: Floats, old: Memory, dt: float) -> tuple[Response, Memory]:
    """The internal energy includes what was dissipated."""
    before, new, lost = Kinematics.of(old.F), _as_passed(host, F), old.lost.sum(axis=1) / _DENSITY
    state = VumatState.at_rest(len(F))._replace(states=old.variables, dissipated=lost)
    density = _DENSITY / kinematics.determinant(F)
    stress, states, energy, lost = host.call(before, new, new.U - before.U, density, state, dt=dt)[0]
    stored = energy - lost if states.shape[1] > 1 else energy + np.abs(lost)  # an elastic law may lose nothing
    memory = Memory(F, states, _DENSITY * lost[:, None] * (states.shape[1] > 1))
    return Response(stored * _DENSITY, new.R @ stress @ new.R.mT, None, states[:, 0]), memory


def _thickness_error(host: VumatHost, material: Material, limit: float) -> float:
    """From one large stretch to another, strainInc(:, 3) is the logarithm of the ratio of the thicknesses."""
    reference = Reference(material, host.layout)
    F = samples.within_range(reference, samples.gradients(reference, samples.large_stretches()), host.single)
    old, new, count = _as_passed(host, F[::-1]), _as_passed(host, F), len(F)
    old.F[:, 2, 2] = old.U[:, 2, 2] = F[::-1, 2, 2]
    state = VumatState.at_rest(count, state_count(material.history) * bool(material.history))
    strain = host.call(old, new, new.U - old.U, np.ones(count), state, dt=0.0)[1]
    stiffness = hyperelastic.tangent(reference.law, F)[:, 2, 2, 2, 2] * F[:, 2, 2] ** 2 / kinematics.determinant(F)
    doubt = rounding(reference, F, single=host.single).stress / stiffness
    error = strain[:, 2, 2] - np.log(F[:, 2, 2] / F[::-1, 2, 2])
    return error_figure(error, np.ones(count), doubt + doubt[::-1], limit)
