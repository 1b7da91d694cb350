"""The [deck] of a study file: the test data of one Abaqus material, as curves."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ickan_export.common.errors import InputError
from ickan_export.data.curves.lateral import poisson_ratio, with_poisson_ratio
from ickan_export.data.curves.volume import StatedVolume
from ickan_export.data.decks.data_block import DataBlock, number_in, read_block
from ickan_export.data.decks.deck_logs import check_relaxed, first_loadings, unloading
from ickan_export.data.decks.deck_materials import MULLINS, DeckMaterial, material_named, materials_with_curves
from ickan_export.data.history import loading_points
from ickan_export.data.journal import Journal
from ickan_export.data.measurements import Curve
from ickan_export.data.settings import Settings
from ickan_export.data.unit_system import UnitSystem

DECK_KEYS = ("file", "material", "temperature", "keep")
_LARGEST_STRAIN, _LARGEST_USUAL_STRAIN = 30, 10
_RUBBER = 0.495  # from this ratio on, lateral stretches differ too little from a constant volume to be fitted
_ORDER = "Abaqus takes the nominal stress first and then the nominal strain, which is not in per cent"


@dataclass(frozen=True)
class Deck:
    """The name of the material, its curves with their entry, and its POISSON if that is to give the bulk modulus."""

    name: str = ""
    tests: tuple[tuple[Settings, Curve], ...] = ()
    bulk_ratio: float | None = None


def read_deck(
    study: Settings, volume: StatedVolume, behaviour: tuple[str, ...], units: UnitSystem, journal: Journal
) -> Deck:
    if "deck" not in study:
        return Deck()
    settings = study.table("deck", DECK_KEYS)
    path, name = settings.path("file"), settings.text("material") if "material" in settings else None
    material = material_named(materials_with_curves(path, journal), name, path)
    blocks = [read_block(mode, keyword, material, journal) for mode, keyword in material.blocks]
    blocks = _at_one_temperature(blocks, settings, journal)
    counts = Counter(block.mode for block in blocks)
    journal.note(f"The {', '.join(counts)} test data of {material.name!r} were read. A deck states no units.")
    units.assume("stress", str(path))
    _report_the_rest(material, behaviour, journal)
    curves, seen = [], Counter[str]()
    for block in blocks:
        seen[block.mode] += 1
        title = f"{material.name} {block.mode}" + f" {seen[block.mode]}" * (counts[block.mode] > 1)
        curves.append(_curve(block, title, settings, journal))
    if behaviour:
        curves = _as_logs(curves, material, behaviour, settings, journal)
    nu = None
    if volume.incompressible or volume.poisson_ratio is not None:
        if material.is_foam or material.option("poisson") or any(one.lateral is not None for one in curves):
            journal.note(f"{path}: what the study says of the volume replaces the deck's POISSON and lateral strains.")
        curves = [volume.applied(replace(curve, lateral=None)) for curve in curves]
    else:
        nu = _poisson(material)
        curves = _with_volume(curves, nu, material, journal)
    if volume.has_fibres:
        _check_with_fibres(curves, material, settings, journal)
    return Deck(material.name, tuple((settings, one) for one in curves), nu if nu and _RUBBER <= nu < 0.5 else None)


def _as_logs(
    curves: list[Curve], material: DeckMaterial, behaviour: tuple[str, ...], settings: Settings, journal: Journal
) -> list[Curve]:
    settings.refuse(["keep"], "with a `behaviour`, for which the test data of a deck are first loadings")
    if "viscous" in behaviour:
        check_relaxed(material, settings, journal)
    primaries, softened = [log for curve in curves for log in first_loadings(curve)], []
    for number, (mode, keyword) in enumerate(material.unloadings * ("mullins" in behaviour), 1):
        block = read_block(mode, keyword, material, journal)
        curve = _curve(block, f"{material.name} {mode}, unloading {number}", None, journal)
        softened.append(unloading(curve, primaries, block.place, journal))
    return primaries + softened


def _check_with_fibres(curves: list[Curve], material: DeckMaterial, settings: Settings, journal: Journal) -> None:
    if any(curve.lateral is not None for curve in curves):
        raise settings.error(
            f"the POISSON or the lateral strains of {material.name!r} are those of an isotropic solid, but the study "
            "has fibres. Write `incompressible = true`, or give each test a [[curve]]."
        )
    journal.warn(
        f"{settings.place}: test data in a deck have no direction, and were all taken along x and y. To state it, give "
        "each test a [[curve]] with the deck as its `file`, and its `angle` or `axes`."
    )


def temperatures(blocks: list[DataBlock]) -> list[float]:
    return sorted({float(one) for block in blocks if block.temperature is not None for one in block.temperature})


def _at_one_temperature(blocks: list[DataBlock], settings: Settings, journal: Journal) -> list[DataBlock]:
    if not (found := temperatures(blocks)):
        settings.refuse(["temperature"], "for test data that state none")
        return blocks
    path, listed = settings.path("file"), ", ".join(f"{one:g}" for one in found)
    if len(found) > 1 and "temperature" not in settings:
        raise InputError(
            f"{path} has test data at the temperatures {listed}, and a law holds at one. Choose it with `temperature` "
            "under [deck] in a study file, which `ickan init --from DECK` drafts."
        )
    if (wanted := settings.number("temperature", found[0])) not in found:
        raise settings.wrong("temperature", f"one of those of the test data: {listed}")
    journal.note(f"{path}: the rows at the temperature {wanted:g} were read, out of: {listed}.")
    return [block for block in (one.at(wanted) for one in blocks) if block.places]


def _report_the_rest(material: DeckMaterial, behaviour: tuple[str, ...], journal: Journal) -> None:
    fitted = [MULLINS] * ("mullins" in behaviour and bool(material.unloadings))
    for owner, keyword in material.left_out:
        if owner not in fitted:
            journal.note(
                f"{keyword.place}: these test data belong to {owner}, are no elastic curve, and were left out."
            )
    if not (others := [one for one in dict.fromkeys(material.behaviours) if one not in fitted]):
        return
    relaxes = "*VISCOELASTIC" in others
    response = "instantaneous" if material.is_instantaneous else "long-term" if relaxes else "first"
    fate = (
        f"the fitted law does not include. It is elastic, and follows the {response} loading that the test data give."
    )
    fate = "was not read." if behaviour else fate
    if material.unloadings and not fitted:
        fate += ' A study with this [deck] and `behaviour` = ["mullins"] fits the unloading too.'
    if relaxes:
        fate += ' To fit relaxation, give the logs of the tests as curves with `time`, and `behaviour` = ["viscous"].'
    journal.warn(f"{material.name!r} also has {' and '.join(others)}, which {fate}")


def _curve(block: DataBlock, name: str, settings: Settings | None, journal: Journal) -> Curve:
    """With no `settings`, every row is kept."""
    is_volume, is_shear = block.mode == "volumetric", block.mode == "simple-shear"
    strain, stress = (block.motion - 1, -block.load) if is_volume else (block.motion, block.load)
    order = "Abaqus takes the pressure first and then the volume ratio, which is 1 at rest" if is_volume else _ORDER
    impossible = (np.abs(strain) > _LARGEST_STRAIN) | ((strain <= -1) & (not is_shear))
    if impossible.any():
        row = int(impossible.argmax())
        raise InputError(f"{block.places[row]}: no specimen reaches {block.motion[row]:g}. {order}.")
    if not strain @ stress > 0:
        signs = "A pressure is positive" if is_volume else "In compression both are negative"
        raise InputError(f"{block.place}: the load does not act the way that the specimen deforms. {order}. {signs}.")
    if np.abs(strain).max() > _LARGEST_USUAL_STRAIN:
        journal.warn(f"{block.place}: the strain reaches {100 * np.abs(strain).max():.0f} %. {order}.")
    if is_volume and np.abs(strain).min() > 0.8:
        raise InputError(f"{block.place}: the second column looks like a change of volume. {order}.")
    if np.abs(stress[strain == 0]).max(initial=0) > 0.01 * np.abs(stress).max():
        journal.warn(f"{block.place}: the stress at rest is not 0, and no law can follow that. Check the first rows.")
    if block.lateral is not None and block.lateral.min() <= -1:
        raise InputError(f"{block.places[int(block.lateral.argmin())]}: a lateral strain must be above -1.")
    rows = np.ones(len(strain), bool)
    if settings is not None:
        here = Settings(settings.values, DECK_KEYS, block.place, settings.folder)
        rows = loading_points(strain, stress, here, journal, "rows")
    lateral = None if block.lateral is None else 1 + block.lateral[rows]
    return Curve(name, block.mode, strain[rows] + (not is_shear), stress[rows] + 0.0, lateral=lateral)


def _poisson(material: DeckMaterial) -> float | None:
    if material.law is None or not (stated := material.option("poisson")):
        return None
    if not -1 < (nu := number_in(stated, material.law.place)) <= 0.5:
        raise InputError(f"{material.law.place}: POISSON is {stated}, but must be above -1 and at most 0.5.")
    return nu


def _with_volume(curves: list[Curve], nu: float | None, material: DeckMaterial, journal: Journal) -> list[Curve]:
    """As in Abaqus, POISSON comes before the lateral strains, and a foam's are 0 where none is given."""
    if nu is not None:
        unused = " The lateral strains were left out." * any(curve.lateral is not None for curve in curves)
        effect = "the curves are taken at constant volume" if nu >= _RUBBER else "that gives the lateral stretches"
        journal.note(f"{material.name!r} has POISSON={nu:g}, so {effect}.{unused}")
        curves = [replace(curve, lateral=None) for curve in curves]
        return curves if nu >= _RUBBER else [_narrowing(curve, nu, material) for curve in curves]
    for curve in curves:
        if (found := poisson_ratio(curve)) and not -0.02 <= found[0] <= 0.6:
            journal.warn(
                f"The lateral strains of the {curve.name} test data mean a Poisson's ratio of {found[0]:.2g}. They "
                "are nominal, negative where the specimen narrows, and not in per cent: check the third column."
            )
    if not material.is_foam:
        return curves
    if bare := [one.name for one in curves if one.lateral is None and one.mode not in ("volumetric", "simple-shear")]:
        journal.note(
            f"The foam has no POISSON, and no lateral strain in its {', '.join(bare)} test data, so that strain is 0, "
            "as in Abaqus."
        )
    return [_narrowing(curve, 0.0, material) for curve in curves]


def _narrowing(curve: Curve, nu: float, material: DeckMaterial) -> Curve:
    if curve.mode == "simple-shear" and material.is_foam:
        return replace(curve, lateral=np.ones_like(curve.stretch))
    return with_poisson_ratio(curve, nu)
