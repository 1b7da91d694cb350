"""The model file: versioned JSON whose numbers read back to the same bits."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.common.atomic import write_texts
from ickan_export.common.errors import InputError, unknown_name
from ickan_export.model.bare_material import BareMaterial
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.inputs.kinds.fibre_strain import FibreStrain
from ickan_export.model.inputs.known_kinds import input_from_entry
from ickan_export.model.laws.network import Formula, Network
from ickan_export.model.laws.spline_layer import SplineLayer
from ickan_export.model.laws.term_layer import Term, TermLayer
from ickan_export.model.mechanics.fibres import directions_of, with_fibres
from ickan_export.model.mechanics.invariants import Invariants
from ickan_export.model.record import Misfit, Record, Units
from ickan_export.model.trust.region import Region

FORMAT = "ickan-export model"
FORMAT_VERSION = _WITH_A_HISTORY = 4
LARGEST_FILE = 200 * 2**20
_REGION_KEYS = ("low", "high", "faces")
Built = TypeVar("Built", bound=BareMaterial)


def lowest_version(material: BareMaterial) -> int:
    """The first format that holds all its laws, so that as many releases as possible can open the file."""
    if material.history:
        return _WITH_A_HISTORY
    if material.fibres:
        return FibreStrain.format_version
    return max(one.format_version for law in (material.law, *material.members) for one in law.inputs)


def to_text(material: BareMaterial) -> str:
    region = material.region
    document = {
        "format": FORMAT,
        "format_version": lowest_version(material),
        "name": material.name,
        "units": asdict(material.units),
        "guarantee": material.guarantee,
        "invariants": list(material.invariants.names),
        "trained_region": region and {key: getattr(region, key).tolist() for key in _REGION_KEYS},
        "given_bulk_modulus": material.given_bulk_modulus,
        "record": asdict(material.record),
        "law": encode_law(material.law),
        "members": [encode_law(member) for member in material.members],
    }
    if material.history:
        document["history"] = _encode_history(material.history)
        document["member_histories"] = [_encode_history(one) for one in material.member_histories]
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def write(path: Path, material: BareMaterial) -> None:
    write_texts({path: to_text(material)})


def read(path: Path, build: type[Built]) -> Built:
    document = _read_document(path)
    try:
        return _decode(document, build)
    except KeyError as error:
        cause = f"the entry {error} is missing"
    except (TypeError, ValueError, AttributeError, IndexError, OverflowError) as error:
        cause = str(error).rstrip(".")
    raise InputError(f"{path}: the model file is damaged: {cause}. Restore it from a copy, or fit again.")


def encode_law(law: Network | Formula) -> dict[str, Any]:
    fibres = [list(one) for one in directions_of(law.invariants)]
    read = ({"fibres": fibres} if fibres else {}) | {"inputs": [one.entry() for one in law.inputs]}
    if isinstance(law, Formula):
        return {"kind": "formula", **read, "layers": [asdict(layer) for layer in law.layers]}
    layers = [{key: np.asarray(value).tolist() for key, value in asdict(layer).items()} for layer in law.layers]
    return {"kind": "network", **read, "layers": layers}


def decode_law(entry: dict[str, Any]) -> Network | Formula:
    inputs = tuple(input_from_entry({**one, "exponent": _number(one["exponent"])}) for one in entry["inputs"])
    listed = with_fibres([_numbers(one) for one in entry.get("fibres", ())])
    if any(isinstance(one, FibreStrain) and one.stretch not in listed.structural for one in inputs):
        raise InputError("an input has a family of fibres that the law does not list")
    if entry["kind"] == "network":
        return Network(inputs, tuple(_decode_splines(layer) for layer in entry["layers"]), listed)
    if entry["kind"] == "formula":
        return Formula(inputs, tuple(_decode_terms(layer) for layer in entry["layers"]), listed)
    raise InputError(unknown_name("kind of law", str(entry["kind"]), ("network", "formula")))


def _encode_history(history: History) -> dict[str, Any]:
    arms = [{"time": arm.time, "law": encode_law(arm.law)} for arm in history.arms]
    return {"mullins": history.mullins and asdict(history.mullins), "arms": arms}


def _decode_history(entry: dict[str, Any]) -> History:
    arms, own = tuple(Arm(_number(one["time"]), decode_law(one["law"])) for one in entry["arms"]), entry["mullins"]
    if own is None:
        return History(None, arms)
    if not isinstance(own["whole"], bool):
        raise InputError(f"{own['whole']!r} stands where true or false should")
    return History(Mullins(_number(own["r"]), _number(own["m"]), _number(own["beta"]), own["whole"]), arms)


def _read_document(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"{path} is too large to be a model file. Give the file that `ickan fit` wrote.")
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give the model file that `ickan fit` wrote.") from error
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not a model file, or a damaged one ({error.msg}). "
            "Restore it from a copy, or fit again."
        ) from error
    except UnicodeDecodeError as error:
        if FORMAT.encode() in error.object:
            raise InputError(f"{path} was saved in another encoding. Open it, and save it as UTF-8.") from error
        document = None
    except RecursionError:
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{path} is not a model file. Give the file that `ickan fit` wrote.")
    version = document.get("format_version")
    if not isinstance(version, int | float) or not version >= 1:
        raise InputError(
            f"{path}: the model file is damaged: its format_version is {version!r}. Restore it from a copy."
        )
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has the newer format version {version}; this release reads up to {FORMAT_VERSION}. "
            "Upgrade ickan-export."
        )
    return document


def _decode(document: dict[str, Any], build: type[Built]) -> Built:
    law = decode_law(document["law"])
    if tuple(document["invariants"]) != law.invariants.names:
        raise InputError(f"its invariants are not {', '.join(law.invariants.names)}")
    bulk_modulus, units = document["given_bulk_modulus"], document["units"]
    remembers = "history" in document or document["format_version"] == _WITH_A_HISTORY
    material = build(
        law=law,
        name=_text(document["name"]),
        units=Units(_text(units["stress"]), _text(units["length"])),
        region=_decode_region(document["trained_region"], law.invariants),
        record=_decode_record(document["record"]),
        members=tuple(decode_law(member) for member in document["members"]),
        given_bulk_modulus=None if bulk_modulus is None else _number(bulk_modulus),
        history=_decode_history(document["history"]) if remembers else History(),
        member_histories=tuple(map(_decode_history, document["member_histories"])) if remembers else (),
    )
    if document["guarantee"] != material.guarantee:
        raise InputError(f"it claims to be {document['guarantee']}, but its inputs make it {material.guarantee}")
    return material


def _decode_region(entry: dict[str, Any] | None, invariants: Invariants) -> Region | None:
    if entry is None:
        return None
    low, high, faces = (_numbers(entry[key]) for key in _REGION_KEYS)
    return Region(low, high, faces, invariants)


def _decode_splines(entry: dict[str, Any]) -> SplineLayer:
    low, high, coefficients = (_numbers(entry[key]) for key in ("low", "high", "coefficients"))
    return SplineLayer(entry["degree"], low, high, coefficients, entry["tail"])


def _decode_terms(entry: dict[str, Any]) -> TermLayer:
    def term(one: dict[str, Any]) -> Term:
        return Term(one["function"], *(_number(one[key]) for key in "cabp"))

    return TermLayer(tuple(tuple(tuple(map(term, edge)) for edge in row) for row in entry["terms"]))


def _decode_record(entry: dict[str, Any]) -> Record:
    misfits = tuple(
        Misfit(_text(one["experiment"]), _text(one["quantity"]), _number(one["rmse"]), _number(one["relative"]))
        for one in entry["misfits"]
    )
    return Record(
        recipe=_text(entry["recipe"]),
        version=_text(entry["version"]),
        seed=None if entry["seed"] is None else int(entry["seed"]),
        data=_text(entry["data"]),
        data_sha256=_text(entry["data_sha256"]),
        settings=dict(entry["settings"]),
        misfits=misfits,
        decisions=tuple(map(_text, entry["decisions"])),
        warnings=tuple(map(_text, entry["warnings"])),
    )


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{value!r} stands where text should")
    return value


def _number(value: Any) -> float:
    if type(value) not in (int, float) or not np.isfinite(float(value)):
        raise InputError(f"{value!r} stands where a finite number should")
    return float(value)


def _numbers(value: Any) -> Floats:
    entries = np.array(value, dtype=object)
    return np.array([_number(one) for one in entries.ravel()]).reshape(entries.shape)
