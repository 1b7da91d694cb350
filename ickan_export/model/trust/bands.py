"""90 % bands from the members of an ensemble, and the test that would narrow them most."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.history.history import History
from ickan_export.model.laws.law import Law, initial_moduli
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.hyperelastic import derivatives_at
from ickan_export.model.mechanics.standard_tests import StandardTest, laboratory_tests
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.trust.fibre_tests import THROUGH_THE_SHEET, directed_tests, unstretched_families
from ickan_export.model.trust.nearby import stress_near

LEVEL = 0.9
INSTANTANEOUS = "instantaneous shear"
UNDETERMINED = 2.0  # a modulus whose band spans more than this factor
_SCREENED = 8  # members that choose among the many tests of a law with fibres, each of which needs a solve
_UNCOVERED = 1 / 3  # of a test's strain


class Band(NamedTuple):
    value: Floats
    low: Floats
    high: Floats


def band_around(value: Floats, samples: Floats, *, through_zero: bool = False) -> Band:
    """Student's interval about the fit, from how far the members (first axis) scatter about it.

    Percentiles of a few members would be too narrow. Where all agree in sign the interval is one of ratios, so that
    it does not reach through zero. With no members it has no width. Ratios would blow up where a loop
    passes `through_zero`.
    """
    if not len(samples):
        return Band(value, value, value)
    from scipy.special import stdtrit  # slow to import, and most models have no members

    factor = stdtrit(len(samples), (1 + LEVEL) / 2)
    one_sign = (samples * value > 0).all(axis=0) & (not through_zero)
    ratios = np.divide(samples, value, out=np.ones_like(samples), where=one_sign)
    log_width, width = (factor * np.sqrt(np.mean(gap**2, axis=0)) for gap in (np.log(ratios), samples - value))
    ends = [np.where(one_sign, value * np.exp(side * log_width), value + side * width) for side in (-1, 1)]
    return Band(value, np.minimum(*ends), np.maximum(*ends))


def ensemble_of(material: BareMaterial) -> list[tuple[Law, History]]:
    """The law and then its members, each with its history."""
    histories = material.member_histories or (History(),) * len(material.members)
    return [(material.law, material.history), *zip(material.members, histories, strict=True)]


def stress_band(material: BareMaterial, test: StandardTest, strain: Floats) -> Band:
    """The stress that the test would measure. Each member finds its own lateral stretches."""
    if material.fibres and material.members:
        turned = in_axes(material, test.axes)
        F = loadings.deformation(turned, test.mode, test.stretch(strain), None, material.incompressible)
        near = [stress_near(in_axes(law, test.axes), test.mode, F, material.incompressible) for law in material.members]
        return band_around(loadings.measured_stress(turned, test.mode, F), np.array(near))
    stresses = np.array([test.stress(law, strain, material.incompressible) for law in (material, *material.members)])
    return band_around(stresses[0], stresses[1:])


def modulus_bands(material: BareMaterial) -> dict[str, Band]:
    """The initial "shear" modulus, and the "bulk" modulus if it was learned. With arms, "instantaneous shear" too."""
    moduli = np.array([initial_moduli(law) for law in (material.law, *material.members)])
    names = ("shear",) if material.incompressible else ("shear", "bulk")
    found = {name: band_around(moduli[0, i], moduli[1:, i]) for i, name in enumerate(names)}
    if material.history.arms:
        sudden = moduli[:, 0] + [own.shear_moduli.sum() for _, own in ensemble_of(material)]
        found[INSTANTANEOUS] = band_around(sudden[0], sudden[1:])
    return found


def modulus_name(material: BareMaterial, name: str) -> str:
    """For a key of `modulus_bands`."""
    return f"{'long-term ' * (name == 'shear' and bool(material.history.arms))}{name} modulus"


def band_warnings(material: BareMaterial) -> list[str]:
    whose = " of the matrix" * bool(material.fibres)
    return [
        f"The data do not determine the initial {modulus_name(material, name)}{whose}: "
        f"its 90 % band is {band.low:.3g} to {band.high:.3g}."
        for name, band in modulus_bands(material).items()
        if band.high > UNDETERMINED * band.low
    ]


def next_test(material: BareMaterial) -> str:
    """The test with the widest band when taken as far as the data went. With no ensemble, the one furthest from them.

    The sentence is empty if there is nothing to go by, or no ensemble and every test is covered.
    """
    tests = [test for test in directed_tests(material) if test.name != "volumetric expansion"]
    if material.fibres:  # a specimen is mostly a sheet, which would buckle, and cannot be pulled through its thickness
        tests = [test for test in tests if test.kind != "uniaxial compression" and test.where != THROUGH_THE_SHEET]
    for family in unstretched_families(material)[:1]:  # no band can show a stiffness that no member has
        return f"Measure uniaxial tension along fibre {family}: no test has stretched it, so its stiffness is unknown."
    if material.members:
        return _widest_band(material, tests)
    return "" if material.region is None else _least_covered(material, tests)


def _widest_band(material: BareMaterial, tests: list[StandardTest]) -> str:
    few = slice(_SCREENED if material.fibres else None)
    screened = replace(material, members=material.members[few], member_histories=material.member_histories[few])
    widths = [_relative_width(screened, test) for test in tests]
    test = _easier(tests[int(np.argmax(widths))], material)
    reach, percent = test.reach(material.region), float(f"{100 * _relative_width(material, test):.2g}")
    return (
        f"To narrow the bands most, measure {test.name} to {test.at(reach)}: the band is "
        f"{percent:g} % of the {'fully relaxed ' * bool(material.history.arms)}stress there, "
        f"mostly because the data leave the effect of {_loosest_invariant(material, test, reach)} open."
    )


def _least_covered(material: BareMaterial, tests: list[StandardTest]) -> str:
    """Just past the end of a curve the flag rises steeply, so a test counts only if much of it is outside."""
    flags = {test: _flags_along(material, test) for test in tests}
    uncovered = [test for test in tests if np.mean(flags[test] > 1) > _UNCOVERED]
    if not uncovered:
        return ""
    test = _easier(max(uncovered, key=lambda test: flags[test][-1]), material)
    return (
        f"To widen the trained region most, measure {test.name} to {test.at(test.reach(material.region))}: "
        f"the extrapolation flag, which is below 1 inside, is {flags[test][-1]:,.1f} there."
    )


def _flags_along(material: BareMaterial, test: StandardTest) -> Floats:
    strain = test.reach(material.region) * np.linspace(0.05, 1, 20)
    return material.extrapolation(test.deformation(material, strain, material.incompressible))


def _easier(test: StandardTest, material: BareMaterial) -> StandardTest:
    """In an incompressible solid these pairs pass through the same states; name the one that is free of friction."""
    if material.fibres:
        return test
    twins = {"uniaxial compression": "equibiaxial tension", "simple shear": "planar tension"}
    name = twins.get(test.name, test.name) if material.incompressible else test.name
    return next(one for one in laboratory_tests(material.incompressible) if one.name == name)


def _relative_width(material: BareMaterial, test: StandardTest) -> float:
    band = stress_band(material, test, test.reach(material.region) * np.linspace(0.25, 1, 4))
    return float(np.linalg.norm(band.high - band.low) / np.linalg.norm(band.value))


def _loosest_invariant(material: BareMaterial, test: StandardTest, strain: float) -> str:
    """The invariant whose share of the stress differs most between the members."""
    F = test.deformation(material, np.array([strain]), material.incompressible)
    axes = np.eye(3) if test.axes is None else test.axes
    reader, laws = loadings.stress_reader(test.mode, F @ axes.T) @ axes, (material.law, *material.members)
    shares: dict[str, Floats] = {}
    for number, law in enumerate(laws):  # members may differ in their invariants
        own = np.einsum("nij,naij->a", reader, law.invariants.gradients(F)) * derivatives_at(law, F).dW[0]
        for name, share in zip(law.invariants.names, own, strict=True):
            shares.setdefault(name, np.zeros(len(laws)))[number] = share
    return max(shares, key=lambda name: shares[name].std())
