"""The states that a fit has seen."""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.measurements import Curve
from ickan_export.model.material import Material
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.trust.region import Region
from ickan_export.train.assessment.assess import Assessment, curve_deformation
from ickan_export.train.experiments.dense_curves import outline

_STATES_ON_THE_WAY = 400


def trained_region(material: Material, assessment: Assessment) -> Region:
    states = [_curve_states(material, outline(one.curve)) for one in assessment.curves]
    if material.history and not material.incompressible:  # its free faces do not move as in a first loading
        logs = [one.curve for one in assessment.curves]
        states += [in_axes(material, one.axes).invariants.values(curve_deformation(material, one)) for one in logs]
    states += [one.invariants for one in assessment.snapshots]
    return Region.around(np.vstack(states), material.invariants, incompressible=material.incompressible)


def _curve_states(material: Material, curve: Curve) -> Floats:
    """The path bends in invariant space, so the hull of a few points would leave out the states between them."""
    rest = 0.0 if curve.mode == "simple-shear" else 1.0
    other = np.ones_like(curve.stretch) if curve.stretch2 is None else curve.stretch2
    points = np.column_stack([curve.stretch, other])
    ends = [0] if curve.mode == "biaxial" else [curve.stretch.argmin(), curve.stretch.argmax()]
    paths = [np.linspace([rest, 1.0], points[end], _STATES_ON_THE_WAY) for end in ends]
    if curve.mode == "biaxial" and len(points) > 1:
        paths.append(_between_neighbours(points))
    stretch, stretch2 = np.vstack([points, *paths]).T
    # A shear test holds its lateral stretch. In any other the law solves for it.
    held = curve.lateral if curve.mode == "simple-shear" else None
    lateral = None if held is None else np.full(len(stretch), np.median(held))
    law = in_axes(material, curve.axes)
    return law.invariants.values(
        loadings.deformation(law, curve.mode, stretch, stretch2, material.incompressible, lateral)
    )


def _between_neighbours(points: Floats) -> Floats:
    """A table may hold several paths, and nothing was measured on the jump from one to the next."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    near = np.flatnonzero(steps <= 3 * np.median(steps))
    return np.linspace(points[near], points[near + 1], 2 + _STATES_ON_THE_WAY // len(points)).reshape(-1, 2)
