"""The direction of a specimen, from what people call their files, sheets and columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_UNIT = r"(?:°|º|deg(?:rees?)?|grad)(?![a-z])"
_NUMBER = r"((?:(?<![a-z\d])-)?(?<![\d.])\d{1,3}(?:\.\d)?)(?!\d)"
_ANGLE = re.compile(rf"{_NUMBER}[ _-]?{_UNIT}(?! ?(?:c|f|k|celsius)\b)|(?<![a-z])(?:angle|theta|winkel)[ _=]?{_NUMBER}")
_CLOSING = re.compile(rf"(.*?){_NUMBER}")
_WORDS = {
    0: r"longitudinal|parallel|along|warp|md|längs|circ\w*|hoop",
    45: r"bias|diagonal",
    90: r"transvers\w*|perp\w*|across|weft|[ct]d|quer",
}
_PAIR = re.compile(r"(?!(.)\1)(?:[fsn]{2}|[xyz]{2})")
_AXIS = dict(zip("fsnxyz", "xyzxyz", strict=True))


class NamedDirection(NamedTuple):
    """A key of a [[curve]] with its value, and the name that suggests it."""

    key: str
    value: float | tuple[str, str]
    name: str


def direction_in(names: Sequence[str], is_shear: bool = False) -> NamedDirection | None:
    """From the first name that shows one. The shear "fs" moves the face with normal f along s."""
    for name in names:
        text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
        if (angle := _ANGLE.search(text)) and abs(degrees := float(angle[1] or angle[2])) <= 180:
            return NamedDirection("angle", degrees, name)
        words = re.findall(r"[^\W\d_]+", text)
        if is_shear and (pair := next(filter(_PAIR.fullmatch, words), None)):
            return NamedDirection("axes", (_AXIS[pair[1]], _AXIS[pair[0]]), name)
        for degrees, pattern in _WORDS.items():
            if any(re.fullmatch(pattern, word) for word in words):
                return NamedDirection("angle", degrees, name)
    return None


def directions_in(specimens: Sequence[Sequence[str]], is_shear: bool = False) -> list[NamedDirection | None]:
    """For specimens that look like one test, each with its names. Closing numbers such as 0, 45, 90 are no count."""
    found = [direction_in(names, is_shear) for names in specimens]
    for names in zip(*specimens, strict=True):
        angles = [float(end[2]) for name in names if (end := _CLOSING.fullmatch(name.casefold()))]
        are_steps = all(abs(one) <= 180 and one % 7.5 == 0 for one in angles) and len(set(angles)) > 1
        if len(angles) == len(names) and are_steps and {0, 45, 90} & set(angles) and not any(found):
            return [NamedDirection("angle", angle, name) for angle, name in zip(angles, names, strict=True)]
    return found


def differ(directions: Sequence[NamedDirection | None]) -> bool:
    return len({one.value for one in directions if one}) > 1
