"""What the default recipe tells the user about the data and about what they determine."""

from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.errors import InputError
from ickan_export.data.measurements import Study
from ickan_export.model.laws.law import initial_moduli, poisson_ratio
from ickan_export.model.mechanics.fibres import directions_of, with_fibres
from ickan_export.model.mechanics.invariants import J_COLUMN
from ickan_export.model.record import Detail
from ickan_export.train.assessment.unmeasured_volume import unmeasured_volume_warning
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.families.one_layer import OneLayer
from ickan_export.train.fibres.edges import families_of
from ickan_export.train.optimiser.bounded import AS_GOOD, BoundedProblem
from ickan_export.train.optimiser.descent import Fit
from ickan_export.train.optimiser.weights import Layout
from ickan_export.train.snapshots.smoothing import is_too_coarse

_OTHER_MODULI = (1 / 1.5, 1.5)  # times the fitted one
_SWELLING = 1e-6
_UNSTRETCHED = 1.001
_FEWEST_POINTS, _FEWEST_VALUES = 3, 5  # for an error, and for a warning


def check_enough_points(study: Study) -> None:
    """Any law passes through one or two points, and would be called exact."""
    shaping = [one for one in study.curves if one.mode != "volumetric"]
    states = {
        (one.mode, one.direction, state, str(one.axes))
        for one in shaping
        for state in np.unique(one.stretch + 1j * (1 if one.stretch2 is None else one.stretch2))[: _FEWEST_POINTS + 1]
        if state != (one.mode != "simple-shear") + 1j
    }
    if shaping and not study.fields and len(states) < _FEWEST_POINTS:
        raise InputError(
            f"{study.source or study.name}: the curves hold only {len(states)} point(s) away from rest, "
            f"too few to fit. Give at least {_FEWEST_POINTS}. `ickan inspect` shows what is read and what is left out."
        )


def field_findings(sources: Sources) -> tuple[list[str], list[str]]:
    """Decisions and warnings."""
    decisions: list[str] = []
    warnings = []
    for field, frames in sources.frames_by_field.items():
        simulated, noisy = sum(frame in sources.simulations for frame in frames), any(one.smoothed for one in frames)
        size, harm = np.median([one.noise for one in frames]), "enough" if noisy else "too little"
        noise = f"the noise in the displacements is about {size:.2g}, {harm} to bias the strains"
        if any(is_too_coarse(one.snapshot.mesh.points) for one in frames):
            noise = "the mesh is too coarse to tell noise from strain"
        matched = f"simulations of {simulated} of the {len(frames)} snapshots to their displacements and forces"
        balanced = f"balanced the forces of the {'smoothed' if noisy else 'measured'} strains by smooth virtual fields"
        both = "" if field in sources.biased else f", and {balanced}"
        method = f"Matched {matched}{both}" if simulated else f"Only {balanced}"
        decisions.append(Detail(f"{field.name}: {noise}. {method}."))
        if any(sources.simulations[one].mesh_error.displacements.any() for one in frames if one in sources.simulations):
            decisions.append(
                Detail(f"{field.name}: allowed for the error of its mesh, found from one with half the cell size.")
            )
        if noisy and not simulated:
            warnings.append(
                f"{field.name} is noisy and was not simulated, so noise may bias the law. "
                "If its mesh is very fine, give a coarser one."
            )
    return decisions, warnings


def outlier_decisions(fit: Fit) -> list[str]:
    outliers = int(np.sum(Layout.of(fit.experiments).trust(fit.residuals) < 1))
    return [f"Gave less weight to {outliers} of {len(fit.residuals)} values, as outliers."] if outliers else []


def idle_families(fit: Fit) -> list[str]:
    """A family that no test stretched gets no stiffness, though it surely has one."""
    listed, warnings = with_fibres(directions_of(fit.law.invariants)), []
    stretches = np.sqrt(np.vstack([one.states_of(listed) for one in fit.experiments]).max(axis=0))
    loaded = families_of([one for one, on in zip(fit.law.inputs, fit.law.layers[0].active, strict=True) if on.any()])
    for family, stretch in enumerate(stretches[J_COLUMN + 1 :], 1):
        if stretch < _UNSTRETCHED:
            warnings.append(f"The law is a guess along fibre family {family}: no test stretches it. Add one that does.")
        elif family not in loaded:
            warnings.append(
                f"The law has no stiffness in fibre family {family}: the data show none. Check its direction."
            )
    return warnings


def assumed_shares(family: OneLayer, freedoms: Floats) -> list[str]:
    shares = [(edge.input.reads[0].name, edge.input.prior.usual_share) for edge in family.edges]
    return [
        f"Tension alone does not tell the effect of {name}, so it was assumed to carry {100 * share:g} % of the "
        "initial shear modulus, as is usual in rubber. Compression and biaxial loading rest on that; add such a test "
        "to measure it."
        for (name, share), freedom, penalty in zip(shares, freedoms[::2], family.penalties[::2], strict=False)
        if share * family.assumed_share and freedom == penalty.choices[0]
    ]


def undetermined_moduli(fit: Fit, sources: Sources) -> list[str]:
    if len(fit.residuals) < _FEWEST_VALUES:
        return [f"The data hold only {len(fit.residuals)} value(s): too few to tell the law's shape or its error."]
    cures = {"shear": "Add points at small strain.", "bulk": "Add a volumetric curve, or set `incompressible = true`."}
    if not (sources.incompressible or sources.sees_volume):
        return [unmeasured_volume_warning(poisson_ratio(fit.law))]
    rest, swelling = sources.invariants.at_rest, _SWELLING * sources.invariants.unit_volume
    at_rest, swollen = (fit.family.jacobian(fit.parameters, state) for state in (rest, rest + swelling))
    gradients = 2 * (at_rest[0] + at_rest[1]), swollen[J_COLUMN] / _SWELLING
    problem = fit.problem.compressed(fit.weights)
    warnings = []
    for (name, cure), modulus, gradient in zip(cures.items(), initial_moduli(fit.law), gradients, strict=True):
        for factor in _OTHER_MODULI if modulus else ():
            if _cost_of_another(problem, fit, gradient / modulus, factor) < AS_GOOD:
                found = f"{factor * modulus:.3g} fits them about as well as {modulus:.3g}"
                whose = " of the matrix" * bool(sources.fibres and name == "shear")
                warnings.append(f"The data do not determine the initial {name} modulus{whose}: {found}. {cure}")
                break
    return warnings


def _cost_of_another(problem: BoundedProblem, fit: Fit, gradient: Floats, factor: float) -> float:
    """The rise of chi^2 when a modulus is held at `factor` times its value. Unlike a covariance it heeds the bounds."""
    firmly = 1e3
    row, value = firmly * gradient, firmly * (gradient @ fit.parameters + factor - 1)
    held = replace(problem, matrix=np.vstack([problem.matrix, row]), target=np.append(problem.target, value))
    return held.least(fit.freedoms) - problem.least(fit.freedoms)
