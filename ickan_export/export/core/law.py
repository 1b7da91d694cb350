"""W and its derivatives in the invariants, carried forward through the network by the chain rule.

For a node y = f(z), and invariants a, b:    y_a = f' z_a,      y_ab = f' z_ab + f'' z_a z_b,      and so on.

Every node is measured from its value at rest, so W needs no offset. Constant edges vanish, straight ones become a
factor, and a derivative that is zero by the structure of the network is never computed.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, count

import numpy as np
import sympy as sp

from ickan_export.export.core.arguments import Arguments
from ickan_export.export.core.functions import Series, chain_rule, locate, polynomial_series, term_series
from ickan_export.export.core.input_code import InputCode
from ickan_export.export.core.ordering import in_turns
from ickan_export.export.core.program import Program, Table, entry, lookup, lookup_all, number
from ickan_export.export.core.tables import Start, grid_of, polynomial_table
from ickan_export.model.inputs.code import Jet
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.laws.term_layer import TermLayer
from ickan_export.model.material import Material
from ickan_export.model.mechanics.invariants import VOLUME


def derive_law(
    material: Material,
    arguments: Arguments,
    results: Mapping[str, sp.Symbol],
    table_prefix: str,
    *,
    one_point: bool = False,
    softens: bool = False,
) -> Program:
    """The routine from x to the derivatives in `results`. Its tables' names start with `table_prefix`.

    `one_point` tunes it for one Fortran call a point: it is given the powers in x, works a node's edges as arrays,
    and takes the long chains of norms in turns. With `softens` it also gives `arguments.softening`.
    """
    law, program = material.law, Program(table_prefix=table_prefix)
    wanted = sorted({"".join(part) for name in results for n in range(4) for part in combinations(name, n)})
    wanted.sort(key=len)
    numbers = count(1)
    nodes = _inputs(program, material, arguments, wanted, numbers, one_point)
    # What each node would be at J = 1. In a split law, only straight edges leave a node that has both parts.
    at_unit_volume = [0 if one.sees_volume else node[""] for one, node in zip(law.inputs, nodes.values(), strict=True)]
    layers: Sequence[SplineLayer | TermLayer] = law.layers
    for layer, rest in zip(layers, law.activations(law.invariants.at_rest), strict=False):
        sums: list[Jet] = [dict.fromkeys(wanted, sp.Integer(0)) for _ in range(layer.shape[1])]
        shapes = [sp.Integer(0)] * len(sums)
        # J is known first, so its edges can be worked while the roots of the other inputs are under way.
        for i, (tag, node) in sorted(enumerate(nodes.items()), reverse=layer is layers[0]):
            program.section = f"The edges that leave z{tag}."
            start = Start(float(rest[0, i]), law.inputs[i].is_two_sided if layer is layers[0] else law.is_two_sided)
            for j, series in _edges(program, layer, i, tag, node[""], start, one_point):
                shapes[j] += series[1] * at_unit_volume[i] if node.get(VOLUME.letter, 0) != 0 else series[0]
                for name in wanted:
                    sums[j][name] += _chain_rule(series, node, name)
        at_unit_volume = shapes
        if layer is not layers[-1]:
            program.section = "The hidden nodes, each the sum of the edges that reach it."
            nodes = dict(_named(program, next(numbers), jet) for jet in sums)
    program.section = "The energy and its derivatives."
    if law.pressure_at_rest:
        program.section += f" Taking away c (J - 1) removes the pressure at rest, c = {law.pressure_at_rest:.6g}."
    change = arguments.volume_change
    of_volume = number(material.bulk_modulus / 2) * change**2 if material.incompressible else sp.Integer(0)
    of_volume -= number(law.pressure_at_rest) * change
    for name, result in results.items():
        more = of_volume.diff(change, len(name)) if set(name) <= {VOLUME.letter} else 0
        program.put(result, sums[0][name] + more)
    if softens and (mullins := material.history.mullins):
        program.put(arguments.softening, results[""] if mullins.whole else at_unit_volume[0])
    has_norms = any(len(one.reads) > 1 for one in law.inputs)
    return in_turns(program.pruned()) if one_point and has_norms else program.pruned()


def vanishing(programs: list[Program]) -> frozenset[sp.Symbol]:
    """The results that are zero in all these laws."""
    zeros = [{step.target for step in program.steps if step.value == 0} for program in programs]
    return frozenset(set.intersection(*zeros))


def _inputs(
    program: Program,
    material: Material,
    arguments: Arguments,
    wanted: list[str],
    numbers: Iterator[int],
    one_point: bool,
) -> dict[str, Jet]:
    nodes = []
    for one, tag in zip(material.law.inputs, numbers, strict=False):
        program.section = f"The input z{tag} = {one.label}."
        code = InputCode(program, arguments, wanted, str(tag), one_point)
        jet = one.generate(code)
        program.note = program.note and f"z{tag} and its derivatives."
        nodes.append(_named(program, tag, jet))
        program.note = ""
    return dict(nodes)


def _named(program: Program, tag: int, jet: Jet) -> tuple[str, Jet]:
    return str(tag), {name: program.let(f"z{tag}_{name}".rstrip("_"), value) for name, value in jet.items()}


def _edges(
    program: Program, layer: SplineLayer | TermLayer, i: int, tag: str, z: sp.Expr, rest: Start, together: bool
) -> Iterator[tuple[int, Series]]:
    """Each output that input i reaches, with that edge's named value and derivatives."""
    active = [j for j in range(layer.shape[1]) if z != 0 and layer.active[i, j]]
    curved = [j for j in active if isinstance(layer, SplineLayer) and layer.curved[i, j]]
    if isinstance(layer, SplineLayer):
        for group in [curved] if together and curved else [[j] for j in curved]:
            yield from zip(group, _splines(program, layer, i, group, tag, z, rest), strict=True)
    for j in sorted(set(active) - set(curved)):
        edge = f"{tag}_{j + 1}"
        if isinstance(layer, TermLayer):
            terms = [term for term in layer.terms[i][j] if term.c * term.a > 0]
            parts = [term_series(program, f"{edge}_{k + 1}", term, z, rest.value) for k, term in enumerate(terms)]
            series = [sp.Add(*column) for column in zip(*parts, strict=True)]
        else:
            slope = number(layer.coefficients[i, j, 1] / layer.spacing[i])
            series = [slope * z, slope, sp.Integer(0), sp.Integer(0)]
        yield j, _named_series(program, edge, series)


