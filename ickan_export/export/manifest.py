"""`export.json`: what an export folder holds, so that it can be verified, and replaced by a later export."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from ickan_export.common.errors import InputError
from ickan_export.common.version import __version__
from ickan_export.export.targets import TARGETS
from ickan_export.model.material import Material

FILE_NAME = "export.json"
FORMAT = "ickan-export export"
FORMAT_VERSION = 1
HYBRID_FORMULATIONS = ("incremental", "total", "incompressible")
_OF_HISTORY = ("behaviours", "state", "times")


@dataclass(frozen=True)
class Entry:
    """One material of an export.

    `solver_name` is its name in the input deck, and `model` the copy of its model file. `symbol` is the routine that
    serves it. `number` chooses it where the solver passes no name. `fibres` are the directions of its families.
    A history has `behaviours`, the names of the `state` variables that the routine keeps, and relaxation `times`.
    """

    name: str
    solver_name: str
    symbol: str
    number: int
    model: str
    fibres: tuple[tuple[float, ...], ...] = ()
    behaviours: tuple[str, ...] = ()
    state: tuple[str, ...] = ()
    times: tuple[float, ...] = ()


@dataclass(frozen=True)
class Manifest:
    """Paths are relative to the folder. `sources[0]` is the main file. `files` maps each file to its SHA-256.

    `options` are those that only this target has.
    """

    target: str
    sources: tuple[str, ...]
    materials: tuple[Entry, ...]
    hybrid: str | None = None
    version: str = __version__
    files: dict[str, str] = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)

    def to_text(self) -> str:
        document = {"format": FORMAT, "format_version": FORMAT_VERSION, **asdict(self)}
        if not self.options:
            del document["options"]
        for entry in document["materials"]:
            for key in ("fibres", *_OF_HISTORY):
                if not entry[key]:
                    del entry[key]
        return json.dumps(document, indent=1) + "\n"

    def load_materials(self, directory: Path) -> list[Material]:
        """The materials as exported, in the order of `materials`."""
        return [Material.load(directory / entry.model) for entry in self.materials]


def file_digest(content: bytes) -> str:
    """A change of line endings is not an edit."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def read_manifest(directory: Path) -> Manifest:
    path = directory / FILE_NAME
    if not path.is_file():
        raise InputError(f"{directory} is not an export: it has no {FILE_NAME}. Give the folder of `ickan export -o`.")
    try:
        return _decode(json.loads(path.read_bytes()))
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        cause = f"the entry {error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"{path} does not describe an export ({cause}). Export again, into a new folder.") from error


def _entry(fields: dict[str, Any]) -> Entry:
    fields = fields | {key: tuple(fields.get(key, ())) for key in _OF_HISTORY}
    fields["fibres"] = tuple(map(tuple, fields.get("fibres", ())))
    return Entry(**fields)


def _decode(document: dict[str, Any]) -> Manifest:
    if document["format"] != FORMAT:
        raise ValueError("it is another kind of file")
    if document["format_version"] != FORMAT_VERSION:
        raise ValueError("another release of ickan-export wrote it")
    manifest = Manifest(
        target=document["target"],
        sources=tuple(document["sources"]),
        materials=tuple(map(_entry, document["materials"])),
        hybrid=document["hybrid"],
        version=document["version"],
        files=dict(document["files"]),
        options=dict(document.get("options", {})),
    )
    if manifest.target not in TARGETS or manifest.hybrid not in (None, *HYBRID_FORMULATIONS):
        raise ValueError("its target or its hybrid formulation is unknown")
    if not manifest.sources or not manifest.materials:
        raise ValueError("it lists no source or no material")
    for name in (*manifest.sources, *manifest.files, *(entry.model for entry in manifest.materials)):
        path = PureWindowsPath(name)  # which reads both kinds of separator
        if path.anchor or ".." in path.parts:
            raise ValueError(f"{name} lies outside the folder")
    return manifest
