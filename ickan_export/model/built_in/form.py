"""Which constants a solver's version of a built-in law has. `ickan --help` reads this, so it imports no numpy."""

from dataclasses import dataclass

TITLES = {"ogden": "Ogden", "yeoh": "Yeoh", "polynomial": "polynomial", "hyperfoam": "hyperfoam"}
HOLZAPFEL = "Gasser-Ogden-Holzapfel"  # the rival of a law with fibres; it is not exported
ROXBURGH = "Ogden-Roxburgh softening"


@dataclass(frozen=True)
class Form:
    """`law` is a key of `TITLES`, and `highest_order` the largest N that is tried.

    The volumetric energy has up to `volume_terms` even powers of J - 1, and no more than N; or it is `logarithmic`.
    A polynomial `lacks` these powers of (I1bar - 3, I2bar - 3). The terms of a hyperfoam may have to share `one_ratio`.
    """

    law: str
    highest_order: int = 3
    volume_terms: int = 3
    logarithmic: bool = False
    lacks: tuple[tuple[int, int], ...] = ()
    one_ratio: bool = False


def usual_forms(incompressible: bool) -> list[Form]:
    """Those that Abaqus, Ansys and CalculiX all have."""
    return [Form(law) for law in TITLES if not (incompressible and law == "hyperfoam")]
