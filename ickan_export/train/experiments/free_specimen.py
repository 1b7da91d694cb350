"""What a test on a specimen with fibres measures, to first order in the law. `model/mechanics/free_motion.py` has q.

With t the logarithm of the pulled stretch l, the nominal stress is (dW/dt) / l. A change of the law moves q by
-H_qq^-1 sum_a (dI_a/dq) dW_a, and so

    stress = sum_a dW_a (dI_a/dt - H_tq H_qq^-1 dI_a/dq) / l
"""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.free_motion import FreeMotion
from ickan_export.model.mechanics.invariants import Invariants


def linearised_test(
    law: Law, listed: Invariants, motion: FreeMotion, F: Floats, direction: int
) -> tuple[Floats, Floats]:
    """The factors (n, m) of dW in the stress along `direction`, and in the change of the first free stretch."""
    pulled = motion.with_stretch(np.eye(3)[direction] - np.eye(3)[2])
    _, H = pulled.slopes(law, F)
    rates = np.einsum("nkij,naij->nka", pulled.rates(F), listed.gradients(F))
    moves = -np.linalg.solve(H[:, 1:, 1:], rates[:, 1:])
    stress = (rates[:, 0] + np.einsum("nk,nka->na", H[:, 0, 1:], moves)) / F[:, direction, direction, None]
    axis = int(motion.stretches[0].argmax()) if len(motion.stretches) else None
    return stress, 0 * stress if axis is None else F[:, axis, axis, None] * moves[:, 0]
