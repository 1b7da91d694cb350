"""How many block loops of the VUMAT and of the C batch the compiler reports as vectorised, for each kind of law."""

import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import ickan_export as ie
from benchmarks.samples import random_network
from benchmarks.speed.models import kept_model
from benchmarks.speed.timing import Row
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.material import Material
from ickan_export.verify.compiling.build import run_compiler, write_includes

COMMANDS = {"vumat": "gfortran -O2", "c": "gcc -O3 -march=native"}
# A loop over the points that computes: in Fortran those of the derived routines, and in C those with a body in braces.
LOOPS = {
    "vumat": re.compile(r"(?ms)^( +)do k = 1, (?:6\*)?nb\n(.*?)^\1end do"),
    "c": re.compile(r"(?ms)^( +)for \(int k = 0; k < LANES; k\+\+\) \{\n(?!#)(.*?)^\1\}"),
}
CAUSES = {
    "exp, log or a general power": r"\b(exp|log|log1p|atanh|pow)\(|\*\*[ &\n]*\(?-?[\d.]+d",
    "sqrt": r"\bsqrt\(",
    "a check of bits": r"\bheadroom\(",
    "a choice": r"\b(merge|SMALLER)\(|\?",
}


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_includes(folder)
        for kind, material in kinds().items():
            for target, command in COMMANDS.items():
                source = ie.export(replace(material, name="counted"), target, folder / target, warn=lambda _: None)[0]
                what = f"{'C batch' if target == 'c' else 'VUMAT'}, {kind}: block loops that `{command}` vectorises"
                yield Row(what, _count(folder, source, target))


def kinds() -> dict[str, Material]:
    rubber, inputs = kept_model("treloar"), input_set("incompressible")
    terms = (((Term("exp", 0.2, 0.5), Term("power", 0.4, 1.0, 2.2, 1.4)),), ((Term("softplus", 0.1, 3.0, -2.0, 2.0),),))
    spline = random_network(hidden=(), inputs=inputs[:1], intervals=8)
    return {
        "plain": rubber,
        "norms": kept_model("budday_cortex"),
        "foam": kept_model("landauer"),
        "two layers": Material(random_network(intervals=12)),
        "formula": Material(Formula(inputs[:2], (TermLayer(terms),))),
        "fibres": kept_model("tac_p12ac1"),
        "softening": replace(rubber, history=History(Mullins(2.0, 0.2, 0.1))),
        "arms": replace(rubber, history=History(arms=(Arm.neo_hookean(1.0, 0.4), Arm(10.0, spline)))),
    }


def _count(folder: Path, source: Path, target: str) -> str:
    report = run_compiler([*COMMANDS[target].split(), "-I.", "-fopt-info-vec-optimized", "-c", str(source)], folder)
    vectorised = {int(line) for line in re.findall(r":(\d+):\d+: optimized: loop vectorized", report)}
    text = source.read_text()
    start = text.index("subroutine k_check(") if target == "vumat" else 0
    loops = {text.count("\n", 0, loop.start()) + 1: loop[2] for loop in LOOPS[target].finditer(text, start)}
    missed = [body for line, body in loops.items() if line not in vectorised]
    causes = "".join(f"; {count} with {cause}" for cause, count in Counter(map(_cause, missed)).items())
    return f"{len(loops) - len(missed)} of {len(loops)}{causes}"


def _cause(body: str) -> str:
    return next((cause for cause, pattern in CAUSES.items() if re.search(pattern, body)), "another cause")
