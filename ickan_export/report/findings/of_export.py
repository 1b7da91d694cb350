"""Findings on the exported code."""

from ickan_export.report.evidence import Evidence
from ickan_export.report.findings.finding import Status
from ickan_export.verify.outcome import OWN_HOST


def exported_code(evidence: Evidence) -> tuple[Status, str]:
    check, verification = evidence.export, evidence.export.verification
    if verification is None:
        return "not checked", f"Nothing was verified: {check.obstacle}"
    rows = [row for section in verification.sections().values() for row in section]
    if not verification:
        names = "; ".join(dict.fromkeys(row.name for row in rows if row.verdict == "FAILED"))
        return "failed", f"On {check.subject}, these checks failed: {names}."
    passed = [row for row in rows if row.verdict == "passed"]
    solvers = sorted({one.ran_in for one in passed} - {OWN_HOST})
    where = f"{OWN_HOST} and in {' and '.join(solvers)}, and in no other solver" if solvers else f"{OWN_HOST} only"
    skipped = len(rows) - len(passed)
    return "passed", f"On {check.subject}, {len(passed)} checks passed and {skipped} did not run. It ran in {where}."


def bulk_modulus(evidence: Evidence) -> list[str]:
    material = evidence.material
    if evidence.export.hybrid == "incompressible":
        return [] if material.incompressible else ["It was measured, but this export keeps the volume."]
    if material.incompressible and material.given_bulk_modulus is None:
        return ["No test measured it, so a default stands in. For a confined part, give the real one at export."]
    return []
