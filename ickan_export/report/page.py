"""The report as one HTML file that needs no network."""

from pathlib import Path

import jinja2

from ickan_export.common.atomic import write_texts
from ickan_export.common.progress import DRAWING, Progress, silent
from ickan_export.model.facts import facts, input_meanings
from ickan_export.model.history_summary import scope_of_law
from ickan_export.report.evidence import Evidence
from ickan_export.report.findings.finding import percent
from ickan_export.report.findings.listing import findings_of
from ickan_export.report.formula import shown_formula
from ickan_export.report.pictures import pictures_of
from ickan_export.report.provenance import provenance
from ickan_export.report.verdict import Verdict, judge

_SAID_ELSEWHERE = ("Material", "Formula", "Fit quality", "Next test", "Warnings")


def write_report(evidence: Evidence, path: Path, progress: Progress = silent) -> Verdict:
    verdict = judge(findings_of(evidence))
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ickan_export.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["percent"] = percent
    formula = shown_formula(evidence.material, progress)
    pairs = evidence.comparison.pairs if evidence.comparison else ()
    progress(DRAWING)
    page = environment.get_template("report.html.jinja").render(
        evidence=evidence,
        material=evidence.material,
        verdict=verdict,
        facts=[fact for fact in facts(evidence.material, for_report=True) if fact.label not in _SAID_ELSEWHERE],
        inputs=input_meanings(evidence.material, in_full=True),
        pictures=pictures_of(evidence),
        rival={(one.experiment, one.quantity): one.built_in for one in pairs},
        unmatched=[one for one in pairs if one[:2] not in {(row.experiment, row.quantity) for row in evidence.misfits}],
        formula=formula,
        scope=scope_of_law(evidence.material),
        provenance=provenance(evidence),
    )
    write_texts({path: page.encode(errors="replace").decode()})  # a file's name need not be Unicode
    return verdict
