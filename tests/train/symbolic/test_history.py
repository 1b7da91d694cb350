"""A formula keeps the history of its network, and what is for elastic laws refuses one."""

from dataclasses import replace

import numpy as np
import pytest

import ickan_export as ie
from ickan_export.model.history.arm import unimodular
from ickan_export.model.record import Record
from tests.support import RUBBER_INPUTS, material_of, mooney_rivlin, random_network, random_path, rubber, sample_history

TIMES = {"shortest": 0.1, "longest": 10, "relaxes": True}


@pytest.mark.parametrize("whole", [False, True])
def test_a_formula_keeps_the_history(whole, tmp_path):
    law, history = (
        mooney_rivlin(c_star=0.05) if whole else random_network(5, (), RUBBER_INPUTS, intervals=3),
        sample_history(whole=whole),
    )
    network = replace(
        material_of(law),
        history=history,
        members=(law,),
        member_histories=(history,),
        record=Record(settings={"times": TIMES}),
    )
    ie.symbolic(network, tolerance=3).save(tmp_path / "formula.json")
    formula, path = ie.load(tmp_path / "formula.json"), random_path(12, spread=0.3)
    path = unimodular(path[0]), path[1]
    expected = network.piola_along(*path)
    assert np.linalg.norm(formula.piola_along(*path) - expected) < 0.03 * np.linalg.norm(expected)
    assert np.linalg.norm(formula.piola(path[0]) - expected) > 0.05 * np.linalg.norm(expected)
    assert (formula.history.mullins, formula.record.settings["times"]) == (history.mullins, TIMES)
    assert "keeps its history: Mullins softening" in formula.record.decisions[-1]


def test_what_is_elastic_refuses_a_history(tmp_path):
    (tmp_path / "log.csv").write_text("".join(f"{s},{s - s**-2}\n" for s in 2 - np.abs(np.linspace(-1, 1, 21))))
    study = tmp_path / "study.toml"
    study.write_text('behaviour = ["mullins"]\n[[curve]]\nmode = "uniaxial"\nfile = "log.csv"\nstretch = 1\nstress = 2')
    elastic = material_of(rubber(0.5))
    material = replace(elastic, history=sample_history())
    for call, words in [
        (lambda: ie.symbolic(material, study), "Leave out --data"),
        (lambda: ie.symbolic(elastic, study), "has a `behaviour`"),
        (lambda: ie.symbolic(material, recipe="paper"), "for elastic laws"),
        (lambda: ie.fit(study, recipe="paper"), "for elastic solids"),
        (lambda: ie.ICKAN.from_network(material), "softening or relaxation"),
    ]:
        with pytest.raises(ie.InputError, match=words):
            call()
