"""What the header, the manifest and the keywords say of a material's history."""

from ickan_export.model.material import Material

_COMPONENTS = ("11", "22", "33", "12", "13", "23")
_UNIT = "in seconds; if the data stated no unit of time, in theirs"


def state_names(material: Material) -> tuple[str, ...]:
    """In the order of the state variables: the flag, Wm, and Ci - I of each arm. An elastic material needs none."""
    history = material.history
    arms = (f"ARM{n}_{component}" for n in range(1, len(history.arms) + 1) for component in _COMPONENTS)
    return ("FLAG", *["WMAX"] * bool(history.mullins), *arms) if history else ()


def state_layout(material: Material) -> str:
    history, count = material.history, len(state_names(material))
    parts = ["1 the distance from the trained region", *["2 the largest energy so far"] * bool(history.mullins)]
    if history.arms:
        parts.append(f"{len(parts) + 1} to {count} Ci - I of each arm, as {' '.join(_COMPONENTS)}")
    return f"{count} variables, all zero when new: {'; '.join(parts)}"


def softening_text(material: Material) -> str:
    if not (mullins := material.history.mullins):
        return ""
    part = "whole" if mullins.whole else "isochoric"
    return f"Mullins, of the {part} energy: r = {mullins.r:.6g}, m = {mullins.m:.6g}, beta = {mullins.beta:.6g}"


def relaxation_text(material: Material) -> str:
    if not (arms := material.history.arms):
        return ""
    times = ", ".join(f"{arm.time:.6g}" for arm in arms)
    moduli = ", ".join(f"{arm.shear_modulus:.6g}" for arm in arms)
    return f"Maxwell arms with the shear moduli {moduli} and the times {times} ({_UNIT})"


def is_unsymmetric(material: Material) -> bool:
    return not all(arm.is_neo_hookean for arm in material.history.arms)
