from dataclasses import replace

import numpy as np
import pytest

from ickan_export.data.measurements import Curve
from ickan_export.model.built_in.comparison import comparison_lines
from ickan_export.model.built_in.roxburgh import OgdenRoxburgh, PrincipalLogs
from ickan_export.model.history.logged_test import Log, stress_along
from ickan_export.model.material import Material
from ickan_export.train.assessment.built_in_rival import with_comparison
from ickan_export.train.assessment.softening_rival import ogden_roxburgh_of
from ickan_export.train.experiments.sources import Sources
from tests.support import fibre_inputs, linear_formula, rubber, sample_history

VOLUMES = {"kept": [], "bulk": [np.log(8)], "foam": [0.05, 0.2, 0.3]}
PEAKS = {"uniaxial": (2, 3, 4), "equibiaxial": (1.4, 1.8, 2.2), "planar": (1.6, 2.4, 3)}


def constants(volume):
    return np.array([*np.log([0.4, 0.003, 0.02]), 1.6, 6, -2.5, *VOLUMES[volume], 1 / 1.8, np.log(0.2), 0.25])


def cycles(mode, peaks, rows):
    rest = float(mode != "simple-shear")
    corners = [rest, *(one for peak in peaks for one in (peak, rest))]
    return Log(mode, np.interp(np.arange(1, rows * (len(corners) - 1)) / rows, np.arange(len(corners)), corners))


def logs_of(law, history, rows=25):
    logs = [cycles(mode, peaks, rows) for mode, peaks in PEAKS.items()]
    return [
        Curve(one.mode, one.mode, one.stretch, stress_along(law, history, one, True)[1], is_log=True) for one in logs
    ]


@pytest.mark.parametrize("volume", VOLUMES)
def test_the_principal_form_gives_the_stress_of_the_law_that_it_names(volume):
    logs, x = (
        [cycles("uniaxial", (0.6, 2), 3), cycles("planar", (2,), 3), cycles("simple-shear", (1, -2), 3)],
        constants(volume),
    )
    expected = np.hstack([stress_along(*OgdenRoxburgh.of(x, volume), one, volume == "kept")[1] for one in logs])
    assert PrincipalLogs.of(logs, [0] * 3, volume).measured(x[None])[0][0] == pytest.approx(expected, abs=1e-5)


def test_the_rival_finds_the_constants_of_its_own_kind_of_law():
    found = ogden_roxburgh_of(logs_of(*OgdenRoxburgh.of(constants("kept"), "kept"), rows=40))
    mullins = found.history.mullins
    assert (mullins.r, mullins.m, mullins.beta) == pytest.approx((1.8, 0.2, 0.25), rel=0.01)
    assert sorted(term.alpha for term in found.law.coefficients) == pytest.approx([-2.5, 1.6, 6], rel=0.01)


def test_a_card_is_advised_only_if_it_carries_every_effect():
    material = Material(rubber(0.4), history=sample_history(arms=0))
    sources = Sources(True, tuple(logs_of(material, material.history, 8)), [])
    assert "--target card" not in " ".join(comparison_lines(material))
    lines = comparison_lines(with_comparison(material, sources))
    assert "Ogden-Roxburgh" in lines[0]
    assert "--target card" in lines[-1]
    with_fibres = replace(material, law=linear_formula((*material.law.inputs[:1], *fibre_inputs()[-1:]), 1, 1))
    for other in (replace(material, history=sample_history()), with_fibres):
        (line,) = comparison_lines(with_comparison(other, sources))
        assert line.startswith("No comparison is made")
