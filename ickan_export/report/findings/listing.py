"""The findings in their order, with the warnings that none of them has made."""

from ickan_export.common.grouping import grouped
from ickan_export.model.facts import next_tests
from ickan_export.model.history_summary import softening_lines
from ickan_export.model.trust import bands
from ickan_export.model.trust.stability import stability_warnings
from ickan_export.report.evidence import Evidence
from ickan_export.report.findings.finding import Finding, sentences
from ickan_export.report.findings.of_data import built_in_law, coverage, quality_of_fit
from ickan_export.report.findings.of_export import bulk_modulus, exported_code
from ickan_export.report.findings.of_law import falling_load, fibres, relaxation, stability, uncertainty, unrelaxed

_SET = "permanent set"  # a warning of the fit that the headline should name


def findings_of(evidence: Evidence) -> list[Finding]:
    material = evidence.material
    found = [
        Finding("Fit", *quality_of_fit(evidence)),
        Finding("Trained region", *coverage(evidence)),
        *([Finding("Fibres", *fibres(evidence))] if material.fibres else []),
        *([Finding("Softening", "note", sentences(softening_lines(material)[:2]))] if material.history.mullins else []),
        *([Finding("Relaxation", *relaxation(evidence))] if material.history.arms else []),
        Finding("Stability", *stability(evidence)),
        *(Finding("Falling load", "caution", text) for text in falling_load(evidence)),
        Finding("Uncertainty", *uncertainty(evidence)),
        Finding("Exported code", *exported_code(evidence)),
        *(Finding("Built-in law", "note", text) for text in built_in_law(evidence)),
        *(Finding("Bulk modulus", "caution", text) for text in bulk_modulus(evidence)),
        *(
            Finding("Permanent set" if _SET in text else "Warning", "caution", text)
            for text in _other_warnings(evidence)
        ),
    ]
    advice = "\n".join(next_tests(material))
    return [*found, Finding("Next test", "note", advice)] if advice else found


def _other_warnings(evidence: Evidence) -> list[str]:
    """Those of the fit and of the data, but for the ones that a finding above has just made again."""
    material, study, assessment = evidence.material, evidence.study, evidence.assessment
    said = {*stability_warnings(material), *bands.band_warnings(material), *(assessment.warnings if assessment else ())}
    said.update(unrelaxed(material))
    given = (*material.record.warnings, *grouped(study.warnings if study else ()))
    return [warning for warning in dict.fromkeys(given) if warning not in said]
