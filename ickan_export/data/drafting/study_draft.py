"""A study file drafted from the files that it names."""

from dataclasses import dataclass
from pathlib import Path

from ickan_export.common.errors import InputError
from ickan_export.common.text import one_line
from ickan_export.data.decks.data_block import read_block
from ickan_export.data.decks.deck_entry import temperatures
from ickan_export.data.decks.deck_materials import DeckMaterial, material_named
from ickan_export.data.drafting.curve_draft import curve_entries, is_curve
from ickan_export.data.drafting.direction_draft import fibre_entries
from ickan_export.data.drafting.draft_text import GUESS, Entry, Line, marked
from ickan_export.data.drafting.field_draft import Series, field_entries, folder_entry, logs_of
from ickan_export.data.drafting.file_names import in_order, relative
from ickan_export.data.drafting.history_draft import behaviour_entries
from ickan_export.data.drafting.replicate_groups import Drafted, named_curves, naming_lines
from ickan_export.data.drafting.sources import Sources, sort_sources
from ickan_export.data.journal import Journal
from ickan_export.data.study_file import MARK, VERSION
from ickan_export.data.tables.table import Table

_HOW_TO = (
    f'A draft. Replace each "{MARK}", quotes and all, and check each "{GUESS}". Then `ickan inspect` shows what is '
    "read. Paths start from this file's folder."
)


@dataclass(frozen=True)
class Draft:
    entries: list[Entry]
    left_out: list[str]

    @property
    def text(self) -> str:
        return "\n".join(entry.text() for entry in self.entries)

    @property
    def marks(self) -> list[str]:
        return [line.key for entry in self.entries for line in entry.lines if line.value == MARK]

    @property
    def guesses(self) -> int:
        return sum(line.comment.startswith(GUESS) for entry in self.entries for line in entry.lines)


def draft_study(given: list[Path], study: Path) -> Draft:
    """`study` is where the draft will lie."""
    sources, folder = sort_sources(given), study.parent
    tables = [table for path in in_order(list(sources.tables)) for table in sources.tables[path]]
    recordings = [Series.read(title, files) for title, files in sources.series]
    logs = logs_of(recordings, tables)
    fields = [folder_entry(path, folder) for path in sources.folders]
    for series in recordings:
        own = logs.get(series, [])
        fields += field_entries(series, own, naming_lines(own[0], sources, folder) if own else [], folder)
    taken = [own[0] for own in logs.values() if len(own) == 1]
    curves = _curves([table for table in tables if table not in taken], sources, bool(fields))
    tests = [*_deck(sources, folder), *named_curves(curves, sources, folder), *fields]
    if not tests:
        raise InputError(" ".join(["no test was found in these files.", *sources.left_out[:10]]))
    name = folder.resolve().name if study.stem == "study" else study.stem
    naming = [Line("name", one_line(name) or "rubber", "Of the material, in the exports")] * (not sources.decks)
    top = Entry("", [Line("version", VERSION), *naming], [_HOW_TO])
    rest = [Entry("", [], [f"Left out: {reason}" for reason in sources.left_out])] * bool(sources.left_out)
    return Draft(
        [top, *behaviour_entries(tests), _units(tests), *fibre_entries(tests), *tests, *rest], sources.left_out
    )


def _curves(tables: list[Table], sources: Sources, has_fields: bool) -> list[Drafted]:
    """A table with no sign of a load is drafted too, unless it lies among frames or beside a table that has one."""
    found = {table: curve_entries(table) for table in tables}
    telling = {table.path for table, entries in found.items() if any(map(is_curve, entries))}
    drafted = []
    for table, entries in found.items():
        is_side_table = has_fields or table.path in telling
        kept = [entry for entry in entries if (is_curve(entry) or not is_side_table)]
        drafted += [Drafted(table, entry) for entry in kept]
        if not kept:
            which = f", table {table.number}" * (len(sources.tables[table.path]) > 1)
            sources.left_out.append(f"{table.path}{which}: no columns of a motion and a load were found.")
    return drafted


def _deck(sources: Sources, folder: Path) -> list[Entry]:
    decks = _without_included(sources.decks)
    if len(decks) > 1:
        listed = " or ".join(relative(path, folder) for path in in_order(list(decks)))
        return [Entry("[deck]", [marked("file", f"The one deck to fit: {listed}")], stress_units={""})]
    return [Entry("[deck]", _deck_lines(path, one, folder), stress_units={""}) for path, one in decks.items()]


def _without_included(decks: dict[Path, list[DeckMaterial]]) -> dict[Path, list[DeckMaterial]]:
    places = {path: [block.place for one in decks[path] for _, block in one.blocks] for path in decks}
    foreign = [place for path in decks for place in places[path] if not place.startswith(f"{path}, ")]
    return {path: one for path, one in decks.items() if not any(place.startswith(f"{path}, ") for place in foreign)}


def _deck_lines(path: Path, materials: list[DeckMaterial], folder: Path) -> list[Line]:
    lines = [Line("file", relative(path, folder))]
    if len(materials) > 1:
        return [*lines, marked("material", f"In quotes, one of: {', '.join(one.name for one in materials)}")]
    material = material_named(materials, None, path)
    found = temperatures([read_block(mode, keyword, material, Journal()) for mode, keyword in material.blocks])
    lines.append(Line("material", material.name, f"Its test data: {', '.join(mode for mode, _ in material.blocks)}"))
    return lines + [marked("temperature", f"One of: {', '.join(f'{one:g}' for one in found)}")] * (len(found) > 1)


def _units(tests: list[Entry]) -> Entry:
    """Stresses that state no unit set the study's, since the others can be converted to it."""
    units, length = {unit for test in tests for unit in test.stress_units}, Line("length", "mm", "Of the sizes below")
    if units <= {""}:
        remark = 'No stress states its unit, so the law is in that of the numbers. To name it, add: stress = "MPa"'
        return Entry("[units]", [length], [remark])
    if "" in units:
        wanted = 'The unit of the stresses that state none, such as "MPa" or "kPa". The others are converted to it'
        return Entry("[units]", [marked("stress", wanted), length])
    return Entry(
        "[units]", [Line("stress", units.pop() if len(units) == 1 else "MPa", "Columns are converted"), length]
    )
