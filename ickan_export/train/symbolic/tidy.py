"""From a finished draft to the formula that is saved: short constants, and no node that nothing uses."""

from dataclasses import replace

from ickan_export.model.inputs.input import Input, invariants_of
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.mechanics.fibres import FibreArea
from ickan_export.train.symbolic.draft import Draft

DIGITS = 5


def tidy_formula(draft: Draft) -> Formula:
    """The constants are rounded here, so that the printed formula is the model and not a rounding of it."""
    depths = range(len(draft.widths) - 1)
    nodes = [sorted({i for p in draft.pieces if p.edge.layer == k for i in draft.sources(p.edge)}) for k in depths]
    volumetric = [i for i, one in enumerate(draft.inputs) if one.sees_volume]
    if not set(volumetric) & set(nodes[0]):
        nodes[0] += volumetric[:1]  # a law without it would count as incompressible
    listed = invariants_of(draft.inputs, draft.listed)
    for area in (one for one in listed if isinstance(one, FibreArea)):
        readers = [i for i, one in enumerate(draft.inputs) if area in one.reads]
        if not set(readers) & set(nodes[0]):
            nodes[0] += readers[:1]  # a model file lists an area, which the trained region has, only for an input
    nodes[0].sort(key=lambda i: listed.columns(draft.inputs[i].reads))
    layers = []
    for depth, (layer, targets) in enumerate(zip(draft.formula().layers, [*nodes[1:], [0]], strict=True)):
        sources = {i: None if depth else draft.inputs[i] for i in nodes[depth]}
        rows = (
            tuple(tuple(_rounded(t, one) for t in layer.terms[i][j]) for j in targets) for i, one in sources.items()
        )
        layers.append(TermLayer(tuple(rows)))
    return Formula(tuple(draft.inputs[i] for i in nodes[0]), tuple(layers), listed)


def _rounded(term: Term, source: Input | None) -> Term:
    if source and term.function == "power" and term.b == source.shift:
        return replace(term, c=_round(term.c), p=max(_round(term.p * source.exponent) / source.exponent, 1.0))
    return Term(term.function, *map(_round, (term.c, term.a, term.b, term.p)))


def _round(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")
