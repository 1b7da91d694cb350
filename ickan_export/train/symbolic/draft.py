"""A formula under construction: a list of terms whose constants can be read and set as one vector."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.inputs.input import Input
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.mechanics.invariants import ISOTROPIC, Invariants
from ickan_export.train.symbolic.library import LINEAR, Bounds, Shape


class Edge(NamedTuple):
    layer: int
    source: int
    target: int


@dataclass(frozen=True, eq=False)
class Piece:
    """A term on an edge. `constants` are its value at x = `reach`, where the data end, and then its shape's.

    Those refer to the span from `start`, where the data begin. Only two-sided inputs put that above 0.
    """

    edge: Edge
    shape: Shape
    reach: float
    constants: Floats
    start: float = 0.0

    @property
    def unit(self) -> Term:
        """With c = 1. A power is not moved to `start`, since its base would then be negative below."""
        unit = self.shape.term(self.reach - self.start, *self.constants[1:])
        return replace(unit, b=unit.b - unit.a * self.start) if unit.function in ("exp", "softplus") else unit

    @cached_property
    def term(self) -> Term:
        unit = self.unit
        return replace(unit, c=self.constants[0] / unit.evaluate(np.array([self.reach]))[0][0])

    @property
    def size(self) -> int:
        """The constants that it adds to the printed formula. A straight edge from a hidden node multiplies out."""
        return 0 if self.edge.layer and self.shape is LINEAR else self.shape.size

    @property
    def bounds(self) -> Bounds:
        return ((0, np.inf), *self.shape.bounds)

    def with_constants(self, constants: Floats) -> "Piece":
        return replace(self, constants=constants)

    def scaled(self, factor: float) -> "Piece":
        return self.with_constants(np.array([factor * self.constants[0], *self.constants[1:]]))


@dataclass(frozen=True, eq=False)
class Draft:
    """An input among the `twins` has no pieces of its own: it takes those of the input that it points to."""

    inputs: tuple[Input, ...]
    widths: tuple[int, ...]
    pieces: tuple[Piece, ...]
    listed: Invariants = ISOTROPIC
    twins: dict[int, int] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return sum(piece.size for piece in self.pieces)

    @property
    def constants(self) -> Floats:
        return np.concatenate([piece.constants for piece in self.pieces])

    @property
    def constant_scales(self) -> Floats:
        """Over these the constants have no units, and the same bounds."""
        return np.concatenate([[piece.constants[0], *np.ones(len(piece.shape.bounds))] for piece in self.pieces])

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """Within them the formula is convex and non-decreasing in its inputs."""
        low, high = np.array([pair for piece in self.pieces for pair in piece.bounds]).T
        return low, high

    @property
    def edges(self) -> list[Edge]:
        shapes = enumerate(pairwise(self.widths))
        return [
            Edge(layer, i, j) for layer, shape in shapes for i, j in np.ndindex(shape) if layer or i not in self.twins
        ]

    def sources(self, edge: Edge) -> list[int]:
        """The nodes to which a piece on this edge applies."""
        return [edge.source, *(i for i, first in self.twins.items() if not edge.layer and first == edge.source)]

    def input_of(self, edge: Edge) -> Input | None:
        return None if edge.layer else self.inputs[edge.source]

    def with_constants(self, constants: Floats) -> "Draft":
        parts = np.split(constants, np.cumsum([piece.shape.size for piece in self.pieces])[:-1])
        return replace(self, pieces=tuple(map(Piece.with_constants, self.pieces, parts)))

    def with_pieces(self, pieces: list[Piece]) -> "Draft":
        """Those of the pieces that lie on a path from an input to the output."""
        fed, heard = {(0, i) for i in range(self.widths[0])}, {(len(self.widths) - 1, 0)}
        pieces = sorted((piece for piece in pieces if piece.constants[0] > 0), key=lambda piece: piece.edge)
        for layer, source, target in (piece.edge for piece in pieces):
            if (layer, source) in fed:
                fed.add((layer + 1, target))
        for layer, source, target in (piece.edge for piece in reversed(pieces)):
            if (layer + 1, target) in heard:
                heard.add((layer, source))
        live = [
            p for p in pieces if (p.edge.layer, p.edge.source) in fed and (p.edge.layer + 1, p.edge.target) in heard
        ]
        return replace(self, pieces=tuple(live))

    def formula(self) -> Formula:
        layers = [
            TermLayer(tuple(tuple(self._terms(Edge(layer, i, j)) for j in range(outputs)) for i in range(inputs)))
            for layer, (inputs, outputs) in enumerate(pairwise(self.widths))
        ]
        return Formula(self.inputs, tuple(layers), self.listed)

    def _terms(self, edge: Edge) -> tuple[Term, ...]:
        edge = edge if edge.layer else edge._replace(source=self.twins.get(edge.source, edge.source))
        return tuple(piece.term for piece in self.pieces if piece.edge == edge)
