"""CalculiX's user material. The solver expands every element into a solid, so there is one layout."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.export.manifest import Manifest
from ickan_export.model.mechanics import kinematics
from ickan_export.verify.checks.interface_probes import INVERTED, NOT_FINITE, SHEARED, UNKNOWN_NAME, same, stops, unless
from ickan_export.verify.comparing.case import VALUE_LIMIT, Case
from ickan_export.verify.comparing.memory import Memory, state_count
from ickan_export.verify.comparing.orientation import CYLINDRICAL, SKEW
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import Response, jaumann_terms, transform
from ickan_export.verify.compiled_verifier import CompiledVerifier
from ickan_export.verify.compiling.buffers import STALE
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.history.keywords import starred_checks
from ickan_export.verify.history.state_checks import keeps_state_when_refused, too_few_variables
from ickan_export.verify.outcome import Check
from ickan_export.verify.solvers.block_checks import block_checks, in_calculix
from ickan_export.verify.solvers.calculix import library_material
from ickan_export.verify.targets.calculix.host import DRIVER, LINKED_IN, POINT, CalculixHost


class CalculixVerifier(CompiledVerifier):
    def cases(self, subject: Subject) -> Iterator[Case]:
        for label, host in _hosts(subject).items():
            reference = Reference(subject.material, frame=host.orientation.frame(POINT) if host.orientation else None)
            yield Case.stepping(
                label, host.library, partial(_advance, host), reference, from_strain=True, symmetric=True
            )

    def interface_checks(self, subject: Subject, stretches: Floats) -> Iterator[Check]:
        host = _hosts(subject)["linked in"]
        history = subject.material.history
        count = state_count(history)
        full, stress_only = host.call(SHEARED, old=np.zeros((1, count + 1))), host.call(SHEARED, stress_only=True)
        name = "the same stress with icmd = 3" + ", without state" * (not history)
        yield Check.condition(name, same(full[:1], stress_only[:1], VALUE_LIMIT))
        if history:
            first, dt = next(self.cases(subject)), float(history.times.max(initial=1))
            states = [(host.call(SHEARED, dt=dt, stress_only=alone).states,) for alone in (False, True)]
            yield Check.condition("the same state with icmd = 3", same(states[0], states[1], VALUE_LIMIT))
            yield keeps_state_when_refused(first, np.concatenate([INVERTED[1:2], NOT_FINITE[:1]]))
            yield from too_few_variables(first)
            yield from starred_checks(subject)
        expanded = host.call(1.1 * SHEARED, strain=(SHEARED.mT @ SHEARED - np.eye(3)) / 2)
        yield Check.condition("thermal expansion adds no stress", same(full[:2], expanded[:2], VALUE_LIMIT))
        # Stretches whose squares are 0, negative, negative twice over, and not finite
        strains = np.concatenate([[np.diag([-0.5, 0, 0]), np.diag([-1, 0, 0]), np.diag([-1, -1, 0])], NOT_FINITE])
        bad = host.call(SHEARED.repeat(len(strains), axis=0), strain=strains, old=np.zeros((len(strains), count)))
        cuts_back = all(np.isfinite(part).all() for part in bad) and bool(((bad.pnewdt > 0) & (bad.pnewdt < 1)).all())
        yield Check.condition("a bad strain asks for a smaller increment, with finite numbers", cuts_back)
        if subject.has_siblings:
            yield stops(
                "an unknown name", lambda: CalculixHost(host.library, LINKED_IN, f"_{UNKNOWN_NAME}").call(SHEARED)
            )

    def in_real_solvers(self, directory: Path, manifest: Manifest) -> list[Check]:
        return block_checks(directory, manifest, in_calculix(lambda entry: library_material(entry.symbol)))


VERIFIER = CalculixVerifier()


def _hosts(subject: Subject) -> dict[str, CalculixHost]:
    """For a routine that is linked in, the solver cuts USER from the front of the name."""
    library, entry = subject.export.library(DRIVER), subject.entry
    zeros = state_count(subject.material.history) if subject.material.history else 0
    hosts = {
        "linked in": CalculixHost(library, LINKED_IN, f"_{entry.solver_name}", zeros=zeros),
        "shared library": CalculixHost(library, entry.symbol, f"@ICKAN_{entry.symbol}", zeros=zeros),
    }
    if subject.material.fibres:
        hosts["rectangular orientation"] = replace(hosts["linked in"], orientation=SKEW)
        hosts["cylindrical orientation"] = replace(hosts["shared library"], orientation=CYLINDRICAL)
    return hosts


def _advance(host: CalculixHost, F: Floats, old: Memory, dt: float) -> tuple[Response, Memory]:
    S, dSdE, states, pnewdt = host.call(F, old=old.variables, dt=dt)
    states = np.where((pnewdt[:, None] > 0) & (states == STALE), old.variables, states)  # a cutback goes back to these
    F_by_J = F / kinematics.determinant(F)[:, None, None]
    stress = F_by_J @ S @ F.mT
    tangent = transform(dSdE, F_by_J, F, F, F) + jaumann_terms(stress)
    answer = Response(None, unless((pnewdt > 0) | (kinematics.determinant(F) <= 0), stress), tangent, states[:, 0])
    return answer, Memory(F, states, old.lost[:, :0])
