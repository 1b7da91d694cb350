"""Whether fibres would cure a poor isotropic fit, and in which direction they would lie."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from ickan_export.data.measurements import Curve
from ickan_export.fem.errors import NotConverged
from ickan_export.model.laws.network import Network
from ickan_export.model.mechanics.fibres import in_plane
from ickan_export.train.experiments.experiment import residuals_of
from ickan_export.train.experiments.lists import list_for
from ickan_export.train.experiments.sources import Sources
from ickan_export.train.families.one_layer import Moduli, OneLayer
from ickan_export.train.families.start import spanning_edges
from ickan_export.train.fibres.scan import STEP, Scan
from ickan_export.train.optimiser.weights import Layout

_CURED = 0.35  # the most that fibres may leave of the squared misfit
_PRICE_OF_TWO = 1.5  # times the misfit that two families leave
_ANGLES = np.arange(90, -90, -STEP / 2)
_AXES = {"x": in_plane(0), "y": in_plane(90), "z": (0.0, 0.0, 1.0)}


def anisotropy_warnings(law: Network, sources: Sources) -> list[str]:
    """For an isotropic law that fits poorly."""
    if not (sources.frames or _differ_in_direction(sources.curves)):
        modes = [one.mode for one in {one.test: one for one in sources.curves}.values()]
        cut = "If its specimens were cut in different directions, give each curve its `angle`, and add a [[fibre]]."
        return [f"The law is isotropic. {cut}"] * (len(set(modes)) < len(modes))
    # The balance of forces holds for a law far from this one, but only a simulation sees a strip that shears evenly.
    sources = sources.relisted(list_for([None, _AXES["z"]], areas=False))
    found = _cure(_scan(law, replace(sources, simulations={}, biased=set())))
    with suppress(NotConverged):
        return found or (_cure(_scan(law, sources)) if sources.simulations else [])
    return []


def _cure(scan: Scan) -> list[str]:
    whole = scan.misfit()
    left, found, cure = min(_rivals(scan), key=lambda one: round(one[0] * one[3] / whole, 9))[:3]
    if left > _CURED * whole:
        return []
    return [
        f"The material may not be isotropic, as the law is. Fibres {found} would take away "
        f"{100 * (1 - np.sqrt(left / whole)):.0f} % of the misfit. Add a [[fibre]] {cure}."
    ]


def _rivals(scan: Scan) -> Iterator[tuple[float, str, str, float]]:
    """The misfit that each leaves, where its fibres lie, how to say so in a study, and its handicap."""
    for angle in _ANGLES:
        where = f"at about {angle:g} degrees from x towards y"
        yield scan.misfit([in_plane(angle)], [(1,)]), where, 'with that angle, or with `angle = "learn"`', 1.0
        if 0 < angle < 90:
            misfit, where = (
                scan.misfit([in_plane(angle), in_plane(-angle)], [(1, 2)]),
                f"at about ±{angle:g} degrees from x",
            )
            yield misfit, where, 'for each of the two angles, or two with `angle = "learn"`', _PRICE_OF_TWO
    yield scan.misfit([_AXES["z"]], [(1,)]), "along z", "with `direction = [0, 0, 1]`", 1.0
    for first, second in combinations(_AXES, 2):
        misfit = scan.misfit([_AXES[first], _AXES[second]], [(1,), (2,)])
        yield misfit, f"along {first} and {second}", "with each `direction`", _PRICE_OF_TWO


def _differ_in_direction(curves: tuple[Curve, ...]) -> bool:
    """Without that, a fibre would only make up for a disagreement between two modes."""
    return len({str(np.abs(np.eye(3) if one.axes is None else one.axes)[one.direction].round(6)) for one in curves}) > 1


def _scan(law: Network, sources: Sources) -> Scan:
    experiments = [source(law) for source in sources.near(law)]
    edges = spanning_edges([(one,) for one in law.inputs], experiments, Moduli(), law.layers[0].degree)
    residuals = residuals_of(experiments, law)
    weights = Layout.of(experiments).weights(residuals, np.zeros(len(residuals)))
    return Scan.of(
        OneLayer(edges, listed=sources.invariants), experiments, weights, [*map(in_plane, _ANGLES), _AXES["z"]]
    )
