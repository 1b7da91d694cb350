"""The directions of drafted curves, where their names show more than one, and the fibres that these suggest."""

from collections.abc import Sequence

from ickan_export.data.curves.direction_names import NamedDirection
from ickan_export.data.drafting.column_roles import LOADS
from ickan_export.data.drafting.draft_text import Entry, Line, guessed, marked
from ickan_export.data.orientation import AXES_KEYS
from ickan_export.data.study_file import MARK
from ickan_export.data.tables.table import Table


def names_of(table: Table, entry: Entry) -> list[str]:
    """From the most telling to the least. The heading of a biaxial load names its axis, and not the specimen's."""
    values = entry.values()
    load = next((values[key] for key in LOADS if key in values), "")
    heading = table.names[load - 1] if isinstance(load, int) else "" if load == MARK else str(load)
    own = [heading * (values["mode"] != "biaxial"), table.caption, table.sheet]
    return [*own, table.path.stem, table.path.resolve().parent.name]


def direction_line(direction: NamedDirection | None) -> Line:
    if direction is None:
        return marked("angle", "In degrees from x towards y. The names of other tests show a direction, and this none")
    reason = f"from the name {direction.name!r}"
    if isinstance(direction.value, tuple):
        convention = "its first letter is the normal of the plates, its second the sliding; f, s, n are x, y, z"
        return guessed("axes", direction.value, f"{reason}: {convention}")
    return guessed("angle", int(direction.value) if direction.value % 1 == 0 else direction.value, reason)


def fibre_entries(tests: Sequence[Entry]) -> list[Entry]:
    if not any(key in test.values() for test in tests for key in AXES_KEYS):
        return []
    remark = "The tests differ in direction. Add a [[fibre]] for each family, or delete this one for an isotropic fit."
    return [Entry("[[fibre]]", [marked("angle", 'In degrees from x towards y, or "learn"')], [remark])]
