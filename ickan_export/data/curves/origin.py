"""The start of a curve: a preload, a crosshead that was not zeroed, or slack."""

import numpy as np

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.history import scatter
from ickan_export.data.journal import Journal
from ickan_export.data.misread import Misread
from ickan_export.data.settings import Settings

PRELOADS = ("extrapolate", "subtract", "keep")
_ZERO = "Correct the key, or give the reading at rest as { column = ..., zero = ... }."
_TOE = 0.5  # a first slope below this share of the secant to the peak
_FATES = {
    "extrapolate": "The curve was extended back to zero stress, and the strain is counted from there.",
    "subtract": "It was subtracted from every stress.",
    "keep": "It was kept.",
}


def without_preload(
    strain: Floats,
    stress: Floats,
    mode: str,
    has_fibres: bool,
    settings: Settings,
    journal: Journal,
    first: Ints | None = None,
) -> tuple[Floats, Floats]:
    """A law has no stress at rest, so a test that has some was zeroed under load, or its load cell was not zeroed.

    Of a log, the rows of the `first` loading show it.
    """
    rows = slice(None) if first is None else first
    offset, before = _preload(strain[rows], stress[rows], has_fibres, settings, journal)
    if not before:
        return strain, stress - offset
    return (strain + before if mode == "simple-shear" else (1 + strain) * (1 + before) - 1), stress


def _preload(
    strain: Floats, stress: Floats, has_fibres: bool, settings: Settings, journal: Journal
) -> tuple[float, float]:
    """The stress to subtract, and the strain before the first row."""
    choice = settings.choice("preload", PRELOADS, "extrapolate")
    order = _from_rest(strain, stated="preload" in settings)
    near = order[_near_start(strain[order])]
    reach, peak, start = np.abs(strain).max(), np.abs(stress).max(), abs(strain[near[0]])
    farthest = 0.1 * reach if "preload" in settings else max(0.002 * reach, min(0.02, 0.01 * reach))
    if len(near) < 2 or np.ptp(strain[near]) == 0 or start > farthest:
        if "preload" in settings and choice != "keep":
            raise settings.error(
                f"`preload` needs the stress at rest, which the points do not show: the nearest has a strain of "
                f"{start:.3g}. Remove it. A known offset goes on the load: {{ column = ..., zero = ... }}."
            )
        return 0.0, 0.0
    slope, preload = np.polyfit(strain[near], stress[near], 1)
    preload = preload if len(near) > 4 else stress[near[0]] - slope * strain[near[0]]
    is_large = abs(preload) > 0.01 * peak or (slope > 0 and abs(preload) > 0.01 * slope * min(reach, 1))
    noise = scatter(strain, stress) if len(strain) > 20 else _sparse_scatter(strain, stress)
    is_clear = is_large and abs(stress[near[0]]) > 4 * noise and abs(preload) > 3 * noise
    if start > 0.002 * reach:  # what the line bridges may be bent, as a toe is
        is_clear &= abs(preload) > abs(slope) * start
    if "preload" not in settings and not is_clear:
        return 0.0, 0.0
    if has_fibres and "preload" not in settings and slope * reach < _TOE * peak:
        choice = "subtract"  # drawn back along a flat toe, a small load would move every strain far
    if choice == "extrapolate" and not abs(preload) < 0.5 * slope:
        raise settings.error(
            f"the stress at rest is {preload:.4g}, too much to be a preload that can be extrapolated. Check the "
            'columns, or say what to do with `preload` = "subtract" or "keep".'
        )
    message = f"{settings.place}: the stress at rest is {preload:.4g}, as under a preload. {_FATES[choice]}"
    if "preload" in settings:
        journal.note(message)
    else:
        journal.warn(f'{message} Choose with `preload` = "extrapolate", "subtract" or "keep".')
    if choice != "extrapolate":
        return preload * (choice == "subtract"), 0.0
    return 0.0, preload / slope


def doubt_of_zero(strain: Floats, stress: Floats, settings: Settings) -> Misread | None:
    """A load that grows while the strain comes back towards 0 shows that 0 is not rest. Far off, that is an error."""
    start, load = abs(strain[0]), np.abs(stress)
    if "preload" in settings or start < max(0.005, 0.02 * np.ptp(strain)):
        return None
    left = strain * np.sign(strain[0])
    end = int(np.argmax(left <= 0)) if left.min() <= 0 else int(left.argmin())
    last = [end, end - 1]
    nearest = abs(np.interp(0, left[last], stress[last])) if end else 0.0
    if (
        nearest <= max(3 * load[0] + 4 * scatter(strain, stress), 0.01 * load.max())
        or left[: end + 1].max() > 1.2 * start
    ):
        return None
    finding = f"the load starts to grow at a strain of {strain[0]:.3g}, and goes on growing as the strain nears 0."
    doubt = Misread(f"{settings.place}: {finding}", _ZERO)
    if start > 0.1 * np.ptp(strain):
        raise doubt
    return doubt


