"""One finding for each question that a signer asks. None says more than the evidence holds."""

from typing import Literal, NamedTuple

import numpy as np

from ickan_export.common.grouping import grouped
from ickan_export.data.measurements import Study
from ickan_export.model.built_in.comparison import comparison_lines, why_no_comparison
from ickan_export.model.history_summary import scope_of_law, softening_lines, time_lines
from ickan_export.model.material import Material
from ickan_export.model.record import Misfit
from ickan_export.model.summary import fibre_lines, learned_angles, next_tests
from ickan_export.model.trust import bands
from ickan_export.model.trust.fibre_tests import unstretched_families
from ickan_export.model.trust.relaxation import determined_times
from ickan_export.model.trust.stability import CONDITIONS, moduli_warnings, stability_warnings
from ickan_export.report.evidence import Evidence
from ickan_export.train.assessment.assess import POOR_FIT, Assessment
from ickan_export.verify.outcome import OWN_HOST

Status = Literal["passed", "note", "not checked", "caution", "failed"]
_SET, _UNRELAXED = "permanent set", "long-term stiffness"  # warnings of the fit that the headline should name


class Finding(NamedTuple):
    topic: str
    status: Status
    text: str


def findings_of(evidence: Evidence) -> list[Finding]:
    material = evidence.material
    found = [
        Finding("Fit", *_fit(evidence)),
        Finding("Trained region", *_coverage(evidence)),
        *([Finding("Fibres", *_fibres(evidence))] if material.fibres else []),
        *([Finding("Softening", "note", _sentences(softening_lines(material)))] if material.history.mullins else []),
        *([Finding("Relaxation", *_relaxation(evidence))] if material.history.arms else []),
        Finding("Stability", *_stability(evidence)),
        Finding("Uncertainty", *_uncertainty(evidence)),
        Finding("Exported code", *_export(evidence)),
        *(Finding("Built-in law", "note", text) for text in _built_in_law(evidence)),
        *(Finding("Bulk modulus", "caution", text) for text in _bulk_modulus(evidence)),
        *(
            Finding("Permanent set" if _SET in text else "Warning", "caution", text)
            for text in _other_warnings(evidence)
        ),
    ]
    advice = " ".join(next_tests(material))
    return [*found, Finding("Next test", "note", advice)] if advice else found


def percent(share: float) -> str:
    return f"{100 * share:{'.3g' if share < 9.99 else '.0f'}}\N{NO-BREAK SPACE}%"


def _fit(evidence: Evidence) -> tuple[Status, str]:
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


def _coverage(evidence: Evidence) -> tuple[Status, str]:
    region = evidence.material.region
    if region is None:
        return "caution", "The model has none, so it cannot say where it extrapolates."
    named = "axial tension" if evidence.material.fibres else "tension"  # the table has them all
    text = "It holds " + ", ".join(f"{limit.test} to {limit.end}" for limit in evidence.limits if named in limit.test)
    flags = np.concatenate([np.zeros(0), *map(region.flag, evidence.states.values())])
    if outside := int((flags > 1).sum()):
        text += (
            f". {outside} of the {len(flags)} states of these data lie outside it, with flags up to {flags.max():.3g}"
        )
    return "note", f"{text}. Beyond it the law is a guess."


def _fibres(evidence: Evidence) -> tuple[Status, str]:
    material = evidence.material
    unknown = unstretched_families(material) or None in learned_angles(material).values()
    return "caution" if unknown else "note", _sentences(fibre_lines(material))


def _relaxation(evidence: Evidence) -> tuple[Status, str]:
    times, lines = determined_times(evidence.material), time_lines(evidence.material)
    if warnings := _unrelaxed(evidence.material):
        return "caution", " ".join([_sentences(lines[:1]), *warnings])
    return "note" if times and times.relaxes else "caution", _sentences(lines)


def _unrelaxed(material: Material) -> list[str]:
    return [warning for warning in material.record.warnings if material.history.arms and _UNRELAXED in warning]


def _sentences(lines: list[str]) -> str:
    return " ".join(f"{line[0].upper()}{line[1:]}." for line in lines)


