"""A target is its own files: new ones add it, and no shared file names one."""

import ast
import os
import re
import shutil
import subprocess
import sys

import pytest

from ickan_export.export.targets import TARGETS
from tests.support import ROOT
from tests.verify.tools import compiler_for

MODEL = ROOT / "tests" / "files" / "model_v1_formula.json"
PACKAGE = ROOT / "ickan_export"
# These make a UMAT for their own use, as a user would.
USERS_OF_A_TARGET = {"report/demo/run.py", "report/export_check.py"}
SHARED = [
    path
    for path in sorted([*PACKAGE.rglob("*"), *(ROOT / "fortran_templates" / "core").iterdir()])
    if path.suffix in (".py", ".jinja", ".j2") and path.parent.parent.name != "targets"
]


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """The command line of a copy of the package, to which the files of two targets were added."""
    copy = tmp_path_factory.mktemp("extended")
    for folder in ("ickan_export", "fortran_templates", "c_src"):
        shutil.copytree(ROOT / folder, copy / folder)

    def only_new(source, destination):
        assert not os.path.lexists(destination)
        shutil.copy(source, destination)

    shutil.copytree(MODEL.with_name("new_targets"), copy, copy_function=only_new, dirs_exist_ok=True)

    def run(*arguments, status=0):
        command = [sys.executable, "-m", "ickan_export", *arguments]
        done = subprocess.run(command, cwd=copy, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return " ".join((done.stdout + done.stderr).split())

    return run


def test_a_new_fortran_target_exports_and_verifies(extended, tmp_path):
    compiler_for("slopes")
    extended("export", MODEL, "-t", "slopes", "-o", tmp_path)
    assert {"formula_slopes.f", "formula_shear.toy", "keywords.txt"} <= {path.name for path in tmp_path.iterdir()}
    table = extended("verify", tmp_path)
    assert all(text in table for text in ("PASSED", "twisted block: reactions", "one element in Toy"))


def test_a_new_target_with_nothing_to_compile_has_its_own_check(extended, tmp_path):
    assert "only at small strain" in extended(
        "export", MODEL, "-t", "moduli", "--which-modulus", "bulk", "-o", tmp_path
    )
    assert "reads back as the bulk_modulus passed" in extended("verify", tmp_path)
    (tmp_path / "keywords.txt").write_text("1")
    assert "FAILED" in extended("verify", tmp_path, status=1)
    assert "a list of moduli, which gives no tangent" in extended("simulate", tmp_path, "-o", "run", status=2)


def test_a_new_target_brings_its_options_and_refusals(extended, tmp_path):
    page = extended("export", "--help")
    assert all(text in page for text in ("slopes", "--which-modulus", "For moduli: shear or bulk."))
    export = ("export", MODEL, "-o", tmp_path, "-t")
    assert "give --which-modulus" in extended(*export, "moduli", status=2)
    assert "is for moduli. Leave it out for umat" in extended(*export, "umat", "--which-modulus", "bulk", status=2)


def naming_a_target(path):
    """A target's name as a string or in an import, and a comparison of an export's target with a constant."""
    text, names = path.read_text("utf-8"), set(TARGETS) - {"c"}  # a lone c is also a constant and a symbol
    found = re.findall(r"""target"?\]? *(?:[!=]= *|(?:not )?in *[(\[{])["']\w+|(?:export|verify)\.targets\.\w+""", text)
    if path.suffix != ".py":
        return found + [name for name in re.findall(r"""["'](\w+)["']""", text) if name in names]
    nodes = ast.walk(ast.parse(text))
    return found + [node.value for node in nodes if isinstance(node, ast.Constant) and node.value in names]


def test_no_shared_file_names_a_target():
    naming = {path.as_posix().rpartition("ickan_export/")[2] for path in SHARED if naming_a_target(path)}
    assert naming <= USERS_OF_A_TARGET


def test_the_help_imports_nothing_slow():
    script = (
        "import sys, ickan_export.cli.app; print(*{'numpy', 'sympy', 'numba', 'torch', 'jinja2'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert run.stdout.split() == []
