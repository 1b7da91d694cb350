"""The key `behaviour`, and what it asks of the tests."""

from ickan_export.common.errors import unknown_name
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
