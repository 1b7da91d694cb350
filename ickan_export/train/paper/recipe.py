"""The paper's recipe: several networks trained by Adam from random starts, of which the lowest loss is kept."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from ickan_export.common.errors import InputError
from ickan_export.common.progress import Progress, Step, silent
from ickan_export.data.measurements import Study
from ickan_export.model.inputs.input import Input
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.laws.law import initial_moduli
from ickan_export.model.laws.network import Network
from ickan_export.model.mechanics.loadings import FREE_AXES
from ickan_export.train.experiments.nodal import nodal_experiments
from ickan_export.train.paper.adam import CYCLE, CyclicAdam
from ickan_export.train.paper.layers import PaperLayer, initial_layers
from ickan_export.train.paper.loss import Loss
from ickan_export.train.paper.start import seeded

WIDTHS, DEGREE, EPOCHS, MEMBERS = (2,), 5, 1000, 10


def fit_paper(
    study: Study,
    *,
    seed: int = 0,
    jobs: int = 1,
    progress: Progress = silent,
    widths: Sequence[int] = WIDTHS,
    degree: int = DEGREE,
    epochs: int = EPOCHS,
    members: int = MEMBERS,
) -> tuple[Network, dict[str, Any]]:
    """The best network, and the settings for its record. `widths` are those of the hidden layers."""
    _check_options(widths, epochs, members)
    if study.fibres:
        raise InputError(
            f"{study.source or study.name} has [[fibre]], and the paper's recipe is for isotropic solids. "
            "Leave out --recipe paper."
        )
    if study.behaviour:
        raise InputError(
            f"{study.source or study.name} has a `behaviour`, and the paper's recipe is for elastic solids. "
            "Leave out --recipe paper."
        )
    inputs = input_set("paper", volumetric=not study.incompressible)
    experiments = nodal_experiments(study)
    all_widths = (len(inputs), *widths, 1)
    unit = _stress_unit(Loss.of(experiments, inputs), all_widths, degree)
    loss = Loss.of(experiments, inputs, unit)
    member = _Member(inputs, all_widths, degree, epochs, unit, loss, _study_if_law_matters(study))
    progress(f"Training {members} networks for {epochs} epochs each")
    runs = Parallel(jobs, return_as="generator", max_nbytes=None)(
        delayed(member.train)(seed * members + number) for number in range(members)
    )
    networks, losses = [], []
    for network, final_loss in runs:
        networks.append(network)
        losses.append(final_loss * unit**2)
        progress(Step.of(f"Network {len(losses)} of {members}: loss {losses[-1]:.4g}", len(losses) / members))
    best = networks[int(np.argmin(losses))]
    _check_stiffness(best, study)
    settings = {"widths": list(all_widths), "degree": degree, "epochs": epochs, "members": members}
    return best, {**settings, "stress_unit": unit, "losses": losses}


@dataclass(frozen=True, eq=False)
class _Member:
    """All that a worker needs. With a `study`, the loss is formed anew for the current law in each cycle."""

    inputs: tuple[Input, ...]
    widths: tuple[int, ...]
    degree: int
    epochs: int
    stress_unit: float
    loss: Loss
    study: Study | None

    def train(self, seed: int) -> tuple[Network, float]:
        layers = initial_layers(PaperLayer, self.widths, self.degree, seeded(seed))
        optimiser = CyclicAdam(layers)
        for done in range(0, self.epochs, CYCLE):
            optimiser.run(self._loss_near(layers), min(CYCLE, self.epochs - done))
        return self._network(layers), self._loss_near(layers).with_gradient(layers)[0]

    def _network(self, layers: list[PaperLayer]) -> Network:
        return Network(self.inputs, (*(layer.splines() for layer in layers[:-1]), layers[-1].splines(self.stress_unit)))

    def _loss_near(self, layers: list[PaperLayer]) -> Loss:
        if self.study is None:
            return self.loss
        return Loss.of(nodal_experiments(self.study, self._network(layers)), self.inputs, self.stress_unit)


def _study_if_law_matters(study: Study) -> Study | None:
    """The stretch across a free face of a compressible solid depends on the law."""
    thin = any(field.kinematics == "plane-stress" for field in study.fields)
    free_face = thin or any(FREE_AXES[curve.mode] for curve in study.curves)
    return study if free_face and not study.incompressible else None


def _stress_unit(loss: Loss, widths: tuple[int, ...], degree: int) -> float:
    """The power of 100 in which the median start is 5 to 500 times too soft. For the paper's data that is 1.

    The paper's rates cannot reach moduli in Pa. From a start that is too stiff, momentum takes all the coefficients
    below zero, where they get no gradient.
    """
    starts = (initial_layers(PaperLayer, widths, degree, seeded(seed)) for seed in range(MEMBERS))
    measured = np.linalg.norm(loss.measured)
    predicted = np.median([np.linalg.norm(loss.predicted(start)) for start in starts])
    return float(100.0 ** np.floor(np.log10(measured / predicted / 5) / 2)) if measured * predicted else 1.0


def _check_stiffness(network: Network, study: Study) -> None:
    shear, bulk = initial_moduli(network)
    if not (shear > 0 and (bulk > 0 or study.incompressible)):
        raise InputError(
            f"{study.source or study.name}: the paper's recipe ended with no {'bulk' if shear > 0 else 'shear'} "
            "stiffness at rest. Try more members or another seed, or use the default recipe."
        )


def _check_options(widths: Sequence[int], epochs: int, members: int) -> None:
    if min(widths, default=1) < 1:
        raise InputError(f"the hidden widths are {tuple(widths)}. Give each layer at least one node.")
    for name, value in (("epochs", epochs), ("members", members)):
        if value < 1:
            raise InputError(f"the number of {name} is {value}. Give a whole number of at least 1.")
