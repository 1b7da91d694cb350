"""The key `behaviour`, and what it asks of the tests."""

from ickan_export.common.errors import unknown_name
from ickan_export.data.journal import Journal
from ickan_export.data.settings import Settings

BEHAVIOURS = ("mullins", "viscous")
_SPELLINGS = {"viscoelastic": "viscous", "relaxation": "viscous", "softening": "mullins"}


def read_behaviour(settings: Settings) -> tuple[str, ...]:
    given = settings.listed("behaviour")
    if not all(isinstance(one, str) for one in given):
        raise settings.wrong("behaviour", '["mullins"], ["viscous"] or ["mullins", "viscous"]')
    names = [one.strip().lower() for one in given]
    for name in names:
        if name == "elastic":
            raise settings.error("a material is elastic unless it has a `behaviour`. Remove that key.")
        if name in _SPELLINGS:
            raise settings.error(f'the `behaviour` {name!r} is called "{_SPELLINGS[name]}" here. Write that.')
        if name not in BEHAVIOURS:
            raise settings.error(unknown_name("behaviour", name, BEHAVIOURS))
    if names and "field" in settings:
        raise settings.error(
            "a full field cannot be fitted with a `behaviour`: that takes curves only. Remove the [[field]], or remove "
            "`behaviour` to fit an elastic law to the first loading."
        )
    return tuple(one for one in BEHAVIOURS if one in names)


def check_timing(settings: Settings, mode: str, behaviour: tuple[str, ...], journal: Journal) -> None:
    """The keys `time` and `rate` of a curve."""
    key = settings.one_of("time", "rate")
    if key == "rate" and settings.number("rate") < 0:
        raise settings.wrong("rate", "the size of the change of stretch or shear in a second, also in compression")
    if "viscous" not in behaviour:
        if key:
            journal.note(f'{settings.place}: `{key}` is not used, because `behaviour` does not hold "viscous".')
    elif not key and mode != "volumetric":
        raise settings.error(
            'a "viscous" material needs the speed of each test. Give its column of `time`, or the `rate` of its '
            "stretch or shear in a second. `rate` = 0 states that it was slow enough to be fully relaxed."
        )
