"""Findings on the law itself."""

from ickan_export.model.fibre_summary import fibre_lines, learned_angles
from ickan_export.model.history_summary import scope_of_law, time_lines
from ickan_export.model.material import Material
from ickan_export.model.trust import bands
from ickan_export.model.trust.fibre_tests import unstretched_families
from ickan_export.model.trust.relaxation import determined_times
from ickan_export.model.trust.stability import CONDITIONS, moduli_warnings
from ickan_export.report.evidence import Evidence
from ickan_export.report.findings.finding import Status, sentences

_UNRELAXED = "long-term stiffness"  # in the warning of the fit that belongs under Relaxation


def fibres(evidence: Evidence) -> tuple[Status, str]:
    material = evidence.material
    unknown = unstretched_families(material) or None in learned_angles(material).values()
    return "caution" if unknown else "note", sentences(fibre_lines(material))


def relaxation(evidence: Evidence) -> tuple[Status, str]:
    times, lines = determined_times(evidence.material), time_lines(evidence.material)
    if warnings := unrelaxed(evidence.material):
        return "caution", " ".join([sentences(lines[:1]), *warnings])
    return "note" if times and times.relaxes else "caution", sentences(lines)


def unrelaxed(material: Material) -> list[str]:
    return [warning for warning in material.record.warnings if material.history.arms and _UNRELAXED in warning]


def stability(evidence: Evidence) -> tuple[Status, str]:
    material = evidence.material
    if soft := moduli_warnings(material):
        return "failed", " ".join(soft)
    said = [f"The law is {material.guarantee}."]
    if not any(loss for scan in evidence.scans for loss in scan.losses):
        return "passed", f"{said[0]} By {' and by '.join(CONDITIONS)} it is stable at every state that was checked."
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
        said.append(f"By {condition} it is {outcome}.")
    return status, " ".join(said)


def falling_load(evidence: Evidence) -> list[str]:
    material = evidence.material
    if not evidence.peaks:
        return []
    said = []
    for test, strain, trough, fall, trained in evidence.peaks:
        where = f", {'inside' if trained else 'outside'} the trained region," * bool(material.region)
        loss = f"has fallen by {100 * fall:.0f}\N{NO-BREAK SPACE}%" if fall < 1 else "is gone"
        said.append(f"In {test.name} the load peaks at {test.at(strain)}{where} and {loss} at {test.at(trough)}.")
    scope = f" That is the elastic part: {scope_of_law(material)}." * bool(material.history)
    cure = " Measure that test if your part goes so far." * (not all(one.trained for one in evidence.peaks))
    effect = "Under a rising force a part would give way there, and an implicit solver may stop."
    return [f"{' '.join(said)}{scope} {effect}{cure}"]


def uncertainty(evidence: Evidence) -> tuple[Status, str]:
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
    return "note", f"The 90 % bands, from {len(material.members)} fits to resampled data, put {moduli}.{whose}"
