"""The states at which a formula is compared with its network: in the trained region, around it and beyond."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Bools, Floats, Ints
from ickan_export.model.inputs.input import Input, input_derivatives
from ickan_export.model.laws.law import Law, initial_moduli
from ickan_export.model.laws.network import Formula, Network
from ickan_export.model.mechanics.invariants import J_COLUMN, Invariants
from ickan_export.model.trust.oriented_states import oriented, trained_deformations
from ickan_export.model.trust.region import Region
from ickan_export.model.trust.stretch_grids import EQUIBIAXIAL, principal_stretches

BEYOND = 1.5  # times the largest strains of the data
_SHARES = (1.0, 1.0, 0.05)  # of the three parts. The last only keeps a term from running away just past the data
_STATES_INSIDE = 150
_STATES_WITH_FIBRES = 300  # in each part
_LEAST_FIBRE_STRAIN = 0.02  # in I - 1, around a family that the data did not stretch
_FLOOR = 0.3  # a stress below this share of the usual one is not held to its own size
# Two orthonormal deviators of the principal stresses
_DEVIATORS = np.array([[2.0, -1.0, -1.0], [0.0, 1.0, -1.0]]) / np.sqrt([[6.0], [2.0]])


class Distance(NamedTuple):
    """Relative errors of the stress: in the trained region, in all modes up to its strains, and `BEYOND` them."""

    inside: float
    around: float
    beyond: float


@dataclass(frozen=True, eq=False)
class Probe:
    """`directions` (r, n, m) take dW to the deviatoric stresses and the pressure, each over the network's own size.

    Apart, a stiff volumetric response cannot hide an error in shear. There are two deviatoric stresses, or five with
    fibres. `target` (r, n) is the network's, and is of length 1, so the length of a residual is a relative error.
    `parts` say which field of a `Distance` each F is for.
    """

    F: Floats
    parts: Ints
    invariants: Floats
    directions: Floats
    target: Floats
    moduli: tuple[float, float]
    listed: Invariants
    _rates: dict[tuple[Input, ...], tuple[Floats, Floats]] = field(default_factory=dict)

    @classmethod
    def of(cls, law: Network | Formula, region: Region, incompressible: bool) -> "Probe":
        volumes = np.zeros(1) if incompressible else _volume_strains(region, law.is_two_sided)
        trained = trained_deformations(region, incompressible)
        F = [_thinned(trained, _STATES_WITH_FIBRES if region.invariants.structural else _STATES_INSIDE)]
        for shares in np.linspace(0, 1, 9)[1:], np.array([0.5 + BEYOND / 2, BEYOND]):
            F.append(_in_all_directions(_all_modes(region.isotropic, volumes, shares), region, shares.max()))
        return cls._on(np.vstack(F), np.repeat(np.arange(len(F)), list(map(len, F))), law)

    @classmethod
    def _on(cls, F: Floats, parts: Ints, law: Law) -> "Probe":
        invariants, directions = law.invariants.values(F), _stress_directions(F, law.invariants)
        stress = _stress(law, invariants, directions)
        weights = _weights(stress, parts, bool(law.invariants.structural))
        return cls(
            F, parts, invariants, directions * weights[..., None], stress * weights, initial_moduli(law), law.invariants
        )

    @cached_property
    def inside(self) -> Bools:
        return self.parts == 0

    def input_rates(self, inputs: tuple[Input, ...]) -> tuple[Floats, Floats]:
        """K (inputs, n + 1), and its rates along the directions (inputs, r, n + 1). The last is at rest, along J."""
        if inputs not in self._rates:
            K, dK, _ = input_derivatives(inputs, np.vstack([self.invariants, self.listed.at_rest]), self.listed)
            directions = np.hstack([self.directions, np.tile(self.listed.unit_volume, (len(self.directions), 1, 1))])
            self._rates[inputs] = K, np.einsum("rna,ina->irn", directions, dK)
        return self._rates[inputs]

    def stress_from(self, rates: Floats) -> Floats:
        """The stress of z - c (J - 1), from the rates (r, n + 1) of z. The last of them is c."""
        return rates[:, :-1] - rates[:, -1:] * self.directions[..., J_COLUMN]

    def aimed_at(self, law: Law) -> "Probe":
        """The same states, with another law in place of the network."""
        return self._on(self.F, self.parts, law)

    def distance(self, law: Law) -> Distance:
        residual = _stress(law, self.invariants, self.directions) - self.target
        error, size = (np.bincount(self.parts, np.sum(stress**2, axis=0)) for stress in (residual, self.target))
        return Distance(*np.sqrt(error / size).tolist())

    def lost_moduli(self, law: Law) -> int:
        """How many of the two initial moduli are under a tenth of the network's."""
        return int(np.sum(np.array(initial_moduli(law)) < 0.1 * np.array(self.moduli)))


