"""Where the nodes of an Abaqus model lie: local systems, generated rows, and placed instances."""

from dataclasses import dataclass, field

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.data.meshes.abaqus_keywords import Keyword, numbers
from ickan_export.data.meshes.abaqus_scopes import Scope, sequence


@dataclass(frozen=True, eq=False)
class System:
    """The rows of `axes` are the local directions."""

    origin: Floats = field(default_factory=lambda: np.zeros(3))
    axes: Floats = field(default_factory=lambda: np.eye(3))

    def to_global(self, given: Floats, keyword: Keyword) -> Floats:
        """The keyword's `system` says whether the coordinates are rectangular, cylindrical or spherical."""
        kind = (keyword.option("system") or "R").upper()
        if kind in ("C", "S"):
            radius, turn, height = given[:, 0], np.radians(given[:, 1]), given[:, 2]
            if kind == "S":
                radius, height = radius * np.cos(np.radians(height)), radius * np.sin(np.radians(height))
            given = np.stack([radius * np.cos(turn), radius * np.sin(turn), height], axis=1)
        elif kind not in ("R", "RC"):
            raise InputError(f"{keyword.place}: system={kind} is not known. Give R, C or S.")
        return self.origin + given @ self.axes


def read_system(keyword: Keyword) -> System:
    """An origin, a point on the x axis, and one in the xy plane. Without the last, z stays as it is."""
    first, second = [*(cells for _, cells in keyword.rows), [], []][:2]
    given = numbers(float, first, keyword.place, 6) + numbers(float, second or first[6:], keyword.place, 3)
    origin, on_x, in_plane = np.reshape(given, (3, 3))
    has_plane = any(second or first[6:])
    if not any(first[3:]) or not (has_plane or on_x.any() or origin.any()):
        return System(origin)
    x = (on_x - origin) * (1, 1, has_plane)
    z = np.cross(x, in_plane - origin) if has_plane else np.array([0.0, 0.0, 1.0])
    axes = np.array([x, np.cross(z, x), z])
    if not (lengths := np.linalg.norm(axes, axis=1, keepdims=True)).all():
        raise InputError(f"{keyword.place}: the points of *System give no axes. Give three that are not in a line.")
    return System(origin, axes / lengths)


def listed_nodes(keyword: Keyword, system: System) -> dict[int, list[float]]:
    rows = [(place, cells) for place, cells in keyword.rows if any(cells)]
    points = np.reshape([numbers(float, cells[1:], place, 3) for place, cells in rows], (-1, 3))
    labels = [numbers(int, cells, place, 1)[0] for place, cells in rows]
    return dict(zip(labels, system.to_global(points, keyword).tolist(), strict=True))


def add_node_lines(scope: Scope, keyword: Keyword, system: System) -> list[int]:
    """*Ngen: evenly spaced nodes between two others, on a line, an arc about a third point or a parabola through it."""
    made, shape = [], (keyword.option("line") or "L").upper()[0]
    for place, cells in keyword.rows:
        first, last, step, extra = numbers(int, cells, place, 4)
        labels, (start, end) = sequence(first, last, step, place), _points(scope, [first, last], place)
        third, normal = np.reshape(numbers(float, cells[4:], place, 6), (2, 3))
        third = _points(scope, [extra], place)[0] if extra else system.to_global(third[None], keyword)[0]
        t = np.linspace(0, 1, len(labels))[:, None]
        points = start + t * (end - start)
        if shape == "P":
            points += 4 * t * (1 - t) * (third - (start + end) / 2)
        elif shape == "C":
            points = third + _arc(start - third, end - third, normal @ system.axes, t, place)
        scope.nodes.update(zip(labels, points.tolist(), strict=True))
        made += list(labels)
    return made


def _arc(start: Floats, end: Floats, normal: Floats, t: Floats, place: str) -> Floats:
    across = np.cross(normal if normal.any() else np.cross(start, end), start)
    radius = np.linalg.norm(start)
    if not across.any() or not np.isclose(radius, np.linalg.norm(end), rtol=1e-3):
        raise InputError(f"{place}: give the arc of *Ngen ends at one radius, and from 180 degrees its normal.")
    across = across * radius / np.linalg.norm(across)
    angle = np.arctan2(end @ across, end @ start) % (2 * np.pi) or 2 * np.pi
    return np.cos(t * angle) * start + np.sin(t * angle) * across


def add_node_fill(scope: Scope, keyword: Keyword) -> list[int]:
    """*Nfill: rows of nodes between two sets. Each interval is the one before it over the bias."""
    made, bias = [], numbers(float, [keyword.option("bias")], keyword.place)[0] or 1.0
    for place, cells in keyword.rows:
        count, step = numbers(int, cells[2:], place, 2)
        groups = [scope.sets.get(("nset", name.upper())) for name in cells[:2]]
        bounds = [sorted({number for _, number in group.members}) for group in groups if group]
        if len(bounds) < 2 or count < 1 or bias < 0:
            raise InputError(
                f"{place}: *Nfill needs two node sets that are defined above it, and a count of intervals."
            )
        for first, last in zip(*bounds, strict=False):
            labels = sequence(first, first + count * (step or 1), step, place)
            widths = bias ** -(np.arange(count) // (2 if "two step" in keyword.options else 1)).astype(float)
            start, end = _points(scope, [first, last], place)
            points = start + np.outer(widths.cumsum()[:-1] / widths.sum(), end - start)
            scope.nodes.update(zip(labels[1:-1], points.tolist(), strict=True))
            made += [*labels[:-1], last]
    return made


def _points(scope: Scope, labels: list[int], place: str) -> Floats:
    if missing := [label for label in labels if label not in scope.nodes]:
        raise InputError(f"{place}: node {missing[0]} is not defined. Add it under *Node, above this line.")
    return np.array([scope.nodes[label] for label in labels])


def place_instance(scope: Scope, instance: Keyword) -> None:
    """The first row shifts an instance, and the second turns it about an axis from one point to another."""
    from scipy.spatial.transform import Rotation

    shift, turn = np.zeros((2, 7))
    for place, cells in instance.rows[:2]:
        (turn if len(cells) > 3 else shift)[:] = numbers(float, cells, place, 7)
    points, axis = np.reshape(list(scope.nodes.values()), (-1, 3)) + shift[:3], turn[3:6] - turn[:3]
    scope.shift = shift[:3]
    if axis.any() and len(points):
        rotation = Rotation.from_rotvec(turn[6] * axis / np.linalg.norm(axis), degrees=True)
        points = rotation.apply(points - turn[:3]) + turn[:3]
        scope.rotation, scope.shift = rotation.as_matrix(), rotation.apply(shift[:3] - turn[:3]) + turn[:3]
    scope.nodes = dict(zip(scope.nodes, points.tolist(), strict=True))
