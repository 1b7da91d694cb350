"""Moving Fortran routines into their callers, after CONTAINS.

Only there will a compiler inline them whatever its flags, in a shared library too. So the small functions on bits cost
nothing, and the stages of one point pass their results in registers.
"""

import re

_ROUTINE = re.compile(r"(?ms)^(?:C[^\n]*\n)*^      recursive [\w ]*?(subroutine|function) (\w+).*?^      end\n")
_HOST, _STAGE = "k_point", re.compile(r"k_(invariants|law\d*|response|soften|sound)")


def nested(source: str, functions: str, *, with_stages: bool) -> str:
    """With a copy of each of `functions` in every routine that calls it, and perhaps with the stages in `k_point`.

    That is a gain only if no branch follows the law.
    """
    routines = _routines(source)
    stages = _own_stages(routines) if with_stages else []
    shared = _routines(functions)

    def rewritten(routine: re.Match[str]) -> str:
        if routine[2] in stages:
            return ""
        inner = [routines[name] for name in stages] if routine[2] == _HOST else []
        inner += [one for name, one in shared.items() if any(_calls(caller, name) for caller in (routine, *inner))]
        if not inner:
            return routine[0]
        contained = "".join(f"{one[0].rstrip()} {one[1]}\n" for one in inner)
        return routine[0].removesuffix("      end\n") + f"      contains\n{contained}      end\n"

    return _ROUTINE.sub(rewritten, source)


def _routines(source: str) -> dict[str, re.Match[str]]:
    return {found[2]: found for found in _ROUTINE.finditer(source)}


def _own_stages(routines: dict[str, re.Match[str]]) -> list[str]:
    """Those that nothing outside `k_point` calls."""
    stages = [name for name in routines if _HOST in routines and _STAGE.fullmatch(name)]
    while True:
        outside = [one for name, one in routines.items() if name not in (_HOST, *stages)]
        own = [name for name in stages if not any(_calls(one, name) for one in outside)]
        if own == stages:
            return own
        stages = own


def _calls(routine: re.Match[str], name: str) -> bool:
    return bool(re.search(rf"(?m)^ .*\b{name}\(", routine[0]))
