"""Every Fortran target under Intel's compiler, which IFX names. `make test-intel` runs this; `make test` does not."""

import os
import shlex
from dataclasses import replace

import pytest

import ickan_export as ie
from ickan_export.common.errors import InputError
from ickan_export.model.inputs.kinds.coupled_norm import CoupledNorm
from ickan_export.model.mechanics.fibres import in_plane
from ickan_export.verify.compiling.build import run_compiler, write_includes
from tests.support import (
    RATIOS,
    RUBBER_INPUTS,
    fibre_inputs,
    fibre_material,
    material_of,
    norms,
    random_network,
    sample_history,
)
from tests.verify.tools import FORTRAN_TARGETS, failed

# Those of Abaqus on Linux that ifx supports, from public copies of its settings
ABAQUS_FLAGS = (
    "-fpp -fPIC -extend-source -auto -pc64 -align array64byte -prec-div -fp-model precise "
    "-fimf-arch-consistency=true -no-fma -fp-speculation=safe -fprotect-parens -fstack-protector-strong "
    "-reentrancy threaded -msse3 -axcore-avx2,avx -WB"
)


@pytest.fixture
def use_ifx(monkeypatch):
    monkeypatch.delenv("LD_LIBRARY_PATH", raising=False)
    return lambda flags="": monkeypatch.setenv("FC", f"{shlex.quote(os.environ['IFX'])} {flags}")


def foam():
    inputs = (RUBBER_INPUTS[0], *norms(1), CoupledNorm(-4), RATIOS[1])
    return material_of(random_network(hidden=(), inputs=inputs, intervals=2))


@pytest.mark.parametrize("flags", ["", ABAQUS_FLAGS], ids=["no flags", "flags of Abaqus"])
@pytest.mark.parametrize("target", FORTRAN_TARGETS)
def test_verify_passes(target, flags, use_ifx, tmp_path):
    use_ifx(flags)
    on_error = "solver" if flags and target != "calculix" else None
    source = ie.export(foam(), target, tmp_path / "export", on_error=on_error)[0]
    verification = ie.verify(source.parent, solvers=False)
    assert verification, str(verification)
    assert verification.checks[0].name == "compiles with ifx"
    write_includes(tmp_path)
    assert run_compiler([os.environ["IFX"], "-O0", "-I.", "-c", str(source)], tmp_path) == ""


def test_two_materials_in_the_total_formulation(use_ifx, tmp_path):
    use_ifx()
    pair = [material_of(random_network(hidden=(), intervals=count), f"m{count}") for count in (2, 3)]
    ie.export(pair, "umat", tmp_path, hybrid="total")
    verification = ie.verify(tmp_path, solvers=False)
    assert verification, str(verification)


def test_static_locals_fail_even_under_auto(use_ifx, tmp_path):
    use_ifx("-auto -O0")
    source = ie.export(foam(), "ansys", tmp_path)[0]
    source.write_text(source.read_text().replace("recursive ", ""))
    assert failed(ie.verify(tmp_path, solvers=False)) == ["no writable local in static memory"]


def test_a_runtime_that_cannot_be_found_is_not_blamed_on_the_export(use_ifx, tmp_path):
    use_ifx("-shared-intel")
    ie.export(foam(), "ansys", tmp_path)
    with pytest.raises(InputError, match="LD_LIBRARY_PATH"):
        ie.verify(tmp_path, solvers=False)


@pytest.mark.parametrize("target", ["umat", "vumat"])
def test_fibres_with_softening_and_arms(target, use_ifx, tmp_path):
    law = random_network(hidden=(), inputs=(*RUBBER_INPUTS, *fibre_inputs([in_plane(50)])), intervals=2)
    material = replace(fibre_material(law), history=sample_history())
    use_ifx(ABAQUS_FLAGS)
    ie.export(material.with_bulk_modulus(50 * material.shear_modulus), target, tmp_path, warn=print)
    verification = ie.verify(tmp_path, solvers=False)
    assert verification, str(verification)
