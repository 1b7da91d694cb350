"""What a material remembers, in words."""

from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.trust.relaxation import determined_times
from ickan_export.model.trust.responses import least_factor


def scope_of_law(material: BareMaterial) -> str:
    """The response that the law alone gives. Empty for an elastic material."""
    history = material.history
    return ", ".join(["first loading"] * bool(history.mullins) + ["fully relaxed"] * bool(history.arms))


def remembered(material: BareMaterial) -> str:
    """Such as "Mullins softening and 2 arms that relax"."""
    count = len(material.history.arms)
    arms = "1 arm that relaxes" if count == 1 else f"{count} arms that relax"
    return " and ".join(["Mullins softening"] * bool(material.history.mullins) + [arms] * bool(count))


def softening_lines(material: BareMaterial) -> list[str]:
    mullins, unit = material.history.mullins, f" {material.units.stress}".rstrip()
    if not mullins:
        return []
    most = 100 * (1 - least_factor(mullins))
    stress = "relaxed stress" if material.history.arms else "stress"
    what = "the whole stress" if mullins.whole else "all stress but the pressure"
    return [
        f"in unloading and reloading the {stress} is at most {most:.3g} % below that of the first loading",
        f"Ogden-Roxburgh, with r = {mullins.r:.4g}, m = {mullins.m:.4g}{unit}, beta = {mullins.beta:.4g}",
        f"it scales {what}{', and leaves the arms alone' * bool(material.history.arms)}",
    ]


def arm_lines(material: BareMaterial) -> list[str]:
    what = ["each is a spring with a dashpot (Maxwell), whose stress relaxes in its own time"]
    return what * bool(material.history.arms) + [
        f"time {arm.time:.4g} s, shear modulus {arm.shear_modulus:.4g} {material.units.stress}".rstrip()
        + (", plain (neo-Hookean)" if arm.is_neo_hookean else " at small strain, with a spline")
        for arm in material.history.arms
    ]


def time_lines(material: BareMaterial) -> list[str]:
    if not (times := determined_times(material)):
        return ["the model file does not say which times the data determine"] * bool(material.history.arms)
    low, high = times.frequencies
    span = f"{times.shortest:.3g} to {times.longest:.3g} s ({low:.2g} to {high:.2g} Hz)"
    unrelaxed = ["no test came near to fully relaxed, so the long-term stiffness is a guess"]
    return [
        f"the data determine the relaxation from {span}; faster or slower loading is a guess",
        *unrelaxed * (not times.relaxes),
    ]
