"""Tissues simulated from published laws with 3 % noise: the fitted stress against the true one, and learned angles."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.accuracy import fibre_laws as laws
from ickan_export.data.measurements import Curve, Fibre, Study
from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import in_plane, unit
from ickan_export.model.record import ANGLE_SETTING
from ickan_export.train.assessment.assess import curve_stress
from ickan_export.train.fit import fit_study
from ickan_export.train.options import Options

NOISE, SEEDS = 0.03, range(3)
ORTHOTROPIC = tuple(Fibre(unit(axis)) for axis in laws.AXES)
# Holzapfel and Ogden's fit to Dokos's pig, and Gueltekin, Sommer and Holzapfel's to human tissue. Stress in kPa.
PIG = laws.myocardium(0.059, 8.023, 18.472, 16.026, 2.481, 11.12, 0.216, 11.436)
HUMAN = laws.myocardium(0.4, 6.55, 3.05, 29.05, 1.25, 36.65, 0.15, 6.28)
_PAIR = (Fibre(in_plane(40)), Fibre(in_plane(-40)))
CASES = {
    "Pig heart, three families": (PIG, [*laws.six_shears(0.5), *laws.biaxial_paths(0.1)], ORTHOTROPIC),
    "Human heart, three families": (HUMAN, [*laws.six_shears(0.5), *laws.biaxial_paths(0.1)], ORTHOTROPIC),
    "Artery, ±40°": (laws.gasser(4, 1000, 500, 0.226, 40, -40), laws.biaxial_paths(0.1), _PAIR),
    "Artery, angles learned": (laws.gasser(8, 30, 5, 0.0, 30, -30), laws.biaxial_paths(0.2), (Fibre(None),) * 2),
    "Skin, 90°": (laws.gasser(5, 300, 30, 0.28, 90), laws.biaxial_paths(0.2), (Fibre(in_plane(90)),)),
    "Membrane at 25°, learned from two cuts": (
        laws.gasser(10, 100, 8, 0.12, 25),
        [*laws.biaxial_paths(0.15), *laws.biaxial_paths(0.15, 45)],
        (Fibre(None),),
    ),
}


def noisy_study(energy: laws.Energy, curves: Sequence[Curve], fibres: tuple[Fibre, ...], seed: int) -> Study:
    chance = np.random.default_rng(seed)
    noisy = [
        replace(one, stress=laws.true_stress(energy, one) * chance.normal(1, NOISE, len(one.stress))) for one in curves
    ]
    return Study("tissue", True, tuple(noisy), fibres=fibres)


def errors(material: Material, energy: laws.Energy, curves: Sequence[Curve]) -> tuple[float, float]:
    """Over all the curves, and of the worst."""
    true = np.array([laws.true_stress(energy, one) for one in curves])
    off = np.array([curve_stress(material, one) for one in curves]) - true
    return np.linalg.norm(off) / np.linalg.norm(true), max(np.linalg.norm(off, axis=1) / np.linalg.norm(true, axis=1))


def table() -> Iterator[list[str]]:
    yield ["Three draws of noise", "Off the truth, %", "Worst curve, %", "Edges on fibres", "Learned angle"]
    for name, (energy, curves, fibres) in CASES.items():
        materials = [fit_study(noisy_study(energy, curves, fibres, seed), Options()) for seed in SEEDS]
        pooled, worst = 100 * np.array([errors(one, energy, curves) for one in materials]).T
        edges = [sum(one.is_directed for one in material.law.inputs) for material in materials]
        angles = [one.record.settings[ANGLE_SETTING][0] for one in materials if ANGLE_SETTING in one.record.settings]
        learned = [f"{one['degrees']:.1f} " + (f"±{one['error']:.1f}" if one["error"] else "(open)") for one in angles]
        yield [name, *(", ".join(f"{x:.2g}" for x in one) for one in (pooled, worst, edges)), ", ".join(learned)]
