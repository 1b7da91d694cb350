import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.invariant_power import InvariantPower
from ickan_export.model.laws.network import Formula
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.material import Material
from ickan_export.model.mechanics.invariants import I1BAR, I2BAR
from ickan_export.report.evidence import Evidence
from ickan_export.report.export_check import ExportCheck
from ickan_export.report.findings.listing import findings_of
from ickan_export.report.load_peaks import load_peaks
from ickan_export.report.verdict import judge
from tests.support import mooney_rivlin, region_of, rubber


def isihara():
    inputs = InvariantPower(I1BAR, 1.0), InvariantPower(I2BAR, 1.0), input_set("paper")[-1]
    edges = ((Term("linear", 0.5), Term("power", 1.0, p=2)),), ((Term("linear", 1.0),),), ((Term("linear", 1.5),),)
    return Material(Formula(inputs, (TermLayer(edges),)), region=region_of("uniaxial"))


def least_energy(stretch):
    """Of Isihara's law over the lateral stretch. Its slope is the nominal stress."""

    def energy(lateral):
        J = stretch * lateral**2
        I1, I2 = (stretch**2 + 2 * lateral**2) / J ** (2 / 3), (stretch**-2 + 2 * lateral**-2) * J ** (2 / 3)
        return 0.5 * (I1 - 3) + (I1 - 3) ** 2 + I2 - 3 + 1.5 * (J - 1) ** 2

    return minimize_scalar(energy, bounds=(0.2, 2), options={"xatol": 1e-10}).fun


def verdict_of(material):
    peaks = tuple(load_peaks(material))
    return judge(findings_of(Evidence(material, "m", "", [], [], ExportCheck(""), None, None, {}, peaks=peaks)))


def test_the_law_of_the_plate_collapses_in_compression_and_the_verdict_says_so():
    (peak,) = (one for one in load_peaks(isihara()) if one.test.name == "uniaxial compression")
    stretches = np.linspace(1, np.exp(-peak.trough), 200)
    load = -np.gradient([least_energy(one) for one in stretches], stretches, edge_order=2)
    assert np.exp(-peak.strain) == pytest.approx(stretches[load.argmax()], abs=0.01)
    assert peak.fall == pytest.approx(1 - load[-1] / load.max(), abs=0.005)
    verdict = verdict_of(isihara())
    (text,) = (one.text for one in verdict.findings if one.topic == "Falling load")
    assert verdict.status == "caution" and "falling load" in verdict.detail
    assert f"uniaxial compression the load peaks at a stretch of {np.exp(-peak.strain):.3g}, outside the" in text


@pytest.mark.parametrize("law", [rubber(0.5, 0.01), mooney_rivlin(bulk_modulus=100.0)])
def test_a_rubber_has_no_peak(law):
    material = Material(law, region=region_of("uniaxial"))
    assert load_peaks(material) == []
    assert "falling" not in str(verdict_of(material))
