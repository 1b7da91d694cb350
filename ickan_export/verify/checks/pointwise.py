"""The checks of single points that every interface gets."""

from collections.abc import Iterator

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.mechanics import kinematics
from ickan_export.verify.checks import samples
from ickan_export.verify.checks.onsets import across_onsets, off_the_corners
from ickan_export.verify.checks.symmetry import symmetries
from ickan_export.verify.comparing.case import DIFFERENCE_LIMIT, Case
from ickan_export.verify.comparing.rounding import error_figure
from ickan_export.verify.comparing.spatial_response import Response, largest, worst_ratio
from ickan_export.verify.outcome import Check

_NAMES = {"energy": "energy", "stress": "stress", "tangent": "tangent", "flag": "extrapolation flag"}
_STEPS = (1e-5, 1e-7)  # a kink can spoil one step and rounding the other; a wrong tangent fails at both


def pointwise_checks(case: Case, tensors: Floats) -> Iterator[Check]:
    """`tensors` are the stretch tensors that reach the pieces of the law."""
    reference, large = case.reference, _gradients(case, samples.large_stretches())
    if reference.material.fibres:
        directed = np.concatenate([samples.directed_gradients(reference, tensors), across_onsets(reference, large)])
        directed = samples.within_range(reference, directed, case.single)
        others = np.concatenate([_gradients(case, samples.small_stretches()), directed])
    else:
        others = _gradients(case, np.concatenate([samples.small_stretches(), np.linalg.eigvalsh(tensors)]))
    yield from agreement(case, np.concatenate([large, _gradients(case, samples.extreme_stretches()), others]))
    if not case.single:
        yield from _against_differences(case, off_the_corners(reference, large[::3]))
    yield from _invariance(case, large[::3])
    yield _at_rest(case)


def agreement(case: Case, F: Floats) -> Iterator[Check]:
    """Each point's error is relative to the largest component at that point, or for the flag to at least 1."""
    answer, expected, rounding = case.respond(F), case.reference.respond(F), case.rounding(F)
    for part, name in _NAMES.items():
        if getattr(answer, part) is not None:
            value, limit = getattr(expected, part), case.limit(part)
            size = np.maximum(largest(value), 1 if part == "flag" else 0)
            figure = error_figure(getattr(answer, part) - value, size, getattr(rounding, part), limit)
            yield Check.measured(name, figure, limit)


def two_threads(case: Case) -> Iterator[Check]:
    F = np.tile(_gradients(case, samples.large_stretches()), (40, 1, 1))
    alone = case.respond(F)
    with case.library.in_two_threads():
        together = case.respond(F[::-1])
    error = worst_ratio(together.stress[::-1] - alone.stress, largest(alone.stress))
    yield Check.measured("the same from two threads, in reverse order", error, case.limit("stress"))


def _gradients(case: Case, stretches: Floats) -> Floats:
    return samples.within_range(case.reference, samples.gradients(case.reference, stretches), case.single)


def _against_differences(case: Case, F: Floats) -> Iterator[Check]:
    """The export against itself: F moves to (I + h D) F, for each component D of the strain."""
    layout, answer = case.reference.layout, case.respond(F)
    rates = layout.strain_rates
    by_step = [_differences(case, F, rates, step) for step in _STEPS]
    if answer.tangent is not None:
        exact = np.einsum("nijkl,dkl->ndij", answer.tangent, rates)
        errors = np.min([largest(one.stress - exact) for one in by_step], axis=0)
        name = "tangent against finite differences"
        yield Check.measured(name, worst_ratio(errors, largest(answer.tangent)), DIFFERENCE_LIMIT)
    if answer.energy is not None:
        exact = np.einsum("nkl,dkl->nd", answer.stress, rates)
        errors = np.min([largest(one.energy - exact) for one in by_step], axis=0)
        noise = case.rounding(F).energy / (max(_STEPS) * kinematics.determinant(F))
        size = np.maximum(largest(answer.stress), case.reference.material.shear_modulus)
        figure = error_figure(errors, size, noise, DIFFERENCE_LIMIT)
        yield Check.measured("stress against differences of energy", figure, DIFFERENCE_LIMIT)


def _differences(case: Case, F: Floats, rates: Floats, step: float) -> Response:
    """The rates of the energy and of the Kirchhoff stress, over J, with one entry for each of the `rates`."""
    moves = np.eye(3) + step * np.stack([rates, -rates])
    moved = case.reference.completed((moves[:, None] @ F[:, None]).reshape(-1, 3, 3))
    energy, stress, _, _ = case.respond(moved)
    divisor = 2 * step * kinematics.determinant(F)[:, None]
    ahead, behind = (stress * kinematics.determinant(moved)[:, None, None]).reshape(2, len(F), -1, 3, 3)
    if energy is not None:
        energy = np.subtract(*energy.reshape(2, len(F), -1)) / divisor
    return Response(energy, (ahead - behind) / divisor[..., None, None], None)


def _invariance(case: Case, F: Floats) -> Iterator[Check]:
    """Turning the body after it is deformed turns the stress, and turning it before by a symmetry changes nothing."""
    before, after = (samples.rotations(len(F), case.reference.layout, seed) for seed in (5, 6))
    if not case.reference.material.fibres:
        yield _when_turned("objectivity and isotropy", case, F, before, after)
        return
    yield _when_turned("objectivity", case, F, np.eye(3), after)
    if len(own := symmetries(case.reference, F)):
        before = np.resize(own, F.shape)
        if case.reference.layout.kinematics != "3d":  # a sheet that was turned over must be turned back
            after = after @ before.mT
        yield _when_turned("the material's own symmetry", case, F, before, after)


def _when_turned(name: str, case: Case, F: Floats, before: Floats, after: Floats) -> Check:
    stress, turned, limit = case.respond(F).stress, after @ F @ before, case.limit("stress")
    rounding = case.rounding(F).stress + case.rounding(turned).stress
    figure = error_figure(case.respond(turned).stress - after @ stress @ after.mT, largest(stress), rounding, limit)
    return Check.measured(name, figure, limit)


def _at_rest(case: Case) -> Check:
    """Relative to the initial shear modulus."""
    rest = np.eye(3)[None]
    figure = worst_ratio(case.respond(rest).stress, case.reference.material.shear_modulus)
    return Check.measured("no stress at rest", figure, case.limit("stress"))
