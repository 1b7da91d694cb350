"""The paper's symbolic regression: each edge alone is replaced by the function that its selection rule prefers."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.network import Formula, Network
from ickan_export.train.symbolic.draft import Draft, Edge, Piece
from ickan_export.train.symbolic.library import LINEAR, Library, Shape, grid
from ickan_export.train.symbolic.twins import twins_of

BALANCE = 0.8  # the paper's lambda
_POINTS, _REFINEMENTS = 100, 4


class _Fit(NamedTuple):
    r_squared: float
    piece: Piece


def edge_by_edge(law: Network | Formula, states: Floats, library: Library) -> Draft:
    """Each edge is fitted over the inputs that rest and the `states` give it.

    A term has no constant part, so a hidden node of the formula is the network's less an `offset`, found at rest.
    """
    draft, rest = Draft(law.inputs, law.widths, (), law.invariants, twins_of(law)), law.invariants.at_rest
    nodes = law.activations(np.vstack([rest, states]))
    for edge in draft.edges:
        values = nodes[edge.layer][:, draft.sources(edge)]
        offset = values[0, 0] - draft.formula().activations(rest)[edge.layer][0, edge.source]
        x = np.linspace(max(values.min() - offset, 0), max(values.max() - offset, 0), _POINTS)
        y = law.layers[edge.layer].edges(edge.source, offset + x)[0][:, edge.target]
        if np.ptp(y) > 1e-12 * np.abs(y).max():
            draft = replace(draft, pieces=(*draft.pieces, select(edge, x, y, library(draft.input_of(edge)))))
    return draft.with_pieces(list(draft.pieces))


def select(edge: Edge, x: Floats, y: Floats, shapes: tuple[Shape, ...]) -> Piece:
    """The shape with the least lambda complexity + (1 - lambda) log2(1 + 1e-5 - R^2)."""

    def loss(fit: _Fit) -> float:
        complexity = 1 if fit.piece.shape is LINEAR else 2
        return BALANCE * complexity + (1 - BALANCE) * np.log2(1 + 1e-5 - fit.r_squared)

    return min((_grid_search(edge, shape, x, y) for shape in shapes), key=loss).piece


def _grid_search(edge: Edge, shape: Shape, x: Floats, y: Floats) -> _Fit:
    bounds, fits = shape.bounds, []
    cells = 7 if len(bounds) > 1 else 15
    for _ in range(_REFINEMENTS):
        fits += [_regress(edge, shape, point, x, y) for point in grid(bounds, cells)]
        best = max(fits, key=lambda fit: fit.r_squared)
        bounds = tuple(
            (max(centre - 1.5 * (high - low) / cells, least), min(centre + 1.5 * (high - low) / cells, most))
            for centre, (low, high), (least, most) in zip(best.piece.constants[1:], bounds, shape.bounds, strict=True)
        )
    return best


def _regress(edge: Edge, shape: Shape, constants: Floats, x: Floats, y: Floats) -> _Fit:
    """c f + d against y, with c >= 0. The offset d is left out, which is what restores W(I) = 0."""
    piece = Piece(edge, shape, x[-1], np.array([1.0, *constants]), x[0])
    f = piece.unit.evaluate(x)[0]
    f, y = (f - f.mean()) / f[-1], y - y.mean()
    c = max(f @ y, 0) / (f @ f)
    return _Fit(c * (f @ y) / (y @ y), piece.scaled(c))
