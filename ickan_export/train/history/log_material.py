"""From the logs of a study to a material with a history, and what its record says of them."""

from dataclasses import replace

import numpy as np

from ickan_export.common.progress import RESAMPLING, Progress
from ickan_export.model.laws.law import poisson_ratio
from ickan_export.model.laws.network import Network
from ickan_export.model.material import Material
from ickan_export.model.record import ANGLE_SETTING, TIMES_SETTING, Record
from ickan_export.model.trust.bands import band_warnings
from ickan_export.train.assessment import findings as elastic_findings
from ickan_export.train.assessment.unmeasured_volume import unmeasured_volume_warning
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.history import findings
from ickan_export.train.history.members import drawn_members
from ickan_export.train.history.recipe import fit_logs
from ickan_export.train.options import Options
from ickan_export.train.selection.finish import resisting_collapse


def material_of_logs(sources: Sources, behaviour: tuple[str, ...], options: Options, progress: Progress) -> Material:
    findings.check_logs(sources.curves, behaviour)
    fit, start = fit_logs(sources, behaviour, options, progress)

    def finished(law: Network) -> Network:
        return resisting_collapse(law, np.vstack([one.experiment.states_of(law.invariants) for one in fit.readings]))

    law, history = finished(fit.family.law(fit.parameters)), fit.family.history(fit.parameters)
    if options.ensemble:
        progress(RESAMPLING)
    drawn = list(drawn_members(fit, options.ensemble, options.seed)) if options.ensemble else []
    members, histories = tuple(finished(one) for one, _ in drawn), tuple(one for _, one in drawn if history)
    material = Material(law, members=members, history=history, member_histories=histories)
    settings = {"degree": options.degree, **options.given("auto")}
    decisions = [start.decisions[0], *(one.decision for one in start.angles)]
    decisions += elastic_findings.assumed_shares(fit.family.elastic, fit.freedoms)
    warnings = findings.softening_warnings(fit, sources.curves, history) + elastic_findings.idle_families(start.fit)
    warnings += [warning for one in start.angles for warning in one.warnings]
    if not (sources.incompressible or sources.sees_volume):
        warnings.append(unmeasured_volume_warning(poisson_ratio(law)))
    if settings.pop("scheduler", None):
        decisions.append("Drew the members here and not on the cluster: with a history each is one small solve.")
    if start.angles:
        settings[ANGLE_SETTING] = [entry for one in start.angles for entry in one.entries]
    if "viscous" in behaviour:
        settings[TIMES_SETTING] = times = findings.determined_times(fit, sources.curves)
        said, doubts = findings.time_findings(times, history)
        decisions, warnings = decisions + said, warnings + doubts
    if "viscous" not in behaviour or times["relaxes"]:
        warnings += band_warnings(material)
    return replace(material, record=Record(settings=settings, decisions=tuple(decisions), warnings=tuple(warnings)))
