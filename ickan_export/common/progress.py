"""How long work says what it is doing. Every message is a string; a plain one is detail."""

from collections.abc import Callable

Progress = Callable[[str], None]


class Stage(str):
    """A message for whoever waits: it names the part of the work that begins."""


class Step(str):
    """Detail that also says which `share` of its stage is done."""

    share = 0.0

    @classmethod
    def of(cls, message: str, share: float) -> "Step":
        step = cls(message)
        step.share = share
        return step


READING = Stage("Reading the data")
FITTING = Stage("Fitting the law")
MATCHING = Stage("Matching simulations to the measured fields")
REMEMBERING = Stage("Fitting the whole logs")
CHOOSING = Stage("Choosing the form of the law")
RESAMPLING = Stage("Resampling the data, for the error bands")
COMPARING = Stage("Comparing the law with the data")
SCANNING = Stage("Checking stability")
COMPILING = Stage("Compiling the export")
CHECKING = Stage("Checking the export against the law")
SOLVING = Stage("Running the real solvers that are installed")
SHORTENING = Stage("Searching for a short formula")
DRAWING = Stage("Drawing the report")

# In their order. A run passes over those that it does not need.
OF_A_FIT = (READING, FITTING, MATCHING, REMEMBERING, CHOOSING, RESAMPLING, COMPARING)
OF_A_VERIFICATION = (COMPILING, CHECKING, SOLVING)
OF_A_REPORT = (READING, COMPARING, SCANNING, *OF_A_VERIFICATION, SHORTENING, DRAWING)


def silent(message: str) -> None:
    """The progress of a library call that nobody watches."""
