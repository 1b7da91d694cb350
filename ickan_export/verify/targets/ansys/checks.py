"""Ansys' UserHyper. The solver does the kinematics, so one layout stands for all."""

from collections.abc import Iterator

from ickan_export.common.arrays import Floats
from ickan_export.model.mechanics import kinematics
from ickan_export.model.mechanics.invariants import ISOTROPIC
from ickan_export.verify.checks.interface_probes import stops
from ickan_export.verify.comparing.case import Case
from ickan_export.verify.comparing.energy_routines import from_derivatives
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import Response
from ickan_export.verify.compiled_verifier import CompiledVerifier
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.history.keywords import ansys_materials, mullins_checks
from ickan_export.verify.outcome import Check
from ickan_export.verify.targets.ansys.host import DRIVER, AnsysHost


class AnsysVerifier(CompiledVerifier):
    solver_routines = ("erhandler",)

    def cases(self, subject: Subject) -> Iterator[Case]:
        host, incompressible = _host(subject), subject.hybrid == "incompressible"

        def respond(F: Floats) -> Response:
            return from_derivatives(F, host.call(kinematics.invariants(F))[0])

        label = "incompressible" if incompressible else "compressible"
        yield Case(label, host.library, respond, Reference(subject.material, isochoric=incompressible))

    def interface_checks(self, subject: Subject, stretches: Floats) -> Iterator[Check]:
        host, incompressible = _host(subject), subject.hybrid == "incompressible"
        incomp = host.call(ISOTROPIC.at_rest.repeat(2, axis=0))[1]
        yield Check.condition(f"sets incomp to {str(incompressible).lower()}", bool((incomp == incompressible).all()))
        yield from mullins_checks(subject, ansys_materials)
        if subject.has_siblings:
            unknown = len(subject.export.materials) + 1
            yield stops("an unknown number", lambda: AnsysHost(host.library, (unknown,)).call(ISOTROPIC.at_rest))
            yield stops("no number", lambda: AnsysHost(host.library, ()).call(ISOTROPIC.at_rest))


VERIFIER = AnsysVerifier()


def _host(subject: Subject) -> AnsysHost:
    """A file with one material needs no constant."""
    return AnsysHost(subject.export.library(DRIVER), (subject.entry.number,) if subject.has_siblings else ())
