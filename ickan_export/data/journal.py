"""What one reading of a study read, did to the data and could not settle."""

import hashlib
import stat
from dataclasses import dataclass, field
from pathlib import Path

from ickan_export.common.errors import InputError

MAX_FILE_BYTES = 1_000_000_000


@dataclass
class Journal:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    digests: dict[Path, str] = field(default_factory=dict)
    tilts: dict[str, float] = field(default_factory=dict)  # degrees, by which the sheet at each place was laid flat

    def read(self, path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
        """The bytes of a file, which from now on count towards `sha256`."""
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):
                raise InputError(f"{path} is not a file. Give the name of a file.")
            if status.st_size > limit:
                sizes = f"{status.st_size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB"
                raise InputError(f"{path} has {sizes}. Check that it is the right file, or export less.")
            content = path.read_bytes()
        except FileNotFoundError:
            raise InputError(f"{path} is missing. Check its name and its folder.") from None
        except OSError as error:
            raise InputError(f"{path} cannot be read ({error.strerror}). Check its name and permissions.") from None
        self.digests[path] = hashlib.sha256(content).hexdigest()
        return content

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    @property
    def sha256(self) -> str:
        """Depends on the contents of the files, and not on where they lie."""
        return hashlib.sha256("".join(self.digests.values()).encode()).hexdigest()
