"""Specimens of one test: how they share its weight, and how they scatter about their mean."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.data.journal import Journal
from ickan_export.data.logs.matching import along_log
from ickan_export.data.measurements import Curve, Replicate

_STRAY = 2.0  # times the others' stress, or as many times less


def as_replicates(specimens: dict[str, list[Curve]], place: str, journal: Journal) -> list[Curve]:
    """From the curves of each labelled specimen, which all bear the name of their test."""
    curves = [
        replace(
            curve,
            name=f"{curve.name}, {label}",
            weight=curve.weight / len(specimens),
            replicate=Replicate(curve.name, f"{own[0].name}, {label}", len(specimens)),
        )
        for label, own in specimens.items()
        for curve in own
    ]
    tests = by_test(curves).values()
    spread = max(scatter_of(test) for test in tests)
    journal.note(
        f"{place}: {len(specimens)} replicates share the weight of one test: {'; '.join(specimens)}. "
        f"Their stresses scatter by {100 * spread:.2g} %."
    )
    test = max(tests, key=lambda one: np.abs(one[0].stress).max())
    if strays := [label for label, curve in zip(specimens, test, strict=True) if _is_stray(curve, test)]:
        journal.warn(
            f"{place}: the stress of {'; '.join(strays)} differs from that of the other replicates by a factor of more "
            f"than {_STRAY:g}, or covers other stretches. Check that `file` and `table` take only this test, and the "
            "sizes, units and direction of each specimen."
        )
    return curves


def by_test(curves: Sequence[Curve]) -> dict[str, list[Curve]]:
    """A curve that is no replicate is a test by itself."""
    tests: dict[str, list[Curve]] = {}
    for curve in curves:
        tests.setdefault(curve.test, []).append(curve)
    return tests


def at_points_of(curve: Curve, test: Sequence[Curve], values: Sequence[Floats]) -> Floats:
    """(specimens, points): each specimen's `values` at the states of `curve`, and NaN where it does not reach."""
    return np.array([_carried(own, one, curve) for one, own in zip(test, values, strict=True)])


def scatter_of(test: Sequence[Curve]) -> float:
    """The standard deviation between the specimens as a share of their stress, where two or more reach."""
    stresses = at_points_of(longest(test), test, [one.stress for one in test])
    stresses = stresses[:, np.isfinite(stresses).sum(axis=0) > 1]
    size = np.sum(np.nanmean(stresses, axis=0) ** 2)
    return float(np.sqrt(np.nanvar(stresses, axis=0, ddof=1).sum() / size)) if size else 0.0


def longest(test: Sequence[Curve]) -> Curve:
    return max(test, key=lambda one: np.ptp(one.abscissa))


def _carried(values: Floats, source: Curve, target: Curve) -> Floats:
    if source is target:
        return values
    if source.is_log and target.is_log:
        return along_log(values, source, target)
    if not (source.is_one_path and target.is_one_path):
        from scipy.spatial import KDTree

        here, there = (np.column_stack([one.stretch, np.asarray(one.stretch2)]) for one in (source, target))
        distances, nearest = KDTree(here).query(there)
        return np.where(distances <= 0.02 * np.ptp(there), values[nearest], np.nan)
    order = np.argsort(source.abscissa, kind="stable")
    return np.interp(target.abscissa, source.abscissa[order], values[order], left=np.nan, right=np.nan)


def _is_stray(curve: Curve, test: Sequence[Curve]) -> bool:
    stresses = at_points_of(curve, test, [one.stress for one in test])
    shared = (np.isfinite(stresses).sum(axis=0) > 1) & (np.abs(curve.stress) > 1e-3 * np.abs(curve.stress).max())
    if not shared.any():
        return True
    # Among two, the median would lie halfway and hide the gap.
    others = stresses if len(test) > 2 else stresses[[one is not curve for one in test]]
    own, usual = np.linalg.norm(curve.stress[shared]), np.linalg.norm(np.nanmedian(others[:, shared], axis=0))
    return bool(max(own, usual) > _STRAY * min(own, usual))
