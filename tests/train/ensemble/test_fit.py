"""`ickan fit --ensemble`, and what the model then says about its own limits."""

from contextlib import nullcontext

import numpy as np
import pytest

import ickan_export as ie
from ickan_export.cli.commands import fit as fit_command
from ickan_export.model.mechanics.loadings import nominal_deformation
from ickan_export.model.mechanics.standard_tests import StandardTest
from ickan_export.model.trust import bands
from tests.train.ensemble.clusters import kill_worker, loopback_cluster
from tests.train.studies import mooney_stress, write_curves

MEMBERS = 40
HALF_WAY = f"Ensemble: {MEMBERS // 2} of {MEMBERS} members"
STRETCHES = {"uniaxial": np.linspace(1.05, 3, 25), "equibiaxial": np.linspace(1.05, 2.35, 25)}


def write_study(folder, *modes):
    """Mooney-Rivlin with C10 = 0.2 and C01 = 0.02, and noise of 1 %."""
    noise, tables = np.random.default_rng(0), {}
    for mode in modes:
        x = STRETCHES[mode]
        tables[mode] = x, mooney_stress(mode, x, 0.2, 0.02) * noise.normal(1, 0.01, len(x))
    return write_curves(folder, tables)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("uniaxial"), "uniaxial")


@pytest.fixture(scope="module")
def local_model(study):
    ie.fit(study, depth=1, ensemble=MEMBERS).save(study.with_name("local.json"))
    return study.with_name("local.json")


@pytest.fixture
def fit(ickan, study, tmp_path, monkeypatch):
    def run(*options, progress):
        monkeypatch.setattr(fit_command, "showing_stages", lambda *_: nullcontext(progress))
        return ickan("fit", study, "-o", tmp_path / "model.json", "--depth", 1, "--ensemble", MEMBERS, *options)

    return run


def test_a_cluster_that_loses_a_worker_half_way_gives_the_local_model(fit, local_model, tmp_path):
    lost = []
    with loopback_cluster(2) as running:

        def kill_the_busiest(message):
            if message == HALF_WAY:
                workers = list(running.scheduler.workers.values())
                victim = max(workers, key=lambda worker: len(worker.processing) + len(worker.has_what))
                lost.append(len(victim.processing) + len(victim.has_what))
                kill_worker(running, running.workers[victim.name].pid)

        ran = fit("--scheduler", running.scheduler_address, progress=kill_the_busiest)
    assert ran.status == 0, ran.err
    assert lost[0] > 1
    assert (tmp_path / "model.json").read_bytes() == local_model.read_bytes()


def test_an_interrupted_fit_keeps_its_members_and_resumes_to_the_same_model(fit, local_model, tmp_path):
    def interrupt(message):
        if message == HALF_WAY:
            raise KeyboardInterrupt

    assert fit(progress=interrupt).status != 0
    assert [path.name for path in tmp_path.iterdir()] == ["model.json.members"]
    said = []
    assert fit("--jobs", 2, progress=said.append).status == 0
    assert sum(message.startswith("Ensemble:") for message in said) == MEMBERS // 2
    assert (tmp_path / "model.json").read_bytes() == local_model.read_bytes()
    assert [path.name for path in tmp_path.iterdir()] == ["model.json"]


def test_after_a_uniaxial_fit_the_flag_is_below_one_on_the_data_and_above_it_in_equibiaxial_tension(local_model):
    flag = ie.load(local_model).extrapolation
    assert flag(nominal_deformation("uniaxial", STRETCHES["uniaxial"])).max() < 1
    assert flag(nominal_deformation("uniaxial", np.array([3.2]))) > 1
    # A box in I1bar and I2bar would hold those up to a stretch of 1.5.
    assert flag(nominal_deformation("equibiaxial", np.linspace(1.2, 3, 50))).min() > 1


def test_the_named_test_is_equibiaxial_and_doing_it_narrows_the_band(local_model, tmp_path):
    before = ie.load(local_model)
    assert "equibiaxial tension" in bands.next_test(before)
    assert "I2bar" in bands.next_test(before)
    after = ie.fit(write_study(tmp_path, "uniaxial", "equibiaxial"), depth=1, ensemble=MEMBERS)
    old, new = (bands.stress_band(one, StandardTest("", "equibiaxial"), np.log([2.2])) for one in (before, after))
    assert new.high - new.low < (old.high - old.low) / 5
