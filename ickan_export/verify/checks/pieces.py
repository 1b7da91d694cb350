"""Stretches that put every node of a network on each of its knots, inside each interval, and in each tail.

They lie on rays from rest in the logarithms of the stretches. A node with two-sided inputs can fall along a ray, and
rise again. At any volume every input is least where the stretches are equal, so that is where a node is least.
With fibres there are also rays along each family, and the direction of a stretch matters.
"""

from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.network import Formula, Network
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.laws.term_layer import EXP_LIMIT, TermLayer
from ickan_export.model.mechanics.fibres import Direction, directions_of
from ickan_export.model.trust.region import Region
from ickan_export.verify.checks.samples import rotations
from ickan_export.verify.comparing.layouts import SOLID

# The ends of the rays, as powers of ten: uniaxial, equibiaxial, dilation, compression, and two mixtures.
_RAYS = np.log(10) * np.array([[4, -2, -2], [2, 2, -4], [2, 2, 2], [-2, -2, -2], [3, 1, -1], [1, -1, -3]])
_ALONG_A_FIBRE = np.log(10) * np.array([[1, -0.5, -0.5], [-1, 0.5, 0.5]]) * 0.98  # as far as F can be rotated
_DISTANCES = np.concatenate([[0], np.geomspace(1e-9, 1, 1500)])
_IN_AN_INTERVAL = np.array([0, 0.45, 0.9])
_IN_A_TAIL = np.array([0, 0.5, 3, 20])  # in knot spacings
_EQUAL_STRETCHES = np.log(10) * np.linspace(-4, 4, 4001)[:, None] * np.ones(3)
_ROUNDING = 1e-9  # of an interval
_FACE_TRIALS = 20_000
_OWN_AXES: Floats = np.eye(3)


class Pieces(NamedTuple):
    """`stretches` is (n, 3). Of the `total` intervals and tails that the nodes can be in, they reach `reached`.

    `tensors` are the same with their directions, as U in the material's axes.
    """

    stretches: Floats
    reached: int
    total: int
    tensors: Floats


def pieces(law: Network | Formula) -> Pieces:
    """For a formula, the pieces are the two sides of the argument at which a term changes its form."""
    with np.errstate(all="ignore"):
        at_rest = _nodes(law, np.zeros((1, 3)))[:, 0]
        least = np.nanmin(_nodes(law, _EQUAL_STRETCHES), axis=1)
        wanted = [_wanted_values(*source, *ends) for source, *ends in zip(_sources(law), at_rest, least, strict=True)]
        rays = [(ray, _OWN_AXES) for ray in _RAYS]
        rays += [(ray, _axes_along(fibre)) for fibre in directions_of(law.invariants) for ray in _ALONG_A_FIBRE]
        found = [(_on_ray(law, ray, axes, wanted), axes) for ray, axes in rays]
        nodes = np.hstack([_nodes(law, *one) for one in found])
        stretches = np.exp(np.concatenate([logarithms for logarithms, _ in found]))
        tensors = np.concatenate([_stretch_tensors(*one) for one in found])
        return Pieces(stretches, *_coverage(law, nodes, at_rest, least), tensors)


def on_faces(region: Region | None) -> Floats:
    """For each face of the trained region that can decide the flag, a large stretch tensor at which it does."""
    if region is None:
        return np.ones((0, 3, 3))
    generator = np.random.default_rng(0)
    shape = generator.normal(size=(_FACE_TRIALS, 3)) * 10 ** generator.uniform(-3, 0, (_FACE_TRIALS, 1))
    volume = generator.normal(size=(_FACE_TRIALS, 1)) * 10 ** generator.uniform(-5, -0.5, (_FACE_TRIALS, 1))
    logarithms = shape - shape.mean(axis=1, keepdims=True) + volume
    axes = _OWN_AXES
    if region.invariants.structural:
        logarithms, axes = logarithms / 3, rotations(_FACE_TRIALS, SOLID, 0)
    U = _stretch_tensors(logarithms, axes)
    values = region.invariants.strains(region.invariants.values(U)) @ region.faces.T
    largest_first = np.argsort(-np.abs(logarithms).min(axis=1))
    return U[largest_first[np.unique(values.argmax(axis=1)[largest_first], return_index=True)[1]]]


