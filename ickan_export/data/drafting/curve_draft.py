"""The [[curve]] entries that one table gives, but for the keys that name the table."""

import re
from dataclasses import replace

from ickan_export.data.curves.direction_names import differ, direction_in
from ickan_export.data.drafting.column_roles import LOADS, MOTIONS, Channel, best_of, channels_of
from ickan_export.data.drafting.draft_text import GUESS, Entry, Line, guessed, marked
from ickan_export.data.drafting.history_draft import with_history
from ickan_export.data.drafting.mode_names import mode_line, name_of_compression, names_around
from ickan_export.data.drafting.specimen_sizes import length_line, names_column, section_lines
from ickan_export.data.tables.table import Table
from ickan_export.data.units import find_unit

_SECOND_AXIS = re.compile(r"(?:^.{0,2}|[\W_])(?:y|yy|22)$", re.IGNORECASE)
_GAP = re.compile(r"\bgap\b|spalt|height", re.IGNORECASE)
_MEANINGS = {
    "stretch": "length over length at rest",
    "strain": "nominal strain",
    "true_strain": "ln(stretch)",
    "stress": "nominal stress",
    "true_stress": "Cauchy stress",
}
_SAYS_SO = re.compile(
    r"nominal|engineering|technisch|\beng\b|piola|true|cauchy|wahr|hencky|stretch|volume ratio|pressure|lambda",
    re.IGNORECASE,
)


def curve_entries(table: Table) -> list[Entry]:
    """None if the table has no two columns that vary, and several if it holds tests side by side."""
    channels = _with_unnamed(channels_of(table))
    if len(channels) < 2:
        return []
    motions, loads = best_of(channels, MOTIONS), best_of(channels, LOADS)
    lengths = [one for one in channels if one.key == "displacement"]
    if motions and motions[0] in lengths:
        motions = [one for one in lengths if any(names_column(stated, one) for stated in table.metadata)] or motions
    mode = mode_line(names_around(table, [one.index for one in motions + loads]))
    axes = [one for one in channels if motions and one.key == motions[0].key] if len(motions) < 2 else motions
    if len(axes) == len(loads) == 2 and (mode.value == "equibiaxial" or _SECOND_AXIS.search(axes[1].name)):
        return [_biaxial(axes, loads)]
    if len(motions) == len(loads) > 1 and _alternate(motions, loads):
        remark = f"{GUESS} each pair of columns is a test of its own. Delete this entry if its pair is none."
        pairs = zip(motions, loads, strict=True)
        return [replace(_entry([motion], [load], []), remarks=[remark]) for motion, load in pairs]
    if len(motions) == 1 and differ([direction_in([one.name], is_shear=True) for one in loads]):
        remark = f"{GUESS} each load is a test of its own. If both are of one test, give the second as `stress2`."
        return [replace(_entry(motions, [load], []), remarks=[remark]) for load in loads]
    return [_entry(motions, loads, channels)]


def is_curve(entry: Entry) -> bool:
    """Whether anything tells that its table holds a load."""
    return bool(entry.stress_units)


def _with_unnamed(channels: list[Channel]) -> list[Channel]:
    """Of two columns, one that starts at 1 beside one that starts at 0 is a stretch beside a stress."""
    starts = [one.values[0] for one in channels]
    if len(channels) == 2 and not any(one.name for one in channels) and sorted(starts) == [0, 1]:
        return [replace(one, key="stretch" if one.values[0] else "stress") for one in channels]
    return channels


def _alternate(motions: list[Channel], loads: list[Channel]) -> bool:
    pairs = [sorted((motion.index, load.index)) for motion, load in zip(motions, loads, strict=True)]
    indices = [index for pair in pairs for index in pair]
    return indices == sorted(indices)


