"""The exported code against hand-written neo-Hookean and Ogden routines."""

import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import ickan_export as ie
from benchmarks.datasets import ROOT
from benchmarks.samples import random_F, random_network
from benchmarks.speed import vectorised
from benchmarks.speed.models import kept_model
from benchmarks.speed.timing import Row, in_turns
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.coupled_norm import CoupledNorm
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.inputs.kinds.stretch_norm import StretchNorm
from ickan_export.model.inputs.kinds.volume_ratio import VolumeRatio
from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import FibreArea, FibreInvariant, FibreStretch
from ickan_export.verify.compiling.build import run_compiler, write_includes

TIMERS = Path(__file__).with_name("timers")
YARDSTICKS = ROOT / "benchmarks" / "yardstick"
POINTS, BLOCK = 4096, 128
OUTPUTS = {"stress": "W and stress", "spatial": "with the spatial tangent", "nominal": "with dP/dF"}
PLATES, STUDIES = ("Isihara", "GentThomas"), ("treloar", "kawabata", "budday_cortex", "tac_p12ac1", "landauer")
OGDEN = "0.4 1.3 0.003 5 0.01 -2 3"
ROUNDS = 40  # of a few milliseconds each: a neighbour on the same core slows the two sides unequally
Timer = Callable[[], float]


def measure() -> Iterator[Row]:
    models = {f"default model of {name}": kept_model(name) for name in (*PLATES, *STUDIES)}
    rubbers, foams = dearest_choices()
    full = {"full 3-2-1 network": Material(random_network(intervals=12))}
    isihara = {"default model of Isihara": kept_model("Isihara")}
    with tempfile.TemporaryDirectory() as scratch:
        folder = prepared(Path(scratch))
        yield from umat_rows(folder, models | rubbers | foams | full)
        for constant in (1, 2):
            yield from umat_rows(folder, two_families(), constant)
        yield from history_rows(folder, kept_model("Isihara"))
        yield from vumat_rows(folder, isihara | full)
        yield from library_rows(folder, kept_model("Isihara"))
    yield from vectorised.measure()


def dearest_choices() -> tuple[dict[str, Material], dict[str, Material]]:
    """Rubbers and a foam with as many dear inputs as the default fit may add, and every edge curved."""

    def with_norms(name: str) -> Material:
        norms = (StretchNorm.least(p, polyconvex=name == "wide") for p in (1, -32))
        return Material(random_network(hidden=(), inputs=(*input_set(name), *norms), intervals=15))

    coupled = (*input_set("wide"), *map(CoupledNorm, (1, 16, -1, -8)), VolumeRatio(-1.0))
    rubbers = {f"the {name} inputs with N(1) and N(-32)": with_norms(name) for name in ("incompressible", "wide")}
    return rubbers, {
        "four coupled norms and the tail": Material(random_network(hidden=(), inputs=coupled, intervals=15))
    }


def two_families() -> dict[str, Material]:
    """The incompressible inputs, and dispersed fibres out of every plane. Every edge is curved, and none is shared."""
    directions = dict(enumerate([(2, 3, 6), (6, -2, 3)], start=1))

    def with_edges(*kinds: type[FibreInvariant]) -> Material:
        fibres = [FibreStrain(kind.of(*family), 0.1) for family in directions.items() for kind in kinds]
        return Material(
            random_network(hidden=(), inputs=(*input_set("incompressible", volumetric=False), *fibres), intervals=15)
        )

    return {
        "two families": with_edges(FibreStretch),
        "two families, each with an area too": with_edges(FibreStretch, FibreArea),
    }


def prepared(folder: Path) -> Path:
    """Write the varied gradients, their stretch tensors and the stand-ins for Abaqus's include files."""
    F = random_F(POINTS, spread=0.5)
    F.mT.copy().tofile(folder / "F.bin")
    _, stretches, axes = np.linalg.svd(F)
    U = (axes.mT * stretches[:, None] @ axes)[:, [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]]
    U.reshape(-1, BLOCK, 6).mT.copy().tofile(folder / "U.bin")
    write_includes(folder)
    return folder


def umat_rows(folder: Path, models: dict[str, Material], *constant: int) -> Iterator[Row]:
    neo_hooke = _fortran_timer(folder, "umat", YARDSTICKS / "neo_hooke_umat.f90")
    ogden = _fortran_timer(folder, "umat", YARDSTICKS / "ogden_umat.f90", *OGDEN.split())
    for label, material in models.items():
        constants = list(map(str, constant or [1] * bool(material.fibres)))
        ours = _fortran_timer(folder, "umat", _export(folder, material, "umat"), *constants)
        seconds, floor, rival = in_turns(ours, neo_hooke, ogden, rounds=ROUNDS)
        yield Row(
            f"UMAT, {', constant '.join([label, *constants])}, `gfortran -O2`",
            f"{seconds * 1e9:.0f} ns: {seconds / floor:.2f} times neo-Hooke ({floor * 1e9:.0f} ns), "
            f"{rival / seconds:.2f} times as fast as Ogden ({rival * 1e9:.0f} ns)",
        )


