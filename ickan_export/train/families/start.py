"""The knots, the scales and a first law, all from the data."""

from collections.abc import Sequence

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.model.inputs.input import Input, input_values, invariants_of
from ickan_export.model.laws.law import initial_moduli
from ickan_export.model.mechanics.invariants import I1BAR, I2BAR
from ickan_export.train.experiments.experiment import Experiment
from ickan_export.train.families.one_layer import Moduli, OneLayer
from ickan_export.train.families.spline_edge import Sharers, SplineEdge
from ickan_export.train.optimiser.bounded import above
from ickan_export.train.optimiser.descent import Fit
from ickan_export.train.optimiser.weights import Layout

_LEAST_REACH = 1e-6
_UNSEEN_BULK_OVER_SHEAR = 10.0  # where a compressible fit starts when its first experiments miss one modulus


def plain_start(inputs: tuple[Input, ...], experiments: Sequence[Experiment], degree: int) -> Fit:
    """The best law whose edges all have their plain shape, in a family that is scaled by its moduli."""
    if not any(one.measured.any() for one in experiments):
        raise InputError("no force or stress was measured, and displacements alone do not tell a stiffness. Add one.")
    alone, listed = [(one,) for one in inputs], experiments[0].listed
    unit = OneLayer(spanning_edges(alone, experiments, Moduli(), degree), listed=listed)
    weights, shapes = Layout.of(experiments).first_weights, unit.plain_shapes
    amounts, if_reversed, design = plain_amounts(unit, experiments, weights)
    shear, bulk = initial_moduli(unit.law(shapes @ amounts))
    if shear == 0 and design[:, 0].any() and any(one.forces for one in experiments):
        shear = amounts[0] = bulk / _UNSEEN_BULK_OVER_SHEAR  # a few wild strains can hide it until simulations tell
    if not shear > 1e-9 * bulk or np.linalg.norm(design @ if_reversed) > np.linalg.norm(design @ amounts):
        raise InputError(
            "no positive stiffness in shear fits these data. Check that forces and stresses are positive in tension, "
            "that reactions are signed along their axis, that no two columns are swapped, and that some test changes "
            "the shape of the specimen."
        )
    volumetric = np.array([not one.sees_shape for one in inputs])
    if bulk == 0:
        bulk = _UNSEEN_BULK_OVER_SHEAR * shear
        amounts[volumetric] = bulk / max(volumetric.sum(), 1)
    moduli = Moduli(shear, bulk)
    family = OneLayer(
        spanning_edges(alone, experiments, moduli, degree), float(_is_tension_alone(experiments)), moduli, listed
    )
    parameters = np.maximum(shapes @ (amounts / np.where(volumetric, bulk, shear)), family.lower)
    return Fit(family, parameters, experiments, weights, np.ones(len(family.penalties)))


def plain_amounts(
    family: OneLayer, experiments: Sequence[Experiment], weights: Floats
) -> tuple[Floats, Floats, Floats]:
    """How much of each plain shape fits best, the same if the data had the other sign, and the shapes' columns."""
    shapes = family.plain_shapes
    design = weights[:, None] * Fit(family, shapes.sum(axis=1), experiments, weights, np.ones(0)).design @ shapes
    size = np.linalg.norm(design, axis=0)
    design[:, size < 1e-9 * size.max()] = 0
    measured, zeros = weights * np.concatenate([one.measured for one in experiments]), np.zeros(len(size))
    return above(zeros, design, measured), above(zeros, design, -measured), design


def spanning_edges(
    sharers: Sequence[Sharers], experiments: Sequence[Experiment], moduli: Moduli, degree: int
) -> tuple[SplineEdge, ...]:
    """With knots over the states of the experiments."""
    inputs = [one for own in sharers for one in own]
    rest, listed = np.array([one.at_rest.W[0] for one in inputs]), invariants_of(inputs)
    falls, rises = np.max([_reach(input_values(inputs, one.states_of(listed)) - rest) for one in experiments], axis=0)
    low, high = rest - falls, rest + np.maximum(rises, _LEAST_REACH)
    places, one_path = (
        np.split(np.arange(len(inputs)), np.cumsum(list(map(len, sharers)))[:-1]),
        _is_one_path(experiments),
    )
    return tuple(
        SplineEdge(own, low[place].min(), high[place].max(), moduli.of(own[0]), degree, one_path)
        for own, place in zip(sharers, places, strict=True)
    )


def _reach(change: Floats) -> Floats:
    """How far each input falls and rises. In a field a few wild elements must not stretch the knots."""
    both = np.maximum([-change, change], 0)
    return np.minimum(both.max(axis=1), 2 * np.quantile(both, 0.99, axis=1))


def _distortions(experiments: Sequence[Experiment]) -> tuple[Floats, Floats]:
    states = np.vstack([one.invariants[:: 1 + len(one.invariants) // 1000] for one in experiments])
    return I1BAR.strain(states[:, 0]), I2BAR.strain(states[:, 1])


def _is_one_path(experiments: Sequence[Experiment]) -> bool:
    """Whether I2bar is a smooth function of I1bar over all the states."""
    first, second = _distortions(experiments)
    powers = np.vander(first / (first.max() or 1), 5)
    return bool(np.abs(powers @ np.linalg.lstsq(powers, second)[0] - second).max() <= 0.02 * second.max())


def _is_tension_alone(experiments: Sequence[Experiment]) -> bool:
    """One path, on the side of uniaxial tension: planar tension and shear have I2bar = I1bar."""
    first, second = _distortions(experiments)
    return _is_one_path(experiments) and bool(second.max() < 0.99 * first.max())
