"""One way in which a solver calls an export: a kind of element, a precision, a formulation."""

from collections.abc import Callable
from dataclasses import dataclass

from ickan_export.common.arrays import Floats
from ickan_export.verify.comparing.memory import Advance, sudden
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.rounding import Rounding, rounding
from ickan_export.verify.comparing.spatial_response import Response
from ickan_export.verify.compiling.library import Library

VALUE_LIMIT = 1e-12
TANGENT_LIMIT = 1e-10
FLAG_LIMIT = 1e-8  # in plane stress the steep faces of a narrow region magnify the last digits of the thickness
DIFFERENCE_LIMIT = 1e-6
SINGLE_LIMIT = 1e-5


def precision_suffix(single: bool) -> str:
    """What follows the name of a check."""
    return ", in single precision" if single else ""


@dataclass(frozen=True)
class Case:
    """`respond` calls the export through its host, and `reference` says what it should answer.

    An interface that can carry a history also has `advance`. A `symmetric` one gives only that part of a tangent.
    """

    label: str
    library: Library
    respond: Callable[[Floats], Response]
    reference: Reference
    single: bool = False
    from_strain: bool = False
    from_I5: bool = False
    advance: Advance | None = None
    symmetric: bool = False

    @classmethod
    def stepping(cls, label: str, library: Library, advance: Advance, reference: Reference, **options: bool) -> "Case":
        return cls(label, library, sudden(advance, reference.material.history), reference, advance=advance, **options)

    def limit(self, part: str) -> float:
        """The relative error allowed in one part of a `Response`."""
        if self.single:
            return SINGLE_LIMIT
        return {"tangent": TANGENT_LIMIT, "flag": FLAG_LIMIT}.get(part, VALUE_LIMIT)

    def rounding(self, F: Floats) -> Rounding:
        return rounding(self.reference, F, single=self.single, from_strain=self.from_strain, from_I5=self.from_I5)
