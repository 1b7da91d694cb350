"""Which cells of a user's mesh take the law, and what the others are made of."""

import numpy as np

from ickan_export.common.arrays import Bools
from ickan_export.data.journal import Journal
from ickan_export.data.measurements import Mesh
from ickan_export.data.meshes.stated import FileMesh, StatedMaterial, stated_of
from ickan_export.fem.elements.body import Body
from ickan_export.fem.jobs.schedule import history_of
from ickan_export.fem.materials.constitutive import Constitutive
from ickan_export.fem.materials.patchwork import RIGID_RATIO, Patchwork, own_response
from ickan_export.model.laws.law import Law, initial_moduli
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.fibres import directions_of


def cells_with_law(mesh: Mesh) -> Bools:
    if not isinstance(mesh, FileMesh) or not mesh.stated.materials:
        return np.ones(len(mesh.cells), bool)
    return np.array([material.takes_law for material in mesh.stated.materials])[mesh.material_of]


def with_file_materials(body: Body, law: Law, constitutive: Constitutive, journal: Journal) -> Constitutive:
    stated, shear = stated_of(body.mesh), _stiffness(law)
    if not isinstance(body.mesh, FileMesh) or len(stated.materials) < 2:
        return constitutive
    replaced = [material.name for material in stated.materials if material.takes_law]
    kept = [_kept(material) for material in stated.materials if not material.takes_law]
    outcome = f"The law is given to {' and '.join(replaced)}; {'; '.join(kept)}." if kept else "All cells get one law."
    units = " Check that the file and the law have the same units." * any(one.elastic for one in stated.materials)
    names = ", ".join(material.name for material in stated.materials)
    journal.warn(f"{stated.file} has {len(stated.materials)} materials ({names}). {outcome}{units}")
    if not kept:
        return constitutive
    responses = [constitutive if one.takes_law else own_response(one, shear) for one in stated.materials]
    return Patchwork(responses, body.mesh.material_of.repeat(body.assembly.volumes.shape[1]))


def _stiffness(law: Law) -> float:
    """The instantaneous shear modulus. Fibres add nothing to that, so theirs is taken at a stretch of 1.1."""
    moduli = [initial_moduli(law)[0]]
    for direction in directions_of(law.invariants):
        along = np.outer(direction, direction)
        F = 1.1 * along + (np.eye(3) - along) / 1.1**0.5
        moduli.append(float(hyperelastic.derivatives_at(law, F[None]).W[0]) / (1.5 * np.log(1.1) ** 2))
    return max(moduli) + float(history_of(law).shear_moduli.sum())


def _kept(material: StatedMaterial) -> str:
    if material.elastic is None:
        return f"{material.name} has {RIGID_RATIO:,.0f} times the law's stiffness"
    return f"{material.name} stays elastic, with E = {material.elastic[0]:g} and nu = {material.elastic[1]:g}"
