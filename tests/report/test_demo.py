import numpy as np
import pytest

import ickan_export as ie
from ickan_export.common.progress import silent
from ickan_export.data.study import read_study
from ickan_export.model.laws.classical import classical_law
from ickan_export.model.material import Material
from ickan_export.model.mechanics.paper_paths import score
from ickan_export.model.mechanics.standard_tests import StandardTest, laboratory_tests
from ickan_export.model.trust.limits import drawn_strain, last_trained_strain
from ickan_export.report.demo.plate import PLATE
from tests.report.pages import Page
from tests.support import mooney_rivlin


def test_the_demo_learns_the_true_law_and_ends_with_a_verified_umat_and_its_report(ickan, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran, folder = ickan("demo"), tmp_path / "demo"
    assert ran.status == 0, ran.out + ran.err
    assert "PASSED" in ran.out
    assert "report.html" in ran.out.splitlines()[-1]

    material = ie.load(folder / "model.json")
    assert (material.shear_modulus, material.bulk_modulus) == pytest.approx((0.804, 2000), rel=0.01)
    stretch = np.linspace(0.5, 3.5, 20)  # no curve was measured in this mode
    I1, I2 = stretch**2 + 2 / stretch, 2 * stretch + stretch**-2
    true = 2 * (stretch - stretch**-2) * (0.2 + 0.0015 * (I1 - 3) ** 2 + 0.35 / np.sqrt(I2) / stretch)
    assert StandardTest("", "uniaxial").stress(material, np.log(stretch), True) == pytest.approx(true, rel=0.02)
    assert all(last_trained_strain(material, one) > 0.8 * drawn_strain(material, one) for one in laboratory_tests(True))
    assert len(list((folder / "umat").glob("*.f"))) == 1
    assert (folder / "learned-and-true.png").read_bytes().startswith(b"\x89PNG")

    page = Page(folder / "report.html")
    assert [page.statuses[topic] for topic in ("Fit", "Stability", "Exported code")] == ["passed"] * 3
    assert "found no fault" in page.sections["verdict"]
    assert "that it was fitted to, so" in page.finding("Fit")
    assert "lie outside" not in page.finding("Trained region")
    assert all(page.images[section] for section in ("fit", "residuals", "curves", "coverage", "network"))


def test_the_plate_of_the_paper_is_still_on_offer(ickan, tmp_path):
    PLATE.write(tmp_path / "plate", silent)
    study, other = read_study(tmp_path / "plate"), Material(mooney_rivlin())
    assert (study.fields[0].kinematics, len(study.fields[0].snapshots)) == ("plane-strain", 4)
    assert len(PLATE.picture(study, other).axes) == 8  # the plate, its colour bar and six paths
    assert f"{score(other, classical_law('isihara')):.2g} %" in PLATE.against_truth(other)
    assert "plate would be overwritten" in ickan("demo", "--plate", "-o", tmp_path).err


@pytest.mark.parametrize("name", ["model.json", "report.html", "demo.txt", "sheet/study.toml"])
def test_the_demo_overwrites_no_file_of_the_user(ickan, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    ran = ickan("demo", "-o", tmp_path)
    assert (ran.status, (tmp_path / name).read_text()) == (2, "mine")
    assert "another folder" in ran.err


def test_without_a_compiler_the_demo_stops_before_any_work(ickan, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("FC", raising=False)
    ran = ickan("demo", "-o", tmp_path / "demo")
    assert ran.status == 2
    assert "no Fortran compiler" in ran.err
    assert not (tmp_path / "demo").exists()