def after_slack(
    strain: Floats, stress: Floats, is_zeroed: bool, has_fibres: bool, settings: Settings, journal: Journal
) -> Ints:
    """The rows without those before rest in which the grips close in on a specimen that carries nothing yet."""
    reach, rows = strain * np.sign(strain[np.abs(strain).argmax()]), np.arange(len(strain))
    first = int(np.argmax(reach >= 0))
    if reach[0] > (0 if is_zeroed else -0.01) or not first or _is_accepted(settings):
        return rows
    mirrored = abs(stress[np.argmax(reach >= -reach[0])])
    if abs(np.median(stress[: 1 + first // 2])) > 0.03 * mirrored:
        return rows
    if has_fibres and _rises(strain[:first], stress[:first]):  # the matrix alone, where the fibres are slack
        return rows
    found = f"{settings.place}: the first {first} rows are slack, before rest and with no load, and were left out."
    if is_zeroed:
        journal.note(found)
    else:
        journal.warn(f'{found} `preload` = "keep" keeps them, and `lines` leaves them out.')
    return rows[first:]


def doubt_of_start(strain: Floats, stress: Floats, has_fibres: bool, settings: Settings) -> Misread | None:
    """Whether the specimen carries next to nothing at a strain at which it should."""
    peak = np.abs(stress).max()
    faintest = np.clip(4 * scatter(strain, stress), 0.002 * peak, 0.02 * peak)
    idle = max(_idle_strain(np.abs(strain), np.abs(stress), level) for level in (faintest, 0.02 * peak))
    idle = _late_start(strain, stress) if not idle else 0.0 if _is_toe(strain, stress, idle) else idle
    if not idle or _is_accepted(settings):
        return None
    toe = " Fibres that straighten give such a toe too: move the zero only if the specimen was slack." * has_fibres
    return Misread(
        f"{settings.place}: there is almost no stress up to a strain of {idle:.3g}, as with slack, a crosshead "
        f"that was not zeroed, or a stretch read as a strain.{toe}",
        _ZERO,
    )


def _rises(strain: Floats, stress: Floats) -> bool:
    """Whether the stress grows with the strain by more than its noise explains."""
    offsets = strain - strain.mean()
    return bool(offsets @ (stress - stress[0]) > 3 * scatter(strain, stress) * np.linalg.norm(offsets))


def _is_accepted(settings: Settings) -> bool:
    return settings.choice("preload", PRELOADS, "") == "keep"


def _late_start(strain: Floats, stress: Floats) -> float:
    """The first strain, if a small preload there is far less than the slope beyond it would have built up."""
    near = _near_start(strain)
    if len(strain) < 5 or abs(strain[0]) < max(0.05, 0.2 * np.ptp(strain)) or np.ptp(strain[near]) == 0:
        return 0.0
    slope = np.polyfit(strain[near], stress[near], 1)[0]
    is_faint = abs(stress[0]) < min(0.15 * np.abs(stress).max(), 0.2 * slope * abs(strain[0]))
    return float(abs(strain[0])) if is_faint else 0.0


def _from_rest(strain: Floats, stated: bool) -> Ints:
    """The rows, so that they start at rest. Only a `stated` preload is looked for beyond the first rows."""
    rows, size = np.arange(len(strain)), np.abs(strain)
    return np.argsort(size, kind="stable") if stated and size[0] > size.min() + 0.02 * size.max() else rows


def _idle_strain(strain: Floats, stress: Floats, level: float) -> float:
    """Where the stress first passes `level`, if it then rises far faster than it has from zero. Otherwise 0."""
    carrying = int((stress > level).argmax())
    idle = float(strain[carrying - 1]) if carrying else 0.0
    if idle <= 0.01 or strain[carrying] - idle > 2 * idle + 0.2 * np.ptp(strain):
        return 0.0
    beyond = strain[carrying:] >= 2 * idle
    later = carrying + beyond.argmax() if beyond.any() else -1
    return idle if stress[later] * idle > 4 * level * strain[later] else 0.0


def _is_toe(strain: Floats, stress: Floats, idle: float) -> bool:
    """Whether the stress, faint beside the peak, rises from the start, as in a tissue or near a locking limit."""
    reach, load = np.abs(strain), stress * np.sign(strain)
    early = np.flatnonzero(reach <= max(idle / 2, reach[reach > 0.1 * idle].min()))
    if early[0] > 0 or np.ptp(reach[early]) < 0.1 * idle:
        return False
    offsets = reach[early] - reach[early].mean()
    slope = offsets @ load[early] / (offsets @ offsets)
    noise = scatter(strain[reach <= idle], stress[reach <= idle])
    is_measured = slope * np.linalg.norm(offsets) > 3 * noise
    return bool(is_measured and slope * idle > 0.03 * np.abs(stress[reach <= idle]).max())


def _sparse_scatter(strain: Floats, stress: Floats) -> float:
    """The noise of a few points, from cubics fitted to five at a time: lines would mistake curvature for it."""
    windows = [slice(first, first + 5) for first in range(len(strain) - 4)]
    fits = [np.polynomial.Polynomial.fit(strain[one], stress[one], 3, full=True)[1][0] for one in windows]
    squares = np.concatenate([[], *fits])
    return float(np.sqrt(np.median(squares))) if len(squares) else 0.0


def _near_start(strain: Floats) -> Ints:
    """The first points: enough to average noise out, and few enough to lie on a line."""
    near = np.abs(strain - strain[0]) <= min(0.03, 0.05 * np.ptp(strain))
    count = len(strain) if near.all() else int(near.argmin())
    return np.arange(min(len(strain), count + 1 if count < 5 else count))
