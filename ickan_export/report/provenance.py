"""Where a model and its report came from. There is no clock time, so the same inputs give the same report."""

import json
from dataclasses import replace

from ickan_export.common.grouping import grouped
from ickan_export.common.version import __version__
from ickan_export.data.measurements import Study
from ickan_export.data.study_summary import describe
from ickan_export.model.built_in.comparison import SETTING
from ickan_export.model.facts import Fact
from ickan_export.model.record import Record
from ickan_export.report.evidence import Evidence


def provenance(evidence: Evidence) -> list[Fact]:
    record, study = evidence.material.record, evidence.study
    recipe = f", recipe {record.recipe}" if record.recipe else ""
    seed = "" if record.seed is None else f", seed {record.seed}"
    settings = {key: value for key, value in record.settings.items() if key != SETTING}  # which has a table
    listed = {
        "Model file": _file(evidence.model_name, evidence.model_sha256),
        "Made by": [f"ickan-export {record.version}{recipe}{seed}"],
        "Fitted to": _file(record.data, record.data_sha256) or ["not recorded"],
        "Settings": [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in settings.items()],
        "What the fit chose": list(record.decisions),
        "Data of this report": [*_file(study.source, study.sha256), *_described(study, record)] if study else [],
        "Report by": [f"ickan-export {__version__}"],
    }
    return [Fact(label, tuple(lines)) for label, lines in listed.items() if lines]


def _described(study: Study, record: Record) -> list[str]:
    """Without the notes that stand among the fit's decisions."""
    notes = tuple(note for note in grouped(study.notes) if note not in record.decisions)
    return describe(replace(study, notes=notes)).splitlines()


def _file(name: str, sha256: str) -> list[str]:
    return [line for line in (name, sha256 and f"SHA-256 {sha256}") if line]
