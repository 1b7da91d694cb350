"""Abaqus/Standard's UMAT."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.export.manifest import Manifest
from ickan_export.model.mechanics import kinematics
from ickan_export.verify.checks.interface_probes import (
    BAD_F,
    OBLIQUE_IN_PLANE_STRESS,
    SHEARED,
    UNKNOWN_NAME,
    same,
    stops,
    unless,
)
from ickan_export.verify.comparing.case import VALUE_LIMIT, Case
from ickan_export.verify.comparing.layouts import AXISYMMETRIC, PLANE_STRAIN, PLANE_STRESS, SOLID, Layout
from ickan_export.verify.comparing.memory import Memory, state_count
from ickan_export.verify.comparing.reference import Reference, has_plane_stress
from ickan_export.verify.comparing.spatial_response import Response
from ickan_export.verify.compiled_verifier import CompiledVerifier
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.history.keywords import starred_checks
from ickan_export.verify.history.state_checks import is_unsymmetric, keeps_state_when_refused, too_few_variables
from ickan_export.verify.outcome import Check
from ickan_export.verify.solvers.block_checks import block_checks, in_calculix, in_fedoo
from ickan_export.verify.solvers.calculix import IN_GLOBAL_AXES, UMAT_ADAPTER, UNDER_ORIENTATION, adapted_material
from ickan_export.verify.targets.umat.host import DRIVER, LARGE_PNEWDT, UmatHost, UmatOutput
from ickan_export.verify.targets.umat.total_hybrid import not_hybrid_checks, total_hybrid_checks

_LAYOUTS = (SOLID, PLANE_STRAIN, AXISYMMETRIC, PLANE_STRESS)
_BAD_CONSTANTS = (0.0, 1.4, 3.0, np.nan)
_REST = np.eye(3)[None]
_STRAIN = np.diag([0.1, -0.03, -0.03])[None]
_SECTION_THICKNESS = 0.83  # in a shell, F33 follows the section's Poisson ratio and not the material


class UmatVerifier(CompiledVerifier):
    solver_routines = ("stdb_abqerr", "xit")

    def cases(self, subject: Subject) -> Iterator[Case]:
        library = subject.export.library(DRIVER)
        for host in _hosts(subject):
            reference = Reference(subject.material, host.layout, isochoric=subject.hybrid == "incompressible")
            yield Case.stepping(host.label, library, partial(_advance, subject, host), reference)

    def interface_checks(self, subject: Subject, stretches: Floats) -> Iterator[Check]:
        if subject.hybrid == "total":
            for host in _hosts(subject):
                if not host.layout.is_plane_stress:
                    yield from total_hybrid_checks(host, subject.material, stretches)
            yield from not_hybrid_checks(_host(subject, SOLID))
        yield Check.condition("a bad F asks for a smaller increment, with finite numbers", _cuts_back(subject))
        if subject.material.history:
            yield from self._history_checks(subject)
        else:
            with_state, without = (_call(subject, _host(subject, SOLID), SHEARED, old=Memory.new(1, n)) for n in (2, 0))
            yield Check.condition("the same without state variables", same(with_state[:3], without[:3], VALUE_LIMIT))
        if has_plane_stress(subject.material):
            name = "an axisymmetric shell is plane stress without shear"
            yield Check.condition(name, _serves_axisymmetric_shells(subject))
        else:
            yield stops(OBLIQUE_IN_PLANE_STRESS, partial(_host(subject, PLANE_STRESS).call, SHEARED))
        yield Check.condition("goes on when F is back at the identity", _goes_on_at_rest(subject))
        yield Check.condition("goes on when a restrained part is heated", _goes_on_when_heated(subject))
        host, first_increment = _host(subject, SOLID), (0 * _STRAIN, _STRAIN)
        yield stops(
            "a step without NLGEOM",
            lambda: _call(subject, _host(subject, SOLID), _REST, strains=first_increment, nlgeom=False),
        )
        for element, order in (("truss", "11"), ("beam", "11 12 13")):
            yield stops(f"a {element} element", partial(_host(subject, Layout("3d", order)).call, SHEARED))
        if subject.has_siblings:
            yield stops("an unknown name", lambda: replace(host, name=UNKNOWN_NAME).call(SHEARED))
        for constant in _bad_constants(subject):
            yield stops(
                "a constant that is not 1 or 2", partial(_call, subject, replace(host, constant=constant), SHEARED)
            )

    def _history_checks(self, subject: Subject) -> Iterator[Check]:
        cases = [case for case, host in zip(self.cases(subject), _hosts(subject), strict=True) if not host.oriented]
        yield from (keeps_state_when_refused(case, BAD_F) for case in cases)
        yield from too_few_variables(cases[0])
        yield from starred_checks(subject, unsymmetric=is_unsymmetric(cases[0]))

    def in_real_solvers(self, directory: Path, manifest: Manifest) -> list[Check]:
        left_to_user = super().in_real_solvers(directory, manifest)
        if manifest.hybrid not in (None, "incremental"):  # neither solver has the hybrid elements that these need
            return left_to_user
        hosts = in_calculix(lambda entry: adapted_material(entry.solver_name)) | in_fedoo()
        return [*block_checks(directory, manifest, hosts, [UMAT_ADAPTER]), *left_to_user]


VERIFIER = UmatVerifier()


def _host(subject: Subject, layout: Layout) -> UmatHost:
    constant = IN_GLOBAL_AXES if subject.material.fibres else None
    zeros = state_count(subject.material.history) if subject.material.history else 0
    return UmatHost(subject.export.library(DRIVER), subject.entry.solver_name, layout, constant, zeros=zeros)


def _bad_constants(subject: Subject) -> tuple[float | None, ...]:
    """Arms need the frame too, but without fibres no constant means 1."""
    if subject.material.fibres:
        return (None, *_BAD_CONSTANTS)
    return _BAD_CONSTANTS if subject.material.history.arms else ()


def _layouts(subject: Subject) -> list[Layout]:
    return [layout for layout in _LAYOUTS if has_plane_stress(subject.material) or not layout.is_plane_stress]


def _hosts(subject: Subject) -> list[UmatHost]:
    """Each kind of element, and with fibres or arms each again under an orientation."""
    hosts = [_host(subject, layout) for layout in _layouts(subject)]
    if subject.material.fibres or subject.material.history.arms:
        hosts += [replace(host, constant=UNDER_ORIENTATION, oriented=True) for host in hosts]
    elif subject.material.history:
        hosts.append(replace(hosts[0], oriented=True))
    return hosts


def _has_own_volume(subject: Subject, layout: Layout) -> bool:
    return subject.hybrid == "total" and not layout.is_plane_stress


def _call(subject: Subject, host: UmatHost, F: Floats, **options: Any) -> UmatOutput:
    with np.errstate(all="ignore"):
        J_hat = kinematics.determinant(F) if _has_own_volume(subject, host.layout) else None
        return host.call(F, J_hat=J_hat, **options)


def _advance(subject: Subject, host: UmatHost, F: Floats, old: Memory, dt: float) -> tuple[Response, Memory]:
    layout = host.layout
    if layout.is_plane_stress:
        F = F.copy()
        F[:, 2, 2] = _SECTION_THICKNESS
    output = _call(subject, host, F, old=old, dt=dt)
    stress, tangent = layout.tensor(output.stress), layout.moduli(output.ddsdde)
    if _has_own_volume(subject, layout):  # the solver adds the pressure's share of the rate of J stress
        tangent += np.multiply.outer(np.trace(stress, axis1=1, axis2=2) / 3, np.multiply.outer(np.eye(3), np.eye(3)))
    answer = Response(output.sse, unless(output.pnewdt != LARGE_PNEWDT, stress), tangent, output.statev[:, 0])
    return answer, Memory(F, output.statev, output.lost)


def _cuts_back(subject: Subject) -> bool:
    """In every element; and the good point that follows the bad ones is served."""
    F = np.concatenate([BAD_F, SHEARED])  # which has no polar decomposition, so it is passed as it stands
    new = Memory.new(len(F), state_count(subject.material.history))
    outputs = [_call(subject, replace(host, oriented=False), F, old=new) for host in _hosts(subject)]
    finite = all(np.isfinite(part).all() for output in outputs for part in output)
    pnewdt = np.array([output.pnewdt for output in outputs])
    return finite and bool(((pnewdt[:, :-1] > 0) & (pnewdt[:, :-1] < 1)).all() and (pnewdt[:, -1] >= 1).all())


def _serves_axisymmetric_shells(subject: Subject) -> bool:
    F = np.diag([1.3, 0.9, _SECTION_THICKNESS])[None]
    plane, shell = (
        _call(subject, _host(subject, layout), F) for layout in (PLANE_STRESS, Layout("plane-stress", "11 22"))
    )
    return same((plane.stress[:, :2], plane.ddsdde[:, :2, :2], plane.sse), shell[:3], VALUE_LIMIT)


def _goes_on_at_rest(subject: Subject) -> bool:
    """Under NLGEOM: in the increment that closes a cycle, in a pause after it, and at a strain too small to show."""
    F_old = np.concatenate([_REST + _STRAIN, _REST, _REST])
    strains = np.multiply.outer([1.01, 0.01, 0], _STRAIN[0]), np.multiply.outer([-1, 0, 1e-19], _STRAIN[0])
    host = _host(subject, SOLID)
    old = Memory.new(3, host.zeros)._replace(F=F_old)
    stress = _call(subject, host, _REST.repeat(3, axis=0), old=old, strains=strains).stress
    return bool(np.abs(stress).max() <= VALUE_LIMIT * subject.material.shear_modulus)


def _goes_on_when_heated(subject: Subject) -> bool:
    """Under NLGEOM, DSTRAN loses the thermal strain while F may stay the identity."""
    thermal = -0.01 * _REST
    outputs = [
        _call(subject, _host(subject, layout), _REST, strains=(0 * thermal, thermal)) for layout in _layouts(subject)
    ]
    return all(np.isfinite(output.stress).all() and output.pnewdt[0] >= 1 for output in outputs)
