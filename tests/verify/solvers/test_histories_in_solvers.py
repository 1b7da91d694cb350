"""Exports with a history in solvers that keep the state by their own rules."""

import re

import numpy as np
import pytest

from ickan_export.export.companions.cases import cases
from ickan_export.verify.compiling.build import build_library
from ickan_export.verify.run import real_solver_checks
from ickan_export.verify.solvers import calculix
from ickan_export.verify.solvers.process import run_solver
from ickan_export.verify.targets.umat import checks as umat_checks
from tests.support import random_path
from tests.verify.history.materials import remembering
from tests.verify.solvers import mtest
from tests.verify.solvers.support import exported, ran
from tests.verify.tools import UMAT, absent, wrap

pytestmark = pytest.mark.usefixtures("unoptimised")
SOFT = remembering("soft")


@pytest.mark.parametrize(("target", "kind", "count"), [("calculix", "soft", 4), ("umat", "softening", 4)])
def test_the_block_is_twisted_held_and_released(ccx, fedoo, tmp_path, target, kind, count):
    rows = real_solver_checks(tmp_path, exported(remembering(kind), target, tmp_path))
    held = [row for row in rows if "held and released" in row.name]
    assert [(row.verdict, row.limit, row.note) for row in held] == [("passed", 1e-6, "")] * count, rows


def test_a_block_that_forgets_fails(ccx, tmp_path, monkeypatch):
    monkeypatch.setattr(umat_checks, "in_fedoo", dict)
    manifest = exported(remembering("softening"), "umat", tmp_path)
    wrap(tmp_path, *UMAT, after="v(2) = 0")
    assert "FAILED" in [row.verdict for row in real_solver_checks(tmp_path, manifest) if "reactions" in row.name]


def test_the_decks_for_abaqus_give_their_expected_stress(ccx, tmp_path):
    """CalculiX reads them once the material's name leads to the adapter, and the state variables have no names."""
    manifest = exported(SOFT, "umat", tmp_path)
    build_library([tmp_path / manifest.sources[0], calculix.UMAT_ADAPTER], tmp_path / calculix.LIBRARY)
    for case in cases(manifest, [SOFT]):
        deck = tmp_path / f"{case.job}.inp"
        text = re.sub(r"=SOFT\b", f"={calculix.adapted_material('SOFT')}", deck.read_text())
        deck.write_text(re.sub(r"(\*DEPVAR\n\d+\n)[^*]*", r"\1", text))
        run_solver("CalculiX", [ccx, case.job], tmp_path)
        assert ran(tmp_path, manifest, deck.with_suffix(".dat")) == ["passed"], case.job


@pytest.mark.parametrize("target", ["umat", "vumat"])
def test_mtest_carries_the_state(target, tmp_path):
    """To CalculiX's interface MTest always passes ielas = 1, under which nothing may change."""
    program = mtest.find_mtest() or absent("MTest is absent; run tools/install_mtest.sh")
    exported(SOFT, target, tmp_path)
    mtest.build(target, tmp_path, ["-DWITH_STATE"])
    F = random_path(12, points=1)[0][:, 0]
    expected = SOFT.piola_along(F, np.arange(1, 13)) @ F.mT / np.linalg.det(F)[:, None, None]
    found = mtest.stresses(program, target, tmp_path, "Tridimensional", F)
    assert np.abs(found - expected).max() < 1e-10 * np.abs(expected).max()
