"""What the templates and the targets need to know of the histories of the materials in one source."""

from typing import Any

from ickan_export.export.companions.history_notes import is_unsymmetric, state_names
from ickan_export.model.material import Material


def history_values(materials: list[Material]) -> dict[str, Any]:
    """The arms are numbered through the source: material m has those after `last_arm[m - 1]`, to `last_arm[m]`."""
    histories = [one.history for one in materials]
    most = max(len(one.arms) for one in histories)
    return {
        "remembers": any(histories),
        "softens": any(one.mullins for one in histories),
        "arms": [arm for one in histories for arm in one.arms],
        "arm_lanes": most + most % 2 if most > 1 else most,  # an odd number would not vectorise
        "last_arm": [sum(len(one.arms) for one in histories[:m]) for m in range(len(histories) + 1)],
        "mullins": [
            one.mullins and [1 / one.mullins.r, one.mullins.m, one.mullins.beta, float(one.mullins.whole)]
            for one in histories
        ],
        "state_counts": [len(state_names(one)) for one in materials],
        "unsymmetric": [is_unsymmetric(one) for one in materials],
    }