def _axes_along(fibre: Direction) -> Floats:
    """Orthonormal columns, of which the first lies along the fibre."""
    return np.linalg.qr(np.array(fibre)[:, None], mode="complete").Q


def _stretch_tensors(logarithms: Floats, axes: Floats) -> Floats:
    return axes * np.exp(logarithms)[:, None] @ axes.mT


def _on_ray(law: Network | Formula, ray: Floats, axes: Floats, wanted: list[Floats]) -> Floats:
    """The logarithms of the stretches at which the nodes first take their wanted values."""
    nodes = _nodes(law, _DISTANCES[:, None] * ray, axes)
    found = [
        (node, value, first)
        for node, values in enumerate(wanted)
        for value in values
        if (first := int(np.argmax((nodes[node] - value) * np.sign(nodes[node, 0] - value) <= 0)))
    ]
    if not found:
        return 0.1 * ray[None]
    node, value, after = map(np.array, zip(*found, strict=True))
    distance, far = _DISTANCES[after - 1], _DISTANCES[after]
    slope = (nodes[node, after] - nodes[node, after - 1]) / (far - distance)
    for _ in range(7):  # the chord of so short a step gains two digits each time
        miss = _nodes(law, distance[:, None] * ray, axes)[node, np.arange(len(node))] - value
        distance = np.clip(distance - np.nan_to_num(miss / slope), _DISTANCES[after - 1], far)
    return distance[:, None] * ray


def _wanted_values(layer: SplineLayer | TermLayer, i: int, at_rest: float, least: float) -> Floats:
    if isinstance(layer, TermLayer):
        terms = [term for edge in layer.terms[i] for term in edge if term.a > 0 and term.function != "linear"]
        arguments = np.array([-3, 0, 3, EXP_LIMIT - 1, EXP_LIMIT, EXP_LIMIT + 10])
        return np.array([(arguments - term.b) / term.a for term in terms]).ravel()
    inside = (np.arange(layer.intervals)[:, None] + _IN_AN_INTERVAL).ravel()
    starts = np.unique(_rest_and_least(layer, i, at_rest, least))[:, None]
    to_next_knot = starts + (np.maximum(np.floor(starts) + 1, 0) - starts) * _IN_AN_INTERVAL[1:]
    return layer.low[i] + layer.spacing[i] * np.concatenate([*to_next_knot, inside, layer.intervals + _IN_A_TAIL])


def _rest_and_least(layer: SplineLayer, i: int, at_rest: float, least: float) -> Floats:
    """In knot spacings from the first knot. A node that only rounding takes below rest is least there."""
    places = (np.array([at_rest, least]) - layer.low[i]) / layer.spacing[i]
    return np.where(places < places[0] - _ROUNDING, places, places[0])


def _coverage(law: Network | Formula, nodes: Floats, at_rest: Floats, least: Floats) -> tuple[int, int]:
    reached = total = 0
    for (layer, i), values, *ends in zip(_sources(law), nodes, at_rest, least, strict=True):
        if isinstance(layer, SplineLayer):
            rest, first = np.floor(_rest_and_least(layer, i, *ends)).clip(-1, layer.intervals)
            piece = np.floor((values - layer.low[i]) / layer.spacing[i]).clip(-1, layer.intervals)
            reached += len(np.unique(np.append(piece[piece >= first], rest)))
            total += layer.intervals + 1 - int(first)
    return reached, total


def _sources(law: Network | Formula) -> list[tuple[SplineLayer | TermLayer, int]]:
    """Each node that feeds a layer, as that layer and the number of the input."""
    layers: tuple[SplineLayer | TermLayer, ...] = law.layers
    return [(layer, i) for layer in layers for i in range(layer.shape[0])]


def _nodes(law: Network | Formula, logarithms: Floats, axes: Floats = _OWN_AXES) -> Floats:
    """The values of the `_sources`, of shape (nodes, n)."""
    return np.hstack(law.activations(law.invariants.values(_stretch_tensors(logarithms, axes)))[:-1]).T
