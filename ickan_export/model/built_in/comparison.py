"""Is a user material worth it? The best built-in law beside the learned one, in figures and in words."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.built_in.form import HOLZAPFEL, ROXBURGH, usual_forms
from ickan_export.model.built_in.nearest import FAR, can_be_matched, compared_stretches, distance, learned_goal

SETTING = "built_in_law"
_SLACK = 1.1
_NEGLIGIBLE = 0.01
_NEGLIGIBLE_MOTION = 0.002  # motion shows a wrong law only faintly
_WORST_ALLOWED = 1.5
_AS_GOOD = "The built-in card is as good, and needs no compiler: export it with --target card."
_NOT_RECORDED = "The model file holds no comparison on the measurements; ickan report --data makes one."
_AS_GOOD_WITH_FIBRES = "That law is as good, and needs no compiler: in Abaqus, *ANISOTROPIC HYPERELASTIC, HOLZAPFEL."


class Pair(NamedTuple):
    """|error| / |measured| of both laws, for one quantity of one experiment."""

    experiment: str
    quantity: str
    learned: float
    built_in: float


def allowed_error(quantity: str, learned: float) -> float:
    """Up to here a built-in law is as good as a learned one with this error."""
    negligible = _NEGLIGIBLE_MOTION if quantity in ("displacement", "lateral stretch") else _NEGLIGIBLE
    return float(np.hypot(_SLACK * learned, negligible))


@dataclass(frozen=True)
class Comparison:
    """`law` is the title of the best built-in law, which was fitted to the measurements."""

    law: str
    pairs: tuple[Pair, ...]

    @property
    def as_good(self) -> bool:
        shares = np.array([pair.built_in / allowed_error(pair.quantity, pair.learned) for pair in self.pairs])
        return bool(np.mean(shares**2) <= 1 and shares.max() <= _WORST_ALLOWED)

    @property
    def has_fibres(self) -> bool:
        """Then one law was tried, and no card is written for it."""
        return self.law.startswith(HOLZAPFEL)

    @property
    def purpose(self) -> str:
        """What the one law that was tried is usual for. Empty for the best of several."""
        return "fibres" if self.has_fibres else "softening" * self.law.endswith(ROXBURGH)

    def lines(self) -> list[str]:
        which = f"usual one for {self.purpose}" if self.purpose else "best"
        lines = [f"The {which} is {self.law}, fitted to the same data."]
        for quantity in dict.fromkeys(pair.quantity for pair in self.pairs):
            errors = [(pair.built_in, pair.learned) for pair in self.pairs if pair.quantity == quantity]
            theirs, ours = 100 * np.sqrt(np.mean(np.square(errors), axis=0))
            over = f" (RMS of {len(errors)} tests)" * (len(errors) > 1)
            lines.append(f"In {quantity} it is {theirs:.3g} % off, and the learned law {ours:.3g} %{over}.")
        advice = _AS_GOOD_WITH_FIBRES if self.has_fibres else _AS_GOOD
        return [*lines, advice if self.as_good else self._where_it_loses()]

    def _where_it_loses(self) -> str:
        worst = max(self.pairs, key=lambda pair: pair.built_in / allowed_error(pair.quantity, pair.learned))
        figures = f"{100 * worst.learned:.3g} % against {100 * worst.built_in:.3g} %"
        if sum(pair.learned**2 - pair.built_in**2 for pair in self.pairs) > 0:
            return (
                f"The user material fits better only in places, as in {worst.experiment}, {worst.quantity}: {figures}."
            )
        return f"The user material fits better, most of all in {worst.experiment}, {worst.quantity}: {figures}."

    def as_setting(self) -> dict[str, Any]:
        return {"law": self.law, "errors": [list(pair) for pair in self.pairs]}


def why_no_comparison(material: BareMaterial) -> str:
    """Empty if one can be made. A rival that lacked one of the material's effects would mislead."""
    if material.history.arms:
        return "No comparison is made for a material that relaxes."
    return "No comparison is made for fibres with softening." if material.history and material.fibres else ""


def recorded_comparison(material: BareMaterial) -> Comparison | None:
    """A file of an earlier release has none, nor has a formula that was made from a network."""
    try:
        setting = material.record.settings[SETTING]
        pairs = tuple(Pair(str(name), str(what), float(a), float(b)) for name, what, a, b in setting["errors"])
        return Comparison(str(setting["law"]), pairs) if pairs else None
    except (KeyError, TypeError, ValueError):
        return None


def comparison_lines(material: BareMaterial) -> list[str]:
    """From the record. Failing that, the built-in laws are fitted to the learned one, which stands in for the data."""
    if reason := why_no_comparison(material):
        return [reason]
    if recorded := recorded_comparison(material):
        return recorded.lines()
    if material.history:
        return [_NOT_RECORDED]
    if material.region is None or not can_be_matched(material) or not len(stretches := compared_stretches(material)):
        return []
    from ickan_export.model.built_in.fitting import fit_form  # scipy is slow to load

    goal = learned_goal(material, stretches)
    laws = [fit_form(form, goal).law for form in usual_forms(material.incompressible)]
    apart, title = min((distance(law, material, stretches), law.title) for law in laws)
    lines = [f"The nearest is {title}: its stress is {apart} from the learned law's in the trained region."]
    if apart.typical <= _NEGLIGIBLE and apart.worst <= FAR:
        return [*lines, _AS_GOOD]
    return [*lines, _NOT_RECORDED]
