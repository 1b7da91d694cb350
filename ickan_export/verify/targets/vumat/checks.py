"""Abaqus/Explicit's VUMAT."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.export.companions.time_step import step_modulus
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
from ickan_export.verify.comparing.reference import Reference, has_plane_stress
from ickan_export.verify.comparing.rounding import error_figure, rounding
from ickan_export.verify.comparing.spatial_response import Response, largest, worst_ratio
from ickan_export.verify.compiled_verifier import CompiledVerifier
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.outcome import Check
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
                yield Case(layout.label, host.library, partial(_respond, host), reference, single)

    def interface_checks(self, subject: Subject, stretches: Floats) -> Iterator[Check]:
        material = subject.material
        for single in (False, True):
            host, limit = _host(subject, single), SINGLE_LIMIT if single else VALUE_LIMIT
            suffix = precision_suffix(single)
            for layout in _layouts(subject):
                figure = _data_check_error(_host(subject, single, layout), material)
                yield Check.measured(f"linear elasticity in the data check{suffix}", figure, limit, case=layout.label)
            if has_plane_stress(material):
                figure = _thickness_error(_host(subject, single, EXPLICIT_PLANE_STRESS), material, limit)
                yield Check.measured(f"thickness strain in plane stress{suffix}", figure, limit)
            for check in explicit_checks(material, partial(VumatIncrements, host)):
                yield replace(check, name=check.name + suffix)
        host = _host(subject, single=False)
        for what, U in (("an inverted element", INVERTED[:1]), ("a stretch that is not a number", NOT_FINITE[:1])):
            yield stops(what, partial(_from_rest, host, Kinematics(U, np.eye(3)[None], U), np.ones(1)))
        yield stops(
            "a 2D element with the constant for 3D", lambda: _respond(replace(host, layout=PLANE_STRAIN), SHEARED)
        )
        if not has_plane_stress(material):
            yield stops(
                OBLIQUE_IN_PLANE_STRESS, partial(_respond, _host(subject, False, EXPLICIT_PLANE_STRESS), SHEARED)
            )
        if subject.has_siblings:
            yield stops("an unknown name", lambda: _respond(replace(host, name=UNKNOWN_NAME), SHEARED))


VERIFIER = VumatVerifier()


def _layouts(subject: Subject) -> list[Layout]:
    return [layout for layout in _CONSTANTS if has_plane_stress(subject.material) or not layout.is_plane_stress]


def _host(subject: Subject, single: bool, layout: Layout = CYCLIC_SOLID) -> VumatHost:
    library = subject.export.library(DRIVER, single=single)
    return VumatHost(library, subject.entry.solver_name, layout, single, _CONSTANTS[layout])


def _from_rest(host: VumatHost, new: Kinematics, density: Floats) -> VumatState:
    old = Kinematics.at_rest(len(density))
    return host.call(old, new, new.U - old.U, density, VumatState.at_rest(len(density), states=1))[0]


def _as_passed(host: VumatHost, F: Floats) -> Kinematics:
    if host.layout.is_plane_stress:
        F = F.copy()
        F[:, 2, 2] = _STALE_THICKNESS
    return Kinematics.of(F)


def _respond(host: VumatHost, F: Floats) -> Response:
    new = _as_passed(host, F)
    stress, states, energy, dissipated = _from_rest(host, new, _DENSITY / kinematics.determinant(F))
    return Response((energy + np.abs(dissipated)) * _DENSITY, new.R @ stress @ new.R.mT, None, states[:, 0])


def _data_check_error(host: VumatHost, material: Material) -> float:
    """At time zero the solver passes made-up strains with no deformation, and takes the wave speed from the answer."""
    layout, shear, count = host.layout, step_modulus(material), 5
    lame, rest = material.bulk_modulus - 2 / 3 * shear, Kinematics.at_rest(count)
    strain = layout.tensor(np.random.default_rng(0).uniform(-1e-3, 1e-3, (count, layout.size)))
    state, returned = host.call(rest, rest, strain, np.ones(count), VumatState.at_rest(count), time=0.0)
    if layout.is_plane_stress:
        strain[:, 2, 2] = -lame / (lame + 2 * shear) * (strain[:, 0, 0] + strain[:, 1, 1])
    stress = 2 * shear * strain + np.multiply.outer(lame * np.trace(strain, axis1=1, axis2=2), np.eye(3))
    size = largest(strain)
    stress_error = worst_ratio(state.stress - stress, (lame + 2 * shear) * size)
    return float(np.maximum(stress_error, worst_ratio(returned - strain, size)))


def _thickness_error(host: VumatHost, material: Material, limit: float) -> float:
    """From one large stretch to another, strainInc(:, 3) is the logarithm of the ratio of the thicknesses."""
    reference = Reference(material, host.layout)
    F = samples.within_range(reference, samples.gradients(reference, samples.large_stretches()), host.single)
    old, new, count = _as_passed(host, F[::-1]), _as_passed(host, F), len(F)
    old.F[:, 2, 2] = old.U[:, 2, 2] = F[::-1, 2, 2]
    strain = host.call(old, new, new.U - old.U, np.ones(count), VumatState.at_rest(count))[1]
    stiffness = hyperelastic.tangent(material, F)[:, 2, 2, 2, 2] * F[:, 2, 2] ** 2 / kinematics.determinant(F)
    doubt = rounding(reference, F, single=host.single).stress / stiffness
    error = strain[:, 2, 2] - np.log(F[:, 2, 2] / F[::-1, 2, 2])
    return error_figure(error, np.ones(count), doubt + doubt[::-1], limit)
