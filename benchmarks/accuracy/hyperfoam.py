"""Hyperfoams in closed form, and a laboratory's study of one. Nothing here comes from the package.

W = sum 2 mu / alpha^2 (l1^alpha + l2^alpha + l3^alpha - 3 + (J^(-alpha beta) - 1) / beta),   beta = nu / (1 - 2 nu)
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

Floats = NDArray[np.float64]
_POINTS = 30
_STRESS_NOISE, _LATERAL_NOISE = 0.005, 0.001  # a share of the stress, and a stretch
# The mode of each test, and where it ends.
TESTS = {
    "compression": ("uniaxial", 0.3),
    "tension": ("uniaxial", 1.4),
    "shear": ("simple-shear", 0.8),
    "hydrostatic": ("volumetric", 0.3),
}


@dataclass(frozen=True)
class Hyperfoam:
    """Each term is (mu in kPa, alpha, nu)."""

    terms: tuple[tuple[float, float, float], ...]

    @property
    def poisson_ratio(self) -> float:
        """At rest."""
        mu, _, nu = np.transpose(self.terms)
        beta = np.average(nu / (1 - 2 * nu), weights=mu)
        return float(beta / (1 + 2 * beta))

    @property
    def card(self) -> str:
        """One term goes in as two halves, because CalculiX 2.20 stops in its first iteration with N=1."""
        terms = self.terms if len(self.terms) > 1 else [(mu / 2, *rest) for mu, *rest in self.terms] * 2
        numbers = [str(x) for x in [*(x for term in terms for x in term[:2]), *(term[2] for term in terms)]]
        return "\n".join([f"*HYPERFOAM, N={len(terms)}", ", ".join(numbers[:8]), *numbers[8:]])

    def kirchhoff(self, stretches: Floats) -> Floats:
        J = np.prod(stretches, axis=0)
        return np.sum([2 * mu / a * (stretches**a - J ** (-a * nu / (1 - 2 * nu))) for mu, a, nu in self.terms], axis=0)

    def response(self, mode: str, x: float) -> tuple[float, float]:
        """The stress that a test measures at x, and the lateral stretch. Shear is bonded, so it keeps the width."""
        if mode == "volumetric":
            return self.kirchhoff(np.full(3, np.cbrt(x)))[0] / x, np.cbrt(x)
        if mode == "simple-shear":
            largest = x / 2 + np.hypot(x / 2, 1)
            first, second, _ = self.kirchhoff(np.array([largest, 1 / largest, 1]))
            return (first - second) / np.hypot(x, 2), 1.0
        width = brentq(lambda w: self.kirchhoff(np.array([x, w, w]))[2], 0.3, 3)
        return self.kirchhoff(np.array([x, width, width]))[0] / x, width


FOAMS = {
    "A": Hyperfoam(((100, 8, 0.0),)),
    "B": Hyperfoam(((100, 4, 0.3),)),
    "C": Hyperfoam(((100, 14, 0.0), (1, -2, 0.0))),
    "D": Hyperfoam(((80, 10, 0.1), (20, 2, 0.1))),
    "E": Hyperfoam(((70, 16, 0.05), (25, 4, 0.2), (1, -2, 0.1))),
}


def write_study(
    foam: Hyperfoam,
    folder: Path,
    tests: tuple[str, ...] = tuple(TESTS),
    *,
    lateral: bool = True,
    top: str = "",
    seed: int = 0,
) -> Path:
    """`top` is a line for the top of the study file."""
    chance, lines = np.random.default_rng(seed), ['name = "foam"', top, "[units]", 'stress = "kPa"']
    for name in tests:
        mode, end = TESTS[name]
        x = np.linspace(0 if mode == "simple-shear" else 1, end, _POINTS + 1)
        stress, width = np.transpose([foam.response(mode, one) for one in x])
        noisy = stress * chance.normal(1, _STRESS_NOISE, len(x)), chance.normal(width, _LATERAL_NOISE)
        np.savetxt(folder / f"{name}.csv", np.column_stack([x, *noisy]), "%.7f", ",")
        lines += ["[[curve]]", f'name = "{name}"', f'mode = "{mode}"', f'file = "{name}.csv"']
        lines += ["stretch = 1", "stress = 2", *["lateral_stretch = 3"] * (lateral and mode == "uniaxial")]
    (folder / "study.toml").write_text("\n".join(lines) + "\n")
    return folder / "study.toml"
