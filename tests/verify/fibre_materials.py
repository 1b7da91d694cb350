"""Materials with fibres. The symmetry of `axial` and `pair` could hide a wrong frame."""

from functools import cache

from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.cross_strain import CrossStrain
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.mechanics.fibres import FibreStretch, in_plane
from tests.support import RUBBER_INPUTS, fibre_inputs, fibre_material, linear_formula, random_network


def reinforced(directions, stiffnesses):
    fibres = (FibreStrain(FibreStretch.of(number, one)) for number, one in enumerate(directions, 1))
    return linear_formula((*input_set("paper"), *fibres), 0.5, 0.1, 2.0, *stiffnesses)


LAWS = {
    "axial": lambda last=1.5: reinforced([(1, 0, 0)], [last]),
    "pair": lambda last=1.5: reinforced([in_plane(30), in_plane(-30)], [1.5, last]),
    "rubber": lambda: linear_formula((RUBBER_INPUTS[0], *fibre_inputs([in_plane(50)])), 1.0, 3.0, 2.0),
    "oblique": lambda: random_network(1, (), (*input_set("wide"), *fibre_inputs()), degree=3, intervals=2),
    "sheet": lambda: random_network(
        2,
        (),
        (
            *RUBBER_INPUTS,
            *fibre_inputs([in_plane(50), in_plane(-20), (0, 0, 1)]),
            CrossStrain(FibreStretch.of(2, in_plane(-20))),
        ),
        degree=3,
        intervals=2,
    ),
    "deep": lambda: random_network(3, (2,), (*input_set("wide"), *fibre_inputs([in_plane(70)], polyconvex=True)), 4, 2),
}


@cache
def with_fibres(name, *constants):
    return fibre_material(LAWS[name](*constants), name)
