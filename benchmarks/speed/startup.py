"""The commands that should answer at once."""

from collections.abc import Iterator

from benchmarks.datasets import RESULTS, default_model
from benchmarks.speed.process import run_ickan
from benchmarks.speed.timing import Row


def measure() -> Iterator[Row]:
    model = RESULTS / "startup" / "model.json"
    default_model("Isihara").save(model)
    commands: dict[str, tuple[object, ...]] = {"`ickan --help`": ("--help",), "`ickan show`": ("show", model)}
    for target in ("umat", "vumat", "c"):
        commands[f"`ickan export`, {target}"] = ("export", model, "--target", target, "-o", model.parent / target)
    for what, arguments in commands.items():
        seconds = min(run_ickan(*arguments).seconds for _ in range(3))
        yield Row(what, f"{seconds:.2f} s")
