"""What the solver asks of a material: W, P and dP/dF at many points at once."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.fem.materials.compiled_network import CompiledNetwork
from ickan_export.fem.materials.history_update import HistoryUpdate
from ickan_export.fem.materials.remembering import Remembering
from ickan_export.fem.materials.tensors import elasticity, invariants_and_gradients
from ickan_export.model.laws.law import Law
from ickan_export.model.laws.network import Network
from ickan_export.model.material import Material

# From F (n, 3, 3) to W (n,), P (n, 3, 3) and dP_ij/dF_kl (n, 3, 3, 3, 3). A value that is not finite rejects the state.
Constitutive = Callable[[Floats], tuple[Floats, Floats, Floats]]


def from_law(law: Law) -> Constitutive:
    """The response of any law, through the solver's own splines and tensor algebra.

    That of a material with a history answers only within an increment: see `through_time.py`, and `load_steps`.
    """
    if not (isinstance(law, Material) and law.history):
        return first_loading(law)
    arms = tuple((arm.time, _with_own_splines(arm.law)) for arm in law.history.arms)
    update = HistoryUpdate(_with_own_splines(law), law.history.mullins, arms)
    return Remembering(update, update.variables, relaxes=bool(arms))


def first_loading(law: Law) -> Constitutive:
    """The elastic response: that of a new material, loaded so slowly that it is fully relaxed."""
    law = _with_own_splines(law)

    def respond(F: Floats) -> tuple[Floats, Floats, Floats]:
        invariants, gradients = invariants_and_gradients(F, law.invariants)
        with np.errstate(all="ignore"):
            W, dW, d2W = law.derivatives(invariants)
            A = elasticity(F, invariants, gradients, dW, d2W, law.invariants)
            return W, np.einsum("na,naij->nij", dW, gradients), A

    return respond


def _with_own_splines(law: Law) -> Law:
    if isinstance(law, Network):
        return CompiledNetwork(law.inputs, law.layers, law.listed)
    if isinstance(law, Material) and isinstance(law.law, Network):
        return replace(law, law=CompiledNetwork(law.law.inputs, law.law.layers, law.law.listed))
    return law