def _splines(
    program: Program, layer: SplineLayer, i: int, outputs: list[int], tag: str, z: sp.Expr, rest: Start
) -> list[Series]:
    """The edges from input i to these outputs. Several share a table and are worked as arrays, which vectorises."""
    size, grid = len(outputs), grid_of(layer, i, rest)
    name = f"{tag}_{outputs[0] + 1}" if size == 1 else tag
    which = f"Edge{'s' * (size > 1)} {', '.join(str(j + 1) for j in outputs)} of z{tag}"
    title = f"{which}: {layer.degree + 1} coefficients for each interval and tail."
    table = program.table(name, Table(title, np.array([polynomial_table(layer, i, j, grid) for j in outputs])))
    row, u = locate(program, tag, z, grid)
    coefficients = [(lookup if size == 1 else lookup_all)(table, row, k) for k in range(layer.degree + 1)]
    series = _named_series(program, name, polynomial_series(program, name, coefficients, u, size), size)
    return [series] if size == 1 else [[entry(f, place + 1) for f in series] for place in range(size)]


def _named_series(program: Program, name: str, series: Series, size: int = 1) -> Series:
    return [program.let(f"{d}f{name}", f, size=size) for d, f in zip(("", "d", "d2", "d3"), series, strict=True)]


def _chain_rule(f: Series, z: Jet, name: str) -> sp.Expr:
    return chain_rule(lambda *by: f[len(by)], [z], name)
