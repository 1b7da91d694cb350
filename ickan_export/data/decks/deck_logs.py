"""The test data of a deck, for a study with a `behaviour`. A deck gives them neither an order nor a time."""

from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.decks.deck_materials import DeckMaterial
from ickan_export.data.journal import Journal
from ickan_export.data.measurements import Curve
from ickan_export.data.settings import Settings


def first_loadings(curve: Curve) -> list[Curve]:
    """From rest outwards. Tension and compression are a new specimen each."""
    strain = _strain(curve)
    order = np.argsort(np.abs(strain), kind="stable")
    sides = {name: order[way * strain[order] >= 0] for name, way in (("tension", 1), ("compression", -1))}
    sides = {name: rows for name, rows in sides.items() if strain[rows].any()}
    return [
        replace(curve.at(rows), name=curve.name + f", {name}" * (len(sides) > 1), is_log=True)
        for name, rows in sides.items()
    ]


def unloading(curve: Curve, primaries: list[Curve], place: str, journal: Journal) -> Curve:
    """Data of *MULLINS EFFECT, from their largest strain down. Below that peak, softening does not depend on order."""
    log = replace(curve.at(np.argsort(-np.abs(_strain(curve)), kind="stable")), is_log=True)
    peak = _strain(log)[0]
    journal.note(f"{place}: these data of *MULLINS EFFECT were read as unloading from a strain of {peak:.4g}.")
    for one in primaries:
        reach = _strain(one) / peak
        if one.mode == log.mode and reach[-1] >= 1 and abs(log.stress[0] / np.interp(1, reach, one.stress) - 1) > 0.1:
            journal.warn(
                f"{place}: the stress at the largest strain differs from that of the first loading by more than 10 %. "
                "If the unloading began further out, add the point at which it did."
            )
    return log


def check_relaxed(material: DeckMaterial, settings: Settings, journal: Journal) -> None:
    """For a viscous study."""
    if material.is_instantaneous:
        raise settings.error(
            f'the test data of {material.name!r} are MODULI=INSTANTANEOUS, and a "viscous" material needs the speed '
            "of each test. Give each a [[curve]] with the deck as its `file`, and its `rate`."
        )
    journal.note(f"The test data of {material.name!r} have no time, and were taken to be fully relaxed.")


def _strain(curve: Curve) -> Floats:
    return curve.stretch - (curve.mode != "simple-shear")
