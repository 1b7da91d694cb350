"""The material axes that the sections of an Abaqus model give its elements, taken at each element's centre."""

from collections.abc import Sequence

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.data.meshes.abaqus_elements import shape_of
from ickan_export.data.meshes.abaqus_keywords import Keyword, numbers
from ickan_export.data.meshes.abaqus_model import Model
from ickan_export.data.meshes.abaqus_scopes import Label
from ickan_export.data.meshes.cells import axes_from, turned_about
from ickan_export.model.mechanics.fibres import Direction

ORIENTING = ("orientation", "distribution", "distributiontable")
_SYSTEMS = ("rectangular", "zrectangular", "cylindrical", "spherical")


def element_axes(
    model: Model, labels: list[Label], sections: dict[Label, Keyword], fibres: Sequence[Direction]
) -> dict[Label, Floats]:
    """The rows are the axes. With no orientation they are the global ones, even in an instance that is turned."""
    for _, keyword in model.keywords():
        if keyword.name == "elementproperties":
            raise InputError(f"{keyword.place}: {keyword.title} is not read. Give the section an *Orientation.")
    groups: dict[tuple[str, int], list[Label]] = {}
    for label in labels:
        groups.setdefault((label[0], id(sections.get(label))), []).append(label)
    found: dict[Label, Floats] = {}
    for group in groups.values():
        axes: Floats = np.tile(np.eye(3), (len(group), 1, 1))
        section, normal = sections.get(group[0]), 2
        is_surface = section is not None and section.name != "solidsection"
        if section and "composite" in section.options:
            raise InputError(f"{section.place}: the layers of a composite section are not read. Mesh each layer.")
        if section and (name := section.option("orientation")):
            owner, keyword = _named(model, group[0][0], "orientation", name, section.place)
            _check_local_directions(keyword, fibres)
            if is_surface and len(keyword.rows) < 2:
                raise InputError(f"{keyword.place}: a shell's orientation must name its normal on a second line.")
            axes, normal = _rotated(model, owner, keyword, group, _system(model, owner, keyword, group))
        if section and is_surface:
            axes = _on_surface(model, group, axes[:, (normal + 1) % 3], section.place)
        found.update(zip(group, axes, strict=True))
    return found


def _named(model: Model, owner: str, kind: str, name: str, place: str) -> tuple[str, Keyword]:
    """That of the instance, or else of the assembly."""
    for home in (owner, ""):
        for keyword in model.scopes[home].keywords:
            if keyword.name == kind and keyword.option("name").upper() == name.upper():
                return home, keyword
    raise InputError(f"{place}: there is no *{kind.title()} named {name!r}. Define it, or correct the name.")


def _system(model: Model, owner: str, keyword: Keyword, group: list[Label]) -> Floats:
    system = keyword.option("system").lower().replace(" ", "") or "rectangular"
    if system not in _SYSTEMS:
        raise InputError(f"{keyword.place}: system={system} cannot be followed. Give the axes in a *Distribution.")
    a, b, c = _points(model, owner, keyword, group).swapaxes(0, 1)
    centres = np.array([_corners(model, label).mean(axis=0) for label in group])
    what = f"{keyword.place}: the orientation"
    if system == "rectangular":
        return axes_from(a - c, b - c, what, centres)
    if system == "spherical":
        return axes_from(centres - a, np.cross(b - a, centres - a), what, centres)
    along_z, towards_x = (b - a, centres - a) if system == "cylindrical" else (a - c, b - c)
    return axes_from(along_z, towards_x, what, centres)[:, [1, 2, 0]]


