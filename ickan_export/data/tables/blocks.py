"""Cutting a file into blocks of rows, at every title, heading and keyword. Nothing here refuses a file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ickan_export.data.tables.body import ONLY_FIGURES, is_damaged_data, is_summary, starts_with_word
from ickan_export.data.tables.cells import WHITESPACE, by_form, is_comment, is_rule, sample_of, split, uncommented
from ickan_export.data.tables.layout import Layout, Shape, has_flag, layout_above

_DECK = re.compile(r"\s*\*(?:[a-z ]+test data|node|element|material|heading|hyperelastic|keyword)\s*(?:,|$)", re.I)
_KEYWORD = re.compile(r"\s*\*[A-Za-z]")
_STEP = re.compile(r"\W*\[step\]\W*", re.I)  # TA TRIOS
SPECIMEN = re.compile(r"\b(?:specimen|sample|probe|probeta|[ée]prouvette|replicate)(?![a-z])", re.I)


@dataclass
class Block:
    """The lines from `head` to `end`. `rows` are the sure rows of numbers. A `keyword` always starts a new table."""

    head: int
    end: int
    rows: list[int]
    shape: Shape
    layout: Layout
    titles: list[str]
    keyword: str


def is_row(line: str, shape: Shape) -> bool:
    """A row of this table, or of one with other columns."""
    found = shape.kinds(line)
    numbers = found.count("n")
    if not numbers or is_summary(line) or shape.is_statement(line):
        return False
    if shape.is_data(line) and (numbers > 1 or shape.pattern.count("n") == 1):
        return True
    if is_comment(line):
        is_flagged = shape.separator != WHITESPACE and has_flag(line, shape.separator)
        return is_flagged and numbers > 1 and numbers >= found.count("t")
    return "t" not in found or (numbers > 1 and numbers >= found.count("t"))


def find_blocks(lines: Sequence[str], shape: Shape, tail: list[int]) -> list[Block]:
    """`tail` is the last rows of the file, if they are known to be nothing but numbers."""
    scanned = lines[: tail[0] + 1] if tail else lines
    is_deck = any(_DECK.match(line) for line in scanned if "*" in line)
    runs: list[list[int]] = []
    last, is_a_row = -2, by_form(lambda line: is_row(line, shape))
    for row, line in enumerate(scanned):
        if row == last + 1 and ONLY_FIGURES.fullmatch(line):
            runs[-1].append(last := row)
        elif line and is_a_row(line):
            if not runs or (row > last + 1 and _is_break(lines, runs[-1], row, shape, is_deck)):
                runs.append([])
            runs[-1].append(last := row)
    if tail and runs:
        runs[-1] += tail[1:]
    blocks: list[Block] = []
    for run, following in zip(runs, [*runs[1:], None], strict=False):
        ends = [lines[run[0]], lines[run[-1]]]
        is_usual = len(runs) == 1 or shape.kinds(ends[0]) == shape.kinds(ends[1]) == shape.pattern
        is_usual = is_usual and not any(map(is_comment, ends))
        own = shape if is_usual else Shape.of(sample_of([lines[row] for row in run]), shape.separator)
        above = lines[blocks[-1].end : run[0]] if blocks else []
        if own.is_marked and blocks and all(is_comment(line) or not line.strip() for line in above):
            own = blocks[-1].shape  # rows that were commented out, unless that table has flags
        end = _end(lines, run[-1] + 1, following[0], own) if following else len(lines)
        blocks.append(_block(lines, blocks[-1].end if blocks else 0, end, run, own, is_deck))
    return blocks


def _is_break(lines: Sequence[str], run: list[int], row: int, shape: Shape, is_deck: bool) -> bool:
    above, below = (Shape(shape.separator, shape.kinds(lines[one])) for one in (run[-1], row))
    between = [line for line in lines[run[-1] + 1 : row] if not is_rule(line) and line.strip()]
    if not between:
        return run[-2:] == [run[-1] - 1, run[-1]] and len(above.pattern) != len(below.pattern)
    for line in between:
        if is_comment(line):
            if (is_deck and _KEYWORD.match(line)) or not is_row(uncommented(line), shape):
                return True
        elif below.is_heading(line) or below.is_units(line) or _is_title(line, shape, above):
            return True
    return False


def _is_title(line: str, shape: Shape, above: Shape) -> bool:
    names_specimen = SPECIMEN.match(line.lstrip('" ')) is not None
    return not shape.is_data(line) and (names_specimen or not is_damaged_data(line, above))


def _end(lines: Sequence[str], end: int, limit: int, shape: Shape) -> int:
    """Damaged last rows and a summary belong to the block above them."""
    while end < limit and any(split(line := lines[end], shape.separator)) and not is_comment(line):
        is_text = starts_with_word(line, shape) or shape.is_heading(line) or shape.is_units(line)
        if is_text and not is_summary(line):
            break
        end += 1
    return end


def _block(lines: Sequence[str], head: int, end: int, run: list[int], shape: Shape, is_deck: bool) -> Block:
    first = next((row for row in run if shape.is_data(lines[row])), run[0])
    while first > head and shape.is_data(lines[first - 1]):
        first -= 1
    marks = [row for row in range(head, first) if (_KEYWORD.match if is_deck else _STEP.fullmatch)(lines[row])]
    top = marks[-1] + 1 if marks else head
    near = max(top, first - 16)
    layout = _kept_layout(tuple(lines[near:first]), re.sub(r"\d", "1", lines[first]), shape)
    layout = replace(layout, top=layout.top + near, start=layout.start + near)
    titles = [title_of(line, shape) for line in lines[top : layout.top] if line.strip() and not is_rule(line)]
    keyword = lines[marks[-1]].strip() if marks else ""
    if is_deck and marks:
        titles = [keyword.lstrip("*").split(",")[0].strip()]
    return Block(head, end, run, shape, layout, [title for title in titles if title], keyword)


@lru_cache(maxsize=64)  # a log repeats its heading
def _kept_layout(above: tuple[str, ...], first: str, shape: Shape) -> Layout:
    return layout_above([*above, first], 0, len(above), shape)


def title_of(line: str, shape: Shape) -> str:
    return " ".join(filter(None, split(uncommented(line), shape.separator)))
