"""An export folder, and the libraries compiled from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ickan_export.common.errors import InputError
from ickan_export.export.manifest import Entry, read_manifest
from ickan_export.model.material import Material
from ickan_export.verify.compiling.library import Library
from ickan_export.verify.compiling.set_up import check_set_up


class CompiledExport:
    """Each library is compiled when it is first asked for."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.manifest = read_manifest(directory)
        self.sources = [directory / name for name in self.manifest.sources]
        for source in self.sources:
            if not source.is_file():
                raise InputError(f"{source} is missing from the export. Restore it, or export again.")
        self.materials = self.manifest.load_materials(directory)
        self._libraries: dict[bool, Library] = {}

    @property
    def subjects(self) -> list["Subject"]:
        return [Subject(self, *pair) for pair in zip(self.manifest.materials, self.materials, strict=True)]

    def library(self, driver: Path, *, single: bool = False, wide: bool = False, flags: Sequence[str] = ()) -> Library:
        if single not in self._libraries:
            check_set_up("C" if driver.suffix == ".c" else "Fortran", wide=wide)
            self._libraries[single] = Library([*self.sources, driver], single=single, wide=wide, flags=flags)
        return self._libraries[single]

    def close(self) -> None:
        for library in self._libraries.values():
            library.close()


@dataclass(frozen=True)
class Subject:
    """One material of an export."""

    export: CompiledExport
    entry: Entry
    material: Material

    @property
    def hybrid(self) -> str | None:
        return self.export.manifest.hybrid

    @property
    def has_siblings(self) -> bool:
        return len(self.export.materials) > 1
