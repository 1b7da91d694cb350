"""What a person is told of a material with a history."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib import pyplot

from ickan_export.data.measurements import Curve, Study
from ickan_export.model import summary
from ickan_export.model.facts import input_meanings, next_tests
from ickan_export.model.history.logged_test import Log, stress_along
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import FibreStretch, in_plane
from ickan_export.model.record import Record, Units
from ickan_export.model.trust.region import Region
from ickan_export.model.trust.stability import check_stability
from ickan_export.report.evidence import Evidence, _states
from ickan_export.report.export_check import ExportCheck
from ickan_export.report.findings.listing import findings_of
from ickan_export.report.page import write_report
from ickan_export.report.plots import canvas
from ickan_export.report.plots.logs import logs_figure, shown_logs
from ickan_export.train.assessment.assess import Assessment, CurveFit
from tests.report.pages import Page
from tests.support import fibre_inputs, linear_formula, region_of, rubber, sample_history

HISTORY = sample_history()
RECORD = Record(
    settings={"times": {"shortest": 0.1, "longest": 20.0, "relaxes": False}},
    warnings=("2 test(s) show a permanent set.", "Add a hold for the long-term stiffness."),
)
MATERIAL = Material(
    rubber(0.5),
    units=Units("MPa"),
    region=region_of("uniaxial"),
    record=RECORD,
    members=(rubber(0.48), rubber(0.52)),
    history=HISTORY,
    member_histories=(HISTORY, sample_history(arms=3)),
)


def cyclic_fit(rows):
    """The stress is found on 121 rows, whatever the number that the log has."""
    coarse, time = np.linspace(0, 12, 121), np.linspace(0, 12, rows)
    stretch = np.interp(coarse, [0, 2, 4, 8, 12], [1, 1.5, 1, 2, 1])
    stress = stress_along(MATERIAL, HISTORY, Log("uniaxial", stretch, coarse), True)[1]
    stretch, stress = (np.interp(time, coarse, one) for one in (stretch, stress))
    return CurveFit(Curve("$\\frac{$", "uniaxial", stretch, 1.01 * stress, is_log=True, time=time), stress)


def evidence_of(fit, scans=()):
    assessment, study = Assessment((fit,), ()), Study("cycles", True, (fit.curve,))
    export, states = ExportCheck("none", obstacle="not asked for"), _states(MATERIAL, assessment)
    return Evidence(MATERIAL, "model.json", "", list(scans), [], export, study, assessment, states)


def test_the_summary_gives_the_whole_law():
    material = replace(MATERIAL, members=(), member_histories=(), history=sample_history(curved=False))
    assert "Mullins softening and 2 arms that relax, shear modulus 1 MPa long-term and 2.4 MPa inst" in repr(material)
    shown = summary.as_text(material)
    for fact in (
        "the elastic part alone (first loading, fully relaxed)",
        "r = 2.2, m = 0.15 MPa, beta = 0.3",
        "at most 45.5 %",
        "time 3 s, shear modulus 0.8 MPa, plain",
        "0.1 to 20 s (0.008 to 1.6 Hz)",
        "hold a stretch for 200 s",
        "No comparison",
    ):
        assert fact in shown
    assert "with a spline" in summary.as_text(MATERIAL)


def test_the_next_test_is_one_that_a_sheet_can_do():
    families = (FibreStrain(FibreStretch.of(n, in_plane(angle))) for n, angle in ((1, 30), (2, -30)))
    law = linear_formula((rubber(0.5).inputs[0], *families), 1, 5, 5)
    F = np.geomspace([1, 1, 1], [1.2, 1.2, 1.2**-2], 20)[:, :, None] * np.eye(3)
    region = Region.around(law.invariants.values(F), law.invariants, incompressible=True)
    (advice,) = next_tests(Material(law, region=region))
    assert "compression" not in advice
    assert "across the fibres" not in advice


def test_only_a_report_has_the_formulas_of_fibre_inputs():
    material = Material(linear_formula((*rubber(0.5).inputs[:1], *fibre_inputs()[-1:]), 1, 1))
    brief, full = " ".join(dict(summary.facts(material))["Law"]), " ".join(input_meanings(material, in_full=True))
    assert "Max(" in full
    assert "Max(" not in brief
    assert "a stiffness against" in brief


def test_the_plot_names_its_parts_and_shades_the_times_that_are_open():
    figure = MATERIAL.plot()
    assert figure.subfigs[0].get_suptitle() == "first loading, fully relaxed"
    stretch, stress = figure.subfigs[1].axes[0].lines[0].get_data()
    assert stress == pytest.approx(stretch - stretch**-2)
    _, decay, dynamic = figure.subfigs[2].axes
    for axes, known in ((decay, [0.1, 20]), (dynamic, [1 / (40 * np.pi), 5 / np.pi])):
        before, after = (one.get_bbox() for one in axes.patches)
        assert [before.x1, after.x0] == pytest.approx(known)
    pyplot.close(figure)


def test_a_long_log_is_drawn_in_order_with_its_band_and_stays_small():
    fit = cyclic_fit(10_001)
    (log,) = shown_logs(MATERIAL, [fit])
    assert len(log.rows) < 100
    assert np.interp(fit.curve.time, fit.curve.time[log.rows], log.band.value) == pytest.approx(fit.stress, abs=0.02)
    assert log.band.high[log.band.value.argmax()] > 1.02 * log.band.value.max()
    figure = logs_figure([log], "MPa")
    assert np.array_equal(figure.axes[0].lines[1].get_xdata(), fit.curve.stretch)
    assert len(canvas.picture(figure, "svg")) < 150_000


def test_the_report_does_not_pass_off_the_elastic_part_as_the_law(tmp_path):
    write_report(evidence_of(cyclic_fit(61), check_stability(MATERIAL)), tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert page.statuses["Relaxation"] == page.statuses["Permanent set"] == "caution"
    assert page.finding("Relaxation").endswith("Add a hold for the long-term stiffness.")
    assert "Warning" not in page.statuses
    assert len(page.images["fit"]) == len(page.images["history"]) == len(page.images["network"]) == 2
    for section in ("curves", "formula", "stability"):
        assert "first loading, fully relaxed" in page.sections[section]
    assert "r = 2.2" in page.sections["formula"]
    assert page.rows["formula"][1] == ["1", "0.3", "0.3 (I \N{MINUS SIGN} 3)"]
    assert "isotropic and elastic" not in page.sections["verdict"]


def test_data_that_are_not_logs_are_a_caution():
    fit = cyclic_fit(61)
    plain = replace(fit, curve=replace(fit.curve, is_log=False, time=None))
    assert [findings_of(evidence_of(one))[0].status for one in (fit, plain)] == ["passed", "caution"]
