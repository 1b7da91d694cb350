"""A dense log as a few hundred rows that follow the same path, with the noise between them averaged away."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from ickan_export.common.arrays import Floats, Ints
from ickan_export.data.logs.path import turns as turning_rows
from ickan_export.data.measurements import Curve, Study

_SHORT, _MOST_ROWS, _VERY_LONG = 400, 3000, 50_000
_STEP = 0.03  # of the range of the stretch or the stress, between two rows
_TURN = 0.03  # of that range
_ROWS_IN_TIME = 50
_PATH_ROWS = 10_000
_COLUMNS = ("stretch", "stress", "stretch2", "lateral", "time")


def with_thinned_logs(study: Study) -> Study:
    curves = tuple(map(thinned, study.curves))
    before, after = (sum(len(one.stress) for one in own) for own in (study.curves, curves))
    note = f"Averaged the {before:,} rows of the logs into {after:,}. The errors of the fit are those of these means."
    return replace(study, curves=curves, notes=study.notes + (note,) * (after < before))


def thinned(curve: Curve) -> Curve:
    """Both directions of a biaxial test are thinned apart, each by its own stress."""
    if len(curve.stress) <= _SHORT:
        return curve
    rows, turns = _telling_rows(curve)
    gaps = np.diff(rows, prepend=rows[0], append=rows[-1])
    # A mean across a turn would round it off, and the peak is what a softened material remembers.
    reach = np.where(np.isin(rows, turns), 0, np.minimum(gaps[:-1], gaps[1:]) // 2)
    columns = {name: one for name in _COLUMNS if (one := getattr(curve, name)) is not None}
    means = {name: _means(one, rows, reach) for name, one in columns.items()}
    if "time" in means:
        means["time"] = np.maximum.accumulate(means["time"])
    return replace(curve, **means)  # type: ignore[arg-type]


def path_rows(curve: Curve) -> Ints:
    """Rows between which a law's response to the log may be interpolated: all of them, unless it is very long."""
    count = len(curve.stress)
    if count <= _VERY_LONG:
        return np.arange(count)
    rows = _telling_rows(curve)[0]
    return np.unique(np.linspace(rows[:-1], rows[1:], 2 + _PATH_ROWS // len(rows)).round().astype(int))


def _telling_rows(curve: Curve) -> tuple[Ints, Ints]:
    """Those that outline the path, and the turns among them."""
    signals = [one for one in (curve.stretch, curve.stretch2, curve.stress) if one is not None and np.ptp(one)]
    signals = [one / np.ptp(one) for one in signals]
    rows, turns = _spread_rows(signals, curve.time), np.concatenate([_turns(one) for one in signals])
    return np.unique(np.concatenate([[0, len(curve.stress) - 1], rows, turns])), turns


def _spread_rows(signals: list[Floats], time: Floats | None) -> Ints:
    """Evenly along the path of all the signals. A step of the smoothed signal counts only beyond its noise."""
    count = len(signals[0])
    window = max(count // 2000, 1)
    places = np.arange(0, count, window)
    moves = np.zeros(len(places) - 1)
    for one in signals:
        steps = np.abs(np.diff(uniform_filter1d(one, window)[places]))
        moves = np.maximum(moves, steps - min(_noise(one) / np.sqrt(window), np.median(steps) / 2))
    clock = np.arange(count) if time is None or not time[-1] else time
    length = np.append(0, np.cumsum(moves / _STEP + np.diff(clock[places]) / clock[-1] * _ROWS_IN_TIME))
    wanted = np.linspace(0, length[-1], int(np.clip(length[-1], _SHORT / 2, _MOST_ROWS)))
    return np.interp(wanted, length, places).round().astype(int)


def _turns(signal: Floats) -> Ints:
    """The rows at which it turns back by more than its noise."""
    least = max(_TURN, 10 * _noise(signal))
    if len(signal) > _VERY_LONG:  # the time to find prominences grows with the square of the rows
        return np.array(turning_rows(signal, least)[1:-1], int)
    from scipy.signal import find_peaks  # slow to import

    return np.concatenate([find_peaks(side * signal, prominence=least)[0] for side in (1, -1)])


def _noise(signal: Floats) -> float:
    return float(np.quantile(np.abs(np.diff(signal, 2)), 0.9)) / 4


def _means(values: Floats, rows: Ints, reach: Ints) -> Floats:
    sums = np.append(0, np.cumsum(values - values[0]))
    return np.where(reach, values[0] + (sums[rows + reach + 1] - sums[rows - reach]) / (2 * reach + 1), values[rows])
