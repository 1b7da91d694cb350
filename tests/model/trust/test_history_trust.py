from dataclasses import replace

import numpy as np
import pytest

from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.history.logged_test import Log, stress_along
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.material import Material
from ickan_export.model.mechanics import hyperelastic
from ickan_export.model.mechanics.turned import in_axes
from ickan_export.model.record import Record
from ickan_export.model.trust import bands, relaxation
from ickan_export.model.trust.fibre_tests import directed_tests
from ickan_export.model.trust.history_bands import log_band, unloading_band
from ickan_export.model.trust.responses import Instantaneous, Softened
from ickan_export.model.trust.stability import check_stability, stability_warnings
from tests import support
from tests.support import central_difference, linear_formula, mooney_rivlin, relative_error, rubber, sample_history

VISCOUS = Material(rubber(0.5), history=sample_history(mullins=False, arms=3))


def fibred(stiffness=3.0):
    return linear_formula((*rubber(0.5).inputs[:1], *support.fibre_inputs()[-1:]), 0.5, stiffness)


def sheared(amounts):
    return np.eye(3) + amounts[:, None, None] * np.outer([1, 0, 0], [0, 1, 0])


def test_the_storage_and_loss_moduli_are_those_of_a_small_sinusoid():
    material, hertz, size = replace(VISCOUS, history=sample_history(mullins=False)), 0.1, 1e-4
    phase = 2 * np.pi * np.arange(1, 901) / 300
    stress = material.piola_along(sheared(size * np.sin(phase)), phase / (2 * np.pi * hertz))[:, 0, 1] / size
    found = [2 * np.mean((stress * wave(phase))[-300:]) for wave in (np.sin, np.cos)]
    closed = [
        one(material, np.array([hertz])).value[0] for one in (relaxation.storage_modulus, relaxation.loss_modulus)
    ]
    assert found == pytest.approx(closed, rel=0.02)


def test_the_relaxation_modulus_is_that_of_a_small_step_and_sets_the_default_bulk_modulus():
    time = np.append(0, np.geomspace(0.01, 300, 200))
    found = VISCOUS.piola_along(sheared(np.full(len(time), 1e-4)), time)[:, 0, 1] / 1e-4
    assert found == pytest.approx(relaxation.relaxation_modulus(VISCOUS, time).value, rel=0.015)
    assert bands.modulus_bands(VISCOUS)[bands.INSTANTANEOUS].value == pytest.approx(found[0], rel=1e-4)
    assert VISCOUS.bulk_modulus == pytest.approx(5000 * found[0], rel=1e-4)


@pytest.mark.parametrize("whole", [False, True])
def test_the_extreme_responses_are_those_of_a_path(whole):
    law, history, F = mooney_rivlin(), sample_history(whole=whole), support.random_F(5)
    peak = np.diag([4.0, 0.5, 0.5])
    softened = Softened(law, history.mullins, float(Material(law).energy(peak)))
    path = np.array([np.broadcast_to(peak, F.shape), F])
    unloaded = Material(law, history=History(history.mullins)).piola_along(path)[1]
    sudden = Material(law, history=history).piola_along(F[None], [0])[0]
    for response, expected in ((softened, unloaded), (Instantaneous(law, history.arms), sudden)):
        assert relative_error(hyperelastic.piola(response, F), expected) < 1e-10
        differences = central_difference(lambda F, response=response: hyperelastic.piola(response, F), F)
        assert relative_error(hyperelastic.tangent(response, F), differences) < 1e-6


def test_a_loss_of_stability_that_only_softening_brings_is_found():
    """Below J = 0.5 the volumetric energy fails Drucker's condition, and the coupled shear stiffness cannot help."""
    material = Material(mooney_rivlin(), history=History(Mullins(1.05, 0.1, 0), sample_history().arms))
    names = [scan.name for scan in check_stability(material)][-3:]
    assert names == ["invariant space", "invariant space, fully softened", "invariant space, instantaneous"]
    assert any(
        "unstable by Drucker" in one and "when fully softened, at" in one for one in stability_warnings(material)
    )


@pytest.mark.parametrize(
    ("law", "member"),
    [(mooney_rivlin(), mooney_rivlin(0.53, 2.7)), (rubber(0.5), rubber(0.53)), (fibred(), fibred(3.3))],
)
def test_a_band_has_the_stress_that_its_member_gives_by_itself(law, member):
    own = History(Mullins(2.0, 0.2, 0.3), (Arm.neo_hookean(0.3, 0.65), Arm.neo_hookean(10, 0.1)))
    material = Material(law, members=(member,) * 2, history=sample_history(arms=1), member_histories=(own,) * 2)
    test, kept = directed_tests(material)[0], material.incompressible
    strain = np.linspace(0.1, 0.5, 5)

    def check(band, log, tolerance, rows=slice(None)):
        pairs = bands.ensemble_of(material)[:2]
        ours, theirs = (stress_along(in_axes(one, test.axes), past, log, kept)[1][rows] for one, past in pairs)
        expected = bands.band_around(ours, np.array([theirs, theirs]), through_zero=log.time is not None)
        assert band.value == pytest.approx(ours, rel=tolerance / 10)
        assert band.high - band.value == pytest.approx(expected.high - ours, rel=tolerance)

    time = np.arange(1, 31) / 40  # `stress_along` balances the free faces to first order in its step
    log = Log(test.mode, test.stretch(np.minimum(time, 1 - time)), time)
    check(log_band(material, log, test.axes), log, 0.05)
    check(
        unloading_band(material, test, strain),
        Log(test.mode, test.stretch(np.append(0.5, strain))),
        0.01,
        slice(1, None),
    )
    check(bands.stress_band(material, test, strain), Log(test.mode, test.stretch(strain)), 1e-3)


def test_the_advice_names_the_end_of_the_times_that_is_open():
    def advice(shortest, relaxes):
        times = {"shortest": shortest, "longest": 40, "relaxes": relaxes}
        return " ".join(relaxation.next_times(replace(VISCOUS, record=Record(settings={"times": times}))))

    assert not advice(0.01, True)
    assert advice(0.01, False) == "For the long-term stiffness, hold a stretch for 400 s or more."
    assert advice(0.3, True) == "For the instantaneous stiffness, log a ramp that takes 0.3 s or less."
