"""Ogden's law, or the hyperfoam, with Ogden and Roxburgh's softening: many sets of constants at once, along logs.

With e the principal logarithmic strains, d their deviator and b = nu / (1 - 2 nu), the Kirchhoff stresses are

    Ogden:      tau = eta sum 2 mu / alpha dev(exp(alpha d)) + K J (J - 1)
    hyperfoam:  tau = eta sum 2 mu / alpha (exp(alpha e) - J^(-alpha b))

A set is x = (ln mu, alpha, volume, 1 / r, ln m, beta), where the volume is nothing, ln K, or the ratios nu.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import erf

from ickan_export.common.arrays import Floats
from ickan_export.model.built_in.form import ROXBURGH, Form
from ickan_export.model.built_in.law import BuiltIn
from ickan_export.model.built_in.terms import FoamTerm, OgdenTerm, Term
from ickan_export.model.history.history import History
from ickan_export.model.history.logged_test import Log
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.mechanics import loadings

ORDER = 3
Volume = Literal["kept", "bulk", "foam"]
_CONVERGED, _LONGEST_STEP = 1e-6, 0.3


class OgdenRoxburgh(NamedTuple):
    """The first two arguments of `stress_along`."""

    law: BuiltIn
    history: History

    @property
    def title(self) -> str:
        return f"{self.law.title} and {ROXBURGH}"

    @classmethod
    def of(cls, x: Floats, volume: Volume) -> "OgdenRoxburgh":
        coefficients: dict[Term, float] = {}
        for k, (mu, alpha) in enumerate(zip(np.exp(x[:ORDER]).tolist(), x[ORDER : 2 * ORDER].tolist(), strict=True)):
            term = FoamTerm(alpha, float(x[2 * ORDER + k])) if volume == "foam" else OgdenTerm(alpha)
            coefficients[term] = coefficients.get(term, 0.0) + mu
        law = BuiltIn(Form("hyperfoam" if volume == "foam" else "ogden"), len(coefficients), coefficients)
        mullins = Mullins(float(1 / x[-3]), float(np.exp(x[-2])), float(x[-1]), volume == "foam")
        return cls(law.with_bulk_modulus(float(np.exp(x[2 * ORDER]))) if volume == "bulk" else law, History(mullins))


@dataclass(eq=False)
class PrincipalLogs:
    """Logs end to end, which start at the rows `starts`. The arrays are (3, rows), and the stress is `reader` . tau.

    The `strain` is solved for along the axes that are `free`, each time from where it last was.
    """

    volume: Volume
    strain: Floats
    reader: Floats
    free: Floats
    starts: list[int]

    @classmethod
    def of(cls, logs: list[Log], directions: list[int], volume: Volume) -> "PrincipalLogs":
        parts = []
        for log, direction in zip(logs, directions, strict=True):
            lateral = None if volume == "kept" else log.lateral
            F = loadings.nominal_deformation(log.mode, log.stretch, log.stretch2, lateral)
            R, stretches, free = loadings.stress_reader(log.mode, F, direction), np.einsum("nii->ni", F), 0 * F[:, 0]
            if log.mode == "simple-shear":
                U, stretches, Vt = np.linalg.svd(F)
                R = U.mT @ R @ Vt.mT
            free[:, list(loadings.FREE_AXES[log.mode])] = volume != "kept"
            parts.append([np.log(stretches).T, (np.einsum("nii->ni", R) / stretches).T, free.T])
        strain, reader, free = np.concatenate(parts, axis=-1)
        return cls(volume, strain, reader, free, np.cumsum([0, *(len(log.stretch) for log in logs)]).tolist())

    def measured(self, x: Floats) -> tuple[Floats, Floats]:
        """The stress, and the stretch along axis 3, both (sets, rows), for x of shape (sets, constants)."""
        strain = np.tile(self.strain, (len(x), 1, 1))
        for _ in range(40):
            tau, stiffness = self._kirchhoff(x, strain)
            if not self.free.any():
                break
            move = np.clip(-self.free[2] * tau[:, 2] / stiffness[:, 2], -_LONGEST_STEP, _LONGEST_STEP)[:, None]
            strain, tau = strain + move * self.free, tau + move * stiffness
            if not np.abs(move).max() > _CONVERGED:
                self.strain = strain[0] if np.isfinite(strain[0]).all() else self.strain
                break
        return (self.reader * tau).sum(axis=1), np.exp(strain[:, 2])

    def _kirchhoff(self, x: Floats, strain: Floats) -> tuple[Floats, Floats]:
        """tau, and its rate along the free axes with eta held. Terms run along axis 1, and principal axes along 2."""
        mu, alpha = np.exp(x[:, :ORDER, None, None]), x[:, ORDER : 2 * ORDER, None, None]
        swelling, count, moves = strain.sum(axis=1, keepdims=True), self.free.sum(axis=0), self.volume != "kept"
        if self.volume == "foam":
            nu = x[:, 2 * ORDER : 3 * ORDER, None, None]
            b, powers = nu / (1 - 2 * nu), np.exp(alpha * strain[:, None])
            level = np.exp(-alpha * b * swelling[:, None])
            energy = powers.sum(axis=2, keepdims=True) - 3 + (level - 1) / b
            rates = powers * self.free + b * count * level
        else:
            powers = np.exp(alpha * (strain - swelling / 3)[:, None])
            level = powers.mean(axis=2, keepdims=True)
            energy, rates = 3 * level - 3, powers * (self.free - count / 3) if moves else level
            rates = rates - rates.mean(axis=2, keepdims=True)
        eta = self._softening(x, (2 * mu / alpha**2 * energy).sum(axis=(1, 2)))[:, None]
        tau, stiffness = eta * (2 * mu / alpha * (powers - level)).sum(axis=1), eta * (2 * mu * rates).sum(axis=1)
        if self.volume == "bulk":
            K, J = np.exp(x[:, 2 * ORDER, None, None]), np.exp(swelling)
            tau, stiffness = tau + K * J * (J - 1), stiffness + K * J * np.maximum(2 * J - 1, 0.1) * count
        return tau, np.where(self.free[2] > 0, stiffness, 1.0)

    def _softening(self, x: Floats, W: Floats) -> Floats:
        largest = np.hstack([np.maximum.accumulate(one, axis=1) for one in np.split(W, self.starts[1:-1], axis=1)])
        return 1 - x[:, -3, None] * erf((largest - W) / (np.exp(x[:, -2, None]) + x[:, -1, None] * largest))
