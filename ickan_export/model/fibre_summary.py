"""A material's fibres, in words."""

from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.mechanics.fibres import FibreInvariant
from ickan_export.model.record import ANGLE_SETTING
from ickan_export.model.trust.directions import written
from ickan_export.model.trust.fibre_tests import unstretched_families


def fibre_lines(material: BareMaterial) -> list[str]:
    """Each family's direction, how well that is known, and how far the data stretched it."""
    errors, slack = learned_angles(material), unstretched_families(material)
    read = {one for kind in material.law.inputs for one in kind.reads if isinstance(one, FibreInvariant)}
    lines = []
    for family, direction in enumerate(material.fibres, 1):
        parts = [f"fibre {family} along {written(direction)}"]
        if family in errors:
            error = errors[family]
            parts.append(
                "the data do not fix this angle" if error is None else f"learned, to {error:.2g} degrees (90 %)"
            )
        if family in slack:
            parts.append("no test stretched it")
        elif material.region is not None:
            parts.append(f"trained to a stretch of {material.region.longest_fibres[family - 1]:.4g}")
        if all(one.family != family for one in read):
            parts.append("it adds no stiffness")
        lines.append("; ".join(parts))
    return lines


def learned_angles(material: BareMaterial) -> dict[int, float | None]:
    """By family, the 90 % half width in degrees; None where the data do not fix the angle."""
    try:
        entries = material.record.settings[ANGLE_SETTING]
        return {int(one["family"]): None if one["error"] is None else float(one["error"]) for one in entries}
    except (KeyError, TypeError, ValueError):
        return {}
