"""Users' text on a terminal and in comments."""

import textwrap

_TIED = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"


def one_line(text: str) -> str:
    """A name, or what a routine printed, cannot start a line of its own or send control codes."""
    return "".join(character if character.isprintable() else " " for character in text)


def wrapped(text: str, width: int, indent: str = "") -> list[str]:
    """No line ends inside "beta = 0.2". `indent` starts each line but the first."""
    lines = textwrap.wrap(text.replace(" = ", _TIED), width, subsequent_indent=indent, break_on_hyphens=False)
    return [line.replace(_TIED[0], " ") for line in lines]
