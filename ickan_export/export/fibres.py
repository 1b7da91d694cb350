"""What the templates and the targets need to know of the fibres of the materials in one source."""

from typing import Any

import numpy as np

from ickan_export.export.core.arguments import Arguments
from ickan_export.model.material import Material
from ickan_export.model.mechanics.fibres import FibreArea

_IN_PLANE = 1e-9


def fibre_values(materials: list[Material], arguments: Arguments) -> dict[str, Any]:
    """A material with fewer families than the source is given spare directions, which its law never reads."""
    most = max(len(one.fibres) for one in materials)
    return {
        "families": most,
        "further": [
            {"name": one.name, "letter": one.letter, "family": one.family, "is_area": isinstance(one, FibreArea)}
            for one in arguments.fibres
        ],
        "directions": [[*one.fibres, *[(1.0, 0.0, 0.0)] * (most - len(one.fibres))] for one in materials],
        "oblique": [is_oblique(one) for one in materials],
    }


def is_oblique(material: Material) -> bool:
    """Whether a family is neither in the plane 1-2 nor normal to it, so that a stretch there gives s13 or s23."""
    return any(abs(z) * np.hypot(x, y) > _IN_PLANE for x, y, z in material.fibres)


def faces_of(material: Material, arguments: Arguments) -> list[list[float]]:
    """Of its trained region, with a column for each invariant of the source."""
    if material.region is None:
        return []
    faces = np.zeros((len(material.region.faces), len(arguments.letters)))
    faces[:, [arguments.letters.index(one.letter) for one in material.invariants]] = material.region.faces
    return faces.tolist()
