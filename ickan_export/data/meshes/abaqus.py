"""The mesh of an Abaqus or CalculiX input file, what the file states about it, and a list of what is left out."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ickan_export.common.errors import InputError
from ickan_export.data.journal import Journal
from ickan_export.data.meshes.abaqus_elements import shape_of
from ickan_export.data.meshes.abaqus_keywords import Keyword, read_keywords
from ickan_export.data.meshes.abaqus_model import Model, build_model
from ickan_export.data.meshes.abaqus_orientations import ORIENTING, element_axes
from ickan_export.data.meshes.abaqus_scopes import Label
from ickan_export.data.meshes.abaqus_sections import SECTIONS, assigned, materials, thicknesses
from ickan_export.data.meshes.abaqus_sets import named_nodes
from ickan_export.data.meshes.raw_mesh import RawMesh
from ickan_export.data.meshes.stated import Stated
from ickan_export.model.mechanics.fibres import Direction

_UNREMARKABLE = (
    *("heading", "preprint", "assembly", "endassembly", "endpart", "endinstance", "endstep", "material", "surface"),
    *SECTIONS,
)
# Without these the body is another one, whatever loads it
_CONNECTIONS = (
    *("tie", "contact", "contactpair", "coupling", "kinematiccoupling", "distributingcoupling", "equation", "mpc"),
    *("embeddedelement", "shelltosolidcoupling", "fastener", "rebar", "rebarlayer", "fluidcavity", "foundation"),
    *("imperfection", "modelchange", "symmetricmodelgeneration", "cyclicsymmetrymodel", "rigidbody"),
)
_HELD_HERE = {"CPEG": "stretch along z", "CGAX": "twist"}


def read_abaqus(path: Path, journal: Journal, fibres: Sequence[Direction] = ()) -> RawMesh:
    """Orientations are read only for a law with `fibres`."""
    model = build_model(read_keywords(path, journal))
    rigid, sections = set(assigned(model, ("rigidbody",))), assigned(model, SECTIONS)
    body = _body(model, rigid, path)
    index = {label: k for k, label in enumerate(model.nodes)}
    found, material_of = materials(model, body, sections, rigid)
    blocks: dict[str, list[list[int]]] = {}
    labels: dict[str, list[Label]] = {}
    for label in body:
        name, nodes, place = model.elements[label]
        if any((label[0], node) not in index for node in nodes):
            raise InputError(f"{place}: element {label[1]} has a node that is not defined. Add it under *Node.")
        blocks.setdefault(shape_of(name).kind, []).append([material_of[label], *(index[label[0], n] for n in nodes)])
        labels.setdefault(shape_of(name).kind, []).append(label)
    oriented = [label for label in body if fibres and found[material_of[label]].takes_law]
    axes = element_axes(model, oriented, sections, fibres) if fibres else {}
    types = list(dict.fromkeys(model.elements[label].type for label in body))
    names = named_nodes(model, set(model.nodes_of(body)), path.name, journal)
    plane = [label for label in body if shape_of(model.elements[label].type).kinematics not in ("3d", "axisymmetric")]
    stated = Stated(
        path.name,
        {shape_of(name).kinematics: name for name in reversed(types) if shape_of(name).kinematics not in ("", "3d")},
        thicknesses([sections[label] for label in plane if label in sections and label not in rigid]),
        found,
        {one.title: one.problem for one in names if one.problem},
    )
    _report_elements(model, body, types, path.name, journal)
    _report_keywords(model, stated, ORIENTING if fibres else (), journal)
    tables = {kind: np.array(block) for kind, block in blocks.items()}
    usable = (one for one in names if not one.problem)
    return RawMesh(
        np.reshape(list(model.nodes.values()), (-1, 3)),
        [(kind, table[:, 1:]) for kind, table in tables.items()],
        {one.title: np.array(sorted(index[node] for node in one.nodes if node in index), int) for one in usable},
        stated=stated,
        materials=[table[:, 0] for table in tables.values()],
        axes=[np.array([axes.get(label, np.eye(3)) for label in block]) for block in labels.values() if axes],
    )


def _body(model: Model, rigid: set[Label], path: Path) -> list[Label]:
    """The elements of the highest dimension. A rigid body is one of them only if it shares nodes with the rest."""
    dimensions = {label: shape_of(element.type).dimension for label, element in model.elements.items()}
    highest = max((dimension for label, dimension in dimensions.items() if label not in rigid), default=0)
    if not highest:
        types = ", ".join(dict.fromkeys(element.type for element in model.elements.values()))
        raise InputError(
            f"{path} has no surface or solid elements that deform{f', only {types}' if types else ''}. "
            "Give a mesh of continuum elements, such as CPS4, CPE4, CAX4 or C3D8."
        )
    body = [label for label, dimension in dimensions.items() if dimension == highest]
    flexible, apart = set(model.nodes_of([label for label in body if label not in rigid])), set()
    for owner, keyword in model.keywords():
        members = model.members(owner, "elset", keyword.option("elset")) if keyword.name == "rigidbody" else []
        if flexible.isdisjoint(model.nodes_of(members)):
            apart.update(members)
    return [label for label in body if label not in apart]


def _report_elements(model: Model, body: list[Label], types: list[str], file: str, journal: Journal) -> None:
    """Elements that no keyword gives a property, as Gmsh writes them on the boundary, only mark sets."""
    for name in types:
        if name[:4] in _HELD_HERE:
            journal.warn(
                f"{file}: {name} elements can {_HELD_HERE[name[:4]]}, but here they do not. They may be too stiff."
            )
    left_out = model.elements.keys() - set(body)
    counts = Counter(element.type for label, element in model.elements.items() if label in left_out)
    if counts:
        givers = {keyword.name for _, keyword in model.keywords() if "section" in keyword.name}
        matter = left_out & assigned(model, (*givers, "rigidbody", "spring", "gap", "uelproperty")).keys()
        listed = ", ".join(f"{count:,} {name}" for name, count in counts.items())
        (journal.warn if matter else journal.note)(f"{file}: these elements are left out, and carry no load: {listed}.")


def _is_of_elements(keyword: Keyword) -> bool:
    """A rigid body that is only a set of elements is either part of the body, or reported with those elements."""
    others = ("nset", "tie nset", "pin nset", "analytical surface")
    return keyword.name == "rigidbody" and not any(map(keyword.option, others))


def _report_keywords(model: Model, stated: Stated, read: Sequence[str], journal: Journal) -> None:
    used = [*_UNREMARKABLE, *read, *(["elastic"] if any(one.elastic for one in stated.materials) else [])]
    titles = {one.name: one.title for _, one in model.keywords() if one.name not in used and not _is_of_elements(one)}
    if connections := [title for name, title in titles.items() if name in _CONNECTIONS]:
        journal.warn(
            f"{stated.file}: not used: {', '.join(connections)}. Parts are joined only where they share nodes, and "
            "pass through each other elsewhere. To bond instances, merge them into one part."
        )
    if others := [title for name, title in titles.items() if name not in _CONNECTIONS]:
        journal.note(f"{stated.file}: not used: {', '.join(others)}.")
