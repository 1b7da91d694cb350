"""The materials of an Abaqus input file, and which of their test data are elastic curves."""

from dataclasses import dataclass, field
from pathlib import Path

from ickan_export.common.errors import InputError, unknown_name
from ickan_export.data.journal import Journal
from ickan_export.data.meshes.abaqus_keywords import Keyword, read_keywords

# Abaqus's BIAXIAL is equibiaxial, and its SHEAR TEST DATA are a relaxation or a creep
_MODES = {
    "uniaxial": "uniaxial",
    "biaxial": "equibiaxial",
    "planar": "planar",
    "simpleshear": "simple-shear",
    "volumetric": "volumetric",
}
_ANISOTROPIC = "anisotropichyperelastic"
_LAWS = ("hyperelastic", "hyperfoam", _ANISOTROPIC)
MULLINS = "*MULLINS EFFECT"
_OTHER_BEHAVIOURS = {
    "mullinseffect": MULLINS,
    "viscoelastic": "*VISCOELASTIC",
    "hysteresis": "*HYSTERESIS",
    "plastic": "*PLASTIC",
    "lowdensityfoam": "*LOW DENSITY FOAM",
}


@dataclass
class DeckMaterial:
    """`blocks` are the elastic curves, each with its mode. `left_out` are other test data, each with its owner."""

    name: str
    law: Keyword | None = None
    blocks: list[tuple[str, Keyword]] = field(default_factory=list)
    left_out: list[tuple[str, Keyword]] = field(default_factory=list)
    behaviours: list[str] = field(default_factory=list)

    @property
    def is_foam(self) -> bool:
        return self.law is not None and self.law.name == "hyperfoam"

    @property
    def is_instantaneous(self) -> bool:
        return (self.option("moduli") or "").lower().startswith("inst")

    @property
    def unloadings(self) -> list[tuple[str, Keyword]]:
        """The test data of *MULLINS EFFECT, each with its mode."""
        return [(_MODES[one.name.partition("test")[0]], one) for owner, one in self.left_out if owner == MULLINS]

    def option(self, name: str) -> str | None:
        return self.law.options.get(name) if self.law else None


def is_deck(path: Path) -> bool:
    return path.suffix.lower() in (".inp", ".inc") and not path.is_dir()


def materials_with_curves(path: Path, journal: Journal) -> list[DeckMaterial]:
    materials = _materials(read_keywords(path, journal), path.stem)
    directed = [one for one in materials if one.law and one.law.name == _ANISOTROPIC]
    if found := [material for material in materials if material.blocks and material not in directed]:
        return found
    if directed:
        raise InputError(
            f"{path}: {directed[0].name!r} is *ANISOTROPIC HYPERELASTIC, for which a deck holds constants, and no test "
            "data with directions. Write a study file from your tables, with a [[fibre]] for each family and the "
            "`angle` or `axes` of each curve: `ickan init --from FILE...` drafts one."
        )
    owners = dict.fromkeys(owner for material in materials for owner, _ in material.left_out)
    others = f" Those under {' and '.join(owners)} are not elastic curves." if owners else ""
    raise InputError(
        f"{path} has no *UNIAXIAL, *BIAXIAL, *PLANAR, *SIMPLE SHEAR or *VOLUMETRIC TEST DATA under a *HYPERELASTIC or "
        f"*HYPERFOAM.{others} Give the file that has them, or start from your tables: `ickan init --from FILE...`."
    )


def material_named(materials: list[DeckMaterial], name: str | None, path: Path) -> DeckMaterial:
    """Abaqus does not tell names apart by their letter case."""
    names = [material.name for material in materials]
    found = [material for material in materials if name is None or material.name.casefold() == name.casefold()]
    if len(found) == 1:
        return found[0]
    if name is None:
        raise InputError(
            f"{path} has test data for {len(names)} materials: {', '.join(names)}. Give fit or inspect one of them as "
            "--material NAME, or name it as `material` under [deck] in a study file."
        )
    if found:
        raise InputError(f"{path} has {len(found)} materials called {name!r}. Rename all but one.")
    raise InputError(f"{path}, among the materials with test data: {unknown_name('material', name, names)}")


def material_of_model(data: Path, name: str) -> str | None:
    """A model that was fitted to a deck bears the name of its material, so that need not be chosen again."""
    materials = materials_with_curves(data, Journal()) if is_deck(data) else []
    return name if name.casefold() in (material.name.casefold() for material in materials) else None


def _materials(keywords: list[Keyword], stem: str) -> list[DeckMaterial]:
    """A file that is meant to be included may start below its *MATERIAL line."""
    materials, parents = [DeckMaterial(stem)], list[Keyword]()
    for keyword in keywords:
        material = materials[-1]
        kind, is_data, _ = keyword.name.partition("test")
        if keyword.name == "material":
            materials.append(DeckMaterial(keyword.options.get("name") or stem))
            parents = []
        elif keyword.name in _LAWS:
            material.law, parents = keyword, []
        elif keyword.name in _OTHER_BEHAVIOURS:
            material.behaviours.append(_OTHER_BEHAVIOURS[keyword.name])
            parents.append(keyword)
        elif is_data and kind in ("shear", "combined"):
            material.left_out.append((_OTHER_BEHAVIOURS["viscoelastic"], keyword))
        elif is_data and kind in _MODES:
            if owners := [_OTHER_BEHAVIOURS[one.name] for one in parents if _takes(one, kind)]:
                material.left_out.append((owners[-1], keyword))
            else:
                material.blocks.append((_MODES[kind], keyword))
    return materials


def _takes(parent: Keyword, kind: str) -> bool:
    """Whether test data of this kind below `parent` are its own. One that was given its constants takes none."""
    if parent.name == "lowdensityfoam":
        return True
    says_so = "test" in "".join([*parent.options, *parent.options.values()]).lower()
    is_open = says_so or not (parent.rows or "user" in parent.options)
    return is_open and parent.name == ("viscoelastic" if kind == "volumetric" else "mullinseffect")
