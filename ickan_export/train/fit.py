"""From a study to a material, with the record of how it was made."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from ickan_export.common.errors import InputError
from ickan_export.common.grouping import grouped
from ickan_export.common.progress import COMPARING, FITTING, READING, RESAMPLING, Progress, Stage, silent
from ickan_export.data.measurements import Study
from ickan_export.data.study import read_study
from ickan_export.fem.errors import NotConverged
from ickan_export.model.laws.network import Network
from ickan_export.model.material import Material
from ickan_export.model.record import ANGLE_SETTING, MESH_SETTING, Misfit, Record
from ickan_export.model.trust.bands import band_warnings
from ickan_export.model.trust.stability import stability_warnings
from ickan_export.train.assessment import findings
from ickan_export.train.assessment.anisotropy import anisotropy_warnings
from ickan_export.train.assessment.assess import Assessment, assess
from ickan_export.train.assessment.built_in_rival import with_comparison
from ickan_export.train.assessment.narrowing import narrowing_warnings
from ickan_export.train.assessment.trained_region import trained_region
from ickan_export.train.assessment.unmeasured_volume import with_assumed_volume
from ickan_export.train.auto import Outcome, fit_auto
from ickan_export.train.ensemble.checkpoint import Checkpoint
from ickan_export.train.ensemble.resample import Resampling
from ickan_export.train.ensemble.run import run_members
from ickan_export.train.experiments.dense_curves import binning_decisions
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.history.log_material import material_of_logs
from ickan_export.train.history.thinning import with_thinned_logs
from ickan_export.train.options import Options
from ickan_export.train.selection.finish import resisting_collapse


class _Draft(NamedTuple):
    """A law and how it fits, before it is compared with others and warned of."""

    material: Material
    sources: Sources
    assessment: Assessment


def fit_material(path: Path, progress: Progress = silent, material: str | None = None, **options: Any) -> Material:
    chosen = Options.named(options)
    progress(READING)
    return fit_study(read_study(path, material), chosen, progress)


def fit_study(study: Study, options: Options, progress: Progress = silent) -> Material:
    findings.check_enough_points(study)
    study = with_thinned_logs(study) if study.behaviour else study
    plain, tried = replace(options, ensemble=None, scheduler=None), dict[Study, _Draft]()

    def misfits_of(reading: Study) -> tuple[Misfit, ...]:
        tried[reading] = _draft(reading, plain, silent)
        return tried[reading].assessment.misfits

    if options.recipe == "auto":
        study = with_assumed_volume(study, misfits_of)
    return _fit(study, options, progress, tried.get(study) if options == plain else None)


def _plain_fit(options: Options) -> Callable[[Study], Material]:
    """To try another reading of a study: silent, and with no ensemble."""
    return partial(_fit, options=replace(options, ensemble=None, scheduler=None), progress=silent)


def _draft(study: Study, options: Options, progress: Progress) -> _Draft:
    # The matrices are small, and one thread gives the same bits on any number of cores.
    with threadpool_limits(1):
        progress(FITTING)
        sources = Sources.of(study, progress)
        material = (_by_auto if options.recipe == "auto" else _by_paper)(study, sources, options, progress)
        material = _with_measured_bulk_modulus(material, study)
        progress(COMPARING)
        return _Draft(material, sources, assess(material, study, sources=sources))


def _fit(study: Study, options: Options, progress: Progress, draft: _Draft | None = None) -> Material:
    if draft:
        progress(FITTING)
        progress(COMPARING)
    material, sources, assessment = draft or _draft(study, options, progress)
    with threadpool_limits(1):
        material = with_comparison(material, sources)
        material = replace(material, name=study.name, units=study.units, region=trained_region(material, assessment))
        warnings = (
            *grouped(study.warnings),
            *assessment.warnings,
            *material.record.warnings,
            *stability_warnings(material),
        )
        if options.recipe == "auto":
            causes = narrowing_warnings(material, study, assessment, _plain_fit(options), progress)
            if (
                assessment.poor_fits
                and not (causes or study.fibres or study.behaviour)
                and isinstance(material.law, Network)
            ):
                progress(Stage("The fit is poor: trying fibres in each direction"))
                causes = anisotropy_warnings(material.law, sources)
            warnings = (*causes, *warnings)
    record = replace(
        material.record,
        recipe=options.recipe,
        seed=options.seed,
        data=study.source,
        data_sha256=study.sha256,
        misfits=assessment.misfits,
        decisions=(
            *grouped(study.notes),
            *binning_decisions(sources.unbinned, sources.curves),
            *material.record.decisions,
        ),
        warnings=warnings,
    )
    return replace(material, record=record)


def _by_auto(study: Study, sources: Sources, options: Options, progress: Progress) -> Material:
    try:
        if study.behaviour:
            return material_of_logs(sources, study.behaviour, options, progress)
        outcome = fit_auto(sources, options, progress)
    except NotConverged as error:
        raise InputError(
            f"{study.source or study.name}: a simulation of the test failed ({error}). The specimen may buckle, or be "
            "held wrongly: look at it with `ickan inspect`, and leave out the snapshots that are at fault."
        ) from error
    except InputError as error:
        raise InputError(f"{study.source or study.name}: {error}") from error
    fit, _, decisions, _, angles = outcome
    law, *members = (
        resisting_collapse(one, np.vstack([test.states_of(one.invariants) for test in fit.experiments]))
        for one in (fit.law, *_members(outcome, options, progress))
    )
    material = Material(law, members=tuple(members))
    on_fields, warnings = findings.field_findings(sources)
    warnings += findings.undetermined_moduli(fit, sources) or band_warnings(material)
    settings = {"degree": options.degree, **options.given("auto")}
    settings.pop("scheduler", None)  # where the members ran changes nothing
    settings |= {MESH_SETTING: sources.mesh_allowance} if sources.mesh_allowance else {}
    settings |= {ANGLE_SETTING: [entry for one in angles for entry in one.entries]} if angles else {}
    warnings += [*findings.idle_families(fit), *(warning for one in angles for warning in one.warnings)]
    decisions = [*on_fields, *findings.outlier_decisions(fit), *(one.decision for one in angles), *decisions]
    return replace(material, record=Record(settings=settings, decisions=tuple(decisions), warnings=tuple(warnings)))


def _by_paper(study: Study, sources: Sources, options: Options, progress: Progress) -> Material:
    from ickan_export.train.paper.recipe import fit_paper  # only this recipe pays for compiling its kernels

    study = replace(study, curves=sources.curves)
    law, settings = fit_paper(
        study, seed=options.seed, jobs=options.jobs, progress=progress, degree=options.degree, **options.given("paper")
    )
    sources.simulate(law, progress)
    noisy = dict.fromkeys(frame.field.name for frame in sources.frames if frame.smoothed)
    warnings = [f"{name} is noisy, which biases the paper's loss. The default recipe allows for it." for name in noisy]
    return Material(law, record=Record(settings=settings, warnings=tuple(warnings)))


def _members(outcome: Outcome, options: Options, progress: Progress) -> tuple[Network, ...]:
    if not options.ensemble:
        return ()
    progress(RESAMPLING)
    fit = outcome.fit
    key = f"{options.seed} {hashlib.sha256(np.append(fit.parameters, fit.residuals).tobytes()).hexdigest()}"
    folder = None if options.checkpoint is None else Path(options.checkpoint)
    members = run_members(
        Resampling.of(fit, options.seed, outcome.choice, outcome.plan),
        options.ensemble,
        key=key,
        jobs=options.jobs,
        scheduler=options.scheduler,
        checkpoint=folder,
        progress=progress,
    )
    if folder:
        Checkpoint(folder, key).discard()
    return members


def _with_measured_bulk_modulus(material: Material, study: Study) -> Material:
    """An incompressible law takes no part in a volumetric test, but the export can use its slope."""
    curves = [curve for curve in study.curves if curve.mode == "volumetric"]
    if study.incompressible and not curves and (nu := study.bulk_ratio) is not None:
        bulk = 2 * material.shear_modulus * (1 + nu) / (3 * (1 - 2 * nu))
        decisions = (*material.record.decisions, f"The bulk modulus, {bulk:.4g}, follows from POISSON={nu:g}.")
        return replace(material.with_bulk_modulus(bulk), record=replace(material.record, decisions=decisions))
    if not (curves and study.incompressible):
        return material
    change, stress = np.hstack([np.stack([curve.stretch - 1, curve.stress]) for curve in curves])
    if not change @ stress > 0:
        raise InputError(f"{study.source}: the stress of {curves[0].name!r} must rise with the volume. Check its sign.")
    return material.with_bulk_modulus(float(change @ stress / (change @ change)))
