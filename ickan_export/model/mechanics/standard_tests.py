"""The standard tests along which a material is drawn and checked, each running from rest in one direction."""

from dataclasses import dataclass

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import kinematics, loadings
from ickan_export.model.mechanics.fibres import Direction, directions_of
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.trust.region import Region

LARGEST_STRAIN = float(np.log(10))  # Abaqus checks stability between the stretches 0.1 and 10
_DEEPEST_COMPRESSION = 1.0  # the nominal stress then grows so fast that a plot would show nothing else
_LEAST_VOLUME_STRAIN = 0.02
_LEAST_FIBRE_STRETCH = 1.05
_AMOUNTS = {"simple-shear": "amount of shear", "volumetric": "volume ratio"}
_STRESSES = {"simple-shear": "shear stress", "volumetric": "mean true stress"}


@dataclass(frozen=True)
class StandardTest:
    """Its `strain` is the size of the logarithmic strain along the load, or of ln J in a volumetric test.

    With fibres, `frame` has the test's axes in the material's, and the name ends in `where`, which says so in words.
    """

    name: str
    mode: str
    sign: int = 1
    where: str = ""
    frame: tuple[Direction, ...] = ()

    @property
    def kind(self) -> str:
        """The name without the direction."""
        return self.name.removesuffix(self.where).rstrip()

    @property
    def axes(self) -> Floats | None:
        return np.array(self.frame) if self.frame else None

    def stretch(self, strain: Floats) -> Floats:
        """What `model.loadings` calls the stretch."""
        return 2 * np.sinh(strain) if self.mode == "simple-shear" else np.exp(self.sign * strain)

    def deformation(self, law: Law, strain: Floats, incompressible: bool) -> Floats:
        """F from the material's axes."""
        F = loadings.deformation(in_axes(law, self.axes), self.mode, self.stretch(strain), None, incompressible)
        return F if self.axes is None else F @ self.axes

    def stress(self, law: Law, strain: Floats, incompressible: bool) -> Floats:
        law = in_axes(law, self.axes)
        F = loadings.deformation(law, self.mode, self.stretch(strain), None, incompressible)
        return loadings.measured_stress(law, self.mode, F)

    def reach(self, region: Region | None) -> float:
        """The strain at which this test is as severe as the training data were, whether or not they covered it."""
        if region is None:
            return float(np.log(1.25 if self.mode == "volumetric" else 2))
        if self.mode == "volumetric":
            return max(abs(float(np.log((region.high if self.sign > 0 else region.low)[2]))), _LEAST_VOLUME_STRAIN)
        strain = np.geomspace(0.01, LARGEST_STRAIN if self.sign > 0 else _DEEPEST_COMPRESSION, 200)
        F = loadings.nominal_deformation(self.mode, self.stretch(strain))
        reach = float(np.interp(region.high[0], kinematics.invariants(F)[:, 0], strain))
        if fibres := directions_of(region.invariants.turned(self.axes)):  # nor is any stretched more than one was
            longest = np.maximum.accumulate(np.linalg.norm(F @ np.transpose(fibres), axis=1).max(axis=1))
            reach = strain[longest > max(region.longest_fibres.max(), _LEAST_FIBRE_STRETCH)].min(initial=reach)
        return float(reach)

    def at(self, strain: float) -> str:
        """For example "a stretch of 2.5"."""
        amount = amount_name(self.mode)
        return f"{'an' if amount[0] == 'a' else 'a'} {amount} of {self.stretch(np.array(strain)):.3g}"


_TESTS = (
    StandardTest("uniaxial tension", "uniaxial"),
    StandardTest("uniaxial compression", "uniaxial", -1),
    StandardTest("equibiaxial tension", "equibiaxial"),
    StandardTest("equibiaxial compression", "equibiaxial", -1),
    StandardTest("planar tension", "planar"),
    StandardTest("planar compression", "planar", -1),
    StandardTest("simple shear", "simple-shear"),
    StandardTest("volumetric compression", "volumetric", -1),
    StandardTest("volumetric expansion", "volumetric"),
)


def standard_tests(incompressible: bool) -> list[StandardTest]:
    return [test for test in _TESTS if not (incompressible and test.mode == "volumetric")]


def laboratory_tests(incompressible: bool) -> list[StandardTest]:
    """Without the two compressions in which a real sheet buckles."""
    return [test for test in standard_tests(incompressible) if test.sign > 0 or test.mode in ("uniaxial", "volumetric")]


def amount_name(mode: str) -> str:
    return _AMOUNTS.get(mode, "stretch")


def stress_name(mode: str) -> str:
    return _STRESSES.get(mode, "nominal stress")
