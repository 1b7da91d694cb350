"""A material's facts as text, as a table for a notebook, and in one line."""

from html import escape

from ickan_export.common.text import one_line
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.facts import describe_law, facts, stress_text
from ickan_export.model.history_summary import remembered
from ickan_export.model.trust.directions import written


def as_text(material: BareMaterial) -> str:
    listed = facts(material)
    width = max(len(fact.label) for fact in listed) + 2
    return "\n".join(
        ("" if number else fact.label).ljust(width) + one_line(line)
        for fact in listed
        for number, line in enumerate(fact.lines)
    )


def as_html(material: BareMaterial) -> str:
    cell = 'style="text-align: left; vertical-align: top"'
    rows = (
        f"<tr><th {cell}>{label}</th><td {cell}>{'<br>'.join(map(escape, lines))}</td></tr>"
        for label, lines in facts(material)
    )
    # The classes keep Jupyter from reading dollar signs in a name as mathematics.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def in_one_line(material: BareMaterial) -> str:
    shear, bulk = (stress_text(material, value) for value in (material.shear_modulus, material.bulk_modulus))
    volume = "incompressible" if material.incompressible else f"bulk modulus {bulk}"
    fibres = f"fibres along {'; '.join(map(written, material.fibres))}, matrix " * bool(material.fibres)
    if material.history.arms:
        sudden = material.shear_modulus + material.history.shear_moduli.sum()
        shear += f" long-term and {stress_text(material, sudden)} instantaneous"
    moduli = f"{fibres}shear modulus {shear}, {volume}"
    law = describe_law(material) + f" with {remembered(material)}" * bool(material.history)
    return f"<Material {material.name!r}: {law}, {moduli}, {material.guarantee}>"
