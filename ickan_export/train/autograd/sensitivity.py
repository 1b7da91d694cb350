"""How the stress of a torch ICKAN of any depth changes with each of its coefficients."""

import torch

from ickan_export.common.arrays import Floats
from ickan_export.model.inputs.input import input_derivatives
from ickan_export.train.autograd.ickan import ICKAN

_CHUNK = 4096


def coefficient_jacobian(module: ICKAN, invariants: Floats) -> Floats:
    """d(dW.ravel())/d(coefficients), with the coefficients of all the layers end to end."""
    chunks = [_jacobian(module, invariants[start : start + _CHUNK]) for start in range(0, len(invariants), _CHUNK)]
    return torch.cat(chunks).flatten(0, 1).numpy()


@torch.no_grad()
def _jacobian(module: ICKAN, invariants: Floats) -> torch.Tensor:
    """One sweep forward and one back, where autograd would need one sweep for every point.

    A prefix d is the derivative in the invariants, and `pull` is that of W in a layer's outputs.
    """
    K, dK, _ = input_derivatives(module.inputs, invariants, module.invariants)
    z, dz = torch.from_numpy(K.T), torch.from_numpy(dK.transpose(1, 2, 0).copy())
    sweep = []
    for layer in module.splines:
        bases = [layer.basis(z, order) for order in range(3)]
        value, slope, curvature = (torch.einsum("nib,iob->nio", basis, layer.coefficients) for basis in bases)
        sweep.append((bases, slope, curvature, dz))
        z, dz = value.sum(dim=1), dz @ slope
    pull, dpull, columns = torch.ones_like(z), torch.zeros_like(dz), []
    for bases, slope, curvature, dz in reversed(sweep):
        through_nodes = dpull[:, :, None, :, None] * bases[0][:, None, :, None]
        through_edges = (dz[..., None] * pull[:, None, None])[..., None] * bases[1][:, None, :, None]
        columns.append((through_nodes + through_edges).flatten(2))
        dpull = dpull @ slope.mT + dz * (curvature * pull[:, None]).sum(dim=2)[:, None]
        pull = (slope * pull[:, None]).sum(dim=2)
    return torch.cat(columns[::-1], dim=2)
