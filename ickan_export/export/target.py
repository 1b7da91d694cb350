"""What a target declares.

`ickan --help` reads every declaration, so one imports numpy, sympy and jinja2 only inside its methods.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from ickan_export.export.companions.solver import Solver

if TYPE_CHECKING:
    from ickan_export.export.manifest import Manifest
    from ickan_export.model.material import Material


class Target(ABC):
    noun: ClassVar[str]
    """What a message calls such an export, with its article."""

    is_compiled: ClassVar[bool] = True
    """Whether its source is code, which carries the law exactly."""

    instead_for_fibres: ClassVar[str] = ""
    """If it cannot carry fibres, the targets that can."""

    keeps_state: ClassVar[bool] = False
    """Whether its own code carries a history. With neither this nor `instead_for_arms`, it refuses one."""

    instead_for_arms: ClassVar[str] = ""
    """If it keeps no state, the targets that do. It then leaves softening to the solver's own lines."""

    softens_foams: ClassVar[bool] = True
    """Whether it can soften the whole of an energy, and not just the isochoric part."""

    hybrids: ClassVar[tuple[str, ...]] = ()
    """The values of --hybrid that it takes."""

    def options(self) -> dict[str, str]:
        """Those of its own, each with its help. `ickan export` gains them, and `manifest.options` holds their text."""
        return {}

    def refusal(self, materials: list[Material], options: Mapping[str, str]) -> str | None:
        """Why it cannot carry these materials with these options of its own, and the cure."""
        return None

    def solver(self, manifest: Manifest) -> Solver | None:
        """The one that runs its decks, if it has any."""
        return None

    def number(self, place: int) -> int:
        """By which a deck chooses the material at this place (from 0), where the solver passes no name."""
        return place + 1

    def symbol(self, solver_name: str, number: int) -> str:
        """The routine that serves a material, if there is one."""
        return ""

    @abstractmethod
    def source_names(self, stem: str) -> tuple[str, ...]:
        """The files that hold the law, the main one first."""

    @abstractmethod
    def sources(self, manifest: Manifest, materials: list[Material]) -> dict[str, str]:
        """The text of each of `manifest.sources`."""

    def companions(self, manifest: Manifest, materials: list[Material]) -> dict[str, str]:
        """The names and the text of the files that go beside them."""
        return {}

    def summary(self, directory: Path, manifest: Manifest) -> list[str]:
        """What `ickan export` says of the folder that it has written."""
        return []

    def warnings(self, manifest: Manifest, materials: list[Material]) -> list[str]:
        """What the user should know, beyond what holds for every target."""
        return []
