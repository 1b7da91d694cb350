"""The model file: what is saved comes back whole, and what is damaged is refused."""

import json
from dataclasses import replace

import numpy as np
import pytest

import ickan_export as ie
from ickan_export.model import model_file
from tests.support import ROOT, foam_formula, material_of, mixed_formula, norms, random_F, random_network

FILES = ROOT / "tests" / "files"
F = np.array([[1.4, 0.5, -0.2], [0.1, 0.8, 0.3], [-0.3, 0.2, 1.2]])


@pytest.mark.parametrize("law", [random_network(hidden=(3, 2)), mixed_formula(), foam_formula()])
def test_no_digit_is_lost(law, tmp_path):
    material = material_of(law, 'a "name"\n\\ with Ø')
    material.save(tmp_path / "model.json")
    loaded = ie.load(tmp_path / "model.json")
    assert loaded.name == material.name
    for method in ("energy", "piola", "tangent", "extrapolation"):
        assert np.array_equal(getattr(loaded, method)(random_F(20)), getattr(material, method)(random_F(20)))


# These files are never to be edited or written again: every later release must open them.
@pytest.mark.parametrize(
    ("name", "energy", "stress"),
    [
        ("model_v1_network.json", 12.08300094466626, -40.33206680258269),
        ("model_v1_formula.json", 0.5383903302467706, 1.1216198246543043),
        ("model_v2_network.json", 1.2027752212674947, 1.5815243234948195),
        ("model_v2_formula.json", 1.069719167170093, 1.209763476034397),
        ("model_v3_fibres.json", 38.28367443327343, -144.6423347107351),
        ("model_v4_history.json", 1.3231420010193653, 2.4180242571861474),
    ],
)
def test_a_file_of_each_format_version_opens_whole(name, energy, stress):
    material = ie.load(FILES / name)
    assert (material.energy(F), material.piola(F)[0, 1]) == pytest.approx((energy, stress), rel=1e-13)
    assert json.loads(model_file.to_text(material)) == json.loads((FILES / name).read_bytes())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_saved_again_reads_the_same(encoding, tmp_path):
    text = json.dumps(json.loads((FILES / "model_v1_network.json").read_bytes()), indent=4, ensure_ascii=False)
    (tmp_path / "model.json").write_text(text, encoding=encoding, newline="\r\n")
    assert model_file.to_text(ie.load(tmp_path / "model.json")) == (FILES / "model_v1_network.json").read_text()


def _set(path, value):
    def damage(text):
        document = entry = json.loads(text)
        for key in path[:-1]:
            entry = entry[key]
        entry[path[-1]] = value
        return json.dumps(document).encode()

    return damage


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:900].encode(), "line"),
        (lambda text: b"\x80\x04\x95\xff", "not a model file"),
        (lambda text: b"[1, 2]", "not a model file"),
        (lambda text: text.replace("\\u00d8", "Ø").encode("cp1252"), "save it as UTF-8"),
        (lambda text: text.replace('"units"', '"unit"').encode(), "'units' is missing"),
        (_set(["format_version"], model_file.FORMAT_VERSION + 1), "Upgrade"),
        (_set(["format_version"], "1"), "format_version is '1'"),
        (_set(["guarantee"], "polyconvex"), "claims to be polyconvex"),
        (_set(["law", "layers", 0, "coefficients", 1, 0, 3], -1e-9), "not convex"),
        (_set(["members", 1, "layers", 0, "coefficients", 0, 0, 1], -1.0), "not convex"),
        (_set(["law", "layers", 1, "high", 0], float("nan")), "finite number"),
        (_set(["law", "inputs", 0, "exponent"], 0.4), "not convex"),
        (_set(["trained_region", "faces"], []), "trained region"),
    ],
)
def test_a_damaged_or_newer_file_gets_one_message(ickan, tmp_path, damage, message):
    model = tmp_path / "model.json"
    model.write_bytes(damage((FILES / "model_v1_network.json").read_text()))
    run = ickan("show", model)
    assert run.status == 2
    assert str(model) in run.err
    assert message in run.err


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        *((_set(["law", "inputs", 0, "p"], p), "has the order") for p in (3, 0, 64, 4.5, "4", True, None)),
        (_set(["law", "inputs", 2, "p"], -5), "has the order"),
        (_set(["law", "inputs", 0, "exponent"], 0.9), "not convex"),
        (_set(["law", "inputs", 0, "exponent"], 3.0), "claims to be polyconvex in the"),
        (_set(["law", "inputs", 2, "exponent"], 2.0), "has 1.0 as its exponent"),
        (_set(["law", "inputs", 4, "exponent"], 0.5), "must be 1 or -1"),
        (_set(["law", "inputs", 4, "invariant"], "I1bar"), "has 'J' as its invariant"),
        (_set(["law", "inputs", 2, "form"], "couple"), "Did you mean 'coupled'"),
        (lambda text: text.replace('"p"', '"q"').encode(), "'p' is missing"),
    ],
)
def test_a_damaged_input_of_format_version_2_is_refused(tmp_path, damage, message):
    (tmp_path / "model.json").write_bytes(damage((FILES / "model_v2_network.json").read_text()))
    with pytest.raises(ie.InputError, match=f"damaged.*{message}"):
        ie.load(tmp_path / "model.json")


def test_the_lowest_version_that_holds_the_law_and_its_members_is_written():
    plain = material_of(random_network())
    with_norm = random_network(inputs=(*plain.law.inputs, *norms(4, polyconvex=True)))
    materials = (plain, replace(plain, law=with_norm), replace(plain, members=(plain.law, with_norm)))
    assert [json.loads(model_file.to_text(one))["format_version"] for one in materials] == [1, 2, 2]


def test_a_save_that_fails_leaves_the_earlier_file(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    model = tmp_path / "model.json"
    model.write_text("earlier")
    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(ie.InputError, match="No space left"):
        material_of(mixed_formula()).save(model)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_the_file_of_version_4_keeps_its_history():
    P = ie.load(FILES / "model_v4_history.json").piola_along([F @ F, F], [0.5, 2.0])
    assert P[1, 0, 1] == pytest.approx(1.7514401279703076, rel=1e-13)