def _stability(evidence: Evidence) -> tuple[Status, str]:
    material = evidence.material
    if soft := moduli_warnings(material):
        return "failed", " ".join(soft)
    sentences = [f"The law is {material.guarantee}."]
    status: Status = "passed"
    for number, condition in enumerate(CONDITIONS):
        losses = {scan.name: loss for scan in evidence.scans if (loss := scan.losses[number])}
        if not losses:
            outcome = "stable at every state that was checked"
        elif material.region is None:
            name, loss = next(iter(losses.items()))
            status, outcome = "caution", f"unstable, for example in {name} at {loss.where}"
        elif any(loss.trained for loss in losses.values()):
            # Losing the acoustic tensor makes results wrong; losing Drucker's condition makes them hard to get.
            status = "failed" if number == 0 or status == "failed" else "caution"
            outcome = "unstable inside the trained region"
        else:
            outcome = "stable at the states checked in the trained region, but not everywhere beyond it"
        sentences.append(f"By {condition} it is {outcome}.")
    return status, " ".join(sentences)


def _uncertainty(evidence: Evidence) -> tuple[Status, str]:
    material = evidence.material
    if not material.members:
        return "not checked", "The model has no ensemble; ickan fit --ensemble N adds one."
    if warnings := bands.band_warnings(material):
        return "caution", " ".join(warnings)
    unit = f" {material.units.stress}".rstrip()
    moduli = ", and ".join(
        f"the {bands.modulus_name(material, name)} between {band.low:.4g} and {band.high:.4g}{unit}"
        for name, band in bands.modulus_bands(material).items()
    )
    whose = " That is the matrix alone; the standard curves have the bands with the fibres." * bool(material.fibres)
    return "note", f"The 90 % bands of {len(material.members)} members put {moduli}.{whose}"


def _export(evidence: Evidence) -> tuple[Status, str]:
    check, verification = evidence.export, evidence.export.verification
    if verification is None:
        return "not checked", f"Nothing was compiled: {check.obstacle}"
    rows = [row for section in verification.sections().values() for row in section]
    if not verification:
        names = "; ".join(dict.fromkeys(row.name for row in rows if row.verdict == "FAILED"))
        return "failed", f"On {check.subject}, these checks failed: {names}."
    passed = [row for row in rows if row.verdict == "passed"]
    solvers = sorted({one.ran_in for one in passed} - {OWN_HOST})
    where = f"{OWN_HOST} and in {' and '.join(solvers)}, and in no other solver" if solvers else f"{OWN_HOST} only"
    skipped = len(rows) - len(passed)
    return "passed", f"On {check.subject}, {len(passed)} checks passed and {skipped} did not run. It ran in {where}."


def _built_in_law(evidence: Evidence) -> list[str]:
    comparison, study, material = evidence.comparison, evidence.study, evidence.material
    lines = comparison.lines() if comparison else comparison_lines(material)
    if study and not comparison and material.history and not why_no_comparison(material):
        lines = ["No comparison could be made on these data."]
    if comparison and study and study.sha256 != material.record.data_sha256:
        lines.append("The built-in law was fitted to the data of this report and the learned law was not.")
    return [" ".join(lines)] if lines else []


def _bulk_modulus(evidence: Evidence) -> list[str]:
    material = evidence.material
    if evidence.export.hybrid == "incompressible":
        return [] if material.incompressible else ["It was measured, but this export keeps the volume."]
    if material.incompressible and material.given_bulk_modulus is None:
        return ["No test measured it, so a default stands in. For a confined part, give the real one at export."]
    return []


def _other_warnings(evidence: Evidence) -> list[str]:
    """Those of the fit and of the data, but for the ones that a finding above has just made again."""
    material, study, assessment = evidence.material, evidence.study, evidence.assessment
    said = {*stability_warnings(material), *bands.band_warnings(material), *(assessment.warnings if assessment else ())}
    said.update(_unrelaxed(material))
    given = (*material.record.warnings, *grouped(study.warnings if study else ()))
    return [warning for warning in dict.fromkeys(given) if warning not in said]
