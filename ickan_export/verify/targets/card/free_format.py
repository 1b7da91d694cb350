"""The energy of each material in the lines for Abaqus, CalculiX, Ansys and FEBio. A fault raises ValueError."""

import re
from xml.etree import ElementTree

import numpy as np

from ickan_export.verify.targets.card import energies
from ickan_export.verify.targets.card.energies import Energy, total

_YEOH = ["10", "20", "30"]


def read_abaqus(text: str) -> list[Energy]:
    """Here and for Ansys the lines of softening are passed over: `history/keywords.py` reads them."""
    elastic = re.sub(r"(?im)^\* *MULLINS *EFFECT *\r?\n.*", "", text)
    return [_starred(block, False) for block in starred_laws(elastic)]


def read_calculix(text: str) -> list[Energy]:
    return [_starred(block, True) for block in starred_laws(text)]


def starred_laws(text: str) -> list[list[str]]:
    """The keyword line and the data lines of each hyperelastic law."""
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.startswith("**")]
    blocks = [block.splitlines() for block in re.split(r"(?m)^(?=\*)", "\n".join(lines)) if block]
    keywords = [block[0].upper().replace(" ", "").split(",")[0] for block in blocks]
    for keyword in set(keywords) - {"*MATERIAL", "*DENSITY", "*HYPERELASTIC", "*HYPERFOAM"}:
        raise ValueError(f"{keyword} is no part of an elastic card")
    laws = [block for block, keyword in zip(blocks, keywords, strict=True) if keyword.startswith("*HYPER")]
    if [keyword[:6] for keyword in keywords if keyword != "*DENSITY"] != ["*MATER", "*HYPER"] * len(laws):
        raise ValueError("each law must follow a *MATERIAL line of its own")
    return laws


def _starred(block: list[str], calculix: bool) -> Energy:
    keyword, *options = block[0].upper().replace(" ", "").split(",")
    n = next((int(option[2:]) for option in options if option.startswith("N=")), 1)
    law = "FOAM" if keyword == "*HYPERFOAM" else ",".join(option for option in options if not option.startswith("N="))
    rows = [line.replace(" ", "").rstrip(",").split(",") for line in block[1:]]
    if any(len(row) != 8 for row in rows[:-1]) or any(len(row) > 8 for row in rows):
        raise ValueError("every data line but the last must hold eight numbers")
    if not 1 <= n <= (3 if calculix else 6) or (calculix and law == "FOAM" and n == 1):
        raise ValueError(f"the solver cannot run N={n} for this law")
    numbers = [float(field[:20] if calculix else field) for row in rows for field in row]
    n = 3 if law == "YEOH" else n
    if law in ("OGDEN", "FOAM"):
        front, last = _split(numbers, 2 * n, n)
        terms = [(2 * mu / alpha**2, alpha) for mu, alpha in zip(front[::2], front[1::2], strict=True)]
        if law == "FOAM":
            return energies.foam((*term, nu / (1 - 2 * nu)) for term, nu in zip(terms, last, strict=True))
        shape, shear_modulus = energies.stretch_powers(terms), sum(front[::2])
    elif law in ("YEOH", "POLYNOMIAL"):
        keys = _YEOH if law == "YEOH" else energies.polynomial_keys(n)
        front, last = _split(numbers, len(keys), n)
        constants = dict(zip(keys, front, strict=True))
        shape, shear_modulus = energies.invariant_powers(constants), 2 * (constants["10"] + constants.get("01", 0))
    else:
        raise ValueError(f"{block[0]} is none of the four laws")
    if calculix:
        last = [d if abs(d) >= 1e-10 else (0.1 / shear_modulus) ** i for i, d in enumerate(last, start=1)]
    return total(shape, energies.over_d(last))


def _split(numbers: list[float], first: int, second: int) -> tuple[list[float], list[float]]:
    if len(numbers) != first + second:
        raise ValueError(f"the law needs {first + second} constants, and has {len(numbers)}")
    return numbers[:first], numbers[first:]


def read_ansys(text: str) -> list[Energy]:
    tables: list[tuple[str, int, dict[int, float]]] = []
    for line in re.sub(r"(?m)^TB,CDM,.*\nTBDATA,.*", "", text.upper()).splitlines():
        command, *fields = (field.strip() for field in line.partition("!")[0].split(","))
        if command == "TB" and fields[0] == "HYPER":
            tables.append((fields[4], int(fields[3]), {}))
        elif command == "TBDATA" and tables and len(fields) <= 7:
            tables[-1][2].update(enumerate(map(float, fields[1:]), start=int(fields[0])))
        elif command and (command, *fields[:1]) != ("MP", "DENS"):
            raise ValueError(f"{line.strip()} is no part of an elastic card")
    return [_ansys(law, n, [data.get(k, 0.0) for k in range(1, max(data) + 1)]) for law, n, data in tables]


def _ansys(law: str, n: int, numbers: list[float]) -> Energy:
    if law in ("OGDEN", "FOAM"):
        front, last = _split(numbers, 2 * n, n)
        terms = [(mu / alpha, alpha) for mu, alpha in zip(front[::2], front[1::2], strict=True)]
        if law == "FOAM":
            return energies.foam((*term, beta) for term, beta in zip(terms, last, strict=True))
        return total(energies.stretch_powers(terms), energies.over_d(last))
    if law not in ("YEOH", "POLY"):
        raise ValueError(f"{law} is none of the four laws")
    keys = [f"{i}0" for i in range(1, n + 1)] if law == "YEOH" else energies.polynomial_keys(n)
    front, last = _split(numbers, len(keys), n)
    return total(energies.invariant_powers(dict(zip(keys, front, strict=True))), energies.over_d(last))


def read_febio(text: str) -> list[Energy]:
    try:
        section = ElementTree.fromstring(f"<Material>{text}</Material>")
    except ElementTree.ParseError as error:
        raise ValueError(f"it is not XML: {error}") from error
    return [_febio(one.get("type", ""), {item.tag: float(item.text or "") for item in one}) for one in section]


def _febio(law: str, given: dict[str, float]) -> Energy:
    known = {
        "Ogden": r"[cm][1-6]|k|pressure_model",
        "Yeoh": r"c[1-6]|k|pressure_model",
        "polynomial": r"c[012]{2}|D[12]",
    }
    if law not in known:
        raise ValueError(f"{law!r} is none of the three laws")
    for name in given:
        if not re.fullmatch(f"{known[law]}|density", name):
            raise ValueError(f"{law} has no parameter {name}")
    c = {name[1:]: value for name, value in given.items() if name.startswith("c")}
    if law == "polynomial":
        return total(energies.invariant_powers(c), energies.volume_powers([given.get(d, 0.0) for d in ("D1", "D2")]))
    if law == "Yeoh":
        shape = energies.invariant_powers({f"{i}0": value for i, value in c.items()})
    else:
        shape = energies.stretch_powers((value / (m := given.get(f"m{i}", 1.0)) ** 2, m) for i, value in c.items())
    model, k = given.get("pressure_model", 0), given.get("k", 0.0)
    if model not in (0, 2):
        raise ValueError(f"pressure_model is {model:g}, not 2")
    return total(shape, energies.of_volume(lambda J: k / 2 * (J - 1 if model == 2 else np.log(J)) ** 2))
