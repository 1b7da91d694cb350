"""Stresses and their 90 % bands for a material with a history: along a log, and in unloading."""

from itertools import compress

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.history.arm import elastic_parts
from ickan_export.model.history.history import History
from ickan_export.model.history.logged_test import Log, deformation_along
from ickan_export.model.history.stepping import softened, softening_energy
from ickan_export.model.history.viscous_path import viscous_path
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics import loadings
from ickan_export.model.mechanics.loadings import moves_freely
from ickan_export.model.mechanics.standard_tests import StandardTest
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.trust.bands import Band, band_around, ensemble_of
from ickan_export.model.trust.nearby import stress_along_near, stress_near
from ickan_export.model.trust.responses import Softened


def log_band(material: BareMaterial, log: Log, axes: Floats | None = None, direction: int = 0) -> Band:
    """Members start from the law's free motion, where a test has any."""
    ensemble, kept = [(in_axes(law, axes), own) for law, own in ensemble_of(material)], material.incompressible
    F = deformation_along(*ensemble[0], log, kept)
    reader = loadings.stress_reader(log.mode, F, direction)
    fixed = [not moves_freely(law.invariants, log.mode, kept) for law, _ in ensemble]
    stresses = _at_one_motion([ensemble[0], *compress(ensemble[1:], fixed[1:])], F, log.time, reader)
    if not fixed[0]:
        F, stresses[0] = stress_along_near(*ensemble[0], log, F, kept, direction, stresses[0])
    for (law, own), is_fixed in zip(ensemble[1:], fixed[1:], strict=True):
        if not is_fixed:
            stresses.append(stress_along_near(law, own, log, F, kept, direction, stresses[0])[1])
    return band_around(stresses[0], np.array(stresses[1:]), through_zero=True)


def _at_one_motion(ensemble: list[tuple[Law, History]], F: Floats, time: Floats | None, reader: Floats) -> list[Floats]:
    """Arms of the same time then share their viscous strain, which is the dear part."""
    times = np.unique(np.concatenate([own.times for _, own in ensemble]))
    I, gradients = elastic_parts(F, viscous_path(F, time, times))
    unit_stresses, stresses = np.einsum("nij,nkij->nk", reader, gradients), []
    for law, own in ensemble:
        stress = np.einsum("nij,nij->n", reader, softened(law, own, F, None)[1])
        for arm, k in zip(own.arms, np.searchsorted(times, own.times), strict=True):
            stress += arm.energy(I[:, k])[1] * unit_stresses[:, k]
        stresses.append(stress)
    return stresses


def unloading_band(material: BareMaterial, test: StandardTest, strain: Floats) -> Band:
    """Fully relaxed, after a first loading to the last `strain`. A reloading follows the same curve."""
    F = test.deformation(material, strain, material.incompressible)
    F, stresses = F if test.axes is None else F @ test.axes.T, []
    for member, own in ensemble_of(material):
        law = in_axes(member, test.axes)
        if own.mullins:
            peak = F[-1:]
            if not material.incompressible:  # the energy of a stiff volume needs the member's own J
                peak = test.deformation(member, strain[-1:], False) @ (np.eye(3) if test.axes is None else test.axes.T)
            largest = softening_energy(law, own.mullins.whole, law.invariants.values(peak))
            law = Softened(law, own.mullins, float(largest[0]))
        stresses.append(stress_near(law, test.mode, F, material.incompressible))
    return band_around(stresses[0], np.array(stresses[1:]))
