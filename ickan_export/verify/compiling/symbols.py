"""What a compiled Fortran file keeps in static memory, and which routines it needs from elsewhere."""

import re
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from ickan_export.verify.compiling.build import ExportFault, run_compiler, write_includes
from ickan_export.verify.compiling.compilers import compiler_command, family_flags, find_program

_WRITABLE = "bBdDC"  # nm's letters for data that is zeroed, initialised or common
_SPELLINGS = [
    re.compile(r"(?P<routine>\w+?)_?\$(?P<name>[A-Z]\w*)(?:\$_\d+)?[.\d]*"),  # Intel; $_3 if internal
    re.compile(r"_+QF(?P<routine>[a-z0-9_]+)\w*E(?P<name>[a-z0-9_]+)"),  # flang
    re.compile(r"(?P<routine>)_?(?P<name>[a-z]\w*)\.[.\d]+"),  # gfortran
]
# Array constructors, formats and the tables of SELECT CASE.
_LITERAL = re.compile(r"var\$\d+|.*\$format_pack.*|_?(jumptable|A|C)\.[.\d]+|_+QQ.*")


@dataclass(frozen=True)
class Static:
    """A variable in writable static memory, in lower case. `routine` is empty if the compiler does not tell it."""

    name: str
    routine: str = ""


@dataclass(frozen=True)
class Symbols:
    """The routines are named as in Fortran, in lower case."""

    statics: list[Static]
    defined: set[str]
    needed: set[str]


def symbols_of(source: Path) -> Symbols | None:
    """With static locals as the compiler's default, and no optimiser to hide one. None if there is no `nm`."""
    if not (nm := find_program("nm", "llvm-nm")):
        return None
    program, *own_flags = compiler_command("Fortran")
    with tempfile.TemporaryDirectory(prefix="ickan-symbols-") as scratch:
        folder = Path(scratch)
        write_includes(folder)
        shutil.copyfile(source, folder / source.name)
        rest = ["-O0", *family_flags(program).static_locals, "-c", f"./{source.name}", "-o", "export.o"]
        try:  # the user's flags may add counters of their own, or hide the symbols
            run_compiler([program, *rest], folder)
        except ExportFault:  # but an edit may need them
            run_compiler([program, *own_flags, "-fno-lto", *rest], folder)
        listing = run_compiler([nm, "-P", "export.o"], folder)
    rows = re.findall(r"(?m)^([^.\s]\S*) (\w)\b", listing)
    return Symbols(
        statics=[_static(name) for name, kind in rows if kind in _WRITABLE and not _LITERAL.fullmatch(name)],
        defined={name.strip("_").lower() for name, kind in rows if kind == "T"},
        needed={name.strip("_").lower() for name, kind in rows if kind == "U"},
    )


def _static(symbol: str) -> Static:
    for spelling in _SPELLINGS:
        if found := spelling.fullmatch(symbol):
            return Static(found["name"].lower(), found["routine"].lower())
    return Static(symbol)  # a common block or a variable of a module
