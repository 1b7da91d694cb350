"""The route past the paper's: from the edge-by-edge formula, and from a plain sum, to the shortest one that fits."""

from dataclasses import replace

import numpy as np

from ickan_export.common.progress import Progress
from ickan_export.model.inputs.input import Input
from ickan_export.model.laws.network import Formula, Network
from ickan_export.train.symbolic.draft import Draft, Edge, Piece
from ickan_export.train.symbolic.draft_stress import Response, polished
from ickan_export.train.symbolic.edges import edge_by_edge
from ickan_export.train.symbolic.library import LINEAR, wide_library
from ickan_export.train.symbolic.probe import Probe
from ickan_export.train.symbolic.search import cost, shortest


def shortest_draft(
    law: Network | Formula, probe: Probe, tolerance: float, progress: Progress, split: bool = False
) -> Draft:
    """With `split`, an isochoric energy plus a volumetric one, as the law is. A plain sum always stays so."""
    inputs = _with_classical_inputs(law.inputs)
    by_edge = edge_by_edge(law, probe.invariants[probe.inside], wide_library)
    starts = {
        "a plain sum": _plain_sum(replace(by_edge, inputs=inputs, widths=(len(inputs), 1), pieces=()), probe),
        "the network's edges": replace(by_edge, inputs=inputs, widths=(len(inputs), *law.widths[1:])),
    }
    found = []
    for name, start in starts.items():
        progress(f"Searching for a short formula, starting from {name}")
        found.append(shortest(polished(start, probe), tolerance))
    found = [one for one in found if not split or one.draft.formula().is_split]
    return _multiplied_out(min(found, key=lambda one: cost(one, tolerance)))


def _with_classical_inputs(inputs: tuple[Input, ...]) -> tuple[Input, ...]:
    """I - 3 is a convex, rising function of I^a - 3^a for a < 1, so as a further input it keeps the guarantee."""
    classical = (one.with_exponent(1.0) for one in inputs if one.shift and one.exponent < 1)
    return tuple(dict.fromkeys((*inputs, *classical)))


def _plain_sum(blank: Draft, probe: Probe) -> Draft:
    """One straight term an input, each of about the network's size."""
    empty = Response(blank, probe)
    pieces = []
    for edge in empty.draft.edges:
        unit = Piece(edge, LINEAR, empty.span(edge)[1], np.ones(1))
        if unit.reach > 0 and (column := empty.column(unit)).any():
            pieces.append(unit.scaled(0.5 * float(column @ probe.target.ravel() / (column @ column))))
    return empty.draft.with_pieces(pieces)


def _multiplied_out(response: Response) -> Draft:
    """One layer, if all the edges after the first are straight."""
    draft = response.draft
    if any(piece.size for piece in draft.pieces if piece.edge.layer):
        return draft
    pieces = [
        replace(piece.scaled(response.by_z[1][piece.edge.target, 0]), edge=Edge(0, piece.edge.source, 0))
        for piece in draft.pieces
        if not piece.edge.layer
    ]
    return replace(draft, widths=(len(draft.inputs), 1)).with_pieces(pieces)
