"""What was measured, in the form that training takes: clean numbers in one consistent set of units."""

from dataclasses import dataclass, field, replace

import numpy as np

from ickan_export.common.arrays import Bools, Floats, Ints
from ickan_export.model.history.logged_test import Log
from ickan_export.model.mechanics.fibres import Direction
from ickan_export.model.record import Units


@dataclass(frozen=True, eq=False)
class Mesh:
    """Points (n, 2 or 3), every one used by a cell, and positively oriented cells of one kind in VTK's node order.

    `cell_type` is "tri3", "quad4", "tet4" or "hex8". `sets` are named node numbers.
    """

    points: Floats
    cells: Ints
    cell_type: str
    sets: dict[str, Ints] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One load step of a full-field test. Snapshots on the same mesh share one `Mesh` object.

    `constraints`, shaped like `displacements`, is 0 for a free degree of freedom, k > 0 for a held one that adds to
    `reactions[k - 1]`, and negative for a held one whose reaction was not measured. Reactions are signed along the
    axis. `measured` is false at a node whose displacement was filled in from its neighbours: a lost point, or one
    between the measured region and the true edge.
    """

    label: str
    mesh: Mesh
    displacements: Floats
    constraints: Ints
    reactions: Floats
    measured: Bools


@dataclass(frozen=True, eq=False)
class Field:
    """A full-field test, in the order of loading. `kinematics` is "plane-strain", "plane-stress" or "3d"."""

    name: str
    snapshots: tuple[Snapshot, ...]
    kinematics: str
    thickness: float = 1.0
    weight: float = 1.0


@dataclass(frozen=True)
class Replicate:
    """A curve's place among the `count` specimens of a test. Both directions of a biaxial test have one `specimen`."""

    test: str
    specimen: str
    count: int


@dataclass(frozen=True, eq=False)
class Curve:
    """One stress against stretch, as `model.loadings` defines them. A biaxial test gives one curve a `direction`.

    `lateral` is the stretch along the mode's free axes, measured or from a stated Poisson's ratio. In simple shear it
    is that along axes 1 and 3, which a bonded foam keeps at 1. The `weight` of a replicate is its share of the test's.

    Row i of `axes`, a rotation, is the test's axis i in the material's; None is the identity. With fibres the two free
    axes of a uniaxial test differ, and its `lateral` is the stretch along axis 2.

    A curve that `is_log` has its rows in the order of the test, which began with a new specimen at rest. Its `time`
    never falls, and is 0 at that rest, from which the motion is linear to the first row. None is infinitely slow.
    """

    name: str
    mode: str
    stretch: Floats
    stress: Floats
    stretch2: Floats | None = None
    direction: int = 0
    weight: float = 1.0
    lateral: Floats | None = None
    replicate: Replicate | None = None
    axes: Floats | None = None
    is_log: bool = False
    time: Floats | None = None

    @property
    def test(self) -> str:
        return self.replicate.test if self.replicate else self.name

    @property
    def log(self) -> Log:
        return Log(self.mode, self.stretch, self.time, self.stretch2, self.lateral)

    def at(self, rows: Ints) -> "Curve":
        second, lateral, time = (None if one is None else one[rows] for one in (self.stretch2, self.lateral, self.time))
        return replace(
            self, stretch=self.stretch[rows], stress=self.stress[rows], stretch2=second, lateral=lateral, time=time
        )

    @property
    def abscissa(self) -> Floats:
        """The stretch that varies most."""
        if self.mode != "biaxial" or self.stretch2 is None:
            return self.stretch
        return max(self.stretch, self.stretch2, key=np.ptp)

    @property
    def is_one_path(self) -> bool:
        """One table of biaxial data may hold many paths. A step back of 2 % is noise."""
        along, slack = self.abscissa, 0.02 * np.ptp(self.abscissa)
        sweeps = any((np.maximum.accumulate(one) - one).max() <= slack for one in (along, -along))
        return self.is_log or self.stretch2 is None or sweeps


@dataclass(frozen=True)
class Fibre:
    """A family. With no `direction` it lies in the x-y plane, at an angle that the fit must find.

    `same_as` is the number, from 1, of an earlier family whose edges it must share. That one has no `same_as` itself.
    """

    direction: Direction | None
    same_as: int | None = None


@dataclass(frozen=True, eq=False)
class Study:
    """All the tests on one material.

    `notes` say what reading did to the data, `warnings` what it could not settle. `sha256` covers every file read.
    """

    name: str
    incompressible: bool
    curves: tuple[Curve, ...] = ()
    fields: tuple[Field, ...] = ()
    units: Units = field(default_factory=Units)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    source: str = ""
    sha256: str = ""
    bulk_ratio: float | None = None  # the Poisson's ratio that gives an incompressible law its bulk modulus
    fibres: tuple[Fibre, ...] = ()
    behaviour: tuple[str, ...] = ()  # of "mullins" and "viscous". With any, every curve is a log
