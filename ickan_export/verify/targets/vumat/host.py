"""The host of an Abaqus/Explicit VUMAT."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.mechanics import kinematics
from ickan_export.verify.comparing.layouts import CYCLIC_SOLID, Layout
from ickan_export.verify.comparing.spatial_response import polar_rotation
from ickan_export.verify.compiling.buffers import guarded, integers, letters, unguarded
from ickan_export.verify.compiling.library import Library

DRIVER = Path(__file__).with_name("vumat.f90")
_BLOCK = 136  # the most that Abaqus passes at once
_OF_F = {6: Layout("3d", "11 22 33 12 23 31 21 32 13"), 4: Layout("plane-strain", "11 22 33 12 21")}


class Kinematics(NamedTuple):
    """F = R U."""

    F: Floats
    R: Floats
    U: Floats

    @classmethod
    def of(cls, F: Floats) -> "Kinematics":
        R = polar_rotation(F)
        U = R.mT @ F
        return cls(F, R, (U + U.mT) / 2)

    @classmethod
    def at_rest(cls, count: int) -> "Kinematics":
        return cls.of(np.tile(np.eye(3), (count, 1, 1)))


class VumatState(NamedTuple):
    """`stress` is a tensor in the corotational frame, and the energies are per unit mass."""

    stress: Floats
    states: Floats
    energy: Floats
    dissipated: Floats

    @classmethod
    def at_rest(cls, count: int, states: int = 0) -> "VumatState":
        return cls(np.zeros((count, 3, 3)), np.zeros((count, states)), np.zeros(count), np.zeros(count))


@dataclass(frozen=True)
class VumatHost:
    """Abaqus gives every 2D element ndir = 3 and nshr = 1. Only the material's `constant` tells them apart."""

    library: Library
    name: str
    layout: Layout = CYCLIC_SOLID
    single: bool = False
    constant: int | None = None
    ndir: int = 3

    def call(
        self,
        old: Kinematics,
        new: Kinematics,
        strain: Floats,
        density: Floats,
        state: VumatState,
        time: float = 1.0,
        dt: float = 1e-3,
    ) -> tuple[VumatState, Floats]:
        """One increment of the tensor `strain`. It gives the new state, and strainInc as the routine left it."""
        vector, gradient = self.layout.vector, _OF_F[self.layout.size].vector
        inputs = [density, vector(strain), vector(old.U), gradient(old.F), vector(state.stress), state.states]
        inputs += [state.energy, state.dissipated, vector(new.U), gradient(new.F)]
        blocks = [
            self._block([one[k : k + _BLOCK] for one in inputs], time, dt) for k in range(0, len(density), _BLOCK)
        ]
        stress, states, energy, dissipated, strain = map(np.concatenate, zip(*blocks, strict=True))
        tensor = self.layout.tensor
        return VumatState(tensor(stress), states, energy[:, 0], dissipated[:, 0]), tensor(strain)

    def _block(self, inputs: list[Floats], time: float, dt: float) -> list[Floats]:
        real = np.float32 if self.single else float
        count, states = inputs[5].shape
        arrays = [np.array(one.T, dtype=real, order="C") for one in inputs]
        widths = {"stressNew": self.layout.size, "stateNew": states, "enerInternNew": 1, "enerInelasNew": 1}
        outputs = {name: guarded(1, count * width, real) for name, width in widths.items()}
        nshr, nprops = self.layout.size - 3, self.constant is not None
        sizes = integers(count, self.ndir, nshr, states, nprops, self.constant or 0)
        clock = np.array([time, time, dt], dtype=real)
        self.library.call("vumat_host", sizes, letters(self.name), clock, *arrays, *outputs.values())
        return [*(unguarded(outputs[name], name).reshape(widths[name], count).T for name in widths), arrays[1].T]


class VumatIncrements:
    """The stress update of an explicit solver. It carries each point's state from one increment to the next.

    A history, with its number of `states`, is wiped before each increment and given no time, so that it is elastic.
    """

    def __init__(self, host: VumatHost, density: float, states: int = 0) -> None:
        self.host, self.density, self.states, self.time = host, density, states, 0.0
        self.last: tuple[Kinematics, VumatState] | None = None

    def __call__(self, F: Floats, dt: float) -> tuple[Floats, Floats]:
        """W and P, per reference volume."""
        old, state = self.last or (Kinematics.at_rest(len(F)), VumatState.at_rest(len(F)))
        new = Kinematics.of(F)
        middle = (old.U + new.U) / 2
        rate = (new.U - old.U) @ np.linalg.inv(middle)
        self.time += dt
        density = self.density / np.linalg.det(middle)
        if self.states:
            state, dt = VumatState.at_rest(len(F), self.states), 0.0
        state, _ = self.host.call(old, new, (rate + rate.mT) / 2, density, state, self.time, dt)
        self.last = new, state
        return state.energy * self.density, new.R @ state.stress @ new.R.mT @ kinematics.cofactor(F)
