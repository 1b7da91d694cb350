"""The NN-EUCLID loss, weighed with smooth virtual fields: the measured strains must be in equilibrium.

For a virtual field v, the row is the integral of P(F) : grad v. It must be 0 if v vanishes on the grips, and the
measured reaction if v is 1 on one grip.
"""

import numpy as np
from scipy.sparse.linalg import aslinearoperator

from ickan_export.model.laws.law import Law
from ickan_export.train.experiments.experiment import Experiment, Rows
from ickan_export.train.snapshots.frames import Frame


def balance_experiment(frame: Frame, law: Law | None, mixed: bool, with_reactions: bool = True) -> Experiment:
    """`law` sets the thickness of a compressible sheet; without one it keeps the volume."""
    invariants, forces = frame.specimen.force_operator(frame.displacements, law, mixed)
    inner = frame.virtual_fields.shape[0] - len(frame.snapshot.reactions)
    reactions = frame.snapshot.reactions if with_reactions else np.zeros(0)
    rows = Rows(frame.field, "balance", np.full(inner, frame.largest_force), np.arange(inner), (1e-6, np.inf), True)
    return Experiment(
        frame.name,
        invariants,
        aslinearoperator(frame.virtual_fields[: inner + len(reactions)]) @ aslinearoperator(forces),
        np.concatenate([np.zeros(inner), reactions]),
        frame.field.weight,
        len(reactions),
        (rows, frame.force_rows()) if with_reactions else (rows,),
        listed=frame.specimen.invariants,
    )
