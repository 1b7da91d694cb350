"""From a material with a network to one with a formula, and the record of how far apart the two are."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from ickan_export.common.errors import InputError, unknown_name
from ickan_export.common.progress import Progress, silent
from ickan_export.model.history.history import History
from ickan_export.model.material import Material
from ickan_export.model.mechanics.loadings import nominal_deformation
from ickan_export.model.record import MESH_SETTING, TIMES_SETTING, Record
from ickan_export.model.trust.oriented_states import oriented
from ickan_export.model.trust.region import Region
from ickan_export.model.trust.stability import stability_warnings
from ickan_export.train.symbolic.edges import edge_by_edge
from ickan_export.train.symbolic.library import PAPER_LIBRARY
from ickan_export.train.symbolic.probe import BEYOND, Probe
from ickan_export.train.symbolic.shorten import shortest_draft
from ickan_export.train.symbolic.tidy import tidy_formula

_RECIPES = ("auto", "paper")
_TOLERANCE, _FAR_OFF = 1.0, 3.0  # per cent


def distil(
    network: Material,
    data: Path | None = None,
    *,
    recipe: str = "auto",
    tolerance: float | None = None,
    progress: Progress = silent,
) -> Material:
    """The shortest formula found whose stress is within `tolerance` per cent of the network's.

    The recipe "paper" replaces each edge alone, as the paper does. With `data`, the constants are then refitted.
    A history is kept as it is.
    """
    _check(network, recipe, tolerance)
    tolerance = None if recipe == "paper" else tolerance or _TOLERANCE
    split = network.history.mullins is not None and not network.history.mullins.whole
    if data is not None:
        from ickan_export.train.symbolic import measured  # only a refit pays for loading the solver

        study = measured.study_of(network, data)
    with threadpool_limits(1):  # the same bits, and so the same terms, on any number of cores
        probe = Probe.of(network.law, network.region or _assumed_region(network), network.incompressible)
        if tolerance is None:
            draft = edge_by_edge(network.law, probe.invariants[probe.inside], lambda source: PAPER_LIBRARY)
        else:
            draft = shortest_draft(network.law, probe, tolerance / 100, progress, split)
        if data is not None:
            draft = measured.refitted(draft, study, network, probe, progress)
        law = tidy_formula(draft)
        formula = replace(network, law=law, members=(), member_histories=())
        formula = replace(formula, record=_record(formula, network, recipe, tolerance, probe))
        if data is not None:
            formula = measured.assessed(formula, study, progress)
        warnings = (*formula.record.warnings, *stability_warnings(formula))  # last: the data set the trained region
        return replace(formula, record=replace(formula.record, warnings=warnings))


def _check(network: Material, recipe: str, tolerance: float | None) -> None:
    if not isinstance(network, Material):
        raise InputError("a formula needs a material, as `fit` and `load` return.")
    if recipe not in _RECIPES:
        raise InputError(unknown_name("recipe", str(recipe), _RECIPES))
    if recipe == "paper" and network.fibres:
        raise InputError(
            f"{network.name!r} has fibres, and the paper's recipe is for isotropic laws. Use --recipe auto."
        )
    if recipe == "paper" and network.history:
        raise InputError(
            f"{network.name!r} has a history, and the paper's recipe is for elastic laws. Use --recipe auto."
        )
    if tolerance is not None and recipe == "paper":
        raise InputError("--tolerance belongs to --recipe auto. The paper's rule chooses each function by itself.")
    if tolerance is not None and not 0 < tolerance < 100:
        raise InputError(f"the tolerance is {tolerance:g}. Give a percentage above 0 and below 100, such as 1.")
    if not network.shear_modulus > 0:
        raise InputError(f"{network.name!r} has no shear stiffness at rest, so no formula of it is of use. Fit again.")


def _assumed_region(network: Material) -> Region:
    tests = {"uniaxial": (1, 2), "equibiaxial": (1, 1.5), "volumetric": (0.8, 1.25)}
    F = np.concatenate([nominal_deformation(mode, np.linspace(*ends, 10)) for mode, ends in tests.items()])
    F = oriented(F.diagonal(axis1=1, axis2=2), network.invariants)
    return Region.around(network.invariants.values(F), network.invariants, incompressible=network.incompressible)


def _record(formula: Material, network: Material, recipe: str, tolerance: float | None, probe: Probe) -> Record:
    """The network's misfits and bands are not the formula's, but its data, decisions and warnings still apply."""
    before = network.record
    inside, around, beyond = (100 * error for error in probe.distance(formula.law))
    where = "in the trained region" if network.region else "up to a stretch of 2 (the model has no trained region)"
    distance = (
        f"The formula's stress differs from the network's by {inside:.2f} % {where}, "
        f"by {around:.2f} % in all modes up to the same strain, and by {beyond:.2f} % out to {BEYOND:g} times that."
    )
    inherited = set(before.warnings) - set(stability_warnings(network))
    warnings = [f"Of the network: {warning}" for warning in before.warnings if warning in inherited]
    warnings += [f"{distance} Check which of the two suits your use."] if max(inside, around) > _FAR_OFF else []
    settings = {
        "symbolic_recipe": recipe,
        "tolerance_percent": tolerance,
        "from_network_percent": {"inside": inside, "around": around, "beyond": beyond},
        "network": {"recipe": before.recipe, "version": before.version, "settings": before.settings},
    }
    settings |= {key: value for key, value in before.settings.items() if key in (MESH_SETTING, TIMES_SETTING)}
    return Record(
        recipe="symbolic",
        seed=before.seed,
        data=before.data,
        data_sha256=before.data_sha256,
        settings=settings,
        decisions=(*before.decisions, distance, *_kept(formula.history)),
        warnings=tuple(warnings),
    )


def _kept(history: History) -> list[str]:
    """What the printed W leaves out."""
    parts = []
    if mullins := history.mullins:
        constants = f"r = {mullins.r:.5g}, m = {mullins.m:.5g}, beta = {mullins.beta:.5g}"
        parts.append(f"Mullins softening of {'all of W' if mullins.whole else 'its isochoric part'} ({constants})")
    for arm in history.arms:
        kind = "a neo-Hookean arm" if arm.is_neo_hookean else "a curved arm, not made a formula,"
        parts.append(f"{kind} of time {arm.time:.5g} and shear modulus {arm.shear_modulus:.5g}")
    return [f"W is the first loading, fully relaxed. The model keeps its history: {'; '.join(parts)}."] * bool(parts)
