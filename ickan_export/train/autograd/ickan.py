"""The input-convex Kolmogorov-Arnold network as an ordinary torch module."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor

from ickan_export.common.errors import InputError
from ickan_export.model.inputs.input import Input, invariants_of
from ickan_export.model.inputs.input_sets import input_set
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.inputs.kinds.invariant_power import POLYCONVEX_EXPONENTS, SMALLEST_EXPONENT
from ickan_export.model.inputs.kinds.stretch_norm import StretchNorm
from ickan_export.model.laws.network import Network
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import FibreArea, FibreStretch
from ickan_export.model.mechanics.invariants import I1BAR, J_COLUMN, Invariants
from ickan_export.model.record import Record
from ickan_export.model.trust.region import Region
from ickan_export.train.autograd.torch_splines import ConvexSplines

BELOW_REST = 1e-6  # a hidden node is zero at rest only to rounding, and that must not put it on the left tail


class ICKAN(torch.nn.Module):
    """W(F) for F of shape (..., 3, 3): convex and non-decreasing in its inputs, whatever its parameters are.

    The first of the `widths` counts the inputs: 2 for an incompressible solid, 3 with (J - 1)^2, 4 with the barrier
    too, and one more for each order p in `norms`, a norm of the stretches, and for each direction in `fibres`.
    `inputs` names their exponents. The knots span what the deformation gradients `samples` reach.
    """

    def __init__(
        self,
        widths: Sequence[int] = (3, 2, 1),
        *,
        degree: int = 5,
        intervals: int = 6,
        inputs: str = "wide",
        tail: str = "quadratic",
        samples: Tensor | None = None,
        seed: int = 0,
        norms: Sequence[int] = (),
        fibres: Sequence[Sequence[float]] = (),
        dispersion: float = 0.0,
    ) -> None:
        super().__init__()
        further = len(norms) + len(fibres)
        if len(widths) < 2 or widths[0] - further not in (2, 3, 4) or widths[-1] != 1 or min(widths) < 1:
            raise InputError(
                f"the widths {tuple(widths)} must lead from 2, 3 or 4 inputs, plus the norms and fibres, to 1 output"
            )
        if dispersion and not len(fibres):
            raise InputError("a dispersion is that of fibres, but no `fibres` are given")
        named = input_set(inputs, volumetric=widths[0] - further > 2, barrier=widths[0] - further > 3)
        polyconvex = all(one.is_polyconvex for one in named)
        self.inputs: tuple[Input, ...] = (*named, *(StretchNorm.least(p, polyconvex=polyconvex) for p in norms))
        exponent = POLYCONVEX_EXPONENTS[I1BAR] if polyconvex else SMALLEST_EXPONENT
        self.inputs += tuple(FibreStrain(FibreStretch.of(n, a), dispersion, exponent) for n, a in enumerate(fibres, 1))
        self.invariants = invariants_of(self.inputs)
        self.layers = torch.nn.ModuleList()
        F = torch.diag(torch.tensor([2.0, 1.2, 0.7])) if samples is None else torch.as_tensor(samples)
        z = self.input_values(_invariants(F.detach().double().reshape(-1, 3, 3), self.invariants))
        generator = np.random.default_rng(seed)
        for count, width in pairwise(widths):
            reach = z.amax(dim=0).clamp(min=1e-3).numpy()
            coefficients = generator.uniform(0, 0.1, (count, width, degree + intervals)) / intervals
            coefficients[..., 1] += 1 / intervals
            coefficients[..., 0] = 0
            coefficients[..., 0] = -_values_at_zero(SplineLayer(degree, 0 * reach, reach, coefficients, tail))
            low = -BELOW_REST * reach * bool(self.layers)
            self.layers.append(ConvexSplines(SplineLayer(degree, low, reach, coefficients, tail)))
            z = self.layers[-1](z).detach()

    @property
    def splines(self) -> list[ConvexSplines]:
        return [layer for layer in self.layers if isinstance(layer, ConvexSplines)]

    def forward(self, F: Tensor) -> Tensor:
        """The energy, which is zero at rest."""
        states = _invariants(F.reshape(-1, 3, 3), self.invariants)
        rest = states.new_tensor(self.invariants.at_rest)
        z = self._output(torch.cat([states, rest]))
        W = z[:-1] - z[-1]
        if any(one.is_two_sided for one in self.inputs):
            with torch.enable_grad():
                (slopes,) = torch.autograd.grad(self._output(rest.requires_grad_()).sum(), rest, create_graph=True)
            W = W - slopes[0, J_COLUMN] * (states[:, J_COLUMN] - 1)
        return W.reshape(F.shape[:-2])

    def _output(self, states: Tensor) -> Tensor:
        z = self.input_values(states)
        for layer in self.layers:
            z = layer(z)
        return z[:, 0]

    def piola(self, F: Tensor) -> Tensor:
        """dW/dF by autograd. It can be differentiated again, by F or by the parameters."""
        with torch.enable_grad():
            F = F if F.requires_grad else F.detach().requires_grad_()
            return torch.autograd.grad(self(F).sum(), F, create_graph=True)[0]

    def input_values(self, invariants: Tensor) -> Tensor:
        """K, of shape (n, inputs), from the values of `self.invariants`."""
        listed = self.invariants
        K = torch.stack(
            [one.in_torch(*(invariants[:, k] for k in listed.columns(one.reads))) for one in self.inputs], 1
        )
        return K - K.detach().clamp(max=0)  # undoes rounding below zero, and keeps the gradient

    def to_network(self) -> Network:
        return Network(self.inputs, tuple(layer.to_layer() for layer in self.splines), self.invariants)

    @classmethod
    def from_network(cls, network: Network) -> "ICKAN":
        """A trainable copy of a material's `law`. It is elastic: a history stays with the material."""
        if not isinstance(network, Network):
            raise InputError(
                "`from_network` takes the `law` of a material with splines. That is elastic: the copy has none of the "
                "material's softening or relaxation."
            )
        module = cls((2, 1))
        module.inputs, module.invariants = network.inputs, network.invariants
        module.layers = torch.nn.ModuleList(ConvexSplines(layer) for layer in network.layers)
        return module

    def to_material(self, name: str = "material", samples: Tensor | None = None) -> Material:
        """The material to save and export. `samples`, the F that it was trained on, give its trained region."""
        law, region = self.to_network(), None
        if samples is not None:
            F = torch.as_tensor(samples).detach().cpu().double().reshape(-1, 3, 3)
            states = _invariants(F, self.invariants).numpy()
            region = Region.around(states, law.invariants, incompressible=Material(law).incompressible)
        return Material(law, name, region=region, record=Record(recipe="own training loop"))


def _invariants(F: Tensor, listed: Invariants) -> Tensor:
    cofactor = torch.linalg.cross(F[:, [1, 2, 0]], F[:, [2, 0, 1]])
    J = (F[:, 0] * cofactor[:, 0]).sum(dim=1)
    values = [F.square().sum((1, 2)) / J ** (2 / 3), cofactor.square().sum((1, 2)) / J ** (4 / 3), J]
    for one in listed.structural:
        if not isinstance(one, FibreStretch | FibreArea):
            raise NotImplementedError(f"{one.name} has no route in torch")
        mapping, power = (cofactor, 4 / 3) if isinstance(one, FibreArea) else (F, 2 / 3)
        values.append((mapping @ F.new_tensor(one.direction)).square().sum(dim=1) / J**power)
    return torch.stack(values, dim=1)


def _values_at_zero(layer: SplineLayer) -> np.ndarray:
    return np.concatenate([layer.edges(i, np.zeros(1))[0] for i in range(layer.shape[0])])
