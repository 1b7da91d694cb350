"""felupe's laws in cycles with noise. Two modes are fitted, and the third is predicted with other peaks and rates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import felupe
import numpy as np
import tensortrax

from benchmarks.accuracy.history.public_logs import arms_of, error
from ickan_export.data.measurements import Curve, Study
from ickan_export.model.material import Material
from ickan_export.model.mechanics.loadings import nominal_deformation
from ickan_export.train.assessment.assess import curve_stress
from ickan_export.train.fit import fit_study
from ickan_export.train.options import Options

NOISE, SEEDS, DT = 0.02, range(3), 0.1
# The time and the stretch at each corner of a path. The last is the one to predict.
PATHS = {
    "uniaxial": ((0, 1), (5, 1.6), (10, 1), (14, 2.2), (34, 2.2), (40, 1), (55, 2.8), (60, 1.2)),
    "equibiaxial": ((0, 1), (10, 1.4), (20, 1), (22, 1.8), (42, 1.8), (60, 1.1)),
    "planar": ((0, 1), (3, 1.5), (8, 1.1), (20, 2.1), (28, 1), (31, 1.8), (50, 1.8), (60, 1.2)),
}


class _WithEnergy(felupe.Hyperelastic):
    """felupe's softening asks a law for its energy."""

    def function(self, x: list[np.ndarray]) -> list[np.ndarray]:
        return [tensortrax.function(self.fun, ntrax=2)(np.einsum("ki...,kj...->ij...", x[0], x[0]), **self.kwargs)]


_YEOH = _WithEnergy(felupe.yeoh, C10=0.5, C20=-0.01, C30=0.001)
_MOONEY = felupe.Hyperelastic(felupe.mooney_rivlin, C10=0.4, C01=0.05)
_OGDEN = _WithEnergy(felupe.ogden, mu=[0.6, 0.01, 0.02], alpha=[1.3, 5.0, -2.0])
# The elastic law, r, m and beta, and each arm's shear modulus and time
LAWS = {
    "Yeoh, softening": (_YEOH, (2.0, 0.3, 0.1), ()),
    "Ogden, softening": (_OGDEN, (3.0, 0.05, 0.5), ()),
    "Mooney-Rivlin, one arm": (_MOONEY, None, ((1.0, 4.0),)),
    "Yeoh, two arms": (_YEOH, None, ((0.8, 2.0), (0.4, 17.0))),
    "Ogden, softening and two arms": (_OGDEN, (2.5, 0.2, 0.2), ((0.5, 1.5), (0.3, 12.0))),
}


def _stresses(law: object, state: Sequence[float], F: np.ndarray) -> np.ndarray:
    """F is (steps, modes, 3, 3)."""
    old, found = np.multiply.outer(state, np.ones((F.shape[1], 1))), []
    for now in F:
        P, old = law.gradient([now.transpose(1, 2, 0)[..., None], old])
        found.append(P[0, 0, :, 0] - P[2, 2, :, 0] * now[:, 2, 2] / now[:, 0, 0])
    return np.array(found).T


@cache
def true_logs(name: str) -> list[Curve]:
    (elastic, softening, arms), time = LAWS[name], DT * np.arange(1, 601)
    stretches = {mode: np.interp(time, *np.transpose(corners)) for mode, corners in PATHS.items()}
    F = np.stack([nominal_deformation(*one) for one in stretches.items()], axis=1)
    if softening:
        stress = _stresses(felupe.OgdenRoxburgh(elastic, *softening), [0.0], F)
    else:
        stress = _stresses(elastic, [0.0], F.reshape(1, -1, 3, 3)).reshape(-1, 3).T
    for mu, tau in arms:
        arm = felupe.Hyperelastic(felupe.finite_strain_viscoelastic, mu=mu, eta=mu * tau, dtime=DT, nstatevars=6)
        stress = stress + _stresses(arm, [1.0, 0, 0, 1, 0, 1], F)
    clock = time if arms else None
    return [
        Curve(mode, mode, l, own, is_log=True, time=clock)
        for (mode, l), own in zip(stretches.items(), stress, strict=True)
    ]


def predicted(name: str, seed: int) -> tuple[Material, float]:
    """The fit, and its error on the third mode. Half the noise is a share of the stress, and half is not."""
    (*seen, third), chance = true_logs(name), np.random.default_rng(seed)
    noisy = [
        replace(one, stress=chance.normal(one.stress, NOISE * np.hypot(one.stress, one.stress.std()) / 2**0.5))
        for one in seen
    ]
    behaviour = tuple(one for one, part in zip(("mullins", "viscous"), LAWS[name][1:], strict=True) if part)
    material = fit_study(Study(name, True, tuple(noisy), behaviour=behaviour), Options())
    return material, error([curve_stress(material, third)], [third.stress])


def rows() -> Iterator[list[str]]:
    for name in LAWS:
        fits = [predicted(name, seed) for seed in SEEDS]
        yield [f"{name}: planar", ", ".join(f"{one:.1f}" for _, one in fits), arms_of(fits[0][0])]
