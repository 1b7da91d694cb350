"""Variables that all threads would share. Two threads seldom collide in a test, so the symbols are read instead.

A compiler puts constant tables in writable memory too. The source tells those apart: they are never written.
"""

import re

from ickan_export.verify.compiling.symbols import Symbols
from ickan_export.verify.outcome import Check

_NAME = "no writable local in static memory"
_MOST_NAMES = 6
_NO_CODE = re.compile(r"""^[c*].*|'[^'\n]*'|"[^"\n]*"|!.*""", re.MULTILINE)
_WORD = re.compile(r"\b[a-z]\w*")
_HEADING = re.compile(r"(?!end)[\w\s*]*?\b(subroutine|function)\s+(\w+)")
_MAY_WRITE = re.compile(r"\b(call|read|write|open|inquire|equivalence|target|pointer|namelist)\b|=>")


def static_memory_check(symbols: Symbols, source: str) -> Check:
    statements = _statements(source)
    parameters, initialised = _declared_constant(statements)
    tables = initialised - _written(statements)
    names = [
        one.name for one in symbols.statics if one.name not in tables and (one.routine, one.name) not in parameters
    ]
    if not names:
        return Check.condition(_NAME, True)
    shared = sorted(set(names))
    more = f" and {len(shared) - _MOST_NAMES} more" if len(shared) > _MOST_NAMES else ""
    note = (
        f"where locals are static by default, threads share {', '.join(shared[:_MOST_NAMES])}{more}\n"
        "export again; in an edit, make each routine RECURSIVE, and write to no saved, initialised or common variable"
    )
    return Check.condition(_NAME, False, note=note)


def _statements(source: str) -> list[str]:
    """Those of fixed form, without comments, texts and labels."""
    code = re.sub(r"\n\s*\n", "\n", _NO_CODE.sub("", source.lower()))
    joined = re.sub(r"\n {5}[^ 0]", "", code)
    return [statement.lstrip("0123456789 \t") for statement in re.split(r"[\n;]", joined)]


def _outline(statement: str) -> str:
    """With a blank for everything in brackets."""
    count = 1
    while count:
        statement, count = re.subn(r"\([^()\[\]]*\)|\[[^()\[\]]*\]", " ", statement)
    return statement


def _declared_constant(statements: list[str]) -> tuple[set[tuple[str, str]], set[str]]:
    """The parameters, each after its routine; and the variables that have an initial value."""
    parameters, initialised, routine = set[tuple[str, str]](), set[str](), ""
    for statement in statements:
        outline = _outline(statement)
        attributes, _, entities = outline.partition("::")
        valued = re.findall(r"(\w+)\s*=", entities)
        if heading := _HEADING.match(outline):
            routine = heading[2]
        elif re.match(r"parameter\s*\(", statement):
            parameters |= {(routine, name) for name in re.findall(r"(\w+)\s*=", statement)}
        elif re.search(r"\bparameter\b", attributes):
            parameters |= {(routine, name) for name in valued}
        elif re.match(r"data\b[^=]*$", outline):
            initialised.update(_WORD.findall(re.sub(r"/[^/]*/", " ", statement)))
        else:
            initialised.update(valued)
    return parameters, initialised


def _written(statements: list[str]) -> set[str]:
    """Every name that is assigned to, or handed to something that could write it."""
    headings = filter(None, (_HEADING.match(_outline(statement)) for statement in statements))
    functions, written = {heading[2] for heading in headings if heading[1] == "function"}, set[str]()
    for statement in statements:
        words, outline = set(_WORD.findall(statement)), _outline(statement)
        if _MAY_WRITE.search(statement) or words & functions:
            written |= words
        elif "=" in outline and "::" not in outline:
            written.update(_WORD.findall(outline.partition("=")[0]))
    return written
