"""Writing a synthetic experiment as a EUCLID folder, with a study file that says what the layout cannot."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from ickan_export.common.atomic import check_not_a_file, replacing
from ickan_export.common.errors import InputError
from ickan_export.data.euclid import write_euclid
from ickan_export.data.measurements import Field
from ickan_export.data.meshes.cells import least_jacobians
from ickan_export.fem.solvers.load_steps import bulk_over_shear, could_lock, is_incompressible
from ickan_export.model.laws.law import Law
from ickan_export.model.mechanics.fibres import directions_of

STUDY = "study.toml"
_MARK = "# A synthetic experiment, written by `ickan generate`. Checksum: "


def check_folder(folder: Path) -> None:
    """Only an earlier synthetic experiment that is still as it was written may be replaced."""
    check_not_a_file(folder)
    study = folder / STUDY
    if study.exists() or _snapshots(folder):
        mark, _, text = (study.read_text(errors="replace") if study.is_file() else "").partition("\n")
        if mark != _MARK + _checksum(folder, text):
            raise InputError(
                f"{folder} holds a study or numbered folders that `ickan generate` did not write, or that were "
                "changed since. Choose another folder."
            )


def write_experiment(folder: Path, field: Field, law: Law, more_tables: str = "") -> None:
    """Nothing in the folder is touched until the whole experiment is on the disk. `more_tables` end the study file."""
    incompressible = field.kinematics == "plane-stress" and is_incompressible(law)
    text = (
        f'incompressible = {str(incompressible).lower()}\n\n[[field]]\nname = "{field.name}"\nfolder = "."\n'
        f'kinematics = "{field.kinematics}"\nthickness = {field.thickness}\n'
    )
    text += "".join(f"\n[[fibre]]\ndirection = {list(one)}\n" for one in directions_of(law.invariants))
    text += more_tables
    check_folder(folder)
    with replacing(folder / STUDY) as study, TemporaryDirectory(prefix=".new-", dir=folder) as scratch:
        fresh = Path(scratch)
        write_euclid(fresh, field)
        study.write_text(f"{_MARK}{_checksum(fresh, text)}\n{text}", newline="\n")
        for snapshot in _snapshots(folder):
            snapshot.rename(fresh / f"old-{snapshot.name}")
        for snapshot in _snapshots(fresh):
            snapshot.rename(folder / snapshot.name)


def _snapshots(folder: Path) -> list[Path]:
    """Whatever has a name that a snapshot could have."""
    return sorted(path for path in folder.glob("*") if path.name.replace(".", "", 1).isdigit())


def _checksum(folder: Path, study_text: str) -> str:
    digest = hashlib.sha256(study_text.encode())
    for snapshot in _snapshots(folder):
        for path in (snapshot, *sorted(snapshot.rglob("*"))):
            digest.update(path.relative_to(folder).as_posix().encode(errors="replace"))
            digest.update(path.read_bytes() if path.is_file() else b"")
    return digest.hexdigest()[:16]


def obstacles(field: Field, law: Law) -> Iterator[str]:
    """What will keep a fit from finding the law again."""
    if could_lock(law, field.kinematics):
        yield (
            f"the bulk modulus is {bulk_over_shear(law):.0f} times the shear modulus, so the plate was solved with "
            "mixed quadrilaterals. In plane strain its displacements hardly show the pressure, and a fit will not "
            "recover the law. Use --kinematics plane-stress."
        )
    for snapshot in field.snapshots:
        mesh = snapshot.mesh
        if inverted := int(
            (least_jacobians(mesh.points + snapshot.displacements, mesh.cells, mesh.cell_type) <= 0).sum()
        ):
            yield (
                f"the noise inverts {inverted} element(s) of snapshot {snapshot.label}, so `ickan fit` will refuse "
                "these data. Add --denoise, or use less noise or fewer nodes."
            )
            return
