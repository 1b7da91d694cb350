"""The facts about a material that `ickan show`, a notebook and the report all give."""

from typing import NamedTuple

from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.built_in.comparison import comparison_lines
from ickan_export.model.fibre_summary import fibre_lines
from ickan_export.model.history_summary import arm_lines, remembered, scope_of_law, softening_lines, time_lines
from ickan_export.model.inputs.notation import TEXT, legend
from ickan_export.model.laws.formula_text import text_terms
from ickan_export.model.laws.law import poisson_ratio
from ickan_export.model.laws.network import Formula
from ickan_export.model.mechanics.fibres import FibreInvariant
from ickan_export.model.mechanics.invariants import VOLUME
from ickan_export.model.trust import bands
from ickan_export.model.trust.relaxation import next_times


class Fact(NamedTuple):
    label: str
    lines: tuple[str, ...]


def facts(material: BareMaterial, for_report: bool = False) -> list[Fact]:
    """Those that this material has. A report explains the inputs elsewhere, and makes its own comparison."""
    scope = scope_of_law(material)
    law = describe_law(material) + f" ({scope}), with {remembered(material)}" * bool(scope)
    formula, inputs = formula_lines(material), "inputs: " + ", ".join(one.label for one in material.law.inputs)
    listed = {
        "Material": [material.name],
        "Law": [law, inputs, *([] if for_report else input_meanings(material))],
        "Fibres": fibre_lines(material),
        "Formula": [f"the elastic part alone ({scope}):"] * bool(scope and formula) + formula,
        "Softening": softening_lines(material),
        "Arms": arm_lines(material),
        "Times": time_lines(material),
        "Units": [str(material.units)],
        **_moduli(material),
        "Guarantee": [_guarantee(material)],
        "Trained range": [trained_range(material)],
        "Fit quality": _fit_quality(material),
        "Built-in law": [] if for_report else comparison_lines(material),
        "Bands": [f"90 %, from an ensemble of {len(material.members)}"] if material.members else [],
        "Next test": next_tests(material),
        "Warnings": list(material.record.warnings),
    }
    return [Fact(label, tuple(lines)) for label, lines in listed.items() if lines]


def next_tests(material: BareMaterial) -> list[str]:
    mode = bands.next_test(material)
    how = ["in cycles"] * bool(material.history.mullins) + ["at two rates or with a hold"] * bool(material.history.arms)
    return [*next_times(material), *[mode + f" Run it {', and '.join(how)}." * bool(how)] * bool(mode)]


def describe_law(material: BareMaterial) -> str:
    law = material.law
    return "closed-form formula" if isinstance(law, Formula) else f"{'-'.join(map(str, law.widths))} spline network"


def formula_lines(material: BareMaterial) -> list[str]:
    """One summand a line; none for a spline network."""
    if not isinstance(material.law, Formula):
        return []
    first, *others = terms = text_terms(material.law)
    return [f"W = {first}", *(f"  {term}" for term in others), *legend(" ".join(terms))]


def trained_range(material: BareMaterial) -> str:
    region = material.region
    if region is None:
        return "none: the law was not fitted to data"
    ranges = zip(region.invariants, region.low, region.high, strict=True)
    shown = [(one.name, low, high) for one, low, high in ranges if not (material.incompressible and one == VOLUME)]
    return ", ".join(f"{name} {low:.4g} to {high:.4g}" for name, low, high in shown)


def input_meanings(material: BareMaterial, in_full: bool = False) -> list[str]:
    """What those inputs stand for whose labels do not say it."""
    lines = []
    for one in material.law.inputs:
        if one.meaning != one.label:
            is_long = any(isinstance(read, FibreInvariant) for read in one.reads)
            text = one.written(TEXT) if in_full or not is_long else ""
            lines.append(f"{one.label}{f' = {text}' if legend(text) else ''}: {one.meaning}")
    labels = [one.label for one in material.law.inputs]
    return lines if isinstance(material.law, Formula) else lines + legend(" ".join(labels + lines))


def _moduli(material: BareMaterial) -> dict[str, list[str]]:
    lines = {
        name: stress_text(material, float(band.value))
        + (f" (90 % band {band.low:.4g} to {band.high:.4g})" if material.members else "")
        for name, band in bands.modulus_bands(material).items()
    }
    shear, bulk = material.shear_modulus, material.bulk_modulus
    if material.given_bulk_modulus:
        lines["bulk"] = (
            f"{stress_text(material, bulk)}, given or from a volumetric test; the law itself is incompressible"
        )
    elif material.incompressible:
        default = f"{stress_text(material, bulk)} by default; give the real one at export"
        lines["bulk"] = f"not measured: incompressible, with {default}"
    poisson = [_poisson(material)] if bulk > 0 or shear > 0 else []
    shears = [lines["shear"]]
    if material.history.arms:
        shears = [f"{lines['shear']} long-term", f"{lines[bands.INSTANTANEOUS]} instantaneous"]
        poisson = [f"{one} long-term" for one in poisson]
    if material.history.mullins:
        shears = [f"{one}, when new" for one in shears]
    if material.fibres:
        shears = [f"{one}, of the matrix alone: the fibres stiffen it once they are stretched" for one in shears]
        poisson = [f"depends on the direction; without the fibres it is {one}" for one in poisson]
    return {"Shear modulus": shears, "Bulk modulus": [lines["bulk"]], "Poisson's ratio": poisson}


def _poisson(material: BareMaterial) -> str:
    text = f"{poisson_ratio(material):.4g}"
    return "nearly 0.5" if text == "0.5" else text


def _guarantee(material: BareMaterial) -> str:
    if material.guarantee == "polyconvex":
        return "polyconvex, at every deformation"
    return f"{material.guarantee}: not proven with a finite bulk modulus"


def _fit_quality(material: BareMaterial) -> list[str]:
    return [
        f"{one.experiment}, {one.quantity}: {100 * one.relative:.3g} % off (RMSE {one.rmse:.3g})"
        for one in material.record.misfits
    ]


def stress_text(material: BareMaterial, value: float) -> str:
    return f"{float(f'{value:.4g}'):.7g} {material.units.stress}".rstrip()
