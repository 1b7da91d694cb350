"""How a model was made, and how well it fits."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ickan_export.common.errors import InputError
from ickan_export.common.version import __version__

MESH_SETTING = "mesh_error_allowed_in"  # which rows of its data the fit corrected for the error of their mesh
TIMES_SETTING = "times"  # the shortest and longest that the data determine, and whether a test relaxes
ANGLE_SETTING = "fibre_angles"  # the learned ones: each a family, its degrees and their 90 % error


class Detail(str):
    """A decision that is for the record: `ickan fit` prints it only with --verbose."""


@dataclass(frozen=True)
class Misfit:
    """One measured quantity of one experiment against the model. `relative` is |error| / |measured|."""

    experiment: str
    quantity: str
    rmse: float
    relative: float


@dataclass(frozen=True)
class Record:
    """It holds no clock time, so the same data and seed give the same file.

    `data` and `data_sha256` name the measurements. `settings` are the options of the recipe, and any figure that it
    measured, as JSON values. `decisions` say what the recipe chose and why; `warnings` are what a signer must read.
    """

    recipe: str = ""
    version: str = __version__
    seed: int | None = None
    data: str = ""
    data_sha256: str = ""
    settings: dict[str, Any] = field(default_factory=dict)
    misfits: tuple[Misfit, ...] = ()
    decisions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Units:
    """Names only: an empty one means whatever consistent units the data were in."""

    stress: str = ""
    length: str = ""

    def check_data(self, theirs: "Units", data: Path) -> None:
        """A model in these units can be compared only with data whose stresses are in them too."""
        if self.stress and theirs.stress and self.stress != theirs.stress:
            raise InputError(
                f"{data} gives stress in {theirs.stress}, but the model has it in {self.stress}. "
                f'Set stress = "{self.stress}" under [units], and state the unit of each test beside its file.'
            )

    def __str__(self) -> str:
        named = [f"{what} in {unit}" for what, unit in (("stress", self.stress), ("length", self.length)) if unit]
        return ", ".join(named) or "those of the data (not stated)"
