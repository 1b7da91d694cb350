"""The examples' data. The tutorials' commands, with the fit of the DIC sheet, run in tests/test_manual.py."""

import ast
import re
import tomllib

import numpy as np
import pytest

import ickan_export as ie
from examples.dic_sheet.compare import true_stresses
from examples.dic_sheet.specimen import write_true_law
from ickan_export.data.study import read_study
from ickan_export.model.mechanics import loadings
from tests.support import ROOT


def nominal_stress(mode, stretch):
    stretches = np.diagonal(loadings.nominal_deformation(mode, stretch), axis1=1, axis2=2)
    return true_stresses(stretches) @ [1, 0, -1] / stretch


def test_the_example_curves_follow_the_law_that_they_state():
    for curve in read_study(ROOT / "examples" / "curves").curves:
        assert curve.stress == pytest.approx(nominal_stress(curve.mode, curve.stretch), rel=0.015)


@pytest.mark.parametrize("mode", ["uniaxial", "planar", "equibiaxial"])
def test_the_sheet_is_judged_by_the_law_that_made_it(mode, tmp_path):
    stretch = np.linspace(1.1, 4, 5)
    true_law = ie.load(write_true_law(tmp_path / "gent.json"))
    made = loadings.measured_stress(true_law, mode, loadings.nominal_deformation(mode, stretch))
    assert made == pytest.approx(nominal_stress(mode, stretch), rel=1e-12)


@pytest.mark.parametrize(("page", "example"), [("tutorial-curves.md", "curves"), ("tutorial-dic.md", "dic_sheet")])
def test_a_tutorial_shows_the_study_that_it_runs(page, example):
    (shown,) = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)
    assert tomllib.loads(shown) == tomllib.loads((ROOT / "examples" / example / "study.toml").read_text())


def test_the_tissue_follows_the_law_that_it_states():
    def energy(x, y):
        I1, I4 = x**2 + y**2 + (x * y) ** -2, 0.75 * x**2 + 0.25 * y**2
        return 10 * (I1 - 3) + 7.5 * np.expm1(8 * (0.1 * (I1 - 3) + 0.7 * (I4 - 1)) ** 2)

    study = read_study(ROOT / "examples" / "tissue")
    assert (len(study.curves), study.warnings) == (6, ())
    for curve in study.curves:
        moved = np.array([curve.stretch, curve.stretch2]) + 1e-20j * np.eye(2)[curve.direction, :, None]
        assert curve.stress == pytest.approx(energy(*moved).imag / 1e-20, rel=0.04, abs=0.01)


@pytest.mark.parametrize(("page", "example"), [("tutorial-fibres.md", "tissue"), ("tutorial-history.md", "cyclic")])
def test_a_tutorial_shows_the_start_of_its_study(page, example):
    (shown,) = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)
    assert shown in (ROOT / "examples" / example / "study.toml").read_text()


def private_names(source):
    """What a script takes from the package beyond `__all__`, by an import or as an attribute."""
    nodes, used, aliases = list(ast.walk(ast.parse(source))), set(), set()
    for node in nodes:
        if isinstance(node, ast.Import):
            used |= {alias.name for alias in node.names}
            aliases |= {alias.asname or alias.name for alias in node.names if alias.name == "ickan_export"}
        elif isinstance(node, ast.ImportFrom):
            used |= {f"{node.module}.{alias.name}" for alias in node.names}
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in aliases:
            used.add(f"ickan_export.{node.attr}")
    ours = {name for name in used if name.startswith(("ickan_export.", "benchmarks", "tests"))}
    return ours - {f"ickan_export.{name}" for name in ie.__all__}


@pytest.mark.parametrize("script", sorted((ROOT / "examples").rglob("*.py")), ids=lambda script: script.name)
def test_an_example_uses_only_public_names(script):
    assert private_names(script.read_text("utf-8")) == set()


@pytest.mark.parametrize(
    "source", ["import ickan_export.fem", "from ickan_export.api import fit", "import ickan_export as ie; ie.model"]
)
def test_a_private_name_is_noticed(source):
    assert private_names(source)
