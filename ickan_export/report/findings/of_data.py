"""Findings on the law beside its data."""

import numpy as np

from ickan_export.data.measurements import Study
from ickan_export.model.built_in.comparison import comparison_lines, why_no_comparison
from ickan_export.model.history_summary import scope_of_law
from ickan_export.model.material import Material
from ickan_export.model.record import Misfit
from ickan_export.report.evidence import Evidence
from ickan_export.report.findings.finding import Status, percent
from ickan_export.train.assessment.assess import POOR_FIT, Assessment


def quality_of_fit(evidence: Evidence) -> tuple[Status, str]:
    study, assessment, misfits = evidence.study, evidence.assessment, evidence.misfits
    if study is None or assessment is None:
        recorded = f" The model file records errors of up to {_largest(misfits)}." if misfits else ""
        return "not checked", f"No data were given.{recorded}"
    if not misfits:
        return "not checked", "The data hold no stress or force, and no displacement could be simulated."
    if study.sha256 == evidence.material.record.data_sha256:
        origin = "These are the data that it was fitted to, so this does not test prediction."
    else:
        origin = "These are not the same files as those that it was fitted to."
    error = f"The largest error is {_largest(misfits)}"
    rest = f"{origin}{_unsimulated(assessment)}"
    warnings = [*assessment.warnings, *_without_history(evidence.material, study)]
    if warnings or not np.isfinite([misfit.relative for misfit in misfits]).all():
        return "caution", " ".join([*warnings, f"{error}.", rest])
    noise = ", which the noise explains" if max(misfit.relative for misfit in misfits) > POOR_FIT else ""
    return "passed", f"{error}{noise}. {rest}"


def _without_history(material: Material, study: Study) -> list[str]:
    untimed = material.history.arms and any(curve.time is None for curve in study.curves)
    if material.history and (study.fields or not all(curve.is_log for curve in study.curves)):
        return [
            f"These data were not read as logs, so they were compared with the elastic part alone: "
            f"{scope_of_law(material)}. Give the study the model's `behaviour`."
        ]
    return (
        ["A test with no `time` or `rate` was taken as fully relaxed."]
        if untimed and study.sha256 != material.record.data_sha256
        else []
    )


def _largest(misfits: tuple[Misfit, ...]) -> str:
    worst = misfits[int(np.argmax([misfit.relative for misfit in misfits]))]
    return f"{percent(worst.relative)} ({worst.experiment}, {worst.quantity})"


def _unsimulated(assessment: Assessment) -> str:
    count, total = sum(one.displacements is None for one in assessment.snapshots), len(assessment.snapshots)
    return f" {count} of the {total} snapshots were not simulated, so their displacements were not compared." * (
        count > 0
    )


def coverage(evidence: Evidence) -> tuple[Status, str]:
    region = evidence.material.region
    if region is None:
        return "caution", "The model has none, so it cannot say where it extrapolates."
    # The table has them all. A foam is mostly pressed.
    named = ["axial tension"] if evidence.material.fibres else ["tension"]
    named += ["uniaxial compression"] * (not evidence.material.incompressible)
    limits = [limit for limit in evidence.limits if any(one in limit.test for one in named)]
    text = "It holds " + ", ".join(f"{limit.test} to {limit.end}" for limit in limits)
    flags = np.concatenate([np.zeros(0), *map(region.flag, evidence.states.values())])
    if outside := int((flags > 1).sum()):
        text += (
            f". {outside} of the {len(flags)} states of these data lie outside it, with flags up to {flags.max():.3g}"
        )
    return "note", f"{text}. Beyond it the law is a guess."


def built_in_law(evidence: Evidence) -> list[str]:
    comparison, study, material = evidence.comparison, evidence.study, evidence.material
    lines = comparison.lines() if comparison else comparison_lines(material)
    if study and not comparison and material.history and not why_no_comparison(material):
        lines = ["No comparison could be made on these data."]
    if comparison and study and study.sha256 != material.record.data_sha256:
        lines.append("The built-in law was fitted to the data of this report and the learned law was not.")
    return ["\n".join(lines)] if lines else []
