"""`ickan verify --results`: the output of the user's own solver against what the decks should give."""

from pathlib import Path

import numpy as np

from ickan_export.common.errors import InputError
from ickan_export.export.companions.cases import COMPONENTS, Case, cases
from ickan_export.export.discovery import target_named
from ickan_export.export.manifest import Manifest
from ickan_export.verify.outcome import Check
from ickan_export.verify.solvers.printouts import Printed, read_printout

_END = 0.999  # of a deck's duration
_NOT_LOADED = "The solver may not have loaded the routine: a stock ccx cannot, and prints NaN. See how-to-run.txt."


def compare_results(directory: Path, manifest: Manifest, results: Path) -> list[Check]:
    """One row a deck. The expected stress comes from the model, so no edit of expected.txt can make a row pass."""
    target = target_named(manifest.target)
    solver = target.solver(manifest)
    if solver is None:
        raise InputError(f"{directory} is {target.noun}, which has no decks to compare with. Leave out --results.")
    decks = cases(manifest, manifest.load_materials(directory), solver.all_decks)
    decks = [case for case in decks if case.job + solver.deck_suffix in manifest.files]  # an older export has fewer
    printed = read_printout(results)
    if not {row.element for row in printed} & {case.element for case in decks}:
        numbers = ", ".join(str(case.element) for case in decks)
        raise InputError(
            f"{results} holds no whole row of stress for an element of this export's decks ({numbers}). "
            "Run a deck as how-to-run.txt says, and give its output."
        )
    return [_check(case, printed, results, case.tolerance(solver.tolerance)) for case in decks]


def _check(case: Case, printed: list[Printed], results: Path, tolerance: float) -> Check:
    name = f"deck {case.job}: stress"
    rows = [row for row in printed if row.element == case.element]
    if not rows:
        return Check.not_run(name, f"{results.name} is not the output of this deck", material=case.entry.name)
    stress = np.array([row.stress for row in _at_end(rows, results, case.duration)])
    errors = np.abs(stress - case.stress) / np.abs(case.stress).max()
    point, worst = np.unravel_index(errors.argmax(), errors.shape)
    error, note = errors[point, worst], ""
    if not error <= tolerance:
        note = f"S{COMPONENTS[worst]} is {stress[point, worst]:.6g}, but should be {case.stress[worst]:.6g}"
        note += f"\n{_NOT_LOADED if np.isnan(error) else case.hint}"
    return Check.measured(name, error, tolerance, note=note.strip(), ran_in=results.name, material=case.entry.name)


def _at_end(rows: list[Printed], results: Path, duration: float) -> list[Printed]:
    last = max(row.time for row in rows)
    cure = "The job stopped early or the file is cut off: read the solver's messages, and rerun."
    if last < _END * duration:
        raise InputError(
            f"{results}: the stress of element {rows[0].element} ends at time {last:g}, not {duration:g}. {cure}"
        )
    rows = [row for row in rows if row.time == last]
    if len(rows) % rows[0].points:
        raise InputError(f"{results}: element {rows[0].element} lacks some of its integration points. {cure}")
    return rows