def _points(model: Model, owner: str, keyword: Keyword, group: list[Label]) -> Floats:
    """a, b and the origin c for each element, where its instance has put them."""
    place, cells = keyword.rows[0] if keyword.rows else (keyword.place, [""])
    scope, definition = model.scopes[owner], keyword.option("definition").lower() or "coordinates"
    if definition == "nodes":
        nodes = [model.members(owner, "nset", cell) for cell in cells[:3]]
        if len(nodes) < 2 or any(len(one) != 1 or one[0] not in model.nodes for one in nodes):
            raise InputError(f"{place}: give the numbers of two or three nodes that are defined.")
        return np.tile([*(model.nodes[one[0]] for one in nodes), scope.shift.tolist()][:3], (len(group), 1, 1))
    if definition != "coordinates":
        raise InputError(f"{keyword.place}: definition={definition} is not read. Give the axes in a *Distribution.")
    if _is_name(cells[0]):
        given = np.pad(_distributed(model, owner, cells[0], group, 6, place), [(0, 0), (0, 3)])
    else:
        given = np.tile(numbers(float, cells, place, 9), (len(group), 1))
    return given.reshape(-1, 3, 3) @ scope.rotation.T + scope.shift


def _rotated(model: Model, owner: str, keyword: Keyword, group: list[Label], axes: Floats) -> tuple[Floats, int]:
    """By the additional rotation of the second line, and the axis of that."""
    place, cells = keyword.rows[1] if len(keyword.rows) > 1 else (keyword.place, [])
    about, angle = numbers(float, cells, place, 1)[0] or 1, "".join(cells[1:2])
    if _is_name(angle):
        degrees = _distributed(model, owner, angle, group, 1, place)[:, 0]
    else:
        degrees = np.array(numbers(float, [angle], place))
    if about not in (1, 2, 3) or not np.isfinite(degrees).all() or any(cells[2:]):
        raise InputError(f"{place}: give the axis of the additional rotation, 1, 2 or 3, and one angle in degrees.")
    return turned_about(axes, int(about) - 1, degrees), int(about) - 1


def _is_name(cell: str) -> bool:
    return cell[:1].isalpha() or cell.startswith("_")


def _distributed(model: Model, owner: str, name: str, group: list[Label], count: int, place: str) -> Floats:
    """A row that names no element is the default."""
    home, keyword = _named(model, owner, "distribution", name, place)
    if keyword.option("location").lower() not in ("", "element"):
        raise InputError(f"{keyword.place}: only a distribution with location=ELEMENT can orient elements.")
    values: dict[Label | None, list[float]] = {}
    for row, (target, *cells) in keyword.rows:
        members = model.members(home, "elset", target) if target else [None]
        if not members or len(cells) != count:
            raise InputError(f"{row}: give an element or a set that is defined, and {count} number(s) after it.")
        values.update(dict.fromkeys(members, numbers(float, cells, row)))
    if None not in values and (missing := [label for label in group if label not in values]):
        cure = f"Check the file {keyword.option('input')}" if keyword.option("input") else "Add a line for it"
        raise InputError(f"{keyword.place}: {name!r} has no value for element {missing[0][1]}, and no default. {cure}.")
    return np.array([values.get(label) or values[None] for label in group])


def _on_surface(model: Model, group: list[Label], first: Floats, place: str) -> Floats:
    """In a shell or a membrane the third axis is the normal, by the order of the nodes, and the first is projected."""
    corners = np.array([_corners(model, label)[:3] for label in group])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return axes_from(normals, first, f"{place}: the section", corners.mean(axis=1))[:, [1, 2, 0]]


def _corners(model: Model, label: Label) -> Floats:
    element = model.elements[label]
    count = {"triangle6": 3, "quad8": 4, "quad9": 4}.get(shape_of(element.type).kind)
    return np.array([model.nodes[label[0], node] for node in dict.fromkeys(element.nodes[:count])])


def _check_local_directions(keyword: Keyword, fibres: Sequence[Direction]) -> None:
    """They are the fibres of Abaqus's own anisotropic laws. Ours has its own, so the two must agree."""
    if not keyword.option("local directions"):
        return
    given = np.reshape([numbers(float, cells, place, 3) for place, cells in keyword.rows[2:]], (-1, 3))[: len(fibres)]
    lengths = np.linalg.norm(given, axis=1)
    if len(given) < len(fibres) or not (np.linalg.norm(np.cross(given, fibres), axis=1) < 1e-3 * lengths).all():
        own = " and ".join("({:.4g}, {:.4g}, {:.4g})".format(*one) for one in fibres)
        raise InputError(
            f"{keyword.place}: these local directions are not the law's fibres, {own}. Give those, or remove them."
        )
