"""What a reviewer sees in the generated source."""

import re
from dataclasses import replace

import numpy as np
import pytest

from ickan_export.common.version import __version__
from ickan_export.export.printing.printers import fortran_number
from ickan_export.model.material import Material
from ickan_export.model.record import Record, Units
from ickan_export.model.trust.region import Region
from tests.export.tools import COMPILED_TARGETS, export
from tests.support import contents, material_of, mixed_formula, mooney_rivlin, norms, random_network
from tests.verify.materials import HARD


def header_of(source):
    """Its first comment, on one line."""
    comment = re.search(r"(?s)^C =+\n(.*?)\nC =+\n|^/\*\n(.*?)\*/", source.read_text())
    return " ".join(re.sub(r"(?m)^(C| \*)", "", comment[1] or comment[2]).split())


@pytest.mark.parametrize("target", [target for target in COMPILED_TARGETS if target != "c"])
def test_fortran_is_one_file_in_fixed_form(target, tmp_path):
    materials = [material_of(random_network(intervals=2)), material_of(mixed_formula())]
    source = export(materials, target, tmp_path, name=["a" * 50, "b" * 50])[0]
    assert [name for name in contents(tmp_path) if re.search(r"(?i)\.(f|for|f90|inc)$", name)] == [source.name]
    text = source.read_text()
    assert [line for line in text.splitlines() if len(line) > 72 or not re.match(r"C( |$)| {5}[ &] *\S", line)] == []
    assert max(run.count("\n") for run in re.findall(r"(?m)(?:^     &.*\n)+", text)) <= 39  # Fortran 90's limit
    assert not re.search(r"(?im)^ +(allocate|common|save)\b", text)


@pytest.mark.parametrize("target", ["uhyper", "c"])
def test_the_header_names_the_model_version_units_and_trained_range(target, tmp_path):
    region = Region(np.array([3, 3, 0.75]), np.array([4.5, 5.25, 1.5]), np.eye(3))
    record = Record("auto", "0.0.7", data="plate.toml", warnings=("the fit is poor",))
    material = Material(mooney_rivlin(0.5, 3.0), "Seal 7", Units("MPa", "mm"), region, record)
    for source in export(material, target, tmp_path)[: 1 + (target == "c")]:
        for fact in (
            f"ickan-export {__version__} (--target {target})",
            "Material SEAL_7 Name: Seal 7 Model file: models/seal_7.json (ickan-export 0.0.7, recipe auto)",
            "Data: plate.toml",
            "Units: stress in MPa, length in mm Shear modulus: 1 Bulk modulus: 3 ",
            "Trained range: I1bar 3 to 4.5, I2bar 3 to 5.25, J 0.75 to 1.5",
            "Warning: the fit is poor",
        ):
            assert fact in header_of(source)


def test_the_header_says_where_a_bulk_modulus_came_from(tmp_path):
    rubber = HARD["rubber"]()
    assert "default of 5000 times the shear modulus" in header_of(export(rubber, "uhyper", tmp_path)[0])
    assert "Bulk modulus: 250, as given" in header_of(export(rubber, "uhyper", tmp_path, bulk_modulus=250)[0])
    assert "the solver keeps J = 1" in header_of(export(rubber, "uhyper", tmp_path, hybrid="incompressible")[0])


def test_edges_that_are_zero_or_straight_have_no_table(tmp_path):
    law = random_network(hidden=())
    coefficients = law.layers[0].coefficients.copy()
    coefficients[0, 0, 2:], coefficients[1, 0, 1:] = 0, 0
    folded = replace(law, layers=(replace(law.layers[0], coefficients=coefficients),))
    text = export(Material(folded), "ansys", tmp_path)[0].read_text()
    assert set(re.findall(r"tab1_\w+", text)) == {"tab1_3_1"}
    assert "z2" not in text


def test_a_fortran_number_reads_back_to_the_same_bits():
    values = np.random.default_rng(0).normal(size=600) * 10.0 ** np.arange(-300, 300)
    for value in (*values, 0.0, -2.0, 1e6, 1e16):
        text = fortran_number(value)
        assert re.fullmatch(r"-?[\d.]+d-?\d+", text)
        assert float(text.replace("d", "e")) == value


@pytest.mark.parametrize("target", ["umat", "vumat"])
def test_tricks_on_bits_stand_in_small_functions(target, tmp_path):
    law = random_network(hidden=(), inputs=norms(32), intervals=2)
    text = export(Material(law), target, tmp_path)[0].read_text()
    routines = [one for one in re.split(r"(?m)^      recursive ", text) if "transfer(" in one]
    assert routines
    assert all("function" in one.splitlines()[0] and one.split("\n      end")[0].count("\n") < 25 for one in routines)
