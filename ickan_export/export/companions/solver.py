"""The solver that runs a target's decks."""

from collections.abc import Mapping
from dataclasses import dataclass, field

BRICK_DECKS = ("tension", "shear")
ABAQUS_DECKS = (*BRICK_DECKS, "axisymmetric", "shell", "heated")
FIBRE_DECKS = ("turned", "oriented")


@dataclass(frozen=True)
class Solver:
    """`tolerance` is how closely a deck's stress must match, as a share of its largest component.

    It allows for the digits that the solver prints, and in an explicit run for what is left of the vibration.
    Each of `extra_files` comes from FILE.jinja in the target's folder. The templates there also see `values`.
    `decks` are the kinds of `cases.py` that its templates can write. A material with fibres has FIBRE_DECKS too.
    With `turns_axes` it prints the stress under an orientation in axes that turn with the element. With
    `needs_orientation` it takes the fibres from one. With `is_explicit` a deck cannot choose its increments.
    """

    name: str
    deck_suffix: str
    output: str
    tolerance: float
    extra_files: tuple[str, ...] = ()
    values: Mapping[str, object] = field(default_factory=dict)
    decks: tuple[str, ...] = BRICK_DECKS
    turns_axes: bool = False
    needs_orientation: bool = False
    is_explicit: bool = False

    @property
    def all_decks(self) -> tuple[str, ...]:
        return *self.decks, *FIBRE_DECKS
