"""What a mesh file states besides its nodes and cells, and how that is reconciled with what the user asks for."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.common.errors import InputError
from ickan_export.data.journal import Journal
from ickan_export.data.measurements import Mesh


@dataclass(frozen=True)
class StatedMaterial:
    """`elastic` is Young's modulus and Poisson's ratio, if the material keeps them and does not take the law."""

    name: str
    elastic: tuple[float, float] | None = None
    is_rigid: bool = False

    @property
    def takes_law(self) -> bool:
        return self.elastic is None and not self.is_rigid


@dataclass(frozen=True)
class Stated:
    """`kinematics` has an element type for each that the body uses. A thickness that is not one number is NaN.

    `unusable` says of a set's name why it cannot be held or moved.
    """

    file: str = ""
    kinematics: dict[str, str] = field(default_factory=dict)
    thicknesses: tuple[float, ...] = ()
    materials: tuple[StatedMaterial, ...] = ()
    unusable: dict[str, str] = field(default_factory=dict)

    def scaled(self, factor: float) -> "Stated":
        return replace(self, thicknesses=tuple(factor * one for one in self.thicknesses))

    def choose_kinematics(self, given: str | None, option: str, journal: Journal) -> str | None:
        """What the user has `given` in `option` wins, but never in silence."""
        found = " and ".join(f"{kind} ({element})" for kind, element in self.kinematics.items())
        if given and self.kinematics.keys() - {given}:
            journal.warn(f"the elements of {self.file} are {found}, but {option} says {given}, which is used.")
        if given or not self.kinematics:
            return given
        if len(self.kinematics) > 1:
            raise InputError(f"{self.file} mixes elements that are {found}. Choose one for all with {option}.")
        journal.note(f"{self.file}: the kinematics are those of its elements, {found}.")
        return next(iter(self.kinematics))

    def choose_thickness(self, given: float | None, option: str, journal: Journal) -> float | None:
        found = " and ".join("not one number" if math.isnan(one) else f"{one:g}" for one in self.thicknesses)
        if given and not all(math.isclose(given, one, rel_tol=1e-6) for one in self.thicknesses):
            journal.warn(
                f"the section thickness in {self.file} is {found}, but {option} says {given:g}, which is used."
            )
        if given or not self.thicknesses:
            return given
        if len(self.thicknesses) > 1 or math.isnan(self.thicknesses[0]):
            raise InputError(f"the section thickness in {self.file} is {found}. Give one for all with {option}.")
        journal.note(f"{self.file}: the thickness is that of its section, {found}.")
        return self.thicknesses[0]


@dataclass(frozen=True, eq=False)
class FileMesh(Mesh):
    """`material_of` is each cell's place in `stated.materials`. `axes[cell, i]` is the material's axis i."""

    stated: Stated = field(default_factory=Stated)
    material_of: Ints = field(default_factory=lambda: np.zeros(0, int))
    axes: Floats | None = None
    cell_vectors: dict[str, Floats] = field(default_factory=dict)
    point_vectors: tuple[str, ...] = ()


def stated_of(mesh: Mesh) -> Stated:
    return mesh.stated if isinstance(mesh, FileMesh) else Stated()
