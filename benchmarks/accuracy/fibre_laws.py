"""Published laws of tissue as energies of F, which share no code with the package, and tests simulated with them."""

from collections.abc import Callable
from itertools import permutations

import numpy as np

from ickan_export.data.measurements import Curve
from ickan_export.model.mechanics.loadings import nominal_deformation

Energy = Callable[[np.ndarray], np.ndarray]
AXES = np.eye(3)


def piola(energy: Energy, F: np.ndarray) -> np.ndarray:
    """By complex steps."""
    return np.stack([energy(F + 1e-30j * one).imag / 1e-30 for one in np.eye(9).reshape(9, 3, 3)], -1).reshape(F.shape)


def at_angle(degrees: float) -> np.ndarray:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0.0])


def _isochoric(F: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cbar, I1bar - 3 and J."""
    J = np.linalg.det(F)
    C = F.mT @ F * (J ** (-2 / 3))[:, None, None]
    return C, np.trace(C, axis1=1, axis2=2) - 3, J


def _exponential(a: float, b: float, x: np.ndarray, slackens: bool = True) -> np.ndarray:
    return a / (2 * b) * (np.exp(b * x**2) - 1) * ((x.real > 0) | (not slackens))


def gasser(c10: float, k1: float, k2: float, kappa: float, *angles: float) -> Energy:
    """Gasser, Ogden and Holzapfel (2006), on J = 1."""

    def energy(F: np.ndarray) -> np.ndarray:
        C, I1, _ = _isochoric(F)
        strains = [kappa * I1 + (1 - 3 * kappa) * (a @ C @ a - 1) for a in map(at_angle, angles)]
        return c10 * I1 + sum(_exponential(k1, k2, one) for one in strains)

    return energy


def myocardium(a: float, b: float, af: float, bf: float, as_: float, bs: float, afs: float, bfs: float) -> Energy:
    """Holzapfel and Ogden (2009), with fibres along x and sheets along y. Its term in I8 is not polyconvex."""

    def energy(F: np.ndarray) -> np.ndarray:
        C, I1, _ = _isochoric(F)
        along = _exponential(af, bf, C[:, 0, 0] - 1) + _exponential(as_, bs, C[:, 1, 1] - 1)
        return a / (2 * b) * (np.exp(b * I1) - 1) + along + _exponential(afs, bfs, C[:, 0, 1], slackens=False)

    return energy


def plate_law(name: str) -> tuple[Energy, tuple[float, ...]]:
    """Those of NN-EUCLID's plates, and their angles. Their fibres also resist compression."""
    angles = (45.0,) if name == "Anisotropy45" else (30.0, -30.0)

    def energy(F: np.ndarray) -> np.ndarray:
        C, I1, J = _isochoric(F)
        strains = [a @ C @ a - 1 for a in map(at_angle, angles)]
        if name == "Anisotropy45":
            return 0.5 * I1 + 0.75 * (J - 1) ** 2 + 0.5 * strains[0] ** 2
        return 0.5 * I1 + (J - 1) ** 2 + sum(_exponential(0.9, 0.8, one, slackens=False) for one in strains)

    return energy, angles


def true_stress(energy: Energy, curve: Curve) -> np.ndarray:
    """Of an incompressible sheet in a biaxial test, or of a cube in simple shear."""
    Q, F = AXES if curve.axes is None else curve.axes, nominal_deformation(curve.mode, curve.stretch, curve.stretch2)
    P, d = piola(energy, F @ Q) @ Q.T, curve.direction
    return P[:, 0, 1] if curve.mode == "simple-shear" else P[:, d, d] - P[:, 2, 2] * F[:, 2, 2] / F[:, d, d]


def biaxial_paths(strain: float, degrees: float = 0.0, count: int = 20) -> list[Curve]:
    """Five ratios of the two strains, with no stresses yet."""
    e, axes = np.linspace(0, strain, count + 1)[1:], np.array([at_angle(degrees), at_angle(degrees + 90), AXES[2]])
    return [
        Curve(f"{a:g}:{b:g} at {degrees:g}, axis {d + 1}", "biaxial", 1 + a * e, 0 * e, 1 + b * e, d, axes=axes)
        for a, b in ((1, 1), (1, 0.75), (1, 0.5), (0.75, 1), (0.5, 1))
        for d in (0, 1)
    ]


def six_shears(amount: float, count: int = 20) -> list[Curve]:
    gamma = np.linspace(0, amount, count + 1)[1:]
    frames = {f"shear {'xyz'[i]}{'xyz'[j]}": (AXES[i], AXES[j]) for i, j in permutations(range(3), 2)}
    return [
        Curve(name, "simple-shear", gamma, 0 * gamma, axes=np.array([*frame, np.cross(*frame)]))
        for name, frame in frames.items()
    ]
