"""The stress of a draft on a probe, how it changes with any term, and the fit of all its constants at once."""

from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from ickan_export.common.arrays import Floats
from ickan_export.train.symbolic.draft import Draft, Edge, Piece
from ickan_export.train.symbolic.probe import Probe

_STEP = 1e-6
_MOST_EVALUATIONS = 25


class Response:
    """Each stress is the rate of W along a direction of the probe.

    A forward pass gives each node z and its rate, and a backward one dW/dz and its rate. A small term t(z_i) added
    to node j then changes W by dW/dz_j t(z_i), and the stress by the rate of that. The nodes are also worked at rest,
    for the pressure that the law takes away.
    """

    def __init__(self, draft: Draft, probe: Probe) -> None:
        self.draft, self.probe = draft, probe
        K, rates = probe.input_rates(draft.inputs)
        self.z, self.by_z = ([np.zeros((w, K.shape[1])) for w in draft.widths] for _ in range(2))
        self.z_rate, self.by_z_rate = ([np.zeros((w, *rates.shape[1:])) for w in draft.widths] for _ in range(2))
        self.z[0][:], self.z_rate[0][:] = K, rates
        self._backward(self._forward())
        self.residual = (probe.stress_from(self.z_rate[-1][0]) - probe.target).ravel()
        self.error = float(np.linalg.norm(self.residual))

    def span(self, edge: Edge) -> tuple[float, float]:
        """The least and the largest input of the edge in the trained region."""
        values = self.z[edge.layer][self.draft.sources(edge)][:, np.append(self.probe.inside, True)]
        return float(values.min()), float(values.max())

    def column(self, piece: Piece) -> Floats:
        """The change of the residual for each unit of the piece's first constant."""
        layer, j = piece.edge.layer, piece.edge.target
        change = np.zeros(self.z_rate[0].shape[1:])
        for i in self.draft.sources(piece.edge):
            value, slope, _ = piece.unit.evaluate(np.append(self.z[layer][i], piece.reach))
            change += (
                self.by_z_rate[layer + 1][j] * value[:-1] + self.by_z[layer + 1][j] * slope[:-1] * self.z_rate[layer][i]
            )
        return self.probe.stress_from(change).ravel() / value[-1]

    def columns(self, piece: Piece) -> list[Floats]:
        """The derivatives of the residual by all the piece's constants."""
        first = self.column(piece)
        moved = (piece.with_constants(piece.constants + step) for step in _STEP * np.eye(piece.shape.size)[1:])
        return [first, *(piece.constants[0] * (self.column(one) - first) / _STEP for one in moved)]

    def jacobian(self) -> Floats:
        return np.column_stack([column for piece in self.draft.pieces for column in self.columns(piece)])

    def _forward(self) -> list[tuple[Edge, Floats, Floats]]:
        derivatives = []
        for piece in self.draft.pieces:
            layer, _, j = piece.edge
            for i in self.draft.sources(piece.edge):
                value, slope, curvature = piece.term.evaluate(self.z[layer][i])
                self.z[layer + 1][j] += value
                self.z_rate[layer + 1][j] += slope * self.z_rate[layer][i]
                derivatives.append((Edge(layer, i, j), slope, curvature))
        return derivatives

    def _backward(self, derivatives: list[tuple[Edge, Floats, Floats]]) -> None:
        self.by_z[-1][:] = 1
        for (layer, i, j), slope, curvature in reversed(derivatives):
            above, above_rate = self.by_z[layer + 1][j], self.by_z_rate[layer + 1][j]
            self.by_z[layer][i] += slope * above
            self.by_z_rate[layer][i] += slope * above_rate + curvature * above * self.z_rate[layer][i]


def polished(draft: Draft, probe: Probe) -> Response:
    """The draft with all its constants fitted to the network's stress, within their bounds."""
    scale = draft.constant_scales

    @lru_cache(maxsize=1)
    def response(*scaled: float) -> Response:
        return Response(draft.with_constants(scale * scaled), probe)

    low, high = draft.bounds
    fit = least_squares(
        lambda x: response(*x).residual,
        draft.constants / scale,
        lambda x: response(*x).jacobian() * scale,
        (low, high),
        ftol=1e-3,
        gtol=1e-12,
        max_nfev=_MOST_EVALUATIONS,
    )
    return response(*fit.x)
