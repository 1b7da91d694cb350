"""Materials with a history, of each kind that an export treats in its own way."""

from dataclasses import replace
from functools import cache

from tests.support import RUBBER_INPUTS, foam_formula, material_of, mooney_rivlin, random_network, sample_history
from tests.verify.fibre_materials import with_fibres

_KINDS = {
    "rubber": lambda: (material_of(random_network(1, (), RUBBER_INPUTS, degree=3, intervals=2)), sample_history()),
    "soft": lambda: (material_of(mooney_rivlin(c_star=0.05)), sample_history(curved=False)),
    "softening": lambda: (material_of(mooney_rivlin(bulk_modulus=20.0)), sample_history(arms=0)),
    "relaxing": lambda: (material_of(mooney_rivlin()), sample_history(mullins=False, arms=1)),
    "foam": lambda: (material_of(foam_formula()), sample_history(arms=1, whole=True)),
    "fibres": lambda: (with_fibres("rubber"), sample_history()),
}


@cache
def remembering(kind):
    material, history = _KINDS[kind]()
    return replace(material, name=kind, history=history)
