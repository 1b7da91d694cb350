"""One way of calling an export, as the response that the reference solver asks for."""

from dataclasses import dataclass, replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.fem.materials.constitutive import Constitutive, from_law
from ickan_export.fem.materials.remembering import Remembering, Stepped
from ickan_export.model.laws.law import Derivatives, Law
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.invariants import Invariants
from ickan_export.verify.comparing.case import Case
from ickan_export.verify.comparing.memory import Memory
from ickan_export.verify.comparing.reference import Isochoric, Reference
from ickan_export.verify.comparing.spatial_response import Response, to_piola


def constitutive_of(case: Case) -> Constitutive:
    """The model supplies what the interface leaves to the solver.

    That is the energy, which only steers the line search, and the pressure of an incompressible formulation.
    With a history it is a first loading in no time.
    """

    def respond(F: Floats) -> tuple[Floats, Floats, Floats]:
        with np.errstate(all="ignore"):
            answer = case.respond(F)
            W = answer.energy
            if W is None or case.reference.isochoric:
                W = hyperelastic.derivatives_at(Reference(case.reference.material).law, F).W
            return W, *_with_pressure(case, F, answer)

    return respond


def remembering_of(case: Case) -> Remembering:
    """The export's stress, tangent and state through time. The energies and eta are the model's, from that state."""
    model, advance = from_law(case.reference.material), case.advance
    assert advance and isinstance(model, Remembering)

    def update(F: Floats, state: Floats, dt: float) -> Stepped:
        old = Memory.new(len(F), 0)._replace(variables=np.column_stack([np.zeros(len(F)), state]))
        with np.errstate(all="ignore"):
            answer, new = advance(F, old, dt)
            P, A = _with_pressure(case, F, answer)
        return model.update(F, state, dt)._replace(P=P, A=A, state=new.variables[:, 1:])

    return replace(model, update=update)


def _with_pressure(case: Case, F: Floats, answer: Response) -> tuple[Floats, Floats]:
    P, dPdF = to_piola(F, answer)
    if case.reference.isochoric:
        pressure = _Volumetric(case.reference.material)
        P, dPdF = P + hyperelastic.piola(pressure, F), dPdF + hyperelastic.tangent(pressure, F)
    return P, np.ascontiguousarray(dPdF)


@dataclass(frozen=True)
class _Volumetric:
    """What a law has more than its isochoric part."""

    law: Law

    @property
    def invariants(self) -> Invariants:
        return self.law.invariants

    def derivatives(self, invariants: Floats) -> Derivatives:
        whole, isochoric = self.law.derivatives(invariants), Isochoric(self.law).derivatives(invariants)
        return Derivatives(*map(np.subtract, whole, isochoric))
