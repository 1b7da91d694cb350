"""Opening a study file: its syntax, its version and the folder that its paths start from."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from ickan_export.common.errors import InputError
from ickan_export.common.text import one_line
from ickan_export.data.decks.deck_materials import is_deck
from ickan_export.data.decoding import decode
from ickan_export.data.journal import Journal
from ickan_export.data.settings import Settings, is_finite

VERSION = 1
MAX_STUDY_BYTES = 5_000_000
STUDY_KEYS: tuple[str, ...] = (
    "version",
    "name",
    "incompressible",
    "poisson_ratio",
    "root",
    "units",
    "curve",
    "field",
    "deck",
)
STUDY_KEYS += ("fibre", "behaviour")
MARK = "FILL IN"  # what a draft has in place of a value that its files do not hold


def study_path(path: Path) -> Path:
    """A folder that holds a study.toml means that file, which knows more than the bare layout does."""
    return path / "study.toml" if (path / "study.toml").is_file() else path


def open_study(path: Path, journal: Journal, material: str | None = None) -> Settings:
    """The top table of a study file. A bare folder, or a deck, stands for a study of that alone."""
    if is_deck(path):
        deck = {"file": path.name} | ({} if material is None else {"material": material})
        return Settings({"deck": deck}, STUDY_KEYS, str(path), path.parent)
    if material is not None:
        raise InputError(f"--material chooses among the materials of an Abaqus .inp file, and {path} is none.")
    if path.is_dir():
        return Settings({"field": [{"folder": "."}]}, STUDY_KEYS, str(path), path)
    values = _parse(path, journal)
    version = values.get("version", VERSION)
    if is_finite(version) and version > VERSION:
        raise InputError(f"{path} is a study file of version {version}, newer than {VERSION}. Upgrade ickan-export.")
    settings = Settings(values, STUDY_KEYS, str(path), path.parent)
    settings.count("version", VERSION, least=1)
    settings.folder = _root(settings)
    return settings


def _parse(path: Path, journal: Journal) -> dict[str, Any]:
    if path.suffix.lower() in (".csv", ".xlsx", ".xls", ".ods", ".dat", ".tsv", ".json", ".mat") and path.exists():
        raise InputError(f"{path} is not a study file. `ickan init --from FILE...` drafts one from your tables.")
    text, _ = decode(journal.read(path, MAX_STUDY_BYTES), path)
    try:
        values = tomllib.loads(text.replace("\u00a0", " "))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Text goes in straight quotes, numbers take a decimal point, paths "
            "take / and not backslashes, and each test starts with [[curve]] or [[field]]."
        ) from None
    _refuse_marks(text, path)
    return values


def _refuse_marks(text: str, path: Path) -> None:
    lines = [re.fullmatch(rf'\s*(\w+)\s*=\s*"{MARK}"\s*(?:#(.*))?', line) for line in text.split("\n")]
    marks = [
        one_line(f"  line {number}, `{mark[1]}`: {(mark[2] or '').strip()}").rstrip(": ")
        for number, mark in enumerate(lines, 1)
        if mark
    ]
    if marks:
        raise InputError("\n".join([f'{path} is still a draft. Replace each "{MARK}", quotes and all:', *marks]))


def _root(settings: Settings) -> Path:
    """`root` may start with $NAME, ${NAME} or ${NAME:-default}, as in a shell."""
    root = settings.text("root", ".")
    variable = re.fullmatch(r"\$(?:(\w+)|\{(\w+)(?::-([^}]*))?\})[/\\]?(.*)", root)
    if not variable:
        return settings.locate(root)
    name, default, rest = variable[1] or variable[2], variable[3], variable[4]
    if value := os.environ.get(name):
        return Path(value) / rest
    if default is None:
        raise settings.error(f"`root` needs the environment variable {name}. Set it to the folder of the data.")
    return settings.locate(default) / rest
