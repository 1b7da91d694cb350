"""What keywords.txt must say about a history, read as its solver reads it."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from ickan_export.data.decoding import decode
from ickan_export.model.history.history import History
from ickan_export.model.history.mullins import Mullins
from ickan_export.verify.comparing.memory import state_count
from ickan_export.verify.compiling.compiled import Subject
from ickan_export.verify.outcome import Check

_FILE = "keywords.txt"
_DIGITS = 1e-8
# The constants of the softening, in starred keywords or in APDL
_AFTER_ITS_LAW = (
    r"\*(?:ANISOTROPIC)?HYPER[^*]*\*MULLINSEFFECT\n(.*)|TB,HYPER,(\w+),[\s\S]*TB,CDM,\2,1?,3,PSE2\nTBDATA,1,(.*)"
)


def starred_checks(subject: Subject, unsymmetric: bool = False) -> Iterator[Check]:
    """For Abaqus and CalculiX. `unsymmetric` is whether the tangent is, and the solver could use that."""
    lines = _own_lines(subject, starred_materials)
    found = re.search(r"(?m)^\*DEPVAR.*\n(\d+)", lines)
    yield _enough(subject, int(found[1]) if found else 0)
    if unsymmetric:
        holds = bool(re.search(r"(?m)^\*USERMATERIAL.*,UNSYMM\b", lines))
        yield Check.condition(f"{_FILE} has UNSYMM, which the tangent needs", holds)


def lsdyna_checks(subject: Subject) -> Iterator[Check]:
    """NHV is the fifth field of the first card, and the routine reads it again from the third constant."""
    lines = _own_lines(subject, lambda text: re.sub(r"(?m)^\$.*\n", "", text).split("*MAT_USER")[1:])
    cards = lines.rstrip().splitlines()
    fields = {cards[1][40:50].strip(), cards[-1][20:30].strip()} if len(cards) > 2 else {""}
    yield _enough(subject, int(field) if (field := fields.pop()).isdigit() and not fields else 0)


def mullins_checks(subject: Subject, split: Callable[[str], list[str]]) -> Iterator[Check]:
    """For a routine that gives the energy, of which the solver softens the deviatoric part."""
    if subject.material.history:
        lines = _own_lines(subject, split)
        yield softening_check(lines, subject.material.history, whole=False)


def softening_check(lines: str, history: History, whole: bool) -> Check:
    """`lines` are those of one material, and `whole` says how the solver softens the law in them."""
    found = re.search(_AFTER_ITS_LAW, lines)
    fault = _fault_in_softening(found[found.lastindex or 0] if found else None, history.mullins, whole)
    fault = "the model relaxes, and these lines do not" if history.arms else fault
    if len(re.findall(r"\*MULLINS|TB,CDM", lines)) > bool(history.mullins):
        fault = "the lines have softening that the model lacks"
    return Check.condition("the solver's softening is the model's", not fault, note=fault)


def starred_materials(text: str) -> list[str]:
    return _bare(text, r"^\*\*.*").split("*MATERIAL,")[1:]


def ansys_materials(text: str) -> list[str]:
    return re.split(r"(?=TB,HYPER)", _bare(text, r"!.*"))[1:]


def _bare(text: str, comment: str) -> str:
    lines = re.sub(f"(?m){comment}", "", text).upper().replace(" ", "").split()
    return "".join(f"{line}\n" for line in lines)


def _fault_in_softening(numbers: str | None, mullins: Mullins | None, whole: bool) -> str:
    if mullins is None:
        return ""
    if numbers is None:
        return "the model softens, and no line after its law says so"
    if whole != mullins.whole:
        return f"the model softens {'with' if mullins.whole else 'without'} its pressure, and the solver would not"
    wanted = (mullins.r, mullins.m, mullins.beta)
    with suppress(ValueError):
        read = [float(field) for field in numbers.rstrip(",").split(",")]
        if len(read) == len(wanted) and np.allclose(read, wanted, rtol=_DIGITS, atol=0):
            return ""
    return f"r, m and beta are {numbers}, and should be {', '.join(map(str, wanted))}"


def _enough(subject: Subject, given: int) -> Check:
    needed = state_count(subject.material.history)
    note = f"it gives {given}, and {needed} are needed" * (given < needed)
    return Check.condition(f"{_FILE} has enough state variables", given >= needed, note=note)


def _own_lines(subject: Subject, split: Callable[[str], list[str]]) -> str:
    """Empty if the file or the material is not there. The materials are in the export's order."""
    path, entries = subject.export.directory / _FILE, subject.export.manifest.materials
    found = split(decode(path.read_bytes(), path)[0].replace("\r", "")) if path.is_file() else []
    return found[entries.index(subject.entry)] if len(found) == len(entries) else ""
