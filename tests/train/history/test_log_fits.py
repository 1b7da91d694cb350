"""Fits of whole logs: felupe's laws, public data, and each combination with fibres and foams."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.accuracy.history import public_logs, simulated_cycles
from ickan_export.common.errors import InputError
from ickan_export.data.measurements import Curve, Fibre, Study
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.history.logged_test import stress_along
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.inputs.kinds.coupled_norm import CoupledNorm
from ickan_export.model.inputs.kinds.volume_ratio import VolumeRatio
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import in_plane
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.record import TIMES_SETTING
from ickan_export.train.assessment.assess import curve_stress
from ickan_export.train.history.thinning import thinned
from tests.support import RUBBER_INPUTS, fibre_inputs, linear_formula, mooney_rivlin, public_data, rubber
from tests.train.studies import fit

SOFT, ARM = Mullins(2.0, 0.05, 0.3), Arm.neo_hookean(3.0, 1.0)
TURNED = np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]])


def logged(material, mode, corners, seconds=30.0, rows=60, axes=None):
    time = np.linspace(0, seconds, rows + 1)[1:]
    stretch = np.interp(time, np.linspace(0, seconds, len(corners)), corners)
    curve = Curve(f"{mode} {corners}", mode, stretch, 0 * time, axes=axes, is_log=True, time=time)
    F, stress = stress_along(in_axes(material, axes), material.history, curve.log, material.incompressible)
    return replace(curve, stress=stress, lateral=None if material.incompressible else F[:, 2, 2])


def fitted(material, *curves, **options):
    fibres = tuple(map(Fibre, material.fibres))
    return fit(
        Study("logs", material.incompressible, curves, fibres=fibres, behaviour=material.history.behaviours), **options
    )


def error(material, curve):
    return np.linalg.norm(curve_stress(material, curve) - curve.stress) / np.linalg.norm(curve.stress)


def says(material, words):
    return any(words in one for one in material.record.warnings)


def test_two_noisy_modes_of_felupe_predict_the_third():
    material, percent = simulated_cycles.predicted("Ogden, softening and two arms", seed=9)
    assert percent < 3
    assert len(material.history.arms) <= 3
    assert not says(material, "permanent set")


def test_a_step_and_a_hold_give_one_plain_arm_and_the_long_term_stiffness():
    truth, time = Material(rubber(0.5), history=History(arms=(ARM,))), np.append(0, np.geomspace(0.05, 100, 40))
    steps = [Curve(f"step {l}", "uniaxial", np.full(41, l), 0 * time, is_log=True, time=time) for l in (1.2, 1.6, 2.0)]
    material = fitted(truth, *(replace(one, stress=curve_stress(truth, one)) for one in steps))
    (arm,) = material.history.arms
    assert arm.is_neo_hookean
    assert (arm.time, arm.shear_modulus, material.shear_modulus) == pytest.approx((3, 1, 1), rel=0.05)
    assert material.record.settings[TIMES_SETTING]["relaxes"]
    assert not says(material, "long-term")


def test_a_test_that_never_relaxes_leaves_the_long_term_stiffness_open():
    truth = Material(rubber(0.5), history=History(arms=(ARM, Arm.neo_hookean(40.0, 1.0))))
    curve = logged(truth, "uniaxial", (1, 2, 1.2), seconds=10)
    material = fitted(truth, replace(curve, stress=np.random.default_rng(0).normal(curve.stress, 0.02)), ensemble=6)
    assert says(material, "long-term stiffness is not determined")
    members = [Material(law, history=own) for law, own in zip(material.members, material.member_histories, strict=True)]
    assert max(error(one, curve) for one in members) < 0.02
    assert np.ptp([one.shear_modulus for one in members]) > 0.3


def test_a_stiffening_arm_earns_a_spline():
    quadratic = Formula(rubber(1).inputs[:1], (TermLayer((((Term("power", 0.3, 1.0, 0.5, 2.0),),),)),))
    truth = Material(rubber(0.3), history=History(arms=(Arm(5.0, quadratic),)))
    curves = [
        logged(truth, "uniaxial", (1, peak, peak, peak, 1), seconds) for peak, seconds in ((2.5, 4), (1.5, 8), (2, 80))
    ]
    material = fitted(truth, *curves)
    assert not all(arm.is_neo_hookean for arm in material.history.arms)
    assert error(material, logged(truth, "uniaxial", (1, 2.2, 1), 6)) < 0.02


def test_fibres_with_both_parts():
    law = linear_formula((*RUBBER_INPUTS, *fibre_inputs([in_plane(0)], onset=1e-3)[:1]), 2.0, 0.2, 4.0)
    truth = Material(law, history=History(SOFT, (ARM,)))
    cycles = [logged(truth, "planar", (1, 1.3, 1, 1.6, 1.6, 1), axes=axes) for axes in (None, TURNED)]
    material = fitted(truth, *cycles, logged(truth, "equibiaxial", (1, 1.4, 1.4, 1.1)))
    assert error(material, logged(truth, "uniaxial", (1, 1.5, 1.1, 1.4), 15, rows=30)) < 0.02


def test_a_foam_softens_as_a_whole():
    terms = ((Term("power", 0.1, p=4.0),),), ((Term("linear", 0.1),),)
    law = Formula((CoupledNorm(4), VolumeRatio(-1.0)), (TermLayer(terms),))
    truth = Material(law, history=History(replace(SOFT, m=0.01, whole=True)))
    material = fitted(truth, *(logged(truth, "uniaxial", one, rows=40) for one in ((1, 0.7, 1, 0.4, 1), (1, 1.4, 1))))
    assert material.history.mullins.whole
    assert error(material, logged(truth, "uniaxial", (1, 0.55, 0.9, 0.45))) < 0.02


def test_a_compressible_solid_that_relaxes_gives_its_bulk_modulus():
    truth = Material(mooney_rivlin(0.5, 6.0), history=History(SOFT, (ARM,)))
    material = fitted(truth, logged(truth, "uniaxial", (1, 1.3, 1, 1.6, 1.6, 1), rows=40))
    assert material.bulk_modulus == pytest.approx(6.0, rel=0.05)
    assert max(one.relative for one in material.record.misfits) < 0.01


def test_what_the_data_cannot_show_is_said():
    elastic = Material(rubber(0.5))
    loading, cycle = (logged(elastic, "uniaxial", one) for one in ((1, 2), (1, 2, 1)))
    with pytest.raises(InputError, match="no curve unloads"):
        fit(Study("rubber", True, (loading,), behaviour=("mullins",)))
    with pytest.raises(InputError, match="one layer"):
        fit(Study("rubber", True, (cycle,), behaviour=("mullins",)), depth=2)
    material = fit(Study("rubber", True, (cycle,), behaviour=("mullins", "viscous")))
    assert says(material, "next to no softening")
    assert says(material, "show next to none")


def test_thinning_keeps_the_peaks_and_takes_the_noise_away():
    truth = Material(rubber(0.5), history=History(SOFT, (ARM,)))
    exact = logged(truth, "uniaxial", (1, 1.4, 1, 1.8, 1.8, 1, 2.2, 1), rows=4900)
    few = thinned(replace(exact, stress=np.random.default_rng(0).normal(exact.stress, 0.02)))
    assert len(few.stress) < 500
    assert few.stretch.max() == pytest.approx(2.2)
    assert np.std(curve_stress(truth, few) - few.stress) < 0.008


def test_the_public_logs():
    public_data("curves")
    assert public_logs.fitted_and_left_out("hossain", lambda one: one.name.startswith("3"))[1][1] < 10.4
    assert public_logs.fitted_and_left_out("zhao", lambda one: one.name != "rate 2")[1][1] < 3.8
    material, (percent,) = public_logs.fitted_and_left_out("ghaderi", lambda one: True)
    assert percent < 8
    assert says(material, "3 tests show a permanent set")