def history_rows(folder: Path, elastic: Material) -> Iterator[Row]:
    """What each part adds to the elastic law's UMAT, at points that unload."""
    mu, times = elastic.shear_modulus, np.geomspace(0.01, 1000, 6)
    spline = random_network(hidden=(), inputs=input_set("incompressible")[:1], intervals=8)
    histories = {"Mullins softening": History(Mullins(2.0, mu / 2, 0.1))}
    for count, chosen in (("one arm", times[2:3]), *((f"each of {n} arms", times[:n]) for n in (2, 3, 6))):
        histories[f"{count}, neo-Hookean"] = History(arms=tuple(Arm.neo_hookean(tau, mu) for tau in chosen))
        histories[f"{count}, with a spline"] = History(arms=tuple(Arm(tau, spline) for tau in chosen))

    def timer(name: str, material: Material) -> Timer:
        source = ie.export(replace(material, name=name), "umat", folder / name)[0]
        return _fortran_timer(folder, "umat_with_state", source)

    yardstick = _fortran_timer(folder, "umat", YARDSTICKS / "neo_hooke_umat.f90")
    without = timer("elastic", elastic)
    for label, history in histories.items():
        seconds, base, floor = in_turns(
            timer("history", replace(elastic, history=history)), without, yardstick, rounds=ROUNDS
        )
        added = (seconds - base) / max(len(history.arms), 1)
        measured = f"{added / floor:.2f} times ({added * 1e9:.0f} ns against {floor * 1e9:.0f} ns)"
        what = f"UMAT, what is added by {label}, `gfortran -O2`"
        yield Row(what, measured)


def vumat_rows(folder: Path, models: dict[str, Material]) -> Iterator[Row]:
    yardstick = _fortran_timer(folder, "vumat", TIMERS / "neo_hooke_vumat.f90")
    for label, material in models.items():
        source = _export(folder, material, "vumat")
        ours = _fortran_timer(folder, "vumat", source)
        yield _against_neo_hooke(f"VUMAT in blocks of {BLOCK}, {label}, `gfortran -O2`", ours, yardstick)


def library_rows(folder: Path, material: Material) -> Iterator[Row]:
    source = _export(folder, material, "c")
    command = ["gcc", "-O3", "-march=native", f"-I{source.parent}", str(TIMERS / "library.c"), str(source), "-lm"]
    run_compiler([*command, "-o", "serial"], folder)
    run_compiler([*command, "-fopenmp", "-o", "parallel"], folder)
    for outputs, label in OUTPUTS.items():
        point, batch = in_turns(*(_timer(folder, "serial", call, outputs) for call in ("point", "batch")))
        measured = f"{point / batch:.2f} times ({batch * 1e9:.0f} ns against {point * 1e9:.0f} ns)"
        what = f"C batch against the one-point call, {label}, `gcc -O3 -march=native`"
        yield Row(what, measured)
    one, two = in_turns(*(_timer(folder, "parallel", "batch", "spatial", threads=count) for count in (1, 2)))
    yield Row("C batch with OpenMP, two threads against one", f"{one / two:.2f} times")


def _export(folder: Path, material: Material, target: str) -> Path:
    return ie.export(replace(material, name="timed"), target, folder / target, warn=lambda _: None)[0]


def _fortran_timer(folder: Path, interface: str, source: Path, *arguments: str) -> Timer:
    run_compiler(["gfortran", "-O2", "-I.", str(TIMERS / f"{interface}.f90"), str(source), "-o", source.stem], folder)
    return _timer(folder, source.stem, *arguments)


def _timer(folder: Path, program: str, *arguments: str, threads: int = 1) -> Timer:
    environment = {**os.environ, "OMP_NUM_THREADS": str(threads)}
    return lambda: float(subprocess.check_output([folder / program, *arguments], cwd=folder, env=environment))


def _against_neo_hooke(what: str, ours: Timer, yardstick: Timer) -> Row:
    seconds, floor = in_turns(ours, yardstick)
    measured = f"{seconds / floor:.2f} times ({seconds * 1e9:.0f} ns against {floor * 1e9:.0f} ns)"
    return Row(what, measured)
