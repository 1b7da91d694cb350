"""The lines of the solvers that read numbers between separators: Abaqus, CalculiX, Ansys and FEBio."""

from ickan_export.export.manifest import Entry
from ickan_export.export.targets.card import constants
from ickan_export.export.targets.card.constants import NO_TERM, Named, numbered, paired, real
from ickan_export.model.built_in.law import BuiltIn
from ickan_export.model.history.mullins import Mullins

_A_LINE = 8


def abaqus_lines(entry: Entry, law: BuiltIn) -> list[str]:
    return _starred(entry, law, constants.powers(law), [term.nu for term in constants.foam_terms(law)], 0.0)


def calculix_lines(entry: Entry, law: BuiltIn) -> list[str]:
    """CalculiX puts a soft default in the place of a D of 0, and fails on a hyperfoam of one term."""
    pairs, ratios = constants.powers(law), [term.nu for term in constants.foam_terms(law)]
    if len(ratios) == 1:
        pairs, ratios = [(mu / 2, alpha) for mu, alpha in pairs] * 2, ratios * 2
    return _starred(entry, law, pairs, ratios, NO_TERM)


def _starred(
    entry: Entry, law: BuiltIn, pairs: list[tuple[float, float]], ratios: list[float], unused: float
) -> list[str]:
    if law.form.law == "hyperfoam":
        keyword, named = f"*HYPERFOAM, N={len(pairs)}", paired(pairs) + numbered("nu", ratios)
    else:
        keyword = f"*HYPERELASTIC, {law.form.law.upper()}" + f", N={law.order}" * (law.form.law != "yeoh")
        named = (paired(pairs) or constants.polynomial(law)) + constants.compliances(law, unused)
    rows = [named[start : start + _A_LINE] for start in range(0, len(named), _A_LINE)]
    return [
        f"*MATERIAL, NAME={entry.solver_name}",
        *("** " + ", ".join(name for name, _ in row) for row in rows),
        keyword,
        *(", ".join(real(value) for _, value in row) for row in rows),
    ]


def ansys_lines(entry: Entry, law: BuiltIn) -> list[str]:
    option = {"ogden": "OGDEN", "yeoh": "YEOH", "polynomial": "POLY", "hyperfoam": "FOAM"}[law.form.law]
    named = paired(constants.classical_powers(law)) or constants.polynomial(law)
    named += numbered("beta", [term.beta for term in constants.foam_terms(law)]) or constants.compliances(law)
    data = (f"TBDATA,{place},{real(value)}  ! {name.lower()}" for place, (name, value) in enumerate(named, start=1))
    return [f"TB,HYPER,{entry.number},1,{law.order},{option}", *data]


def febio_lines(entry: Entry, law: BuiltIn) -> list[str]:
    named: Named
    volume = constants.volume_coefficients(law)
    if law.form.law == "polynomial":  # its D multiply their terms
        kind, named = "polynomial", [(name.lower(), c) for name, c in constants.polynomial(law)] + numbered("D", volume)
    elif law.form.law == "yeoh":
        kind, named = "Yeoh", numbered("c", [c for _, c in constants.polynomial(law)])
    else:
        pairs = constants.powers(law)
        kind, named = "Ogden", numbered("c", [2 * mu for mu, _ in pairs]) + numbered("m", [alpha for _, alpha in pairs])
    fields = [(name, real(value)) for name, value in named]
    if kind != "polynomial":
        fields += [("k", real(2 * volume[0])), ("pressure_model", "2")]  # k (J - 1)^2 / 2, and not k (ln J)^2 / 2
    opening = f'<material id="{entry.number}" name="{entry.solver_name}" type="{kind}">'
    return [opening, *(f"  <{name}>{text}</{name}>" for name, text in fields), "</material>"]


def mullins_lines(solver: str, entry: Entry, mullins: Mullins | None) -> list[str]:
    if mullins is None:
        return []
    values = [real(value) for value in (mullins.r, mullins.m, mullins.beta)]
    return {
        "abaqus": ["** r, m, beta", "*MULLINS EFFECT", ", ".join(values)],
        "ansys": [f"TB,CDM,{entry.number},,3,PSE2", f"TBDATA,1,{','.join(values)}  ! r, m, beta"],
    }[solver]
