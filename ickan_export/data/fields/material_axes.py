"""A field's axes are the material's. With fibres it matters which way reading has left them."""

from ickan_export.data.journal import Journal
from ickan_export.data.measurements import Field
from ickan_export.data.meshes.abaqus_keywords import read_keywords
from ickan_export.data.orientation import AXES_KEYS
from ickan_export.data.settings import Settings

_STEEP = 20  # degrees. Up to this tilt, laying a sheet flat moves an angle in it by less than 2


def refuse_own_axes(study: Settings) -> None:
    """Before `axes` is taken for a slip of `axis`."""
    for number, entry in enumerate(study.listed("field"), 1):
        if keys := [key for key in AXES_KEYS if isinstance(entry, dict) and key in entry]:
            raise study.error(
                f"field {number} has `{keys[0]}`, but a field's axes are the material's. Give each [[fibre]] and "
                "[[curve]] its direction in those. The direction of the force is `axis`."
            )


def report_axes(field: Field, settings: Settings, journal: Journal) -> None:
    turned = " Where a file counts y downwards, an angle in its axes has the other sign here." * ("frames" in settings)
    view = "those of its mesh" if field.kinematics == "3d" else "x to the right and y up, with angles anticlockwise"
    journal.note(
        f"{settings.place}: the fibres are in this field's axes as `ickan inspect` draws them: {view}.{turned}"
    )
    if (tilt := journal.tilts.get(settings.place, 0.0)) > _STEEP:
        journal.warn(
            f"{settings.place}: the sheet was turned by {tilt:.0f} degrees, so a fibre's direction counts in the "
            "turned sheet and not in the files' axes. Check it in the picture of `ickan inspect`."
        )
    if str(settings.values.get("mesh")).lower().endswith(".inp"):
        keywords = read_keywords(settings.path("mesh"), journal)
        if local := next((one for one in keywords if one.name == "orientation"), None):
            journal.warn(
                f"{local.place}: *ORIENTATION is not used. Each [[fibre]] has one direction in all cells, in the "
                "global axes: check that it is given in those."
            )
