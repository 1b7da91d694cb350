"""Finding the templates, filling them, and keeping the lines within each language's width."""

import re
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from ickan_export.common.text import wrapped
from ickan_export.export.printing.nesting import nested
from ickan_export.export.printing.printers import fortran_number

FIXED_FORM_WIDTH = 72
C_WIDTH = 110


def render_fortran(template: str, **values: Any) -> str:
    source, functions = (
        _environment("fortran_templates").get_template(name).render(values) for name in (template, "core/bits.f.j2")
    )
    lines = nested(source, functions, with_stages=values.get("unbroken", False)).splitlines()
    return "".join(f"{part}\n" for line in lines for part in _fixed_form(line))


def render_c(template: str, **values: Any) -> str:
    lines = _environment("c_src").get_template(template).render(values).splitlines()
    return "".join(f"{part}\n" for line in lines for part in _c_lines(line))


@cache
def _environment(folder: str) -> jinja2.Environment:
    package = Path(__file__).parents[2]
    installed = package / folder  # a wheel holds the templates in the package, a checkout beside it
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(installed if installed.is_dir() else package.parent / folder),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["real"] = fortran_number
    environment.filters["column"] = "{:>25}".format
    environment.filters["indent_code"] = _indented
    return environment


def _indented(fortran: str) -> str:
    return re.sub(r"^(C     |     [ &])", r"\1  ", fortran, flags=re.MULTILINE)


def _fixed_form(line: str) -> list[str]:
    if line.startswith("C"):
        return _comment(line, "C", FIXED_FORM_WIDTH)
    return _statement(line, "     &" + " " * (len(line) - len(line.lstrip()) - 3), FIXED_FORM_WIDTH)


def _c_lines(line: str) -> list[str]:
    if line.startswith(" * "):
        return _comment(line, " *", C_WIDTH)
    return _statement(line, " " * (len(line) - len(line.lstrip()) + 4), C_WIDTH)


def _comment(line: str, mark: str, width: int) -> list[str]:
    """Later lines line up under the first, or under the text that follows its label."""
    if len(line) <= width:
        return [line.rstrip()]
    lead = re.match(r" *(?:[A-Z][a-z ]{2,13}: +)?", line[len(mark) :])
    return wrapped(line, width, mark + " " * (lead.end() if lead else 1))


def _statement(line: str, continuation: str, width: int) -> list[str]:
    """Break before a sign or after a comma where that fills the line well enough, else after a product's star."""
    parts = []
    while len(line) > width:
        places = [
            [found.end() for found in re.finditer(pattern, line) if width // 2 < found.end() <= width]
            for pattern in (r"\S(?= [-+] )|,(?= )", r"[^*]\*(?!\*)|[(,=]")
        ]
        end = (places[0] or places[1])[-1]
        parts.append(line[:end])
        line = continuation + line[end:].lstrip()
    return [*parts, line]
