"""From the simulated test to the report."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ickan_export.common.atomic import check_not_a_file, write_texts
from ickan_export.common.errors import InputError
from ickan_export.common.progress import OF_A_FIT, OF_A_REPORT, READING, Progress, Stage
from ickan_export.data.study import read_study
from ickan_export.export.bundle import write_export
from ickan_export.fem.specimens.generation import check_folder
from ickan_export.report.demo.example import SIMULATING, Example
from ickan_export.report.evidence import Evidence, gather
from ickan_export.report.page import write_report
from ickan_export.report.plots import canvas
from ickan_export.report.verdict import Verdict
from ickan_export.train.fit import fit_study
from ickan_export.train.options import Options
from ickan_export.verify.compiling.compilers import compiler_command

MODEL, EXPORT, PICTURE, REPORT = "model.json", "umat", "learned-and-true.png", "report.html"
_MEMBERS = 20
_EXPORTING = Stage("Exporting a UMAT")
STAGES = tuple(dict.fromkeys((SIMULATING, *OF_A_FIT, _EXPORTING, *OF_A_REPORT)))
_NOTE, _MARK = "demo.txt", "Written by `ickan demo`, which overwrites these files when it runs again."


def contents(example: Example) -> dict[str, str]:
    return {
        example.folder: example.description,
        MODEL: "the law that was learned from them",
        EXPORT: "its UMAT, with the keywords to paste",
        PICTURE: "the learned law against the true one",
        REPORT: "where the law can be trusted",
    }


def run_demo(
    example: Example, folder: Path, progress: Progress, warn: Callable[[str], None]
) -> tuple[Evidence, Verdict]:
    compiler_command("Fortran")  # fails now, and not after the fit
    _claim(example, folder)
    progress(SIMULATING)
    example.write(folder / example.folder, progress)
    progress(READING)
    study = replace(read_study(folder / example.folder), name="demo")
    material = fit_study(study, Options(depth=1, ensemble=_MEMBERS), progress)
    if example.bulk_modulus:
        material = material.with_bulk_modulus(example.bulk_modulus)
    material.save(folder / MODEL)
    progress(_EXPORTING)
    write_export(material, "umat", folder / EXPORT, warn=warn)
    canvas.save(example.picture(study, material), folder / PICTURE)
    evidence = gather(folder / MODEL, folder / example.folder, folder / EXPORT, progress=progress)
    return evidence, write_report(evidence, folder / REPORT, progress)


def _claim(example: Example, folder: Path) -> None:
    """Only the files of an earlier demo may be written over."""
    check_folder(folder / example.folder)
    check_not_a_file(folder)
    note, files = folder / _NOTE, contents(example)
    if not (note.is_file() and note.read_text(errors="replace").startswith(_MARK)):
        for name in (*files, _NOTE):
            if (folder / name).exists():
                raise InputError(f"{folder / name} would be overwritten, and no demo wrote it. Choose another folder.")
    write_texts({note: "\n".join([_MARK, *(f"{name}: {what}" for name, what in files.items()), ""])})
