"""Materials with fibres, each of which could hide a fault of another kind."""

from functools import cache

from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.mechanics.fibres import FibreStretch, in_plane
from tests.support import OBLIQUE, RUBBER_INPUTS, fibre_inputs, fibre_material, linear_formula, random_network


def stretches(*directions):
    return tuple(FibreStrain(FibreStretch.of(number, one)) for number, one in enumerate(directions, 1))


LAWS = {
    "oblique": lambda: random_network(1, (), (*input_set("wide"), *fibre_inputs()), degree=3, intervals=2),
    "axial": lambda: linear_formula((*input_set("paper"), *stretches((1, 0, 0))), 0.5, 0.1, 2.0, 1.5),
    "pair": lambda: linear_formula(
        (*input_set("paper"), *stretches(in_plane(30), in_plane(-30))), 0.5, 0, 2.0, 1.5, 1.5
    ),
    "sheet": lambda: random_network(
        2, (), (*RUBBER_INPUTS, *fibre_inputs((OBLIQUE[0], in_plane(-20), (0, 0, 1)))), degree=3, intervals=2
    ),
    "deep": lambda: random_network(3, (2,), (*input_set("wide"), *fibre_inputs([in_plane(70)], polyconvex=True)), 4, 2),
}


@cache
def with_fibres(name):
    return fibre_material(LAWS[name](), name)
