"""What a study holds, in words."""

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.text import one_line
from ickan_export.data.curves.lateral import measures_volume, poisson_ratio
from ickan_export.data.measurements import Curve, Fibre, Field, Study
from ickan_export.data.orientation import direction_text


def describe(study: Study) -> str:
    volume = "incompressible" if study.incompressible else "compressible"
    lines = [f"{study.name}: {', '.join([volume, *study.behaviour])}. Units: {study.units}."]
    lines += fibre_lines(study)
    lines += [*(_curve(curve, bool(study.fibres)) for curve in study.curves), *map(_field, study.fields)]
    return "\n".join(map(one_line, lines + [f"note: {note}" for note in study.notes]))


def fibre_lines(study: Study) -> list[str]:
    return [_fibre(number, fibre) for number, fibre in enumerate(study.fibres, 1)]


def _fibre(number: int, fibre: Fibre) -> str:
    lies = direction_text(fibre.direction) if fibre.direction else "in the x-y plane, at an angle that the fit finds"
    return f"fibre {number}: {lies}" + f", with the law of fibre {fibre.same_as}" * bool(fibre.same_as)


def axes_text(curve: Curve, always: bool) -> str:
    """To follow its name or its mode. Unless `always`, nothing for a test in the material's own axes."""
    if curve.mode == "volumetric" or (curve.axes is None and not always):
        return ""
    first, second, _ = map(direction_text, np.eye(3) if curve.axes is None else curve.axes)
    if curve.mode == "simple-shear":
        return f", sliding {first} with the plates' normal {second}"
    return f" {first}" if curve.mode == "uniaxial" and curve.lateral is None else f", axis 1 {first}, axis 2 {second}"


def _curve(curve: Curve, has_fibres: bool) -> str:
    lateral = ""
    if curve.lateral is not None:
        lateral = f", lateral stretch{' of axis 2' * (not measures_volume(curve, has_fibres))} {_span(curve.lateral)}"
        lateral += f" (Poisson's ratio about {found[0]:z.2f})" if (found := poisson_ratio(curve)) else ""
    own, other = (curve.stretch2, curve.stretch) if curve.direction else (curve.stretch, curve.stretch2)
    assert own is not None
    lasts = "" if curve.time is None else f", in {curve.time[-1]:.4g} s"
    across = "" if other is None else f" (on the other axis {_span(other)})"
    return (
        f"curve {curve.name!r}: {curve.mode}{axes_text(curve, has_fibres)}, {len(own)} points {_span(own)}{across}, "
        f"stress {_span(curve.stress)}{lateral}{lasts}"
    )


def _span(values: Floats) -> str:
    return f"from {values.min():z.4g} to {values.max():z.4g}"


def _field(field: Field) -> str:
    mesh = field.snapshots[-1].mesh
    thickness = "" if field.kinematics == "3d" else f", thickness {field.thickness:g}"
    force = max(np.abs(snapshot.reactions).max(initial=0) for snapshot in field.snapshots)
    measured = np.mean([snapshot.measured.mean() for snapshot in field.snapshots])
    return (
        f"field {field.name!r}: {field.kinematics}{thickness}, {len(field.snapshots)} snapshots, {len(mesh.points)} "
        f"nodes ({measured:.0%} measured), {len(mesh.cells)} {mesh.cell_type} cells, forces up to {force:.4g}"
    )
