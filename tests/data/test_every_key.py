"""Every key of a study file has its effect or is an error. A new key fails here until it has a case."""

import json
import re
import tomllib
from copy import deepcopy
from dataclasses import astuple, replace

import meshio
import numpy as np
import openpyxl
import pytest

from ickan_export.common.errors import InputError
from ickan_export.data.columns import COLUMN_KEYS
from ickan_export.data.euclid import write_euclid
from ickan_export.data.settings import Settings
from ickan_export.data.study import read_study
from tests.data.blocks import BLOCK, MOVES, pulled
from tests.data.dic import cloud, motion, rows

CURVE = 'curve = { mode = "uniaxial", file = "c.csv", '
BIAXIAL = CURVE.replace("uniaxial", "biaxial") + 'stretch = "l", '
CLOUD = 'field = { frames = "f?.csv", thickness = 2, '
LISTED = CLOUD + "forces = [1, 20, 40, 30], "
GRIPS = "grips = { loaded.z = [1, 1], fixed.z = [0, 0], held.x = [0, 0] }"
STUDIES = {
    "stretch": CURVE + 'stretch = "l", stress.column = "P" }',
    "strain": CURVE + 'strain = "e", true_stress = "P", lateral_strain = "w" }',
    "true": CURVE + 'true_strain = "e", force = "P", diameter = 2, lateral_stretch = "t" }',
    "raw": CURVE + 'displacement = "e", force = "P", length = 2, width = 2, thickness = 2 }',
    "fibre": "fibre.angle = 30\n" + CURVE + 'stretch = "l", stress = "P", angle = 45 }',
    "vector": "fibre.direction = [1, 0, 1]\n" + CURVE + 'stretch = "l", stress = "P", axes = ["x", "z"] }',
    "rate": 'behaviour = "viscous"\n' + CURVE + 'stretch = "l", stress = "P", rate = 1 }',
    "time": 'behaviour = "viscous"\n'
    + CURVE.replace("c.csv", "two.csv")
    + "table = 1, stretch = 1, stress = 2, time = 3 }",
    "area": CURVE + 'stretch = "l", force = "P", area = 2 }',
    "units": 'units = { stress = "MPa", length = "mm" }\n' + CURVE + 'stretch = "l", stress.column = "P" }',
    "book": CURVE.replace("c.csv", "book.xlsx") + 'sheet = "a", stretch = 1, stress = 2 }',
    "tables": CURVE.replace("c.csv", "two.csv") + "table = 1, stretch = 1, stress = 2 }",
    "marks": CURVE.replace("c.csv", "marks.csv") + 'decimal = ".", stretch = 1, stress = 2 }',
    "biaxial": BIAXIAL + 'stretch2 = "l", stress2 = "P" }',
    "biaxial strain": BIAXIAL + 'strain2 = "e", true_stress2 = "P" }',
    "biaxial true": BIAXIAL + 'true_strain2 = "e", force2 = "P", area2 = 2 }',
    "biaxial raw": BIAXIAL + 'displacement2 = "e", length2 = 1, stress = "P" }',
    "grid": BIAXIAL + 'stretch2 = "t", stress = "P" }',
    "shear": CURVE.replace("uniaxial", "simple-shear") + 'strain = "e", stress = "P", fixed_stretch2 = 0.9 }',
    "volume": CURVE.replace("uniaxial", "volumetric") + 'stretch = "l", stress = "P" }',
    "deck": 'deck = { file = "d.inp", material = "A", temperature = 20 }',
    "folder": 'field = { folder = "euclid" }',
    "cloud": LISTED + "width = 21 }",
    "columns": LISTED + "columns = { x = 1, y = 2, z = 9, ux.column = 4, uy = 5, uz = 6 } }",
    "edges": LISTED
    + "outline = [[0, -1], [20, -1], [20, 31], [0, 31]], holes = { centre = [8, 17], radius = [4, 3] } }",
    "polygon": LISTED + "holes.outline = [[5, 14], [11, 14], [11, 20], [5, 20]] }",
    "log": CLOUD + 'interval = 10, log = { file = "log.csv", force = "F", time = "t" } }',
    "times": CLOUD + 'times = [0, 10, 20, 30], log = { file = "book.xlsx", sheet = "a", force = 2, time = 3 } }',
    "log tables": CLOUD + 'interval = 10, log = { file = "two.csv", table = 1, force = 2, time = 3 } }',
    "log marks": CLOUD + 'interval = 10, log = { file = "marks.csv", decimal = ".", force = 2, time = 3 } }',
    "series": f'field = {{ frames = "block.vtu", displacements = "one", forces = [2], {GRIPS} }}',
    "mesh": 'field = { frames = "moves.csv", mesh = { nodes = "nodes.csv", cells = "cells.csv" }, forces = [2] }',
}
# In each study, a key and a value that changes what is read. With "!" the key is a check, and the value is refused.
CASES = {
    "stretch": """version = 2 !; name = "a"; incompressible = false; poisson_ratio = 0.3; root = "other"
        curve.name = "a"; curve.mode = "planar"; curve.file = "other/c.csv"; curve.weight = 2; curve.stretch = "l2"
        curve.lines = [2, 9]; curve.range = [1, 1.1]; curve.keep = "all"; curve.preload = "subtract"
        curve.stress.column = "Q"; curve.stress.file = "other/c.csv"; curve.stress.unit = "kPa"
        curve.sheet = 2 !; curve.stress.scale = 2; curve.stress.zero = 0.001""",
    "strain": 'curve.strain = "e2"; curve.true_stress = "Q"; curve.lateral_strain = "e2"',
    "true": 'curve.true_strain = "e2"; curve.force = "Q"; curve.diameter = 3; curve.lateral_stretch = "l2"',
    "raw": """curve.displacement = "e2"; curve.length = 3; curve.width = 3; curve.thickness = 3
        curve.compression = true""",
    "fibre": 'fibre.angle = "learn"; fibre.same_as = 1 !; curve.angle = 0',
    "vector": 'fibre.direction = [1, 0, -1]; curve.axes = ["z", "x"]',
    "rate": 'behaviour = ["mullins", "viscous"]; curve.rate = 2',
    "time": "curve.time = 1",
    "area": "curve.area = 3",
    "units": 'units.stress = "kPa"; units.length = "m"',
    "book": 'curve.sheet = "b"; curve.skip = 3',
    "tables": "curve.table = 2",
    "marks": 'curve.decimal = ","',
    "biaxial": 'curve.stretch2 = "l2"; curve.stress2 = "Q"',
    "biaxial strain": 'curve.strain2 = "e2"; curve.true_stress2 = "Q"',
    "biaxial true": 'curve.true_strain2 = "e2"; curve.force2 = "Q"; curve.area2 = 3',
    "biaxial raw": 'curve.displacement2 = "e2"; curve.length2 = 2',
    "grid": 'curve.keep = "last-loading" !',
    "shear": "curve.fixed_stretch2 = 0.8",
    "deck": 'deck.file = "other/d.inp"; deck.material = "B"; deck.temperature = 60; deck.keep = "all"',
    "folder": """field.name = "a"; field.weight = 2; field.kinematics = "plane-stress"; field.thickness = 2
        field.folder = "other/euclid" """,
    "cloud": """field.frames = "g?.csv"; field.width = 22; field.forces = [1, 21, 41, 31]; field.force_unit = "kN"
        field.y_axis = "down"; field.scale = 0.98; field.min_hole = 15; field.max_nodes = 100; field.max_frames = 1
        field.keep = "all"; field.preload = "subtract"; field.format = "matchid"; field.coordinates = "deformed" !
        field.increments = "points"; field.table = 2 !; field.sheet = 2 !; field.skip = 9 !; field.decimal = "," !""",
    "columns": """field.columns.x = "x2"; field.columns.y = "y2"; field.columns.z = 3; field.columns.ux = "ux2"
        field.columns.uy = "uy2"; field.columns.uz = "z2"; field.columns.valid = "good"; field.columns.id = "good" !
        field.columns.time = "back"; field.axis = "x"; field.columns.ux.column = "ux2"; field.columns.ux.scale = 0.9
        field.columns.ux.zero = 0.1; field.columns.ux.unit = "%" !""",
    "edges": """field.outline = [[-1, -1], [21, -1], [21, 31], [-1, 31]]; field.holes.centre = [8.2, 17]
        field.holes.radius = 3.5; field.holes.angle = 40""",
    "polygon": "field.holes.outline = [[6, 14], [11, 14], [11, 20], [6, 20]]",
    "log": """field.interval = 9; field.log.file = "other/log.csv"; field.log.force = "G"; field.log.time = "s"
        field.log.offset = 1""",
    "times": 'field.times = [0, 9, 18, 27]; field.log.sheet = "b"; field.log.skip = 5 !',
    "log tables": "field.log.table = 2",
    "log marks": 'field.log.decimal = ","',
    "series": """field.displacements = "two"; field.grips.loaded.z = [0.7, 1]; field.grips.fixed.z = [0, 0.3]
        field.grips.held.x = [1, 1]; field.grips.held.y = [0, 0]""",
    "mesh": 'field.mesh.nodes = "other/nodes.csv"; field.mesh.cells = "other/cells.csv"',
}
CHANGES = [(study, one.strip()) for study, text in CASES.items() for one in re.split(r"[;\n]", text)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The files of `STUDIES`, and under other/ the same with other numbers."""
    top = tmp_path_factory.mktemp("keys")
    for here, gain in ((top, 1), (top / "other", 1.1)):
        write_euclid(here / "euclid", pulled(labels=("5", str(round(10 * gain)))))
        e, t = np.r_[np.linspace(0, 0.3, 16), 0.2, 0.1], np.arange(41.0)
        P, steps = gain * e + 0.02, np.linspace(0, 0.4, 9)
        table = [rows("l,P,t", 1 + steps, k * steps, 100 * steps) for k in (1, 2)]
        block = "".join(f"{gain * k * x},{x},,{heat}\n" for k, heat in ((1, 20), (2, 60)) for x in e)
        texts = {
            "c.csv": rows("l,l2,e,e2,P,Q,w,t", 1 + e, 1 + e / 2, e, e / 2, P, 2 * P, -e / 3, 1 - e**2),
            "two.csv": f"First\n{table[0]}\nSecond\n{table[1]}",
            "marks.csv": "l;P;t\n1;0;0\n2;1.100;10\n3;2.200;20\n4;3.300;30\n",
            "log.csv": rows("t,s,F,G", t, 1.1 * t, gain * t, 2 * t),
            "d.inp": f"*Material, name=A\n*Hyperelastic, marlow\n*Uniaxial test data\n{block}"
            f"*Material, name=B\n*Hyperelastic, marlow\n*Planar test data\n{block}",
            "nodes.csv": rows("x,y,z", gain * BLOCK.points),
            "cells.csv": rows("", BLOCK.cells[:: 1 if gain == 1 else -1]),
            "moves.csv": rows("ux,uy,uz", MOVES),
        }
        points = cloud(step=2.0)
        zero, good = np.zeros(len(points)), np.arange(len(points)) != 40
        for name, k, time in ((name, k, time) for name in "fg" for k, time in enumerate((0, 10, 30, 20))):
            u = motion(points, time * (1 if name == "f" else 0.9))
            columns = points, zero, u, zero, 0.99 * points, 0.01 * points[:, 0], 0.9 * u, good, zero + (0, 2, 1, 3)[k]
            texts[f"{name}{k}.csv"] = rows("x,y,z,ux,uy,uz,x2,y2,z2,ux2,uy2,good,back", *columns)
        for name, text in texts.items():
            (here / name).write_text(text)
    book = openpyxl.Workbook()
    for title, k in (("a", 1), ("b", 2)):
        sheet = book.create_sheet(title)
        for row in np.column_stack([1 + steps, k * steps, 100 * steps]).tolist():
            sheet.append(row)
    book.save(top / "book.xlsx")
    arrays = {"one": MOVES, "two": 0.9 * MOVES}
    meshio.write(top / "block.vtu", meshio.Mesh(BLOCK.points, [("hexahedron", BLOCK.cells)], arrays))
    return top


def as_toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {as_toml(one)}" for key, one in value.items()) + " }"
    return json.dumps(value)


def with_key(values, path, value):
    table = values = deepcopy(values)
    for name in path[:-1]:
        table = table[name]
    table[path[-1]] = value
    return values


def read(folder, values):
    """All that a fit takes from the study, without what is only said about it."""
    (folder / "study.toml").write_text("\n".join(f"{key} = {as_toml(one)}" for key, one in values.items()))
    with np.printoptions(threshold=10**6, formatter={"all": str}):
        return repr(astuple(replace(read_study(folder), notes=(), warnings=(), sha256="")))


def parsed(change):
    key, value = change.removesuffix("!").split(" = ", 1)
    return tuple(key.split(".")), tomllib.loads(f"value = {value}")["value"]


@pytest.fixture(scope="module")
def readings(folder):
    """What each study reads as, and the keys that the reader offers in each of its tables."""
    found, original = {}, Settings.__init__
    for name, text in STUDIES.items():
        offered = {}

        def spy(self, values, known, place, base, offered=offered):
            path = tuple(re.sub(r" \d+$", "", part) for part in place.partition("study.toml")[2].split(", ")[1:])
            if "study.toml" in place:
                offered.setdefault(path, set()).update(known)
            original(self, values, known, place, base)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Settings, "__init__", spy)
            found[name] = read(folder, tomllib.loads(text)), offered
    return found


@pytest.mark.parametrize(("study", "change"), CHANGES)
def test_a_key_has_its_effect(folder, readings, study, change):
    values = with_key(tomllib.loads(STUDIES[study]), *parsed(change))
    if change.endswith("!"):
        with pytest.raises(InputError):
            read(folder, values)
    else:
        is_changed = read(folder, values) != readings[study][0]
        assert is_changed


def test_every_key_has_a_case(readings):
    def kind(path, known):
        """All columns take the same keys, and so do all regions."""
        return (
            "column" if known == set(COLUMN_KEYS) else "region" if path[:2] == ("field", "grips") and path[2:] else path
        )

    offered = {
        (kind(path, known), key) for _, tables in readings.values() for path, known in tables.items() for key in known
    }
    tried = set()
    for study, change in CHANGES:
        path = parsed(change)[0]
        tried |= {(kind(path[:k], readings[study][1][path[:k]]), path[k]) for k in range(len(path))}
    assert offered - tried == set()


@pytest.mark.parametrize("study", [name for name, text in STUDIES.items() if CLOUD not in text or name == "log"])
def test_no_key_is_passed_over_in_any_kind_of_test(folder, readings, study):
    """A key that is never looked at would accept a value that no key takes."""
    values, accepted = tomllib.loads(STUDIES[study]), []
    for path, known in readings[study][1].items():
        for key in sorted(known):
            try:
                read(folder, with_key(values, (*path, key), [[True]]))
            except (InputError, KeyError):  # a table that the study lacks is tried in another
                continue
            accepted.append(".".join((*path, key)))
    assert accepted == []
