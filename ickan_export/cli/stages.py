"""Showing the progress of a command on standard error: a bar on a terminal, and a line a stage in a log."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Annotated

import typer

from ickan_export.common.progress import Progress, Stage, Step
from ickan_export.common.text import one_line

Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Print every step, and all the detail.")]


@dataclass
class Position:
    """How far the work is through the stages of its `plan`. It never goes back, though the work may."""

    plan: Sequence[Stage]
    done: float = 0.0
    begun: set[str] = field(default_factory=set)

    def begins_a_stage(self, message: str) -> bool:
        """Moves on by this message. A stage that was not planned is shown, but leaves the bar where it is."""
        if isinstance(message, Step):
            self.done = max(self.done, int(self.done) + min(message.share, 0.99))
        if not isinstance(message, Stage) or message in self.begun:
            return False
        self.begun.add(message)
        if message in self.plan:
            self.done = max(self.done, self.plan.index(message))
        return True


@contextmanager
def showing_stages(plan: Sequence[Stage], verbose: bool = False) -> Iterator[Progress]:
    position = Position(plan)
    if verbose or not sys.stderr.isatty():

        def log(message: str) -> None:
            if position.begins_a_stage(message) or verbose:
                print(f"... {one_line(message)}", file=sys.stderr, flush=True)

        yield log
        return
    from rich import progress as bars
    from rich.console import Console

    console = Console(stderr=True)
    columns = bars.SpinnerColumn(), bars.BarColumn(), bars.TimeElapsedColumn()
    with bars.Progress(*columns, console=console, transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("", total=len(plan))

        def draw(message: str) -> None:
            if position.begins_a_stage(message):
                console.print(one_line(message), markup=False, highlight=False, emoji=False)
            bar.update(task, completed=position.done)

        yield draw
