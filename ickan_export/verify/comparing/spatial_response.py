"""What a material answers at a deformation, in the spatial form in which all the interfaces are compared."""

from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import hyperelastic, kinematics


class Response(NamedTuple):
    """None stands for what an interface does not give, and NaN for a point that it refused.

    `energy` is per reference volume and `stress` is Cauchy's. `tangent` : D is the Jaumann rate of J stress, over J.
    `flag` is the extrapolation flag.
    """

    energy: Floats | None
    stress: Floats
    tangent: Floats | None
    flag: Floats | None = None


def jaumann_terms(stress: Floats) -> Floats:
    """What the Jaumann tangent has more than Truesdell's."""
    terms = _geometric_term(stress)
    terms = terms + terms.swapaxes(1, 2)
    return (terms + terms.swapaxes(3, 4)) / 2


def from_piola(F: Floats, W: Floats | None, P: Floats, dPdF: Floats) -> Response:
    J = kinematics.determinant(F)[:, None, None]
    stress = P @ F.mT / J
    truesdell = transform(dPdF, None, F / J, None, F) - _geometric_term(stress)
    return Response(W, stress, truesdell + jaumann_terms(stress))


def from_law(law: Law, F: Floats) -> Response:
    W = hyperelastic.derivatives_at(law, F).W
    return from_piola(F, W, hyperelastic.piola(law, F), hyperelastic.tangent(law, F))


def to_piola(F: Floats, response: Response) -> tuple[Floats, Floats]:
    """P and dP/dF."""
    _, stress, tangent, _ = response
    assert tangent is not None
    cofactor = kinematics.cofactor(F)
    inverse = cofactor.mT / kinematics.determinant(F)[:, None, None]
    dPdF = transform(tangent - jaumann_terms(stress) + _geometric_term(stress), None, cofactor.mT, None, inverse)
    return stress @ cofactor, dPdF


def transform(tensor: Floats, *matrices: Floats | None) -> Floats:
    """Apply one matrix to each of the four indices; None leaves an index as it is."""
    for matrix in matrices:
        tensor = np.moveaxis(tensor, 1, -1)
        if matrix is not None:
            tensor = (tensor.reshape(-1, 27, 3) @ matrix.mT).reshape(tensor.shape)
    return tensor


def polar_rotation(F: Floats) -> Floats:
    """R of F = R U."""
    left, _, right = np.linalg.svd(F)
    return np.asarray(left @ right)


def deviator(tensor: Floats) -> Floats:
    return tensor - np.multiply.outer(np.trace(tensor, axis1=-2, axis2=-1) / 3, np.eye(3))


def largest(array: Floats) -> Floats:
    """The largest magnitude at each point."""
    return np.abs(array).max(axis=tuple(range(1, array.ndim)))


def worst_ratio(error: Floats, size: Floats | float) -> float:
    """The largest |error| / size over the points. It is NaN if any error is, or if there is no point."""
    errors = largest(error)
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.where(errors == 0, 0, errors / size).max()) if len(errors) else np.nan


def relative_error(found: Floats, expected: Floats) -> float:
    """The largest difference, as a share of the largest expected value."""
    return float(np.abs(found - expected).max() / np.abs(expected).max())


def _geometric_term(stress: Floats) -> Floats:
    return np.einsum("ik,njl->nijkl", np.eye(3), stress)
