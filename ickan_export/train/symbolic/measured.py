"""A formula against the measurements: its constants refitted, and its misfits."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.common.grouping import grouped
from ickan_export.common.progress import Progress
from ickan_export.data.decks.deck_materials import material_of_model
from ickan_export.data.measurements import Study
from ickan_export.data.orientation import direction_text
from ickan_export.data.study import read_study
from ickan_export.model.laws.network import Formula
from ickan_export.model.material import Material
from ickan_export.model.record import MESH_SETTING
from ickan_export.train.assessment.assess import assess
from ickan_export.train.assessment.trained_region import trained_region
from ickan_export.train.optimiser.refit import refit_constants
from ickan_export.train.symbolic.draft import Draft
from ickan_export.train.symbolic.probe import Probe

_MOST_PASSES = 5
_NEAR = 0.03  # the relative change of stress over which a linearised simulation holds
_PARALLEL = 2e-3  # a sine: that of an angle rounded to a tenth of a degree
_IDLE = 1e-3  # the share of the stress below which a term does nothing


def study_of(network: Material, data: Path) -> Study:
    if network.history:
        raise InputError(
            f"{network.name!r} has a history, and a formula's constants can be refitted only for an elastic law. Leave "
            "out --data, which keeps the history as it was fitted; for other data, run `ickan fit` first."
        )
    study = read_study(data, material_of_model(data, network.name))
    if study.behaviour:
        raise InputError(
            f"{data} has a `behaviour`, but the model is elastic, and a refit changes only constants. Run `ickan fit` "
            "on this study, and then `ickan symbolic` without --data."
        )
    if study.incompressible != network.incompressible:
        kind, flag = ("incompressible", "true") if network.incompressible else ("compressible", "false")
        raise InputError(
            f"{data}: the model is {kind}, but this study is not. Give the study that the model was fitted to, "
            f"or set `incompressible = {flag}` in this one."
        )
    network.units.check_data(study.units, data)
    _check_fibres(network, study, data)
    return study


def _check_fibres(network: Material, study: Study, data: Path) -> None:
    """A refit moves no family. A study that declares none, or leaves an angle open, takes the model's."""
    pairs = zip(study.fibres, network.fibres, strict=False)
    apart = any(one.direction and np.linalg.norm(np.cross(one.direction, own)) > _PARALLEL for one, own in pairs)
    if apart or len(study.fibres) not in (0, len(network.fibres)):
        own = " and ".join(map(direction_text, network.fibres)) or "none"
        raise InputError(
            f"{data}: its fibres are not those of the model ({own}), and a refit changes only constants. Give the "
            "study that the model was fitted to, or run `ickan fit` on this one."
        )


def refitted(draft: Draft, study: Study, network: Material, probe: Probe, progress: Progress) -> Draft:
    """Data that the network has not seen may move the law so far that the simulations have to be run again."""
    near = network
    for _ in range(_MOST_PASSES):
        draft = _refitted_near(near, draft, study, progress)
        near, moved = replace(network, law=draft.formula()), probe.aimed_at(near.law).distance(draft.formula()).inside
        if moved < _NEAR:
            break
    return _without_idle_terms(draft, probe.aimed_at(near.law))


def assessed(formula: Material, study: Study, progress: Progress) -> Material:
    """The record and the trained region are those of the data that set the constants."""
    progress("Comparing the formula with the data")
    assessment, before = assess(formula, study, progress), formula.record
    is_same = before.data_sha256 == study.sha256
    misfits = "; ".join(f"{one.experiment}, {one.quantity}: {100 * one.relative:.3g} %" for one in assessment.misfits)
    record = replace(
        before,
        settings={key: value for key, value in before.settings.items() if is_same or key != MESH_SETTING},
        data=study.source,
        data_sha256=study.sha256,
        misfits=assessment.misfits,
        decisions=(*before.decisions, f"Refitted the constants to {study.source}. The misfits are {misfits}."),
        warnings=(*before.warnings, *grouped(study.warnings), *assessment.warnings),
    )
    return replace(formula, region=trained_region(formula, assessment), record=record)


def _refitted_near(near: Material, draft: Draft, study: Study, progress: Progress) -> Draft:
    scale, (low, high) = draft.constant_scales, draft.bounds

    def law_of(scaled: Floats) -> Formula:
        return draft.with_constants(scale * scaled).formula()

    low[np.isinf(high)] = _IDLE / 2  # no term vanishes yet: it may be the only one with a stiffness at rest
    return draft.with_constants(
        scale * refit_constants(law_of, draft.constants / scale, low, high, study, near, progress)
    )


def _without_idle_terms(draft: Draft, probe: Probe) -> Draft:
    for piece in draft.pieces:
        shorter = draft.with_pieces([other for other in draft.pieces if other is not piece])
        if max(probe.distance(shorter.formula())) < _IDLE and not probe.lost_moduli(shorter.formula()):
            draft = shorter
    return draft