def _entry(motions: list[Channel], loads: list[Channel], channels: list[Channel]) -> Entry:
    table = (motions + loads + channels)[0].table
    names = names_around(table, [one.index for one in motions + loads])
    mode = mode_line(names)
    is_shear = mode.value == "simple-shear"
    lines = [mode, _column_line(motions, MOTIONS, channels), _column_line(loads, LOADS, channels)]
    if loads and loads[0].is_pressure and mode.value != "volumetric":
        wanted = f"The column of nominal stress. A pressure, as of a bulge test, is none. Columns: {_listed(channels)}"
        lines[2] = marked("stress", wanted)
    if motions and motions[0].key == "displacement":
        if len(motions) == 1 and _GAP.search(motions[0].name) and motions[0].values[0] > 0 and not is_shear:
            lines[1], length = _from_gap(motions[0])
            motions = [replace(motions[0], values=motions[0].values - motions[0].values[0])]
        else:
            length = length_line(motions[0], is_shear)
        lines.append(length)
    if loads and loads[0].key == "force":
        lines += section_lines(table, is_shear)
    if len(motions) == len(loads) == 1 and not is_shear:
        lines += _compression(motions[0], loads[0], "volumetric" if mode.value == "volumetric" else "", names)
    laterals = [one for one in channels if one.key.startswith("lateral")]
    usable = [one for one in laterals if one.key in ("lateral_strain", "lateral_stretch")]
    if len(usable) == 1 and mode.value != "volumetric":
        lines.append(guessed(usable[0].key, usable[0].reference, "from its name. It makes the law compressible"))
        laterals.remove(usable[0])
    remarks = [f"Column {one} is not used. As a `lateral_strain` it would measure the volume." for one in laterals]
    entry = Entry("[[curve]]", lines, remarks, _stress_units(loads))
    return with_history(entry, motions[0]) if motions else entry


def _biaxial(motions: list[Channel], loads: list[Channel]) -> Entry:
    lines = [guessed("mode", "biaxial", "the table has two axes of motion and of load")]
    for suffix, motion, load in zip(("", "2"), motions, loads, strict=True):
        columns = [_column_line([motion], MOTIONS, []), _column_line([load], LOADS, [])]
        columns += [length_line(motion, False)] * (motion.key == "displacement")
        columns += [marked("area", "The area that carries this force, at rest, in mm2")] * (load.key == "force")
        lines += [line._replace(key=line.key + suffix) for line in columns]
    entry = Entry("[[curve]]", lines, stress_units=_stress_units(loads))
    return with_history(entry, max(motions, key=lambda one: one.values.max() - one.values.min()))


def _column_line(best: list[Channel], keys: tuple[str, ...], channels: list[Channel]) -> Line:
    if not best:
        others = " or ".join(f"`{key}`" for key in keys[1:])
        return marked(keys[0], f"Its column, or change the key to {others}. Columns: {_listed(channels)}")
    chosen = best[0]
    if len(best) > 1:
        return marked(chosen.key, f"One of the columns {_listed(best)}")
    doubts = []
    if not chosen.name:
        doubts.append(f"the column has no name, and starts at {chosen.values[0]:g}")
    if chosen.key in _MEANINGS and not _SAYS_SO.search(chosen.table.names[chosen.index]):
        doubts.append(f"it is {_MEANINGS[chosen.key]}")
    if not chosen.unit and chosen.key in ("force", "displacement", "strain"):
        unit = {"force": "in N", "displacement": "in mm", "strain": "not in per cent"}[chosen.key]
        doubts.append(f"it states no unit, and is {unit}")
    if rivals := [one for one in channels if one.key in keys and one is not chosen]:
        doubts.append(f"it serves better than {_listed(rivals)}")
    if chosen.key == "strain" and not chosen.unit and abs(chosen.extreme) > 10:
        reason = f"it states no unit and reaches {chosen.extreme:g}, so it is nominal strain in per cent"
        return guessed("strain", {"column": chosen.reference, "unit": "%"}, reason)
    if doubts:
        return guessed(chosen.key, chosen.reference, "; ".join(doubts))
    return Line(chosen.key, chosen.reference, f"In {chosen.unit}" if chosen.unit.strip("-1") else "")


def _from_gap(gap: Channel) -> tuple[Line, Line]:
    first, unit = float(gap.values[0]), find_unit(gap.unit, "length")
    return (
        guessed("displacement", {"column": gap.reference, "zero": first}, "the specimen is at rest in the first row"),
        guessed("length", first * (unit.size if unit else 1), f"the first {gap.name!r}, in mm"),
    )


def _compression(motion: Channel, load: Channel, mode: str, names: list[str]) -> list[Line]:
    travel = motion.values - (motion.key == "stretch")
    is_shortened = -travel.min() > 10 * max(travel.max(), 0)
    if is_shortened and load.extreme > 0:
        return [guessed("compression", True, "the load is positive while the specimen shrinks")]
    name = mode or name_of_compression(names)
    if name and motion.key != "stretch" and travel.max() > 10 * max(-travel.min(), 0):
        return [guessed("compression", True, f"the test is {name!r}, and the file counts that as positive")]
    return []


def _stress_units(loads: list[Channel]) -> set[str]:
    units = [find_unit("MPa" if load.key == "force" else load.unit, "stress") for load in loads]
    return {unit.name if unit and unit.dimension == "stress" else "" for unit in units}


def _listed(channels: list[Channel]) -> str:
    return ", ".join(map(str, channels[:12])) + ", ..." * (len(channels) > 12)
