"""What a demo needs of its simulated experiment."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from ickan_export.common.progress import Progress, Stage
from ickan_export.data.measurements import Study
from ickan_export.model.material import Material

SIMULATING = Stage("Simulating the test; the first run also compiles the solver")


class Example(NamedTuple):
    """`write` puts the study into a folder named `folder`. `against_truth` says how near a material is to the true law.

    `bulk_modulus` is given to the material where the tests cannot measure one.
    """

    folder: str
    description: str
    write: Callable[[Path, Progress], None]
    picture: Callable[[Study, Material], Figure]
    against_truth: Callable[[Material], str]
    bulk_modulus: float | None = None
