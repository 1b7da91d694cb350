"""A material: a law, and all that a person needs to know before using it."""

from pathlib import Path
from typing import TYPE_CHECKING

from ickan_export.model import model_file, summary
from ickan_export.model.bare_material import DEFAULT_BULK_OVER_SHEAR, BareMaterial

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["DEFAULT_BULK_OVER_SHEAR", "Material"]


class Material(BareMaterial):
    """A hyperelastic material: a law, with its units, trained region and record. Its methods take F (..., 3, 3)."""

    def plot(self) -> "Figure":
        """The standard tests, with the bands of an ensemble and with the extrapolated part marked.

        With a history, also cycles, relaxation, and the storage and loss moduli.
        """
        from ickan_export.model.history_plot import plot_material

        return plot_material(self)

    def __repr__(self) -> str:
        return summary.in_one_line(self)

    def _repr_html_(self) -> str:
        return summary.as_html(self)

    def save(self, path: str | Path) -> None:
        model_file.write(Path(path), self)

    @classmethod
    def load(cls, path: str | Path) -> "Material":
        return model_file.read(Path(path), cls)
