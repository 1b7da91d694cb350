"""Running an export in MTest, which has its own reading of UMAT, VUMAT and CalculiX's umat_user."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np

from ickan_export.verify.compiling.build import build_library
from ickan_export.verify.solvers.process import run_solver
from tests.verify.tools import compiler, source_in

HYPOTHESES = {"Tridimensional": "3D", "PlaneStrain": "PSTRAIN", "Axisymmetrical": "AXIS", "PlaneStress": "PSTRESS"}
_INTERFACES = {"umat": "abaqus", "vumat": "abaqus_explicit", "calculix": "calculix"}
_ROUTINES = {"umat": "forward", "vumat": "vumat_", "calculix": "umat_user_"}
_IN_PLANE = [(0, 0), (1, 1), (0, 1), (1, 0)]
_IMPOSED = {"Tridimensional": list(np.ndindex(3, 3)), "Axisymmetrical": [*_IN_PLANE, (2, 2)]}


def find_mtest():
    """That of tools/install_mtest.sh, or else the one on the PATH."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser()) / "ickan-export" / "mtest"
    return ((cache / "installed").exists() and shutil.which(cache / "env/bin/mtest")) or shutil.which("mtest")


def build(target, folder, flags=()):
    entries = folder / "entries.o"
    source = Path(__file__).with_name("mtest_entries.c")
    subprocess.run([compiler("gcc"), "-fPIC", "-c", f"-D{target.upper()}", *flags, source, "-o", entries], check=True)
    names = ["L", *(f"L_{suffix}" for suffix in HYPOTHESES.values())]
    aliases = [f"-Wl,--defsym={name}={_ROUTINES[target]}" for name in names]
    build_library([source_in(folder)], folder / "libL.so", flags=["-O0", str(entries), *aliases])


def stresses(mtest, target, folder, hypothesis, path):
    """Cauchy's, as 3 x 3 in global axes, at each F of `path`. In axisymmetry the axes are r, z and hoop."""
    axes = "RZT" if hypothesis == "Axisymmetrical" else "XYZ"
    routine = "L" if target == "calculix" else f"L_{HYPOTHESES[hypothesis]}"
    lines = [
        f"@ModellingHypothesis '{hypothesis}';",
        f"@Behaviour<{_INTERFACES[target]}> './libL.so' '{routine}';",
        f"@MaterialProperty<constant> 'Elements' {1 if hypothesis == 'PlaneStress' or target == 'umat' else 2};",
        *["@MaterialProperty<constant> 'MassDensity' 1;"] * (target == "vumat"),
        "@ExternalStateVariable 'Temperature' 293;",
        "@OutputFilePrecision 17;",
        f"@Times {{{', '.join(map(str, range(len(path) + 1)))}}};",
    ]
    for i, j in _IMPOSED.get(hypothesis, _IN_PLANE):
        values = ", ".join(f"{time}: {F[i, j]:.17e}" for time, F in enumerate([np.eye(3), *path]))
        lines.append(f"@ImposedDeformationGradient 'F{axes[i]}{axes[j]}' {{{values}}};")
    (folder / "point.mtest").write_text("\n".join(lines) + "\n")
    run_solver("MTest", [mtest, "point.mtest"], folder)
    return _tensors(np.loadtxt(folder / "point.res")[1:], hypothesis == "Tridimensional")


def _tensors(rows, is_3d):
    """A row is the time, F, and the stress as 11 22 33 12 13 23 with its shears times the root of 2."""
    start, count = (10, 6) if is_3d else (6, 4)
    six = np.zeros((len(rows), 6))
    six[:, :count] = rows[:, start : start + count]
    six[:, 3:] /= np.sqrt(2)
    return six[:, [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