def _thinned(F: Floats, count: int) -> Floats:
    return F[np.unique(np.linspace(0, len(F) - 1, count).astype(int))]


def _in_all_directions(stretches: Floats, region: Region, share: float) -> Floats:
    """Where a family would pass that share of its largest trained strain, the whole strain is cut back."""
    listed = region.invariants
    F = oriented(stretches, listed)
    if not listed.structural:
        return F
    F, limits = (
        _thinned(F, _STATES_WITH_FIBRES),
        share * np.maximum(region.high[J_COLUMN + 1 :] - 1, _LEAST_FIBRE_STRAIN),
    )
    while (too_far := (listed.values(F)[:, J_COLUMN + 1 :] - 1 > limits).any(axis=1)).any():
        F[too_far] /= np.linalg.norm(F[too_far], axis=2, keepdims=True) ** 0.1  # each row is one stretch times an axis
    return F


def _volume_strains(region: Region, is_two_sided: bool) -> Floats:
    """Values of ln J, as far each way as the data went either way. But a crushed foam says nothing of a swollen one."""
    low, high = np.log([region.low[2], region.high[2]])
    if is_two_sided:
        return np.linspace(min(low, -1e-3), max(high, 1e-3), 6)
    return max(-low, high, 1e-3) * np.linspace(-1, 1, 6)


def _all_modes(region: Region, volume_strains: Floats, shares: Floats) -> Floats:
    """At these shares of the largest strains, uniaxial to equibiaxial, swollen and compressed.

    A part in service goes where no test went.
    """
    largest = np.maximum(region.invariants.strains(region.high[None])[0, :2], 1e-3)
    sizes, states = np.geomspace(1e-5, 10, 300), []
    for angle in np.linspace(0, EQUIBIAXIAL, 4):
        F = principal_stretches(sizes, angle)[:, :, None] * np.eye(3)
        strains = region.invariants.strains(region.invariants.values(F))
        states.append(principal_stretches(np.interp(shares, (strains[:, :2] / largest).max(axis=1), sizes), angle))
    volumes = np.exp(shares.max() * volume_strains)
    return np.vstack([isochoric * np.cbrt(J) for isochoric, J in product(states, volumes)])


def _stress_directions(F: Floats, listed: Invariants) -> Floats:
    kirchhoff = listed.gradients(F) @ F.mT[:, None]
    deviatoric = np.einsum("ri,naii->rna", _DEVIATORS, kirchhoff)
    if listed.structural:
        deviatoric = np.vstack([deviatoric, np.sqrt(2) * kirchhoff[..., [0, 1, 0], [1, 2, 2]].transpose(2, 0, 1)])
    return np.vstack([deviatoric * (1 - listed.unit_volume), np.tile(listed.unit_volume, (1, len(F), 1))])


def _stress(law: Law, invariants: Floats, directions: Floats) -> Floats:
    return np.einsum("rna,na->rn", directions, law.derivatives(invariants).dW)


def _weights(stress: Floats, parts: Ints, has_fibres: bool) -> Floats:
    """Taut fibres would set the usual stress far above that of the matrix, so with them it is at most the median."""
    weights = np.zeros_like(stress)
    for rows in (slice(-1), slice(-1, None)):
        size = np.linalg.norm(stress[rows], axis=0)
        if usual := np.sqrt(np.mean(size[parts == 0] ** 2)):
            usual = min(usual, np.median(size[parts == 0]) or usual) if has_fibres else usual
            relative = 1 / np.hypot(size, _FLOOR * usual)
            weights[rows] = relative * (_SHARES / np.sqrt(np.bincount(parts, (relative * size) ** 2)))[parts]
    return weights / np.linalg.norm(weights * stress)
